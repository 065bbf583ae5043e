"""Training examples: what the network would have seen on a past date, and what followed."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..arrays import Array
from ..files import PathLike, atomic
from ..models.learned.features import Features
from ..models.learned.logs import Logs
from .views import View, random_view, with_delays, with_faults

NEAR, FAR = 4, 8  # each example has the first horizons, and this many drawn from the rest of the year
_PER_VIEW, _ROWS_A_VIEW = 200, 40
_DELAYED_SHARE = 0.3  # of the views; each gives examples from one date only


class Examples(NamedTuple):
    """One row an example."""

    context: Array
    by_horizon: Array
    horizons: Array  # in steps
    followed: Array  # the change in the log by each horizon; NaN where it is unknown
    weight: Array  # lower where noise would drown the lesson


def make_examples(views: list[View], count: int, rng: Generator) -> Examples:
    """Return up to `count` examples, from random views of these."""
    parts: list[Examples] = []
    for _ in range(20 + count // 10):  # a panel of few cases may never give its share
        view = random_view(views[rng.integers(len(views))], rng)
        if len(view.steps.values) > 2 and (view.steps.values > 0).any():
            parts.append(_examples_of(view, min(_PER_VIEW, count // 4 + 1), rng))
        if sum(len(part.weight) for part in parts) >= count:
            break
    return Examples(*(column[:count] for column in joined(parts)))


def _examples_of(view: View, most: int, rng: Generator) -> Examples:
    dates, regions = view.steps.values.shape
    candidates = np.arange(1, dates - 1)
    rows = np.sort(rng.choice(candidates, min(len(candidates), max(_ROWS_A_VIEW, 3 * most // regions)), replace=False))
    shown = with_faults(view.steps, rng)
    if rng.random() < _DELAYED_SHARE:
        rows = rng.choice(rows, 1)
        shown = with_delays(shown.between(0, rows[0] + 1), rng)
    logs = Logs(shown)
    features = Features(logs, rows)
    if not np.isnan(view.predictor).all():
        features = features.with_predictor(view.predictor)

    # Whether an example is drawn depends on its past alone, or the network would learn a bias.
    chance = features.importance()
    positions, regions = np.unravel_index(
        rng.permutation(np.flatnonzero(rng.random(chance.shape) < chance))[:most], chance.shape
    )
    horizons = _horizons(len(regions), round(shown.per_year), rng)
    followed = logs.followed(rows[positions], regions, horizons, view.steps.values)
    weight = 1.0 / (0.3 + logs.roughness[rows[positions], regions])
    usable = ~np.isnan(followed[:, :NEAR]).all(axis=1)
    columns = *features.inputs(positions, regions, horizons), horizons, followed.clip(-10, 10), weight
    return Examples(*(column[usable].astype(np.float16) for column in columns))


def _horizons(count: int, year: int, rng: Generator) -> Array:
    """Return the near horizons, and one from each of `FAR` stretches of the rest of the year, longer as they go."""
    edges = np.rint(
        NEAR + FAR * np.linspace(0, 1, FAR + 1) + max(year - NEAR - FAR, 0) * np.linspace(0, 1, FAR + 1) ** 1.5
    )
    far = rng.integers(edges[:-1], edges[1:], (count, FAR)) + 1
    return np.hstack([np.tile(np.arange(1, NEAR + 1), (count, 1)), far])


def joined(parts: list[Examples]) -> Examples:
    """Return several sets of examples as one."""
    return Examples(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def save_examples(examples: Examples, diseases: Array, path: PathLike) -> None:
    """Write examples and their diseases atomically."""
    with atomic(path) as temporary, temporary.open("wb") as stream:
        np.savez(stream, allow_pickle=False, diseases=diseases, **examples._asdict())


def load_examples(paths: Iterable[PathLike], without: str = "") -> Examples:
    """Read several files as one set, without one disease."""
    parts = []
    for path in paths:
        with np.load(path) as stored:
            kept = stored["diseases"] != without.encode()
            parts.append(Examples(*(stored[field][kept] for field in Examples._fields)))
    return joined(parts)
