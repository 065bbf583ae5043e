"""`wave`: its sampler keeps the joint distribution, and it finds a simulated truth."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.curves import richards
from spreadcurves.models.growth.validation import require_pass
from spreadcurves.models.wave import setup, validation
from spreadcurves.models.wave.earlier import measure_earlier
from spreadcurves.models.wave.pattern import seasonal_pattern
from spreadcurves.models.wave.units import cut
from spreadcurves.results.waves import curve_sizes, detectable_effects, predictor_effects
from support import simulated_seasons, steps_of


@pytest.mark.parametrize(("covariates", "signals"), [(0, 0), (2, 0), (0, 3)])
@pytest.mark.slow
def test_the_sampler_keeps_the_joint_distribution(covariates, signals):
    table = validation.validate(400, covariates, signals=signals)
    require_pass(table)
    assert table["correlation_with_start"].median() < 0.3


@pytest.mark.parametrize(
    ("field", "factor", "signals"), [("within_rate", 1.6, 0), ("error_mean", 1.6, 0), ("effect_scale", 4, 3)]
)
@pytest.mark.slow
def test_a_wrong_conditional_fails(field, factor, signals):
    table = validation.validate(
        200, 0, lambda prior: prior._replace(**{field: factor * getattr(prior, field)}), signals
    )
    with pytest.raises(sc.InputError, match="does not keep"):
        require_pass(table)


@pytest.mark.slow
def test_a_simulated_truth_is_recovered_by_default_chains():
    rng, regions = np.random.default_rng(3), [f"Sim {k}" for k in range(24)]
    covariates = pd.DataFrame(rng.standard_normal((24, 4)), regions, list("abcd"))
    people = pd.Series(rng.lognormal(14, 1.5, 24), regions)
    size = people * np.exp(-4.5 + 1.2 * covariates["a"] + rng.normal(0, 0.3, 24))
    rate, peak = rng.lognormal(-2.9, 0.15, 24), 110 + 30 * covariates["b"] + rng.normal(0, 6, 24)
    days = 7.0 * np.arange(-1, 36)[:, None] + 1  # the model's t at the weeks' ends
    departures = np.zeros((36, 24))
    for week in range(36):
        departures[week] = 0.7 * departures[week - 1] + 0.15 * np.sqrt(0.51) * rng.standard_normal(24)
    curves = np.diff(richards(days, size.to_numpy(), rate, peak.to_numpy(), 0.6), axis=0) + 1.5e-3 * size.to_numpy()
    unit = 0.03 * curves.max(axis=0)
    means = ((curves + unit) * np.exp(departures) - unit).clip(0)
    new = pd.DataFrame(rng.poisson(means), pd.date_range("2021-01-02", periods=36, freq="7D"), regions)

    fit = sc.fit(new, covariates, "wave", counts="new", population=people)
    assert fit.converged and not fit.notes
    for name, truth in {"theta1": size, "theta2": rate, "theta3": peak}.items():
        lower, upper = fit.posterior[name].quantile([0.025, 0.975], ["chain", "draw"]).to_numpy()
        assert ((lower < truth) & (truth < upper)).mean() >= 0.8, name
    assert np.abs(np.log(fit.posterior["theta1"].median(["chain", "draw"]).to_numpy() / size)).mean() < 0.1
    per_sd = fit.posterior["beta"].mean(["chain", "draw"]).to_pandas() * covariates.std() ** -1 / np.sqrt(23)
    assert per_sd.loc["theta1", "a"] == pytest.approx(1.2, abs=0.25) and per_sd.loc["theta3", "b"] == pytest.approx(
        30, abs=8
    )
    assert per_sd.loc["theta1", ["b", "c", "d"]].abs().max() < 0.2

    power = detectable_effects(fit).set_index("parameter")
    assert (power["largest_estimate"] > power["detectable_among_all"]).tolist() == [True, False, True]
    assert curve_sizes({"wave": fit}, 0.9)["region"].iloc[0] == new.sum().idxmax()


def with_predictors(strength):
    """Return 16 regions' weekly counts, their predictors and their curves' sizes. `noise` has no effect.

    A doubling of tests adds `strength` to the log of the count, and half that a week later.
    """
    rng, dates = np.random.default_rng(5), pd.date_range("2021-01-02", periods=30, freq="7D")
    size, rate, peak = rng.lognormal(10, 0.7, 16), rng.lognormal(-3.1, 0.15, 16), rng.normal(130, 12, 16)
    curves = np.diff(richards(7.0 * np.arange(-1, 30)[:, None] + 1, size, rate, peak, 0.6), axis=0) + 1e-3 * size
    doublings, score = rng.normal(0, 0.3, (2, 31, 16)).cumsum(axis=1)
    effect = strength * (doublings[1:] + 0.5 * doublings[:-1])
    effect -= (curves * effect).sum(axis=0) / curves.sum(axis=0)
    new = pd.DataFrame(rng.poisson(curves * np.exp(effect + rng.normal(0, 0.08, curves.shape))), dates).add_prefix(
        "Sim "
    )
    tests, noise = (
        pd.DataFrame(values[1:], dates, new.columns) for values in ((5000 * 2**doublings).round(), 9 * score)
    )
    return new, {"tests": tests, "noise": noise}, size


@pytest.mark.parametrize("strength", [0.3, 0.0])
@pytest.mark.slow
def test_the_effects_of_predictors_are_recovered_and_the_curves_keep_their_sizes(strength, tmp_path):
    new, predictors, size = with_predictors(strength)
    sc.save(sc.fit(new, model="wave", counts="new", predictors=predictors), tmp_path / "fit.nc")
    fit = sc.load(tmp_path / "fit.nc")
    table = predictor_effects(fit).set_index(["predictor", "lag"])
    truth = 100 * np.expm1(strength * np.array([1, 0.5, 0, 1.5, 0, 0, 0, 0]))
    assert fit.converged and table["excludes_zero"].tolist() == list(truth > 0)
    np.testing.assert_allclose(table["median"], truth, atol=7)
    assert table.loc["tests", "change"].iloc[0] == "doubling" and table.loc["noise", "change"].iloc[0].startswith(
        "rise"
    )
    assert np.abs(np.log(fit.summary().xs("theta1", level=1)["median"] / size)).mean() < 0.1


@pytest.mark.slow
def test_a_forecast_follows_a_predictors_newer_values_and_then_holds_it():
    new, predictors, _ = with_predictors(0.3)
    tests, medians = predictors["tests"].iloc[:19].copy(), []
    for factor in (1, 2):
        tests.iloc[-1] = factor * tests.iloc[-2]
        fit = sc.fit(new.iloc[:18], model="wave", counts="new", predictors={"tests": tests}, target_ess=0, draws=500)
        medians.append(np.log(fit.samples(4).median("draw")).mean("region"))
    np.testing.assert_allclose(medians[1] - medians[0], [0.3, 0.45, 0.45, 0.45], atol=0.1)


def richards_seasons(rng, regions=10, weeks=230):
    """Return simulated weekly means with one Richards wave a year, the dates, and each season's true aspects."""
    shape = 5, regions
    size, rate, peak = rng.lognormal(9, 0.5, shape), rng.lognormal(-2.9, 0.15, shape), rng.normal(190, 12, shape)
    days = 7.0 * np.arange(weeks + 1)[:, None, None] - 365.25 * np.arange(5)[:, None]
    means = np.diff(richards(days, size, rate, peak, 1.0).sum(axis=1), axis=0) + 10
    return means, pd.date_range("2017-07-08", periods=weeks, freq="7D"), size, rate


