"""`learned` and `ensemble`: what they may see, what their paths are like, and what they borrow."""

import itertools
import shutil

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from support import simulated_cases, simulated_seasons, weekly

SEASONS = simulated_seasons()
RISING = SEASONS.iloc[:126]  # six weeks before the third peak
SMALL = {"chains": 2, "draws": 300}
BOTH = pytest.mark.parametrize("model", ["learned", "ensemble"])


def log_error(fit, weeks):
    followed = SEASONS.loc[fit.cases.index[-1] :].iloc[1 : weeks + 1].T
    return np.abs(np.log1p(np.median(weekly(fit, weeks), axis=1)) - np.log1p(followed)).mean(axis=None)


@BOTH
@pytest.mark.parametrize(
    ("data", "counts"),
    [
        (simulated_cases(4, 40), "cumulative"),
        (simulated_cases(4, 60).iloc[[0, 3, 4, 9, 15, 17, 24, 25, 31]], "cumulative"),
        (RISING, "new"),
        (RISING.iloc[-2:, :1], "new"),
        (RISING.iloc[:, :3].assign(never=0.0, silent=[5.0] + [np.nan] * 125), "new"),
        (RISING.resample("ME").sum().iloc[1:-1], "new"),
        (RISING / 7e4, "rates"),
    ],
    ids=["daily", "irregular", "weekly", "two weeks", "empty regions", "monthly", "rates"],
)
def test_paths_start_at_the_last_total_and_never_fall(model, data, counts):
    fit = sc.fit(data, model=model, counts=counts, chains=1, draws=100)
    for (region, year), (_, month) in zip(fit.paths(400), fit.paths(28), strict=True):
        assert year.shape == (100, 401) and np.isfinite(year).all() and (np.diff(year) >= 0).all()
        assert (year[:, 0] == fit.cases[region].max()).all()
        assert (year % 1 == 0).all() == (counts != "rates")
        assert np.median(month[:, 28]) == pytest.approx(np.median(year[:, 28]), rel=0.02, abs=1)


@BOTH
def test_paths_hang_together_across_weeks_and_regions(model):
    logs = np.log1p(weekly(sc.fit(RISING, model=model, counts="new", **SMALL), 8))
    assert np.corrcoef(logs[0].T).diagonal(1).min() > 0.5
    between = np.corrcoef(logs[:, :, 3])[np.triu_indices(8, 1)]
    assert between.min() > 0.15 and between.max() < 0.95


def test_daily_medians_have_no_stairs():
    totals = np.round(1e5 * np.exp(0.05 * np.arange(60))[:, None] * [1, 2, 3]).cumsum(axis=0)
    fit = sc.fit(pd.DataFrame(totals, pd.date_range("2021-01-01", periods=60)), model="ensemble")
    growth = np.diff(np.log(np.median(np.diff(next(fit.paths(28))[1]), axis=0)))
    with_neighbours = np.median([growth[:-2], growth[1:-1], growth[2:]], axis=0)
    assert np.abs(growth[1:-1] - with_neighbours).max() < 0.02  # a stair is one day's jump between flat days


@BOTH
def test_no_path_outgrows_the_population(model):
    exploding = pd.DataFrame({"a": 3.0 ** np.arange(9), "b": 3.0 ** np.arange(9)}, RISING.index[:9])
    new = weekly(sc.fit(exploding, model=model, counts="new", population={"a": 20_000}, **SMALL), 26)
    assert 19_000 < new[0].max() <= 20_001 < new[1].max()


def test_earlier_seasons_foretell_the_turn_whether_in_the_file_or_in_its_history():
    def error(data, **extras):
        return log_error(sc.fit(data, model="ensemble", counts="new", **SMALL, **extras), 16)

    recent = RISING.iloc[-10:]
    assert error(RISING) < 0.75 * error(recent)
    lengthened = sc.fit(recent, model="learned", counts="new", history=SEASONS, **SMALL).state  # with no later date
    for name, values in sc.fit(RISING, model="learned", counts="new", **SMALL).state.items():
        np.testing.assert_allclose(lengthened[name], values, rtol=1e-6, err_msg=name)
    assert error(recent, history=(RISING / 10).round()) < 0.9 * error(recent)


