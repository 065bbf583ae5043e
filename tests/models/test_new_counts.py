"""New counts through models, scores and a study: unknown stays unknown, and versions keep their dates."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.cases.checks.single_wave import second_waves
from spreadcurves.models.registry import MODELS
from support import QUICK, coming, simulated_cases, steady

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
TOTALS = simulated_cases(days=80)
NEW = TOTALS.diff().fillna(TOTALS)
COVARIATES = pd.DataFrame({"x": range(12)}, NEW.columns)


@pytest.mark.parametrize("sampler", ["tuned", "paper"])
@pytest.mark.parametrize("model", ["M1", "M2"])
@pytest.mark.slow
def test_a_curve_bridges_unknown_periods(model, sampler):
    gappy = NEW.copy()
    gappy.iloc[28:38, 0] = np.nan
    gappy.iloc[slice(20) if sampler == "tuned" else slice(40, 45), 1] = np.nan  # the paper's sampler needs the start
    fit = sc.fit(gappy, model=model, counts="new", sampler=sampler, warmup=3000, draws=200, target_ess=0, chains=2)
    assert gappy.iloc[:, 0].sum() < 0.9 * TOTALS.iloc[-1, 0] and not second_waves(fit.counts)
    np.testing.assert_allclose(fit.posterior["theta1"].mean(["chain", "draw"])[:2], TOTALS.iloc[-1, :2], rtol=0.04)
    np.testing.assert_allclose(fit.point_forecast(1).iloc[0, :2], gappy.sum()[:2], rtol=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_takes_new_counts_and_stores_their_gaps(model, tmp_path):
    fit = sc.fit(NEW.drop(NEW.index[50]), COVARIATES, model, counts="new", **QUICK)
    assert fit.unknown.sum(axis=None) == 12
    sc.save(fit, tmp_path / "fit.nc")
    pd.testing.assert_frame_equal(sc.load(tmp_path / "fit.nc").forecast(7), fit.forecast(7))
    np.testing.assert_allclose(fit.point_forecast(1).iloc[0], fit.cases.iloc[-1], rtol=0.05)


@pytest.mark.parametrize("model", [name for name, model in MODELS.items() if not model.curve])
@pytest.mark.parametrize(("frequency", "days"), [("D", 1), ("W-SAT", 7), ("2W-SAT", 14), ("ME", 31)])
def test_gaps_do_not_lower_a_steady_forecast(model, frequency, days):
    new = steady(frequency, periods=60)
    new.iloc[[-4, -2], 0] = new.iloc[-2:, 1] = new.iloc[:20, 2] = np.nan
    for region, paths in sc.fit(new, model=model, counts="new", draws=250, target_ess=0).paths(days):
        assert (paths[:, 0] == new[region].sum()).all()
        highest = 1.25 if MODELS[model].waves else 1.12  # it allows for a further wave
        assert 0.88 < np.median(paths[:, -1] - paths[:, 0]) / 700 < highest


def test_rates_get_no_poisson_noise():
    def width(values, counts):
        _, paths = next(sc.fit(values, model="dynamic", counts=counts, **QUICK).paths(7))
        return np.std(paths[:, 7] - paths[:, 0]) / values.iloc[-1, 0]

    whole = 0 * steady("W-SAT") + 3
    assert width(whole, "new") > 0.5 and width(whole, "rates") < 0.1 and width(whole + 0.25, "new") < 0.1


@pytest.mark.parametrize("frequency", ["QE", "YE"])
def test_long_periods_get_a_forecast_and_an_outlook(frequency):
    fit = sc.fit(steady(frequency, periods=9), model="ensemble", counts="new", **QUICK)
    assert coming(fit).next.query("region == 'A'")["median"].between(500, 900).all()
    assert fit.outlook().query("quantity == 'total'")["value"].min() > 0
