"""The dynamic model, the baseline, the scores and the export, on simulated data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.results.backtest import carry_forward
from spreadcurves.results.diagnostics import diagnose
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.results.hindsight import hindsight
from spreadcurves.results.scoring import score, weighted_interval_score
from spreadcurves.settings import HUB_LEVELS
from spreadcurves.studies.known_data import training_data
from spreadcurves.studies.study import Selection
from support import QUICK, as_reported, simulated_cases

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
LEVELS = np.array(HUB_LEVELS)


def totals(daily):
    daily = np.asarray(daily, dtype=float).reshape(len(daily), -1)
    return pd.DataFrame(daily.cumsum(axis=0), pd.date_range("2021-01-04", periods=len(daily))).add_prefix("Sim ")


def added(cases, days=14):
    """Return the median forecast of new cases over the next days."""
    return (
        sc.fit(cases, model="dynamic", draws=250, target_ess=0).point_forecast(days).iloc[-1] - cases.ffill().iloc[-1]
    ).to_numpy()


def test_wis_check_value():
    assert weighted_interval_score(100 * LEVELS, 120) == pytest.approx(49.5091304348, abs=1e-9)


@given(st.lists(st.floats(0, 1e4), min_size=23, max_size=23), st.floats(0, 1e4))
def test_wis_equals_its_definition_by_intervals(values, y):
    q = np.sort(values)
    intervals = [
        a * ((u - low) + (max(low - y, 0) + max(y - u, 0)) / a)
        for a, low, u in zip(LEVELS[:11], q[:11], q[::-1], strict=False)
    ]
    assert weighted_interval_score(q, y) == pytest.approx((abs(y - q[11]) / 2 + sum(intervals)) / 11.5, abs=1e-6)


def test_coverage_and_error():
    scores = score(np.tile(100 * LEVELS, (3, 1)), np.array([60.0, 80, 99]))
    assert scores["coverage_50"].tolist() == [True, False, False] and scores["coverage_95"].tolist() == [
        True,
        True,
        False,
    ]
    assert scores["absolute_error"].tolist() == [10, 30, 49]


def test_baseline_is_a_recentred_symmetric_walk():
    cases = totals([0] + [rate for rate in (100, 110, 100, 110, 100) for _ in range(7)])
    quantiles = sc.fit(cases, model="baseline").quantiles(28)[0] - cases.iloc[-1, 0]
    np.testing.assert_allclose(quantiles[6, [0, 11, 22]], [630, 700, 770])
    np.testing.assert_allclose(quantiles[27, 11], 2800, rtol=0.03)
    falling = totals([0] + [rate for rate in (500, 300, 10) for _ in range(7)])
    assert sc.fit(falling, model="baseline").quantiles(28).min() == falling.iloc[-1, 0]
    np.testing.assert_allclose(carry_forward(as_reported(cases).counts, 3)[:, 0] - cases.iloc[-1, 0], [100, 200, 300])


@pytest.mark.parametrize("model", ["M2", "dynamic", "baseline"])
@pytest.mark.parametrize("cleaning", ["standard", "authors"])
def test_later_data_cannot_change_a_forecast(model, cleaning):
    reported, study = simulated_cases(14), Selection(11, cleaning)
    date = reported.index[44]
    reported.iloc[44, 0] = reported.iloc[43, 0] - 50  # a fall on the very day, whose mending would like to see the next
    changed = reported.copy()
    changed.iloc[45:] = np.random.default_rng(0).integers(0, 10**6, (15, 14))
    one, two = (
        sc.fit(training_data(as_reported(data), study, date), model=model, **QUICK).forecast()
        for data in (reported, changed)
    )
    pd.testing.assert_frame_equal(one, two)


def test_the_papers_order_does_see_later_data():
    reported = totals([5, 5, 5, 5, -3, 9, 5])
    cleaned = [
        training_data(as_reported(reported), Selection(None, "authors"), reported.index[4], first).totals.iloc[-1, 0]
        for first in (False, True)
    ]
    assert cleaned == [25, 27]


def simulate_dynamic(damping, seed, regions=64, steps=48):
    """Simulate the model's own equations; return daily counts, and the level and growth 28 days before their end."""
    rng = np.random.default_rng(seed)
    level, growth, total = rng.uniform(5, 9, regions), np.zeros(regions), np.full(regions, 1e6)
    volatility, daily = 0.04 * rng.lognormal(0, 0.3, regions), [total]
    for step in range(steps):
        growth = (
            damping * growth
            - 1.4 * (np.exp(level) / (total + np.exp(level))) ** 2
            + volatility * rng.standard_normal(regions)
        )
        level = level + growth + 0.8 * volatility * rng.standard_normal(regions)
        rate = np.expm1(level + 1.6 * volatility * rng.standard_t(5, regions)).clip(0) / 3.5
        daily += list(rng.poisson(rate, (3 + step % 2, regions)))
        total = np.sum(daily, axis=0)
        if step == steps - 9:
            truth = {"level": level, "growth": growth, "volatility": volatility}
    return totals(daily), truth