def test_a_yearly_second_wave_is_foreseen():
    first_waves = simulated_seasons(4, 520)
    new = (first_waves + first_waves.shift(16)).dropna()
    errors = [
        np.abs(np.log1p(fit.samples(36).median("draw").to_numpy()) - np.log1p(new.iloc[-36:])).mean(axis=None)
        for fit in (sc.fit(new.iloc[first:-36], model="ensemble", counts="new", **SMALL) for first in (0, -66))
    ]
    assert errors[0] < 0.6 * errors[1]


def test_a_habit_of_the_file_is_learnt_and_more_so_from_a_longer_past():
    """Each change is undone in part two weeks later, as in no epidemic."""
    shocks = pd.DataFrame(np.random.default_rng(0).normal(0, 0.1, (203, 12)))
    logs = (shocks + 0.9 * shocks.shift(2)).iloc[2:]
    new = (1e4 * np.exp(logs)).round().set_axis(pd.date_range("2015-01-03", periods=201, freq="7D")).add_prefix("Sim ")

    def share_of_the_networks_error(weeks):
        errors = {"ensemble": 0.0, "learned": 0.0}
        for end, model in itertools.product(range(185, 200, 2), errors):
            medians = sc.fit(new.iloc[end - weeks : end], model=model, counts="new").samples(2).median("draw")
            errors[model] += np.abs(np.log(medians.to_numpy() / new.iloc[end : end + 2].to_numpy())).sum()
        return errors["ensemble"] / errors["learned"]

    assert share_of_the_networks_error(180) < min(share_of_the_networks_error(8), 0.97)


def issued(first_share, weeks=30):
    """Return the revisions of a file whose newest week is first reported at this share."""
    rows = []
    for end in range(len(RISING) - weeks, len(RISING) + 1):
        values = RISING.iloc[max(end - 2, 0) if rows else 0 : end].copy()
        values.iloc[-1] = (first_share * values.iloc[-1]).round()
        rows.append(values.stack().rename("value").reset_index().assign(as_of=values.index[-1] + pd.Timedelta(days=4)))
    newest = RISING.copy()
    newest.iloc[-1] = (first_share * newest.iloc[-1]).round()
    return newest, pd.concat(rows, ignore_index=True)


def test_a_habit_of_under_reporting_is_learnt_from_the_versions():
    newest, revisions = issued(0.75)
    settled, naive, wise = (
        sc.fit(data, model="learned", counts="new", revisions=versions, **SMALL)
        for data, versions in ((RISING, None), (newest, None), (newest, revisions))
    )
    nowcast = wise.nowcast()
    np.testing.assert_allclose(nowcast["median"], RISING.iloc[-1], rtol=0.04)
    assert set(nowcast["date"]) == {RISING.index[-1]}  # the earlier weeks have never changed
    right, low, mended = (np.median(weekly(fit, 1), axis=1).sum() for fit in (settled, naive, wise))
    assert low < 0.85 * right and mended == pytest.approx(right, rel=0.06)
    earlier = sc.fit(newest.iloc[:-40], model="learned", counts="new", revisions=revisions, **SMALL)
    assert "revisions" not in earlier.checksums  # all of them were issued later


@BOTH
def test_a_stored_fit_needs_no_weights(model, tmp_path):
    weights = shutil.copy(SHIPPED_WEIGHTS, tmp_path / "w.npz")
    fit = sc.fit(RISING, model=model, counts="new", weights=weights, **SMALL)
    sc.save(fit, tmp_path / "fit.nc")
    weights.write_bytes(b"not weights")
    np.testing.assert_array_equal(sc.load(tmp_path / "fit.nc").quantiles(70), fit.quantiles(70))
    with pytest.raises(sc.InputError, match=r"w\.npz.*`learn`"):
        sc.fit(RISING, model=model, counts="new", weights=weights)


@pytest.mark.parametrize(
    ("extras", "words"),
    [
        ({"population": {"nowhere": 5}}, "Sim 00"),
        ({"population": {"Sim 00": -1}}, "positive"),
        ({"history": [1, 2]}, "history must be a DataFrame"),
        ({"revisions": RISING}, "as_of"),
    ],
)
def test_bad_extras_are_refused(extras, words):
    with pytest.raises(sc.InputError, match=words):
        sc.fit(RISING, model="learned", counts="new", **extras)
