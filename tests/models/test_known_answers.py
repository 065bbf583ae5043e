"""SIMULATED series whose right forecast is known, in several sizes, speeds and periods."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.models.inputs.steps import in_steps
from support import simulated_seasons

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.DataWarning")
TOO_WIDE = pytest.mark.xfail(strict=True, reason="for one small region, the interval reaches down to 0.4 of the total")
PER_YEAR = {"W-SAT": 52.18, "ME": 12}


def table(values, frequency="W-SAT"):
    values = np.asarray(values, dtype=float).reshape(len(values), -1)
    return pd.DataFrame(values, pd.date_range("2010-07-03", periods=len(values), freq=frequency)).add_prefix("Sim ")


def fit(values, counts="new", **settings):
    return sc.fit(values, model="ensemble", counts=counts, **settings)


def seasons(heights, frequency, size, regions=3):
    """Return a season of each height, with Poisson noise. The peak lies in the middle of each year."""
    years = np.arange(int(len(heights) * PER_YEAR[frequency])) / PER_YEAR[frequency]
    means = size * (0.02 + np.asarray(heights)[years.astype(int)] * np.exp(-0.5 * ((years % 1 - 0.5) / 0.09) ** 2))
    return table(np.random.default_rng(0).poisson(means[:, None] * np.linspace(1, 2, regions)), frequency)


@pytest.mark.parametrize(
    ("doubling", "last_week", "regions"), [(4, 1400, 1), (4, 1400, 5), (6, 20_000, 1), (8, 900, 3)]
)
def test_steady_growth_goes_on(doubling, last_week, regions):
    means = 2 ** (np.arange(30 + 21) / doubling)
    means *= last_week / means[23:30].sum()
    daily = table(np.random.default_rng(0).poisson(means[:30, None], (30, regions)), "D")
    weeks = fit(daily).samples(21).coarsen(date=7).sum().isel(region=0)
    continued = means[30:].reshape(3, 7).sum(axis=1)
    assert weeks.median("draw")[0] >= 0.7 * continued[0]
    assert (weeks.quantile(0.975, "draw") >= continued).all()


@pytest.mark.parametrize(
    ("frequency", "size", "regions"),
    [("W-SAT", 1000, 3), ("ME", 5000, 3), pytest.param("W-SAT", 200, 1, marks=TOO_WIDE)],
)
def test_equal_seasons_are_foreseen_closely(frequency, size, regions):
    new, year = seasons([1] * 11, frequency, size, regions), PER_YEAR[frequency]
    known = round(10.5 * year - 12 / 52 * year)
    totals = fit(new.iloc[:known]).samples(len(new) - known).sum("date") / new.iloc[known:].sum().to_numpy()
    lower, median, upper = totals.quantile([0.025, 0.5, 0.975], "draw")
    np.testing.assert_allclose(median, 1, rtol=0.2)
    assert (lower > 0.5).all() and (upper < 2).all()


@pytest.mark.parametrize("frequency", PER_YEAR)
@pytest.mark.parametrize("big_year_next", [True, False])
def test_a_two_year_cycle_goes_on(frequency, big_year_next):
    new = seasons(np.resize([1, 0.2] if big_year_next else [0.2, 1], 13), frequency, 2000)
    known = round(12.15 * PER_YEAR[frequency])
    totals = fit(new.iloc[:known]).samples(len(new) - known).sum("date").median("draw")
    np.testing.assert_allclose(np.log(totals), np.log(new.iloc[known:].sum()), atol=np.log(1.8))  # the other is 4 times


@pytest.mark.parametrize("known_days", [2, 3])
def test_a_few_known_days_give_their_weekly_count(known_days):
    daily = table(np.full((28, 3), 500.0), "D")
    daily.iloc[:-known_days, 0] = np.nan
    result = fit(daily)
    assert in_steps(result.counts).values[-1, 0] == pytest.approx(3500)
    assert 2400 < result.samples(7).sum("date").median("draw")[0] < 5600  # a region's first reports tend to rise
    assert 2400 < fit(table([500, 1000], "D"), "cumulative").samples(7).sum("date").median() < 7000


@pytest.mark.parametrize("regions", [1, 6])
def test_an_unrelated_large_region_leaves_the_others_alone(regions):
    new = simulated_seasons(regions, 230)
    walk = np.exp(np.random.default_rng(1).normal(0, 0.08, len(new)).cumsum())
    alone, beside = fit(new), fit(new.assign(Large=(1e6 * walk).round()))
    medians = [one.samples(4).median("draw")[:, :regions] for one in (alone, beside)]
    np.testing.assert_allclose(medians[1], medians[0], rtol=0.2)
    assert "season" in beside.outlook().attrs["reason"]


def test_a_dip_before_a_high_value_is_the_outlier():
    new = simulated_seasons(6, 130).assign(Island=300.0)
    new["Island"] = np.random.default_rng(0).poisson(new.mean(axis=1) * 360 / new.iloc[-4:-2].mean(axis=None))
    new.iloc[-4:, -1] = 371, 352, 20, 1066
    versions = [
        new.iloc[:end].stack().rename("value").reset_index().assign(as_of=new.index[end - 1]) for end in (129, 130)
    ]
    week = fit(new, revisions=pd.concat(versions)).samples(1).sel(region="Island")
    assert week.median() > 371 and week.quantile(0.975) > 1066


def test_a_lone_outlier_is_doubted_and_named():
    new = simulated_seasons(8, 126)
    wrong = new.copy()
    wrong.iloc[-1, 2] *= 10
    with pytest.warns(sc.DataWarning, match="Sim 02 is far out of line"):
        result = fit(wrong)
    assert "Sim 02" in result.notes[0] and not fit(new).notes
    assert result.samples(1).sel(region="Sim 02").median() < 0.5 * wrong.iloc[-1, 2]


@pytest.mark.parametrize("frequency", ["D", "W-SAT", "ME"])
def test_a_steady_percentage_stays(frequency):
    samples = fit(table(np.full((70, 2), 20.0), frequency), "rates").samples(7 if frequency == "D" else 4)
    np.testing.assert_allclose(samples.median("draw"), 20, rtol=0.06)


@pytest.mark.parametrize("frequency", ["D", "W-SAT"])
def test_a_percentage_never_passes_its_maximum(frequency):
    result = fit(table(np.geomspace(2, 99, 40), frequency), "rates", maximum=100)
    assert result.samples(30).max() == 100 and result.outlook().query("quantity == 'peak_height'")["value"].max() <= 100
    with pytest.raises(sc.InputError, match="above the `maximum` of 50"):
        fit(table(np.geomspace(2, 99, 40), frequency), "rates", maximum=50)


@pytest.mark.parametrize("weeks", [178, 181, 184])
def test_upper_quantiles_stay_near_the_record(weeks):
    new = simulated_seasons(10, weeks)
    shares = 17 * new / new.max()
    assert fit(shares, "rates").samples(4).quantile(0.975, "draw").max() < 2.5 * 17


def test_an_infinite_value_in_an_old_version_is_unknown():
    new = simulated_seasons(3, 60) / 7
    rows = [
        new.iloc[:end].stack().rename("value").reset_index().assign(as_of=new.index[end - 1]) for end in range(50, 61)
    ]
    rows[2].loc[len(rows[2]) - 1, "value"] = np.inf
    assert np.isfinite(fit(new, "rates", revisions=pd.concat(rows)).samples(4)).all()


def erratic(seed, weeks=150, regions=8):
    """Return counts whose growth wanders, so that their own past says little of the next weeks."""
    rng = np.random.default_rng(seed)
    logs = pd.DataFrame(rng.normal(0, 0.25, (weeks, regions))).ewm(alpha=0.1).mean() * 10
    return table(rng.poisson(2000 * np.exp(logs)))


def log_error(new, **predictors):
    errors = []
    for known in range(120, 146, 5):
        given = {name: values.iloc[:known] for name, values in predictors.items()}
        medians = fit(new.iloc[:known], predictors=given, draws=400).samples(2).median("draw")
        errors.append(np.abs(np.log(medians / new.iloc[known : known + 2].to_numpy())).mean())
    return np.mean(errors)


def test_a_predictor_that_leads_takes_most_of_the_error_and_noise_costs_nothing():
    new = erratic(0)
    alone = log_error(new)
    assert log_error(new, early=new.shift(-2)) < 0.4 * alone
    assert log_error(new, early=new.shift(-2), noise=erratic(1)) < 0.4 * alone
    assert log_error(new, noise=erratic(1)) < 1.01 * alone
