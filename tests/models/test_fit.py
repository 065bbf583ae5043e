"""The public `fit`, on simulated data."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import spreadcurves as sc
from spreadcurves.covariates.design import standardise
from spreadcurves.curves import richards
from spreadcurves.models import fit_files
from spreadcurves.models.growth import model as growth
from spreadcurves.models.registry import MODELS
from spreadcurves.results.diagnostics import diagnose
from spreadcurves.results.summaries import final_sizes, flat_times
from spreadcurves.settings import HUB_LEVELS
from support import QUICK, simulated_cases

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
CASES = simulated_cases()
COVARIATES = pd.DataFrame(np.random.default_rng(1).normal(size=(12, 3)), CASES.columns, list("abc"))


@pytest.mark.parametrize("model", MODELS)
def test_forecast_layout_and_storage(model, tmp_path):
    fit = sc.fit(CASES, COVARIATES, model, **QUICK)
    forecast = fit.forecast(days=10)
    assert list(forecast) == ["region", "date", "quantile", "value"]
    assert len(forecast) == 12 * 10 * 23 and tuple(forecast["quantile"][:23]) == HUB_LEVELS
    assert forecast["date"].min() == CASES.index[-1] + pd.Timedelta(days=1)
    assert (np.diff(forecast["value"].to_numpy().reshape(-1, 23)) >= 0).all()
    np.testing.assert_allclose(fit.point_forecast(1).iloc[0], CASES.iloc[-1], rtol=0.05)
    sc.save(fit, tmp_path / "fit.nc")
    again = sc.load(tmp_path / "fit.nc")
    pd.testing.assert_frame_equal(again.forecast(10), forecast)
    assert (again.settings, again.checksums) == (fit.settings, fit.checksums)


def test_stored_layout_and_damage(tmp_path, monkeypatch):
    fit, path = sc.fit(CASES, COVARIATES, "M3", **QUICK), tmp_path / "fit.nc"
    sc.save(fit, path)
    with xr.open_datatree(path) as tree:
        assert set(tree.children) == {"posterior", "observed_data", "constant_data"}
        assert tree.posterior["theta1"].dims == ("chain", "draw", "region")
        assert tree.posterior["beta"].dims == ("chain", "draw", "parameter", "covariate")
    monkeypatch.setattr(fit_files, "FORMAT_VERSION", 0)
    with pytest.raises(sc.InputError, match="Upgrade"):
        sc.load(path)
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(sc.InputError, match=r"fit\.nc is damaged"):
        sc.load(path)


def test_one_draw_far_out_marks_a_mean_as_rough():
    fit = sc.fit(simulated_cases(days=90), **QUICK)
    assert not final_sizes(fit, [1])["rough_mean"].any()
    fit.posterior["theta1"][0, 7, 3] *= 50
    assert final_sizes(fit, [1]).query("rough_mean")["region"].tolist() == [fit.cases.columns[3]]


@pytest.mark.parametrize("model", ["M1", "M2"])
def test_arviz_gets_each_reports_likelihood_and_prediction_on_request(model):
    cases = CASES.copy()
    cases.iloc[5:9, 1] = np.nan
    fit = sc.fit(cases, model=model, **QUICK)
    tree = sc.to_arviz(fit, draws=100)
    reports, predicted = tree["observed_data"]["cumulative"], tree["posterior_predictive"]["cumulative"]
    assert predicted.shape == tree["log_likelihood"]["cumulative"].shape == (2, 50, cases.size - 4)
    one = (reports["region"] == cases.columns[1]) & (reports["date"] == cases.index[30])
    own = tree["posterior"].sel(region=cases.columns[1])
    curve = richards(31, *(own[name].to_numpy() for name in ("theta1", "theta2", "theta3", "xi")))
    expected = stats.norm.logpdf(cases.iloc[30, 1], curve, own["sigma"])
    np.testing.assert_allclose(tree["log_likelihood"]["cumulative"].to_numpy()[..., one.to_numpy().argmax()], expected)
    lower, upper = predicted.quantile([0.05, 0.95], ["chain", "draw"])
    assert 0.8 < ((lower < reports) & (reports < upper)).mean() < 0.97
    with pytest.raises(sc.InputError, match="no likelihood for each report"):
        sc.to_arviz(sc.fit(cases, model="baseline", **QUICK))


@pytest.mark.parametrize("model", ["M3", "dynamic"])
def test_the_seed_alone_decides(model):
    one, two, other = (
        sc.fit(CASES, COVARIATES, model, seed=seed, threads=threads, **QUICK).posterior
        for seed, threads in ((1, 1), (1, 2), (2, 1))
    )
    assert one.equals(two) and not one.equals(other)


@pytest.mark.parametrize(("model", "sampler"), [("M1", "tuned"), ("M3", "tuned"), ("M3", "paper")])
def test_counts_times_1000_only_scale_the_answer(model, sampler):
    plain, scaled = (
        sc.fit(factor * CASES, COVARIATES, model, sampler=sampler, **QUICK).posterior for factor in (1, 1000)
    )
    for name, factor in {"theta1": 1000, "sigma": 1000, "theta2": 1, "theta3": 1, "xi": 1}.items():
        np.testing.assert_allclose(scaled[name], factor * plain[name], rtol=1e-12)


def test_adaptation_stops_when_warm_up_ends(monkeypatch):
    kept, original = [], growth.warm_up

    def spy(*arguments):
        proposals = original(*arguments)
        kept.extend((array, array.copy()) for array in proposals)
        return proposals

    monkeypatch.setattr(growth, "warm_up", spy)
    sc.fit(CASES, COVARIATES, "M3", **QUICK | {"target_ess": 1e9, "max_sweeps": 400})
    assert kept and all(np.array_equal(now, then) for now, then in kept)


def test_runs_until_the_target_or_the_cap():
    met = sc.fit(CASES, draws=400, thin=1, target_ess=900)
    assert met.converged and met.convergence["sweeps"] > 400
    assert diagnose(met)["ess_bulk"].min() >= 0.97 * 900
    with pytest.warns(sc.ConvergenceWarning, match="has not converged after 400 sweeps"):
        assert not sc.fit(CASES, **QUICK | {"target_ess": 1e9, "max_sweeps": 500}).converged


def test_long_fits_report_progress(monkeypatch):
    monkeypatch.setattr("spreadcurves.models.chains._QUIET_SECONDS", -1)
    messages = []
    sc.fit(CASES, progress=messages.append, **QUICK)
    assert messages[0].startswith("warm-up") and messages[-1].startswith("sampling")


@pytest.mark.parametrize(("regions", "covariates"), [(60, 10), (36, 70)])
def test_sparse_coefficients_are_recovered(regions, covariates):
    rng = np.random.default_rng(5)
    x = pd.DataFrame(rng.normal(size=(regions, covariates)), [f"Sim {k}" for k in range(regions)]).rename(columns=str)
    truth = np.zeros((3, covariates))
    truth[0, 2], truth[1, 5], truth[2, [0, 7]] = 12_000, -0.12, (40, -30)
    theta = (
        np.array([[10_000], [0.15], [40]])
        + truth @ standardise(x).T.to_numpy()
        + np.array([[500], [0.005], [1.5]]) * rng.normal(size=(3, regions))
    )
    counts = richards(np.arange(1, 91)[:, None], *theta, rng.lognormal(size=regions)) + rng.normal(0, 40, (90, regions))
    fit = sc.fit(pd.DataFrame(counts, pd.date_range("2021-01-01", periods=90), x.index), x, "M3", target_ess=0)
    error = (fit.posterior["beta"].mean(["chain", "draw"]).to_numpy() - truth) / np.abs(truth).max(
        axis=1, keepdims=True
    )
    assert np.abs(error).max() < 0.2
    for row, name in enumerate(("theta1", "theta2", "theta3")):
        lower, upper = fit.posterior[name].quantile([0.025, 0.975], ["chain", "draw"]).to_numpy()
        assert ((lower < theta[row]) & (theta[row] < upper)).mean() > 0.8


@pytest.mark.parametrize(("curve", "xi"), [("gompertz", 0.0), ("logistic", 1.0)])
@pytest.mark.parametrize("model", ["M1", "M2"])
def test_blanks_leave_the_likelihood(model, curve, xi):
    rng, sizes = np.random.default_rng(2), np.linspace(4000, 9000, 12)
    counts = richards(
        np.arange(1, 61)[:, None], sizes, np.linspace(0.12, 0.25, 12), np.linspace(20, 30, 12), xi
    ) + rng.normal(0, 20, (60, 12))
    cases = pd.DataFrame(counts, CASES.index, CASES.columns).mask(rng.random((60, 12)) < 0.4).drop(CASES.index[10:14])
    fit = sc.fit(cases, model=model, curve=curve)
    assert fit.converged and (fit.posterior["xi"] == xi).all()
    np.testing.assert_allclose(fit.posterior["theta1"].mean(["chain", "draw"]), sizes, rtol=0.01)
    np.testing.assert_allclose(fit.posterior["theta3"].mean(["chain", "draw"]), np.linspace(20, 30, 12), atol=0.3)


@pytest.mark.parametrize("regions", [1, 3])
def test_few_regions_get_a_proper_prior(regions):
    with pytest.warns(sc.DataWarning, match="proper prior"):
        fit = sc.fit(CASES.iloc[:, :regions])
    alone = sc.fit(CASES.iloc[:, :regions], model="M1")
    assert fit.converged
    np.testing.assert_allclose(
        *(result.posterior["theta1"].mean(["chain", "draw"]) for result in (fit, alone)), rtol=0.03
    )


@pytest.mark.parametrize("model", ["M1", "M2", "dynamic", "baseline"])
def test_odd_regions_give_finite_forecasts(model):
    odd = CASES.assign(zero=0.0, flat=7.0, once=[np.nan] * 59 + [3.0], early=[5.0] + [np.nan] * 59, never=np.nan)
    with pytest.warns(sc.DataWarning) as caught:
        fit = sc.fit(odd, model=model, **QUICK)
    assert "no reports: never" in str(caught[0].message)
    assert np.isfinite(fit.forecast()["value"]).all() and fit.cases.shape[1] == 16


def test_a_second_wave_is_named():
    twice = pd.concat([CASES.diff().fillna(0)] * 2).cumsum().set_axis(pd.date_range("2021-01-01", periods=120))
    with pytest.warns(sc.DataWarning, match="second wave in Sim 00"):
        sc.fit(twice, **QUICK)
    with warnings.catch_warnings():
        warnings.simplefilter("error", sc.DataWarning)
        sc.fit(CASES, **QUICK)


def test_draws_without_a_flat_time_are_counted():
    table = flat_times(sc.fit(CASES, **QUICK), [0.9], [1e9]).set_index("kind")
    assert (table.loc["epsilon", "share_undefined"] == 1).all() and table.loc["epsilon", "mean"].isna().all()
    assert (table.loc["gamma", "share_undefined"] == 0).all() and (
        table.loc["gamma", "lower"] <= table.loc["gamma", "upper"]
    ).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cases": 0 * CASES}, "No count is above zero"),
        ({"cases": CASES.iloc[30:35]}, "5 dates"),
        ({"cases": CASES.reset_index(drop=True)}, "dates as its index"),
        ({"model": "m2"}, "Did you mean 'M2'"),
        ({"model": "M3"}, "M3 needs covariates"),
        ({"model": "M3", "covariates": COVARIATES.rename(index={"Sim 03": "Sim 3x"})}, "no row for 'Sim 03'"),
        ({"warmpu": 3}, "Did you mean 'warmup'"),
        ({"chains": 0}, "at least 1"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(sc.InputError, match=message):
        sc.fit(**{"cases": CASES} | arguments)
