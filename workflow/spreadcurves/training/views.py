"""A past epidemic as other surveillance systems might have seen it.

A view changes the regions, the period, the share of cases reported and the length of the history at random. That
keeps the network from recognising a source, and shows it the small, short and patchy files that users have.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..arrays import Array
from ..models.inputs.steps import Steps

_MOST_REGIONS, _MOST_YEARS = 50, 10


class View(NamedTuple):
    """The predictor has the steps' shape, and is NaN where there is none."""

    steps: Steps
    predictor: Array

    def of_regions(self, columns: Array) -> "View":
        """Keep these regions."""
        return View(self.steps.of_regions(columns), self.predictor[:, columns])

    def between(self, first: int, end: int) -> "View":
        """Keep the steps from `first` until before `end`."""
        return View(self.steps.between(first, end), self.predictor[first:end])

    def with_values(self, values: Array, **changes: object) -> "View":
        """Replace the values. What daily data said of their last days no longer holds."""
        return self._replace(steps=self.steps._replace(values=values, turn=np.nan * values, **changes))  # type: ignore[arg-type]


def random_view(view: View, rng: Generator) -> View:
    """Return another view of the same epidemic."""
    for change in (_other_years, _other_regions, _other_period, _other_reporting):
        view = change(view, rng)
    return view


def _other_years(view: View, rng: Generator) -> View:
    """Keep a stretch of years, which is often short. One that is cut at both ends is as likely at each date."""
    length, year = len(view.steps.values), view.steps.per_year
    if length < year or (length < _MOST_YEARS * year and rng.random() < 0.4):
        return view
    kept = round(year * rng.uniform(1.5, _MOST_YEARS if rng.random() < 0.6 else 4))
    first = int(rng.integers(-kept // 2, length - round(year / 2)))
    return view.between(max(first, 0), min(first + kept, length))


def _other_regions(view: View, rng: Generator) -> View:
    """Keep many regions, some or one, or merge them into fewer and larger ones."""
    regions = view.steps.values.shape[1]
    change = rng.choice(["many", "some", "one", "merged"], p=[0.45, 0.2, 0.1, 0.25])
    count = {"many": min(regions, _MOST_REGIONS), "one": 1}.get(change) or round(
        min(regions, 60) ** rng.uniform(0, 0.9)
    )
    if change != "merged" or not view.steps.whole:
        return view.of_regions(rng.choice(regions, count, replace=False))
    members = np.eye(count)[rng.permutation(regions) % count]

    def merged(values: Array) -> Array:
        reporting = ~np.isnan(values) @ members
        complete = reporting >= 0.95 * np.quantile(reporting, 0.8, axis=0).clip(1e-9)
        return np.where(complete, np.nan_to_num(values) @ members, np.nan)

    return view.with_values(merged(view.steps.values))._replace(predictor=merged(view.predictor))


def _other_period(view: View, rng: Generator) -> View:
    """Now and then add up two or four weeks."""
    steps, joined = view.steps, rng.choice([1, 2, 4], p=[0.9, 0.04, 0.06])
    if joined == 1 or joined * steps.length > 31 or len(steps.values) < 40 * joined:
        return view

    def added(values: Array) -> Array:
        return np.asarray(values[len(values) % joined :].reshape(-1, joined, values.shape[1]).sum(axis=1))

    return view.with_values(added(steps.values), length=joined * steps.length)._replace(predictor=added(view.predictor))


def _other_reporting(view: View, rng: Generator) -> View:
    """Steepen or flatten the waves, report only a share of the cases, give counts as rates, or drop the predictor."""
    steps = view.steps
    if rng.random() < 0.3:
        view = view._replace(predictor=np.nan * view.predictor)
    typical = np.nansum(steps.values, axis=0) / (~np.isnan(steps.values)).sum(axis=0).clip(1) + 1e-9
    change = rng.choice(["none", "steeper", "other size", "as rates"], p=[0.45, 0.2, 0.2, 0.15])
    if change == "steeper":
        values = typical * (steps.values / typical) ** np.exp(rng.normal(0.0, 0.2))
        return view.with_values(values.round() if steps.whole else values)
    if change == "other size" and steps.whole:
        share = np.exp(rng.uniform(np.log(min(10 / (typical.mean() + 1), 0.5)), 0.0))
        thinned = rng.binomial(np.nan_to_num(steps.values).round().astype(np.int64), share)
        return view.with_values(np.where(np.isnan(steps.values), np.nan, thinned))
    if change == "other size":  # from rates of a syndrome, which never fall far, to counts of its cause, which do
        sizes = np.exp(rng.normal(rng.uniform(2.0, 6.0), 1.0, len(typical)))
        expected = sizes * (steps.values / typical) ** rng.uniform(1.0, 2.0)
        counts = rng.poisson(np.nan_to_num(expected).clip(max=1e9))
        return view.with_values(np.where(np.isnan(expected), np.nan, counts), whole=True)
    return view._replace(steps=steps._replace(whole=False)) if change == "as rates" else view


def with_faults(steps: Steps, rng: Generator) -> Steps:
    """Sometimes blank runs of steps, and sometimes make a few values grossly wrong, as first reports can be."""
    values = steps.values.copy()
    if rng.random() < 0.25:
        for _ in range(round(values.size * rng.uniform(0.002, 0.02))):
            first, length = rng.integers(len(values)), rng.choice([1, 2, 3, 8, 20], p=[0.6, 0.2, 0.08, 0.05, 0.07])
            values[first : first + length, rng.integers(values.shape[1])] = np.nan
    if rng.random() < 0.35:
        wrong = rng.random(values.shape) < rng.uniform(0.0, 0.02)
        factors = np.exp(rng.choice([-1.0, 1.0], wrong.shape, p=[0.6, 0.4]) * rng.uniform(0.7, 3.0, wrong.shape))
        values = np.where(wrong, (values * factors).round() if steps.whole else values * factors, values)
    return steps._replace(values=values, turn=np.where(values == steps.values, steps.turn, np.nan))


def with_delays(steps: Steps, rng: Generator) -> Steps:
    """Leave the newest steps as they were first reported: short of the cases that come late."""
    values = steps.values.copy()
    late = rng.uniform(0.0, 0.15) * rng.lognormal(0.0, 0.8, values.shape[1])
    for age in range(min(3, len(values))):
        values[-1 - age] *= np.exp(-late * 0.35**age)
    return steps._replace(values=values.round() if steps.whole else values)
