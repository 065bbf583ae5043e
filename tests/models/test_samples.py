"""`Fit.samples`, and what is made from them: a period's value stays that period's, whether a count or a rate."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from released import SECOND
from spreadcurves.cases.case_file import CaseFile
from spreadcurves.cases.counts import Counts, read_counts, write_counts
from spreadcurves.cases.options import Reading
from spreadcurves.evaluation.truth import new_that_followed
from spreadcurves.models.inputs.steps import in_steps
from spreadcurves.models.registry import MODELS
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.studies.fits.run_task import totals_and_new
from support import QUICK, coming, simulated_cases, simulated_seasons, steady

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning", "ignore::spreadcurves.DataWarning")
NOT_CURVES = [name for name, model in MODELS.items() if not model.curve]


@pytest.mark.parametrize("model", ["M2", *NOT_CURVES])
@pytest.mark.parametrize("frequency", ["D", "W-SAT", "ME"])
def test_paths_are_the_samples_added_up(model, frequency):
    new = steady(frequency, periods=40)
    fit = sc.fit(new, model=model, counts="new", **QUICK)
    samples, dates = fit.samples(periods=3), pd.date_range(new.index[-1], periods=4, freq=frequency)
    assert samples.dims == ("draw", "date", "region") and samples.shape == (200, 3, 4)
    assert list(samples["date"]) == list(dates[1:]) and list(samples["region"]) == list(new)
    ends = (dates - dates[0]).days
    for region, paths in fit.paths(int(ends[-1])):
        np.testing.assert_allclose(np.diff(paths[:, ends]).clip(0), samples.sel(region=region), atol=1e-6)


def test_the_next_periods_are_quantiles_of_the_samples():
    fit = sc.fit(simulated_seasons(3, 126), model="ensemble", counts="new", **QUICK)
    table, samples = coming(fit).next.set_index("region"), fit.samples(4)
    np.testing.assert_allclose(table.loc["Sim 01", "upper"], samples.sel(region="Sim 01").quantile(0.975, "draw"))
    np.testing.assert_allclose(table.loc["all regions", "median"], samples.sum("region").median("draw"))


@pytest.mark.parametrize("periods", [0, 1.5, 522])
def test_a_bad_number_of_periods_is_refused(periods):
    with pytest.raises(sc.InputError, match="whole number from 1 to 521"):
        sc.fit(steady("W-SAT"), model="baseline", counts="new", **QUICK).samples(periods)


@pytest.mark.parametrize("model", NOT_CURVES)
@pytest.mark.parametrize("frequency", ["D", "3D", "W-SAT", "ME"])
def test_a_steady_rate_stays_that_rate_in_every_result(model, frequency):
    rates = steady(frequency, level=20_000, periods=60) / 1000
    fit = sc.fit(rates, model=model, counts="rates", **QUICK)
    made, by_step = forecast_tables(fit, days=7), coming(fit).next
    medians = {
        "samples": fit.samples(1).median("draw"),
        "next": by_step.groupby("region")["median"].first(),
        "latest": by_step["latest"],
        "by day": made.fans.query("target == 'daily'")["median"],
        "hubverse": made.hubverse.query("target == 'wk inc cases' and output_type_id == 0.5")["value"],
        "backtest": totals_and_new(fit, 7)[1][:, :, 11],
        "what followed": new_that_followed(fit.counts, rates.index[30]).dropna(),
    }
    for name, values in medians.items():
        np.testing.assert_allclose(values, 20, rtol=0.3 if MODELS[model].waves else 0.12, err_msg=name)  # waves rise
    past = fit.outlook(rates.index[5], rates.index[50]).query("quantity == 'peak_height'")
    np.testing.assert_allclose(past["value"], 20, rtol=0.03)


@pytest.mark.parametrize("model", ["dynamic", "baseline", "learned"])
def test_february_has_fewer_cases_but_no_lower_rate(model):
    values = steady("ME", level=200_000, periods=37)  # to January
    ratios = {}
    for kind in ("new", "rates"):
        by_length = values.mul(values.index.days_in_month, axis=0) if kind == "new" else values
        february, march = sc.fit(by_length, model=model, counts=kind, draws=500).samples(2).median(["draw", "region"])
        ratios[kind] = float(february / march)
    assert ratios["new"] == pytest.approx(29 / 31, abs=0.025) and ratios["rates"] == pytest.approx(1, abs=0.025)


def test_a_stored_fit_of_daily_rates_no_longer_adds_them_up():
    first = coming(sc.load(SECOND / "fits/learned_daily_rates.nc")).next.groupby("region").first()
    np.testing.assert_allclose(first[["median", "latest"]], 20, rtol=0.25)


def test_values_reach_the_models_and_the_stored_fit_as_they_were_read(tmp_path):
    rates = (simulated_seasons(3, 60) / 37).mask(np.random.default_rng(0).random((60, 3)) < 0.1)
    write_counts(Counts.of(rates, "rates"), tmp_path / "cases.csv")
    counts = read_counts(tmp_path / "cases.csv")
    np.testing.assert_array_equal(in_steps(counts).values, rates)
    sc.save(sc.fit(counts, model="learned", **QUICK), tmp_path / "fit.nc")
    np.testing.assert_array_equal(sc.load(tmp_path / "fit.nc").counts.values, rates)


@pytest.mark.parametrize("model", ["dynamic", "ensemble"])
def test_one_estimated_count_does_not_turn_counts_into_rates(model, tmp_path):
    new = 0 * steady("W-SAT") + 3
    new.iloc[10, 0] = 0.5
    new.rename_axis(columns="region").stack().rename("new_cases").reset_index().to_csv(tmp_path / "c.csv", index=False)
    assert CaseFile(tmp_path / "c.csv", Reading()).kind == "new"
    samples = sc.fit(new, model=model, counts="new", **QUICK).samples(1)
    assert (samples % 1 == 0).all() and samples.std() > 0


@pytest.mark.parametrize("model", ["M2", *NOT_CURVES])
def test_fits_of_different_data_have_independent_draws(model):
    fits = [sc.fit(simulated_cases(4, 40, seed), model=model, **QUICK | {"draws": 500}) for seed in (0, 1)]
    first, second = (fit.samples(7).sum("date").isel(region=0).to_pandas().rank() for fit in fits)
    assert abs(first.corr(second)) < 0.12
    if model == "M2":
        assert abs(np.corrcoef(*(fit.posterior["sigma"].to_numpy().ravel() for fit in fits))[0, 1]) < 0.12