def test_earlier_waves_are_measured_as_surely_as_is_claimed():
    rng = np.random.default_rng(2)
    means, dates, size, rate = richards_seasons(rng)
    new = pd.DataFrame(rng.poisson(means * rng.lognormal(0, 0.15, means.shape)), dates).add_prefix("Sim ")
    data = cut(steps_of(new), np.full(10, np.nan))
    waves, _, units = measure_earlier(data.waves, setup.make_prior(setup.VAGUE, 0.0, 10))
    whole = waves.steps > 45
    for aspect, truth in enumerate([size, rate]):
        errors = units[whole, aspect] - np.log(truth[:4].T.ravel())
        assert np.abs(errors).mean() < 0.07
        assert 0.5 < (errors / np.sqrt(waves.uncertainty[whole, aspect])).std() < 1.6
    assert not waves.uncertainty[waves.first_unit[1:] - 1].any()


def with_a_holiday(dip, regions=10):
    """Return Richards seasons whose 28th week, near their peak, has this share of its cases reported."""
    rng = np.random.default_rng(7)
    means, dates, _, _ = richards_seasons(rng, regions, 232)
    means[np.rint(27 + 365.25 / 7 * np.arange(4)).astype(int)] *= dip
    return pd.DataFrame(rng.poisson(means * rng.lognormal(0, 0.1, means.shape)), dates).add_prefix("Sim ")


@pytest.mark.parametrize(("dip", "regions"), [(0.5, 10), (1.0, 10), (1.0, 1)])
def test_the_seasonal_pattern_has_what_recurs_and_no_noise(dip, regions):
    data = cut(steps_of(with_a_holiday(dip, regions)), np.full(regions, np.nan))
    waves, _, units = measure_earlier(data.waves, setup.make_prior(setup.VAGUE, 0.0, regions))
    pattern = np.sort(seasonal_pattern(waves, units))
    assert np.exp(pattern[0]) == pytest.approx(dip, abs=0.12) and np.median(np.abs(pattern)) < 0.04


@pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
@pytest.mark.slow
def test_a_forecast_expects_the_dip_of_earlier_seasons(tmp_path):
    fit = sc.fit(with_a_holiday(0.5), model="wave", counts="new", chains=2, draws=250, target_ess=0)
    sc.save(fit, tmp_path / "fit.nc")
    logs = np.log(sc.load(tmp_path / "fit.nc").samples(6).median("draw")).mean("region").to_numpy()
    assert np.exp(logs[4] - (logs[3] + logs[5]) / 2) == pytest.approx(0.5, abs=0.12)


def test_the_last_weeks_of_a_season_are_not_taken_for_its_wave():
    new = simulated_seasons(3, 170).iloc[44:]
    data = cut(steps_of(new), np.full(3, np.nan))
    earlier = np.delete(data.waves.steps, data.waves.first_unit[1:] - 1)
    assert data.seasonal and len(earlier) == 6 and earlier.min() > 50


@pytest.mark.slow
def test_earlier_seasons_show_a_predictors_whole_effect():
    rng = np.random.default_rng(4)
    means, dates, _, _ = richards_seasons(rng)
    doublings = rng.normal(0, 0.12, means.shape).cumsum(axis=0)  # slow, so that a season's curve can take up much of it
    new = pd.DataFrame(rng.poisson(means * np.exp(0.3 * doublings + rng.normal(0, 0.05, means.shape))), dates)
    tests = pd.DataFrame((5000 * 2**doublings).round(), dates)
    fit = sc.fit(new.add_prefix("Sim "), model="wave", counts="new", predictors={"tests": tests.add_prefix("Sim ")})
    assert fit.converged
    assert float(fit.posterior["predictor_effect"].sum("lag").mean()) == pytest.approx(0.3, abs=0.06)


@pytest.mark.slow
def test_short_chains_converge_on_seasons_with_two_humps_and_seasons_without_cases():
    rng = np.random.default_rng(6)
    means, dates, _, _ = richards_seasons(rng)
    means += np.roll(richards_seasons(rng)[0], -14, axis=0) * rng.random(10)
    means[52:104, :3] = means[:, 9] = 0.02
    new = pd.DataFrame(rng.poisson(means * rng.lognormal(0, 0.15, means.shape)), dates).add_prefix("Sim ")
    short = {"warmup": 300, "draws": 250, "target_ess": 100, "max_rhat": 1.05, "max_sweeps": 4000, "monitor": "regions"}
    assert sc.fit(new, model="wave", counts="new", **short).converged


@pytest.mark.parametrize(("counts", "value", "regions"), [("new", 100, 1), ("new", 100, 3), ("rates", 2.5, 1)])
@pytest.mark.slow
def test_a_constant_series_converges_and_goes_on(counts, value, regions):
    dates = pd.date_range("2021-01-02", periods=40, freq="7D")
    fit = sc.fit(pd.DataFrame(value, dates, [f"Sim {k}" for k in range(regions)]), model="wave", counts=counts)
    assert fit.converged
    np.testing.assert_allclose(fit.samples(8).median("draw"), value, rtol=0.1)


@pytest.mark.filterwarnings("error")
def test_years_of_one_value_have_no_seasons():
    new = pd.DataFrame({"Sim a": 100, "Sim b": 30}, pd.date_range("2021-01-02", periods=160, freq="7D"))
    assert not cut(steps_of(new), np.full(2, np.nan)).seasonal


@pytest.mark.parametrize(("days", "counts"), [(7, "new"), (120, "new"), (60, "cumulative")])
@pytest.mark.slow
def test_a_wave_that_the_data_do_not_show_is_called_a_guess(days, counts):
    fit = sc.fit(pd.DataFrame({"Sim": 100}, pd.date_range("2021-01-01", periods=days)), model="wave", counts=counts)
    assert fit.converged and any("little more than a guess" in note for note in fit.notes)


def test_earlier_waves_are_further_units():
    seasons = cut(steps_of(simulated_seasons(3, 126)), np.full(3, np.nan))
    assert seasons.seasonal and len(set(seasons.age)) == 1 and 100 < seasons.age[0] < 160
    assert np.bincount(seasons.waves.season)[-3:].tolist() == [3, 3, 3]
    bump = 1000 * np.exp(-0.5 * ((np.arange(15) - 7) / 2.0) ** 2)
    new = pd.DataFrame(
        {"once": np.append(bump, 0 * bump), "twice": np.append(bump, bump)},
        pd.date_range("2021-01-02", periods=30, freq="7D"),
    )
    waves = cut(steps_of(new.round()), np.full(2, np.nan))
    assert (
        not waves.seasonal
        and waves.waves.first_unit.tolist() == [0, 1, 3]
        and waves.age[0] == 210 > 2 * waves.age[1] - 30
    )
