"""`learned` and `ensemble`: what they may see, what their paths are like, and what they borrow."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.cases.counts import Counts
from spreadcurves.models import earlier_seasons
from spreadcurves.models.interface import observed
from spreadcurves.models.learned import far, near, network, training
from spreadcurves.models.learned.examples import make_examples
from spreadcurves.models.learned.features import features
from spreadcurves.models.learned.weights import load_weights, save_weights, standardise
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from spreadcurves.models.steps import in_steps
from spreadcurves.studies.epidemic_data import training_steps
from spreadcurves.studies.epidemics import read_epidemics
from support import MIRROR, ROOT, needs_shared, simulated_cases, simulated_seasons

SEASONS = simulated_seasons()
RISING = SEASONS.iloc[:126]  # six weeks before the third peak
SMALL = {"chains": 2, "draws": 300}
BOTH = pytest.mark.parametrize("model", ["learned", "ensemble"])


def steps_of(new):
    return in_steps(observed(Counts.of(new, "new")))


def weekly(fit, weeks=4):
    """Return simulated new counts, shaped (regions, draws, weeks)."""
    return np.array([np.diff(paths[:, ::7]) for _, paths in fit.paths(7 * weeks)])


def log_error(fit, weeks):
    followed = SEASONS.loc[fit.cases.index[-1] :].iloc[1 : weeks + 1].T
    return np.abs(np.log1p(np.median(weekly(fit, weeks), axis=1)) - np.log1p(followed)).mean(axis=None)


def test_a_dates_features_do_not_depend_on_what_follows():
    gappy = SEASONS.mask(np.random.default_rng(1).random(SEASONS.shape) < 0.1)
    people, rows = np.arange(1.0, 9.0), np.array([3, 51, 52, 60, 125])
    whole = features(steps_of(gappy), people, rows, far.STEPS)
    for position, row in enumerate(rows):
        cut = features(steps_of(gappy.iloc[: row + 1]), people, np.array([row]), far.STEPS)
        reported = ~np.isnan(cut.anchor[0])
        for with_future, without in zip(whole, cut, strict=True):
            np.testing.assert_allclose(with_future[position][reported], without[0][reported], atol=1e-5)


@needs_shared
def test_training_ends_in_june_2023_and_takes_no_jhu_data_after_january_2021():
    epidemics = read_epidemics(ROOT / "resources/epidemics.yaml")
    for name, last in (("germany_covid", "2023-06-25"), ("haiti_cholera", "2019-01-12")):
        assert training_steps(epidemics[name], MIRROR)[0][-1].last_date == pd.Timestamp(last)
    ends = [str(epidemic.reading.end) for epidemic in epidemics.values() if epidemic.source.startswith("jhu")]
    assert ends and max(ends) <= "2021-01-31"


def test_the_shipped_weights_are_small_plain_numbers_from_the_listed_epidemics():
    assert SHIPPED_WEIGHTS.stat().st_size < 1e6
    with np.load(SHIPPED_WEIGHTS, allow_pickle=False) as stored:
        assert all(np.isfinite(stored[name]).all() for name in set(stored) - {"about"})
    trained_on = [
        name for name, epidemic in read_epidemics(ROOT / "resources/epidemics.yaml").items() if epidemic.examples
    ]
    assert load_weights().about == f"Learnt from data to 2023-06-30 of: {', '.join(trained_on)}."


def test_the_gradient_is_that_of_the_network():
    rng = np.random.default_rng(0)
    net = [rng.normal(0, 0.5, array.shape) for array in network.new_network((4, 6, 5, 3), rng)]
    inputs, slope = rng.normal(size=(7, 4)), rng.normal(size=(7, 3))
    gradient, _ = network.backward(net, network.forward(net, inputs), slope)
    for position, part in enumerate(gradient):
        nudge = 1e-6 * rng.normal(size=part.shape)
        moved = [array + nudge if k == position else array for k, array in enumerate(net)]
        change = ((network.forward(moved, inputs)[-1] - network.forward(net, inputs)[-1]) * slope).sum()
        assert change == pytest.approx((part * nudge).sum(), rel=1e-3)


@pytest.mark.slow
def test_training_learns_simulated_seasons(monkeypatch, tmp_path):
    for name, value in {
        "_NEAR_JITTERS": (0.3,),
        "_FAR_JITTERS": (0.3,),
        "_NEAR_UPDATES": 250,
        "_FAR_UPDATES": 150,
    }.items():
        monkeypatch.setattr(training, name, value)
    rng, people = np.random.default_rng(0), np.full(8, np.nan)
    taught, unseen = (make_examples([steps_of(simulated_seasons(seed=seed))], people, 3000, rng) for seed in (1, 2))
    save_weights(training.train(taught, "simulated"), tmp_path / "w.npz")
    weights = load_weights(tmp_path / "w.npz")
    quantiles, followed = (
        near.quantiles(weights.near, standardise(unseen.inputs, weights.scaling))[:, 3],
        unseen.followed[:, 3],
    )
    known = ~np.isnan(followed)
    assert np.abs(quantiles[:, 4] - followed)[known].mean() < 0.7 * np.abs(followed[known]).mean()
    assert 0.8 < ((quantiles[:, 1] < followed) & (followed < quantiles[:, -2]))[known].mean() < 0.995
    fit = sc.fit(RISING, model="learned", counts="new", weights=tmp_path / "w.npz", **SMALL)
    assert log_error(fit, 26) < 0.6 * log_error(sc.fit(RISING, model="baseline", counts="new", **SMALL), 26)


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
    assert between.min() > 0.3 and between.max() < 0.95


def test_daily_medians_have_no_stairs():
    totals = np.round(1e5 * np.exp(0.05 * np.arange(60))[:, None] * [1, 2, 3]).cumsum(axis=0)
    fit = sc.fit(pd.DataFrame(totals, pd.date_range("2021-01-01", periods=60)), model="ensemble")
    growth = np.diff(np.log(np.median(np.diff(next(fit.paths(28))[1]), axis=0)))
    with_neighbours = np.median([growth[:-2], growth[1:-1], growth[2:]], axis=0)
    assert np.abs(growth[1:-1] - with_neighbours).max() < 0.02  # a stair is one day's jump between flat days


@BOTH
def test_no_path_outgrows_the_population_or_past_epidemics(model):
    exploding = pd.DataFrame({"a": 3.0 ** np.arange(9), "b": 3.0 ** np.arange(9)}, RISING.index[:9])
    new = weekly(sc.fit(exploding, model=model, counts="new", population={"a": 20_000}, **SMALL), 26)
    assert 19_000 < new[0].max() <= 20_001 < new[1].max()
    assert (new[1].max(axis=0) <= 1.01 * 3**8 * np.exp(load_weights().ceiling[:26])).all()


def test_earlier_seasons_foretell_the_turn_whether_in_the_file_or_in_its_history():
    def error(data, **extras):
        return log_error(sc.fit(data, model="ensemble", counts="new", **SMALL, **extras), 16)

    recent = RISING.iloc[-10:]
    assert error(RISING) < 0.75 * error(recent)
    assert error(recent, history=SEASONS) == pytest.approx(error(RISING), rel=1e-6)  # it sees none of the later dates
    assert error(recent, history=(RISING / 10).round()) < 0.9 * error(recent)


def test_earlier_seasons_are_taken_from_the_same_date_and_only_where_known():
    new = RISING.iloc[:, :2].copy()
    new.iloc[:60, 1] = new.iloc[80, 0] = np.nan
    earlier = np.expm1(earlier_seasons.earlier_logs(steps_of(new)))
    np.testing.assert_allclose(earlier[0, 1], RISING.iloc[22:74, 0])
    np.testing.assert_allclose(earlier[1, 0], RISING.iloc[74:126, 1])
    assert min(RISING.iloc[[79, 81], 0]) < earlier[0, 0, 6] < max(RISING.iloc[[79, 81], 0])
    assert np.isnan(earlier[0, 2:]).all() and np.isnan(earlier[1, 1:]).all()

    rng = np.random.default_rng(0)
    followed = earlier_seasons.choose(4000, rng)
    (two, _), (one, logs) = (earlier_seasons.continuations(years, followed, 0.6, rng) for years in earlier)
    assert set(one) < set(two) and len(two) / 4000 == pytest.approx(0.17, abs=0.02) and np.isfinite(logs).all()


def test_a_yearly_second_wave_is_foreseen_and_the_next_weeks_are_left_alone():
    first_waves = simulated_seasons(4, 520)
    new = (first_waves + first_waves.shift(16)).dropna()
    fit = sc.fit(new.iloc[:-36], model="ensemble", counts="new", **SMALL)
    without = replace(fit, state={name: values for name, values in fit.state.items() if name != "earlier"})
    ours, theirs = weekly(fit, 36), weekly(without, 36)
    np.testing.assert_array_equal(ours[:, :, :6], theirs[:, :, :6])
    followed = new.iloc[-36:].T
    error, before = (
        np.abs(np.log1p(np.median(x, axis=1)) - np.log1p(followed)).mean(axis=None) for x in (ours, theirs)
    )
    assert error < 0.8 * before
    assert "earlier" not in sc.fit(RISING.iloc[-30:], model="ensemble", counts="new", **SMALL).state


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
    np.testing.assert_allclose(wise.revision.shift[0], -np.log(0.75), atol=0.04)
    assert not wise.revision.shift[1:].any()
    right, low, mended = (np.median(weekly(fit, 1), axis=1).sum() for fit in (settled, naive, wise))
    assert low < 0.85 * right and mended == pytest.approx(right, rel=0.06)
    earlier = sc.fit(newest.iloc[:-40], model="learned", counts="new", revisions=revisions, **SMALL)
    assert "revisions" not in earlier.checksums  # all of them were issued later


def test_a_lone_blunder_in_a_first_report_is_left_out():
    newest, revisions = issued(1.0)
    wrong = newest.copy()
    wrong.iloc[-1, 2] *= 8
    with pytest.warns(sc.DataWarning, match="Sim 02"):
        fit = sc.fit(wrong, model="ensemble", counts="new", revisions=revisions, **SMALL)
    assert np.median(weekly(fit, 1)[2]) < 0.4 * wrong.iloc[-1, 2]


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
