"""A season's total, peak and flat time, for every model; and the scores of outlooks and of new counts."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.cases.counts import Counts
from spreadcurves.models.forecasts.outlook import Calendar, choose_window
from spreadcurves.models.registry import MODELS
from support import QUICK, simulated_cases, simulated_seasons, window

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning", "ignore::spreadcurves.DataWarning")
SEASONS = simulated_seasons()


def test_reported_and_simulated_counts_are_joined():
    new = pd.DataFrame({"a": [99.0, 10, np.nan, 30]}, pd.date_range("2021-01-02", periods=4, freq="7D", unit="s"))
    calendar = Calendar(Counts.of(new, "new"), window("2021-01-03", "2021-02-10"))
    samples = np.array([[50.0, 10], [5, 5], [-20, -10]])
    summed = calendar.summed("a", calendar.joined("a", samples), 0.9)
    assert calendar.periods_ahead == 2
    assert np.array(summed).tolist() == [[100, 50, 40], [50, 30, 30], [7, 0, 0], [7, 7, 0]]


def test_a_daily_peak_is_that_of_the_seven_day_mean_and_not_the_first_total():
    daily = np.array([1000.0] + [1] * 9 + [8, 8, 8, 15, 8, 8, 8] + [1] * 10)
    counts = Counts.of(
        pd.DataFrame({"a": daily.cumsum()}, pd.date_range("2021-01-01", periods=27, unit="s")), "cumulative"
    )
    calendar = Calendar(counts, window("2020-12-01", "2021-01-27"))
    summed = calendar.summed("a", calendar.joined("a"), 0.5)
    assert (summed.total[0], summed.peak_height[0], summed.peak_date[0]) == (daily.sum(), 9, -13)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gives_an_outlook_that_keeps_what_is_known(model):
    cases = simulated_cases(6, 40)
    fit = sc.fit(cases, pd.DataFrame({"x": range(6)}, cases.columns) if model == "M3" else None, model, **QUICK)
    table = fit.outlook("2021-01-01", "2021-06-30")
    assert list(table) == ["region", "quantity", "quantile", "value"] and np.isfinite(table["value"]).all()
    assert table.query("quantile.notna()").groupby(["region", "quantity"])["value"].is_monotonic_increasing.all()
    assert (table.query("quantity == 'total'").groupby("region")["value"].min() >= cases.iloc[-1]).all()
    np.testing.assert_allclose(table[table["quantity"].str.startswith("level")].groupby("region")["value"].sum(), 1)
    past = fit.outlook("2021-01-11", "2021-01-31").query("quantity == 'total'").groupby("region")["value"]
    assert (past.min() == past.max()).all() and (past.min() == cases.iloc[30] - cases.iloc[9]).all()


@pytest.mark.parametrize("model", ["ensemble", pytest.param("wave", marks=pytest.mark.slow)])
def test_a_simulated_seasons_outlook_holds_its_truth(model):
    season = SEASONS.loc["2021-07-01":"2022-06-30"]
    fit = sc.fit(SEASONS.iloc[:126], model=model, counts="new")
    assert fit.converged
    table = fit.outlook("2021-07-01", "2022-06-30")
    at = table.set_index(["quantity", "quantile", "region"])["value"].sort_index()
    days = (season.idxmax() - SEASONS.index[125]).dt.days
    for quantity, truth in {"total": season.sum(), "peak_height": season.max(), "peak_date": days}.items():
        assert truth.between(at[quantity, 0.025], at[quantity, 0.975]).mean() >= 0.85
    assert np.abs(np.log(at["total", 0.5] / season.sum())).mean() < 0.4
    assert at["peak_passed"].max() < 0.2


@pytest.mark.slow
def test_the_median_total_of_smooth_seasons_is_neither_too_high_nor_too_low():
    """Six weeks before the peak, one season's ratio to the truth varies by a third, so it takes many to show a bias."""
    log_ratios = []
    for seed in range(24):
        new = simulated_seasons(seed=seed)
        fit = sc.fit(new.iloc[:126], model="wave", counts="new", chains=2, warmup=300, draws=250, target_ess=0)
        medians = fit.outlook("2021-07-01", "2022-06-30").query("quantity == 'total' and quantile == 0.5")
        log_ratios.append(np.log(medians["value"].to_numpy() / new.loc["2021-07-01":"2022-06-30"].sum()))
    assert 0.9 < np.exp(np.mean(log_ratios)) < 1.1


def test_the_default_window_is_the_season_or_the_wave():
    season = choose_window(Counts.of(SEASONS.iloc[:126], "new"), None, None)
    assert season.start in pd.to_datetime(["2021-07-01", "2021-08-01"]) and "season" in season.reason
    assert season.end == season.start + pd.DateOffset(years=1, days=-1)
    first = choose_window(Counts.of(simulated_cases(), "cumulative"), None, None)
    assert (first.start, first.end) == (pd.Timestamp("2021-01-01"), pd.Timestamp("2021-08-30"))
    daily = simulated_cases(days=90).diff().fillna(0).to_numpy()
    twice = pd.DataFrame(np.vstack([daily, daily[:40]]), pd.date_range("2021-01-01", periods=130, unit="s"))
    second = choose_window(Counts.of(twice, "new"), None, "2021-12-31")
    assert pd.Timestamp("2021-03-15") < second.start < pd.Timestamp("2021-04-15") and second.end.month == 12


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("2021-03-01", "2021-02-01"), "after its"), (("soon", None), "2020-03-31"), ((None, None, 1), "gamma")],
)
def test_a_bad_window_is_refused(arguments, words):
    with pytest.raises(sc.InputError, match=words):
        sc.fit(simulated_cases(2, 30), model="baseline", **QUICK).outlook(*arguments)
