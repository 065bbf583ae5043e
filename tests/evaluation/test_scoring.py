"""The weighted interval score, and what forecasts are scored against."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.cases.counts import Counts
from spreadcurves.evaluation.hindsight import hindsight
from spreadcurves.evaluation.scoring import score, weighted_interval_score
from spreadcurves.evaluation.truth import new_that_followed
from spreadcurves.settings import HUB_LEVELS
from support import simulated_cases, simulated_seasons

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
LEVELS = np.array(HUB_LEVELS)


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


def test_hindsight_allows_for_revisions():
    cases = simulated_cases(2)
    table = hindsight({"baseline": sc.fit(cases.iloc[:40], model="baseline")}, cases + 500)
    assert (table["revision"] == 500).all()
    np.testing.assert_array_equal(table.pivot(index="date", columns="region", values="actual"), cases.iloc[40:])


SEASONS = simulated_seasons()


def test_new_counts_that_followed_are_each_periods_own():
    new = SEASONS.iloc[:8, :1].copy()
    new.iloc[5] = np.nan
    followed = new_that_followed(Counts.of(new, "new"), new.index[3]).dropna()
    pd.testing.assert_frame_equal(followed, new.iloc[[4, 6, 7]], check_names=False, check_freq=False)
    totals = simulated_cases(1, 30)
    followed = new_that_followed(Counts.of(totals, "cumulative"), totals.index[10])
    assert followed.iloc[[2, 13], 0].tolist() == [
        totals.iloc[13, 0] - totals.iloc[10, 0],
        totals.iloc[24, 0] - totals.iloc[17, 0],
    ]
