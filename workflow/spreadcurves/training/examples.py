"""Training examples from one past epidemic, seen as other surveillance systems might have seen it.

Each view changes the regions, the share of cases reported, the period, the history and the gaps at random. That keeps
the networks from recognising a source, and shows them the small, short and patchy files that users have.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..arrays import Array
from ..files import PathLike, atomic
from ..models.inputs.steps import Steps
from ..models.learned import far
from ..models.learned.features import SEASON_OF_YEAR, SIZEABLE, features

_PER_VIEW = 400
_LEAST_STEPS = 2


class Examples(NamedTuple):
    """One row an example."""

    inputs: Array
    usual: Array
    followed: Array  # the logs of the next steps, less the anchor; NaN where unknown, or more than a year ahead
    weights: Array  # lower where noise would drown the lesson
    sizeable: Array  # whether the latest value was far from zero


def make_examples(versions: list[Steps], population: Array, count: int, rng: Generator) -> Examples:
    """Return about `count` examples. `versions` are the same data in weeks that end on different days."""
    parts: list[Examples] = []
    while sum(len(part.weights) for part in parts) < count:
        steps, people = _other_regions(versions[rng.integers(len(versions))], population, rng)
        steps = _other_history(_other_reporting(_other_period(steps, rng), rng), rng)
        if len(steps.values) > _LEAST_STEPS and (steps.values > 0).any():
            parts.append(_examples_of(steps, people if rng.random() < 0.6 else np.nan * people, rng))
    return Examples(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _other_regions(steps: Steps, population: Array, rng: Generator) -> tuple[Steps, Array]:
    """Keep all regions, some or one, or merge them into fewer and larger ones."""
    regions = len(population)
    change = rng.choice(["none", "some", "one", "merged"], p=[0.45, 0.25, 0.1, 0.2])
    if change == "none":
        return steps, population
    count = 1 if change == "one" else round(regions ** rng.uniform(0.2, 0.9))
    if change != "merged":
        kept = rng.choice(regions, count, replace=False)
        return steps.of_regions(kept), population[kept]
    members = np.eye(count)[rng.permutation(regions) % count]
    if not steps.whole:
        members /= members.sum(axis=0)
    known = ~np.isnan(steps.values)
    complete = known @ members >= 0.95 * np.quantile(known @ members, 0.8, axis=0).clip(1e-9)
    values = np.where(complete, np.nan_to_num(steps.values) @ members, np.nan)
    return steps._replace(values=values, turn=np.nan * values), population @ members


def _other_period(steps: Steps, rng: Generator) -> Steps:
    """Now and then add up two or four weeks."""
    joined = rng.choice([1, 2, 4], p=[0.84, 0.06, 0.1])
    if joined == 1 or joined * steps.length > 31 or len(steps.values) < 40 * joined:
        return steps
    steps = steps.between(0, len(steps.values) - rng.integers(joined))
    values = steps.values[len(steps.values) % joined :].reshape(-1, joined, steps.values.shape[1]).sum(axis=1)
    return steps._replace(values=values, turn=np.nan * values, length=joined * steps.length)


def _other_reporting(steps: Steps, rng: Generator) -> Steps:
    """Steepen or flatten the waves, report only a share of the cases, or give counts as rates."""
    values, turn = steps.values, steps.turn
    if rng.random() < 0.5:
        typical = np.nansum(values, axis=0) / (~np.isnan(values)).sum(axis=0).clip(1) + 1e-9
        values = typical * (values / typical) ** np.exp(rng.normal(0.0, 0.2))
    if not steps.whole:
        return _as_admissions(steps, rng) if rng.random() < 0.5 else steps._replace(values=values)
    if rng.random() < 0.35:
        share = np.exp(rng.uniform(np.log(min(10 / (np.nansum(values) / values.size + 1), 0.5)), 0.0))
        thinned = rng.binomial(np.nan_to_num(values).round().astype(np.int64), share)
        values, turn = np.where(np.isnan(values), np.nan, thinned), np.nan * turn
    if rng.random() < 0.3:
        turn = np.nan * turn
    return steps._replace(values=values.round(), turn=turn, whole=rng.random() > 0.2)


def _as_admissions(steps: Steps, rng: Generator) -> Steps:
    """Turn rates of a syndrome, which never fall far, into counts of its cause, which do."""
    typical = np.nansum(steps.values, axis=0) / (~np.isnan(steps.values)).sum(axis=0).clip(1) + 1e-9
    sizes = np.exp(rng.normal(rng.uniform(2.0, 6.0), 1.0, len(typical)))
    expected = sizes * (steps.values / typical) ** rng.uniform(1.2, 2.2)
    return steps._replace(values=np.where(np.isnan(expected), np.nan, rng.poisson(np.nan_to_num(expected))), whole=True)


def _other_history(steps: Steps, rng: Generator) -> Steps:
    """Half the time start the file later, so that little lies before the examples."""
    if rng.random() < 0.5 or len(steps.values) < steps.per_year:
        return steps
    first = int(rng.integers(len(steps.values) - round(steps.per_year / 2)))
    return steps.between(first, min(len(steps.values), first + round(steps.per_year * rng.uniform(2, 5))))


def _with_gaps(steps: Steps, rng: Generator) -> Steps:
    """Sometimes blank runs of steps: late reports, and silent months."""
    if rng.random() > 0.25:
        return steps
    values = steps.values.copy()
    for _ in range(round(values.size * rng.uniform(0.002, 0.03))):
        first, length = rng.integers(len(values)), rng.choice([1, 2, 3, 8, 20], p=[0.6, 0.2, 0.08, 0.05, 0.07])
        values[first : first + length, rng.integers(values.shape[1])] = np.nan
    return steps._replace(values=values, turn=np.where(np.isnan(values), np.nan, steps.turn))


def _with_errors(steps: Steps, rng: Generator) -> Steps:
    """Sometimes make a few values grossly wrong, as first reports are."""
    if rng.random() > 0.25:
        return steps
    wrong = rng.random(steps.values.shape) < rng.uniform(0.0, 0.02)
    factors = np.exp(rng.choice([-1.0, 1.0], wrong.shape) * rng.uniform(0.9, 2.5, wrong.shape))
    values = np.where(wrong, steps.values * factors, steps.values)
    return steps._replace(values=values.round() if steps.whole else values, turn=np.where(wrong, np.nan, steps.turn))


def _examples_of(steps: Steps, population: Array, rng: Generator) -> Examples:
    dates, regions = steps.values.shape
    candidates = np.arange(_LEAST_STEPS - 1, dates - 1)
    if not steps.whole:  # the offsets come from before the first example, so all lie within a year of it
        first = rng.choice(candidates)
        candidates = np.arange(first, min(first + round(steps.per_year), dates - 1))
    rows = rng.choice(candidates, min(len(candidates), max(3 * _PER_VIEW // regions, 60)), replace=False)
    shown = _with_errors(_with_gaps(steps, rng), rng)
    slip = rng.uniform(-0.12, 0.12) if rng.random() < 0.3 else 0.0  # as if earlier seasons had come at other dates
    offsets = shown.between(0, candidates[0] + 1).offsets()
    past = features(shown, population, rows, far.STEPS, slip, offsets)
    if rng.random() < 0.5:  # the same waves at another time of year, as elsewhere on the globe
        turn = rng.uniform(0, 2 * np.pi)
        past.inputs[:, :, SEASON_OF_YEAR] @= np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])

    logs = np.log(np.pad(steps.values, ((0, far.STEPS), (0, 0)), constant_values=np.nan) + offsets)
    followed = logs[rows[:, None] + np.arange(1, far.STEPS + 1)].transpose(0, 2, 1) - past.anchor[:, :, None]
    followed[:, :, round(steps.per_year) :] = np.nan

    # Whether an example is kept must depend on its past alone, or the networks would learn a bias.
    chance = past.importance
    usable = np.flatnonzero((rng.random(chance.shape) < chance) & ~np.isnan(followed[:, :, :4]).all(axis=2))
    kept = np.unravel_index(rng.permutation(usable)[:_PER_VIEW], chance.shape)
    sizeable = np.exp(past.anchor) >= SIZEABLE * offsets
    columns = past.inputs, past.usual, followed, 1.0 / (0.3 + past.roughness), sizeable
    return Examples(*(column[kept].astype(np.float16) for column in columns))


def save_examples(examples: Examples, path: PathLike) -> None:
    """Write examples atomically."""
    with atomic(path) as temporary, temporary.open("wb") as stream:
        np.savez(stream, allow_pickle=False, **examples._asdict())


def load_examples(paths: list[str]) -> Examples:
    """Read several files of examples as one set."""
    parts = []
    for path in paths:
        with np.load(path) as stored:
            parts.append([stored[field] for field in Examples._fields])
    return Examples(*(np.concatenate(column) for column in zip(*parts, strict=True)))
