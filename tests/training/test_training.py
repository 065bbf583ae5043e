"""Training data, the networks' training and the prior of `wave`."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.cases.counts import Counts
from spreadcurves.models.inputs.steps import in_steps
from spreadcurves.models.learned import far, near, network
from spreadcurves.models.learned.features import features
from spreadcurves.models.learned.weights import load_weights, save_weights, standardise
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from spreadcurves.training import examples, networks, wave_prior
from spreadcurves.training.corpus import training_steps
from spreadcurves.training.epidemics import read_epidemics
from spreadcurves.training.examples import make_examples
from support import MIRROR, ROOT, needs_shared, simulated_seasons, steps_of, weekly

SEASONS = simulated_seasons()
RISING = SEASONS.iloc[:126]  # six weeks before the third peak
SMALL = {"chains": 2, "draws": 300}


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
        monkeypatch.setattr(networks, name, value)
    rng, people = np.random.default_rng(0), np.full(8, np.nan)
    taught, unseen = (make_examples([steps_of(simulated_seasons(seed=seed))], people, 3000, rng) for seed in (1, 2))
    save_weights(networks.train(taught, "simulated"), tmp_path / "w.npz")
    weights = load_weights(tmp_path / "w.npz")
    quantiles, followed = (
        near.quantiles(weights.near, standardise(unseen.inputs, weights.scaling))[:, 3],
        unseen.followed[:, 3],
    )
    known = ~np.isnan(followed)
    assert np.abs(quantiles[:, 4] - followed)[known].mean() < 0.7 * np.abs(followed[known]).mean()
    assert 0.7 < ((quantiles[:, 1] < followed) & (followed < quantiles[:, -2]))[known].mean() < 0.995
    fit = sc.fit(RISING, model="learned", counts="new", weights=tmp_path / "w.npz", **SMALL)
    assert log_error(fit, 26) < 0.6 * log_error(sc.fit(RISING, model="baseline", counts="new", **SMALL), 26)


@pytest.mark.slow
def test_the_prior_follows_the_epidemics_that_it_is_learnt_from():
    small, large = (wave_prior.describe_waves(steps_of(factor * simulated_seasons(4, 150)), 1) for factor in (1, 100))
    priors = wave_prior.pool([small, small.assign(seasonal=False), large])
    assert priors[0, 0, 0] == pytest.approx(np.log(403 * 12.5), abs=1)  # the simulated seasons' usual size
    assert priors[1, 0, 0] - priors[0, 0, 0] == pytest.approx(np.log(100) / 2, abs=0.3)


def test_the_examples_of_a_rate_do_not_depend_on_what_follows_them(monkeypatch):
    shown = []

    def record(steps, population, rows, *arguments):
        shown.append((rows, features(steps, population, rows, *arguments)))
        return shown[-1][1]

    monkeypatch.setattr(examples, "features", record)
    rates = simulated_seasons(3, 300) / 37
    for late_factor in (1, 50):
        steps = in_steps(Counts.of(rates * np.where(np.arange(300) < 280, 1, late_factor)[:, None], "rates"))
        examples._examples_of(steps, np.full(3, np.nan), np.random.default_rng(0))
    (rows, first), (_, second) = shown
    assert (rows < 280).any()
    np.testing.assert_array_equal(first.inputs[rows < 280], second.inputs[rows < 280])
