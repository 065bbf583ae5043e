"""Sums, groups and thresholds, on simulated counts."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.cases.counts import Counts
from spreadcurves.cases.periods import Period
from spreadcurves.evaluation.briefing import alert_record
from spreadcurves.results.briefing.dependence import error_correlation, with_correlation
from spreadcurves.results.briefing.thresholds import endemic_channel
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.prepare_cases import prepare_outcomes
from support import ROOT, briefing_parts, coming, simulated_seasons, steady

NEW = simulated_seasons(3, 126)
PEOPLE = pd.Series([1e6, 3e6, 2e6], NEW.columns)
COAST = {"Coast": ["Sim 00", "Sim 01"]}


def fitted(new, counts="new"):
    return sc.fit(new, model="ensemble", counts=counts, draws=250)


@pytest.fixture(scope="module")
def fit():
    return fitted(NEW)


def test_a_sum_is_unknown_where_a_part_is():
    late = NEW.iloc[:, :2].copy()
    late.iloc[:100], late.iloc[110, 0] = np.nan, np.nan
    cases = {"flu": Counts.of(NEW, "new"), "rsv": Counts.of(late, "new")}
    _, sums, _ = briefing_parts(cases, sums={"both": ["flu", "rsv"]}, groups=COAST)
    both = sums.of_values({name: counts.values for name, counts in cases.items()})["both"]
    assert list(both) == ["Sim 00", "Sim 01", "Coast"]
    assert both.count().to_dict() == {"Sim 00": 25, "Sim 01": 26, "Coast": 25}
    assert both["Coast"].iloc[-1] == 2 * NEW.iloc[-1, :2].sum()


def test_strata_that_start_later_leave_their_sum_unknown_until_then(tmp_path):
    parts = {"flu": NEW + 50, "rsv": NEW.iloc[100:] + 50, "covid": NEW.iloc[100:] + 50}
    rows = pd.concat({name: new.stack() for name, new in parts.items()}, names=["pathogen"])
    rows.rename("new_admissions").to_csv(tmp_path / "c.csv")
    with pytest.warns(sc.DataWarning, match="sum is unknown because a stratum"):
        total = sc.read_new_cases(tmp_path / "c.csv", duplicates="sum")
    np.testing.assert_array_equal(total.dropna(), 3 * (NEW.iloc[100:] + 50))


def test_a_group_is_the_sum_of_its_regions_draw_by_draw(fit):
    table = coming(fit, groups=COAST).next.set_index("region")
    together = fit.samples(4).sel(region=COAST["Coast"]).sum("region")
    np.testing.assert_allclose(table.loc["Coast", "upper"], together.quantile(0.975, "draw"))
    assert (table.loc["Coast", "latest"] == NEW.iloc[-1, :2].sum()).all()


def test_a_group_of_rates_is_their_mean_by_population():
    rates = fitted(NEW / 100.5, "rates")
    table = coming(rates, population=PEOPLE, groups=COAST).next.set_index("region")
    mean = (rates.samples(4).sel(region=COAST["Coast"]) * [0.25, 0.75]).sum("region")
    np.testing.assert_allclose(table.loc["Coast", "median"], mean.median("draw"), rtol=1e-5)
    assert "all regions" not in table.index
    with pytest.raises(sc.InputError, match="averaged by population"):
        coming(rates, groups=COAST)


def test_a_nation_is_the_sum_of_its_regions_in_every_draw(tmp_path):
    whole = fitted(NEW.assign(US=NEW.sum(axis=1)))
    sc.save(whole, tmp_path / "fit.nc")
    samples = sc.load(tmp_path / "fit.nc").samples(4)
    np.testing.assert_array_equal(samples.sel(region="US"), samples.sel(region=list(NEW)).sum("region"))
    assert "all regions" not in set(coming(whole).next["region"])


def test_outcomes_that_erred_together_give_a_wider_sum():
    rng, shape = np.random.default_rng(0), (150, 4)
    shock, other = (np.exp(rng.normal(0, 0.1, shape).cumsum(axis=0) * 0.8) for _ in range(2))
    level = steady("W-SAT", 5000, 150)
    flu, widths = fitted((level * shock).round()), {}
    for name, own in (("together", shock), ("apart", other)):
        fits = {"flu": flu, "rsv": fitted((level[::-1].set_axis(level.index) * own).round())}
        table = coming(fits, sums={"both": ["flu", "rsv"]}).next.query("region != 'all regions'")
        width = (table["upper"] - table["lower"]).groupby(table["outcome"]).sum()
        widths[name] = width["both"] / (width["flu"] + width["rsv"])
    assert widths["together"] > 0.9 and widths["apart"] < 0.85


@settings(max_examples=25)
@given(st.floats(-0.9, 0.9), st.integers(0, 100))
def test_joining_keeps_each_outcomes_paths_and_gives_the_correlation_of_the_errors(correlation, seed):
    rng = np.random.default_rng(seed)
    errors = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], (400, 5))
    matrix = error_correlation([pd.DataFrame(errors[..., part]) for part in range(2)])[0]
    samples = [rng.normal(size=(2000, 1)) * np.ones(3) for _ in range(2)]
    joined = with_correlation(samples, matrix)
    assert all((np.sort(a, axis=0) == np.sort(b, axis=0)).all() for a, b in zip(samples, joined, strict=True))
    assert np.corrcoef(joined[0][:, 0], joined[1][:, 0])[0, 1] == pytest.approx(correlation, abs=0.2)


def test_the_chances_are_shares_of_the_samples(fit):
    samples = fit.samples(4).sel(region="Sim 01").to_numpy()
    level = float(np.median(samples[:, 2]))
    alerts = coming(fit, thresholds={"Sim 01": level}).alerts
    assert set(alerts["region"]) == {"Sim 01"}
    np.testing.assert_allclose(alerts["chance"], (samples > level).mean(axis=0))
    np.testing.assert_allclose(alerts["chance_by"], (np.maximum.accumulate(samples, axis=1) > level).mean(axis=0))
    first_passed = (samples > level).argmax(axis=1)[(samples > level).any(axis=1)]
    assert (alerts["likely_date"] == alerts["date"].iloc[np.bincount(first_passed).argmax()]).all()
    assert coming(fit, thresholds=1e9).alerts["likely_date"].isna().all()


def test_each_kind_of_threshold(fit, tmp_path):
    def levels(rule):
        alerts = coming(fit, population=PEOPLE, groups=COAST, thresholds=rule).alerts
        return alerts.groupby("region")["threshold"].first().to_dict()

    (tmp_path / "beds.csv").write_text('place,beds\nSim 02,"1,200"\nCoast,50\nElsewhere,3\n')
    assert levels(80) == dict.fromkeys(NEW, 80)
    assert levels(str(tmp_path / "beds.csv")) == {"Sim 02": 1200, "Coast": 50}
    assert levels({"per_100k": 2}) == {"Sim 00": 20, "Sim 01": 60, "Sim 02": 40, "Coast": 80, "all regions": 120}
    assert set(levels("usual")) == {*NEW, "Coast", "all regions"}


def test_daily_data_have_a_threshold_for_each_day():
    made = coming(fitted(steady("D", 100, 60)), steps=2, thresholds=110)
    assert made.next["date"].nunique() == 2 and made.next["median"].head(2).between(600, 800).all()
    assert made.alerts["date"].nunique() == 14 and made.alerts["chance"].between(0.02, 0.5).all()


def test_the_endemic_channel_is_the_mean_and_two_deviations_of_the_same_month():
    months = pd.date_range("2010-01-31", "2016-12-31", freq="ME")
    values = pd.DataFrame({"old": 100.0 * months.month + months.year - 2010}, months)
    values["new"] = values["old"].where(months.year > 2014)
    channel = endemic_channel(values, pd.DatetimeIndex(["2017-02-28"]), Period(30.44, 1)).iloc[0]
    assert channel["old"] == pytest.approx(204 + 2 * np.std([2, 3, 4, 5, 6], ddof=1)) and np.isnan(channel["new"])


def test_the_record_of_alerts():
    scores = pd.DataFrame({"chance": [0.9, 0.6, 0.2, 0.0], "passed": [True, False, True, False]})
    row = alert_record(scores.assign(outcome="flu", steps_ahead="1")).iloc[0]
    assert (row["hits"], row["misses"], row["false_alarms"], row["base_rate_brier"]) == (1, 1, 1, 0.25)
    assert row["brier"] == pytest.approx((0.01 + 0.36 + 0.64) / 4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"thresholds": "high"}, "'high' is no threshold"),
        ({"thresholds": -3}, "-3 is no threshold"),
        ({"thresholds": {"Sim 1": 3}}, "Did you mean 'Sim 01'"),
        ({"thresholds": {"per_100k": 3}}, "needs populations"),
        ({"groups": {"Coast": ["Sim 07"]}}, "groups.Coast"),
        ({"groups": {"Sim 00": ["Sim 01"]}}, "already a region's name"),
        ({"sums": {"both": ["flu"]}}, "which is no outcome"),
    ],
)
def test_a_bad_setting_is_named(keys, message):
    with pytest.raises(sc.InputError, match=message):
        briefing_parts({"": Counts.of(NEW, "new")}, **keys)


def test_each_outcome_is_read_with_its_own_settings_and_predicts_the_others(tmp_path):
    pd.DataFrame({"flu": NEW.stack(), "rsv": 2 * NEW.stack()}).to_csv(tmp_path / "c.csv")
    (NEW.stack() + 1).rename("n").to_csv(tmp_path / "covid.csv")
    outcomes = {"flu": None, "RSV": {"value": "rsv"}, "covid": {"cases": str(tmp_path / "covid.csv")}}
    study = load_config(ROOT, {"cases": "c.csv", "counts": "new", "outcomes": outcomes}).studies["c"]
    prepared = prepare_outcomes(tmp_path / "c.csv", study)
    last = NEW.iloc[-1, 0]
    assert [one.cases.values.iloc[-1, 0] for one in prepared.values()] == [last, 2 * last, last + 1]
    assert list(prepared["RSV"].reported.predictors) == ["flu", "covid"]


def test_the_seasonal_baseline_goes_by_the_same_weeks_of_earlier_years():
    samples = sc.fit(NEW, model="seasonal_baseline", counts="new").samples(1).sel(region="Sim 00")
    earlier = NEW["Sim 00"].iloc[[126 - back + near for back in (52, 104) for near in range(-2, 3)]]
    assert (samples.min(), samples.max()) == (earlier.min(), earlier.max())
    assert samples.median() == pytest.approx(earlier.median(), abs=1)