def test_dynamic_recovers_its_own_truth():
    cases, truth = simulate_dynamic(0.78, seed=1)
    fit = sc.fit(cases.iloc[:-28], model="dynamic")
    assert fit.converged and diagnose(fit)["converged"].all()
    for name in ("level", "growth"):
        lower, upper = fit.posterior[name].quantile([0.025, 0.975], ["chain", "draw"]).to_numpy()
        assert ((lower < truth[name]) & (truth[name] < upper)).mean() > 0.85
    assert np.corrcoef(fit.posterior["volatility"].median(["chain", "draw"]), truth["volatility"])[0, 1] > 0.5
    scores = score(fit.quantiles(28)[:, 6::7].reshape(-1, 23), cases.iloc[-22::7].to_numpy().T.ravel())
    assert 0.88 < scores["coverage_95"].mean() <= 1 and 0.35 < scores["coverage_50"].mean() < 0.68


def test_the_data_move_the_damping_from_its_prior_towards_the_truth():
    """The prior, centred on 0.78, is deliberately firm, and weak damping is hard to tell from level shocks."""
    low, high = (
        float(sc.fit(simulate_dynamic(damping, 2, 400)[0], model="dynamic", **QUICK).posterior["damping"].mean())
        for damping in (0.5, 0.9)
    )
    assert low < 0.76 and high > 0.82


@pytest.mark.parametrize(
    "habit", ["daily", "weekdays", "weekly", "weekly batches", "gaps", "dump", "correction", "fractions"]
)
def test_dynamic_copes_with_reporting_habits(habit):
    rng = np.random.default_rng(3)
    pattern = np.tile([1.6, 1.3, 1.2, 1.2, 1.1, 0.6, 0.0] if habit == "weekdays" else np.ones(7), 30)
    daily = rng.poisson(200 * pattern[:, None], (210, 6))
    daily[-3] += {"dump": 5000, "correction": -3000}.get(habit, 0)
    cases = totals(daily)
    cases = {
        "weekly": cases.iloc[6::7],
        "weekly batches": cases.iloc[6::7].reindex(cases.index).ffill(),
        "gaps": cases.mask(rng.random(cases.shape) < 0.5).combine_first(cases.iloc[-1:]),
        "fractions": cases / 1e5,
    }.get(habit, cases)
    np.testing.assert_allclose(added(cases), 2800 / (1e5 if habit == "fractions" else 1), rtol=0.13)


def test_dynamic_forecasts_the_weekday_pattern():
    cases = totals(np.random.default_rng(4).poisson(300 * np.tile([2, 1, 1, 1, 1, 1, 0], 20)[:, None], (140, 3))).iloc[
        :-2
    ]
    daily = (
        forecast_tables(sc.fit(cases, model="dynamic", **QUICK), 7)
        .fans.query("target == 'daily' and region == 'Sim 0'")
        .set_index("date")["median"]
    )
    assert daily.idxmax().day_name() == "Monday" and daily.idxmin().day_name() == "Sunday" and daily.min() < 30


def test_dynamic_follows_a_second_wave_and_stays_quiet_near_zero():
    days = np.arange(200)
    wave = 900 * np.exp(-(((days - 40) / 15) ** 2)) + 20 + 400 * np.exp((days - 199) / 15)
    cases = totals(np.random.default_rng(5).poisson(np.column_stack([wave, 0.1 + 0 * days, 5.0 * (days < 20)])))
    rising, sporadic, over = added(cases)
    assert rising > 14 * 420 and sporadic <= 4 and over <= 1
    for region, paths in sc.fit(cases, model="dynamic", **QUICK).paths():
        assert (paths[:, 0] == cases[region].iloc[-1]).all() and (np.diff(paths) >= 0).all()


def test_hubverse_sums_each_path_first():
    fit = sc.fit(simulated_cases(3, 40), model="dynamic", **QUICK)
    table = forecast_tables(fit).hubverse
    assert list(table) == [
        "reference_date",
        "target",
        "horizon",
        "target_end_date",
        "location",
        "output_type",
        "output_type_id",
        "value",
    ]
    assert ((table["target_end_date"] - table["reference_date"]).dt.days == 7 * table["horizon"]).all()
    region, paths = next(fit.paths())
    values = table[(table["location"] == region) & (table["horizon"] == 3)].groupby("target")["value"]
    np.testing.assert_allclose(values.get_group("wk inc cases"), np.quantile(paths[:, 21] - paths[:, 14], LEVELS))
    np.testing.assert_allclose(values.get_group("cum cases"), fit.quantiles()[0, 20])


def test_hindsight_allows_for_revisions():
    cases = simulated_cases(2)
    table = hindsight({"baseline": sc.fit(cases.iloc[:40], model="baseline")}, cases + 500)
    assert (table["revision"] == 500).all()
    np.testing.assert_array_equal(table.pivot(index="date", columns="region", values="actual"), cases.iloc[40:])
