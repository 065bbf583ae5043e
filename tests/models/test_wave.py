"""`wave`: its sampler keeps the joint distribution, and it finds a simulated truth."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.curves import richards
from spreadcurves.models.growth.validation import require_pass
from spreadcurves.models.wave import validation
from spreadcurves.models.wave.units import cut
from spreadcurves.results.waves import curve_sizes, detectable_effects
from support import simulated_seasons, steps_of


@pytest.mark.parametrize("covariates", [0, 2])
@pytest.mark.slow
def test_the_sampler_keeps_the_joint_distribution(covariates):
    table = validation.validate(400, covariates)
    require_pass(table)
    assert table["correlation_with_start"].median() < 0.3


@pytest.mark.parametrize("field", ["within_rate", "error_mean"])
@pytest.mark.slow
def test_a_wrong_conditional_fails(field):
    table = validation.validate(200, 0, lambda prior: prior._replace(**{field: 1.6 * getattr(prior, field)}))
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
    assert fit.converged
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
