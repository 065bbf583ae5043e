"""Falling totals, backlogs, renamed regions and the choice of regions."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.cases import regions
from spreadcurves.cases.checks.renamed_regions import flag_renamed_regions
from spreadcurves.cases.cleaning.backlogs import flag_backlogs
from spreadcurves.cases.cleaning.changes import Changes
from spreadcurves.cases.cleaning.falling_totals import mend_totals
from spreadcurves.cases.counts import Counts
from support import simulated_cases

NAN = np.nan


def series(values):
    return pd.DataFrame({"A": values}, pd.date_range("2020-01-01", periods=len(values)), dtype=float)


@pytest.mark.parametrize(
    ("policy", "reported", "cleaned"),
    [
        ("authors", [10, 20, 15, 35], [10, 20, 35, 55]),
        ("standard", [10, 20, 15, 30], [10, 20, NAN, 30]),
        ("standard", [10, 20, 900, 30, 40], [10, 20, NAN, 30, 40]),
        ("standard", [10, 20, 30, 0, 0, 40], [10, 20, 30, NAN, NAN, 40]),
        ("standard", [10, 20, 30, 0], [10, 20, 30, NAN]),
        ("standard", [50, 90, 100, 80, 85], [40, 72, 80, 80, 85]),
        ("standard", [10, NAN, -1, 20], [10, NAN, NAN, 20]),
        ("none", [10, 5], [10, 5]),
    ],
)
def test_falling_totals(policy, reported, cleaned):
    np.testing.assert_array_equal(mend_totals(series(reported), policy)["A"], cleaned)


@given(
    st.lists(st.one_of(st.integers(-5, 500), st.just(NAN)), min_size=1, max_size=25),
    st.sampled_from(["standard", "authors"]),
)
def test_cleaned_totals_never_fall_and_every_change_is_logged(values, policy):
    changes, reported = Changes(), series(values)
    cleaned = mend_totals(reported, policy, changes)["A"]
    assert cleaned.dropna().is_monotonic_increasing and not (cleaned < 0).any()
    assert list(changes.table()["date"]) == list(reported.index[reported["A"].notna() & (cleaned != reported["A"])])


def test_a_dump_is_flagged():
    changes = Changes()
    flag_backlogs(series(np.cumsum([20] * 10 + [900] + [20] * 10)), changes)
    assert list(changes.table()["date"].dt.day) == [11]


def test_every_region_gets_a_status():
    cases = simulated_cases(4) * [10, 10, 1, 0.1]
    cases = cases.assign(World=1e9, Nation=cases.sum(axis=1), Silent=NAN)
    cases["Sim 03"] += 500  # the largest at first, the smallest at the end
    cases["Nation"] += 500
    changes = Changes()
    table = regions.select(Counts.of(cases, "cumulative"), 2, "f.csv", changes).set_index("region")
    assert len(table) == 7 and (table["reason"][table["status"] != "fitted"] != "").all()
    assert (
        sorted(table.index[table["status"] == "fitted"]) == ["Sim 00", "Sim 01"]
        and table.loc["Sim 03", "status"] == "backtest only"
    )
    assert set(changes.table()["region"]) == {"World", "Nation", "Silent"}
    with pytest.raises(sc.InputError, match="Did you mean 'Silent'"):
        regions.select(Counts.of(cases, "cumulative"), ["Silnet"], "f.csv", changes)


def test_a_likely_rename_is_flagged():
    changes = Changes()
    flag_renamed_regions(Counts.of(series([50, 90, NAN, NAN]).assign(B=[NAN, NAN, 110, 140]), "cumulative"), changes)
    assert "B begins where A ends" in changes.table()["reason"].item()


def test_counties_that_come_and_go_are_no_renames():
    rng, changes = np.random.default_rng(0), Changes()
    first, last = rng.integers(0, 60, 900), np.where(np.arange(900) < 90, rng.integers(5, 60, 900), 99)
    day = np.arange(80)[:, None]
    totals = np.where(
        (day >= first) & (day <= last), 1 + (rng.poisson(1, (80, 900)) * (day > first)).cumsum(axis=0), NAN
    )
    table = pd.DataFrame(totals, pd.date_range("2020-03-01", periods=80)).add_prefix("Sim ")
    flag_renamed_regions(Counts.of(table, "cumulative"), changes)
    assert changes.table().empty
