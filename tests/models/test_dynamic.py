"""`dynamic` and `baseline`, on simulated data."""

import numpy as np
import pytest

import spreadcurves as sc
from spreadcurves.evaluation.backtest import carry_forward
from spreadcurves.evaluation.scoring import score
from spreadcurves.results.diagnostics import diagnose
from spreadcurves.results.forecasts import forecast_tables
from support import QUICK, as_reported, totals

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")


def added(cases, days=14):
    """Return the median forecast of new cases over the next days."""
    return (
        sc.fit(cases, model="dynamic", draws=250, target_ess=0).point_forecast(days).iloc[-1] - cases.ffill().iloc[-1]
    ).to_numpy()


def test_baseline_is_a_recentred_symmetric_walk():
    cases = totals([0] + [rate for rate in (100, 110, 100, 110, 100) for _ in range(7)])
    quantiles = sc.fit(cases, model="baseline").quantiles(28)[0] - cases.iloc[-1, 0]
    np.testing.assert_allclose(quantiles[6, [0, 11, 22]], [630, 700, 770])
    np.testing.assert_allclose(quantiles[27, 11], 2800, rtol=0.03)
    falling = totals([0] + [rate for rate in (500, 300, 10) for _ in range(7)])
    assert sc.fit(falling, model="baseline").quantiles(28).min() == falling.iloc[-1, 0]
    np.testing.assert_allclose(carry_forward(as_reported(cases).counts, 3)[:, 0] - cases.iloc[-1, 0], [100, 200, 300])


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
