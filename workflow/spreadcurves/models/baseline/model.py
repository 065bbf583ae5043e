"""The forecast hubs' baseline: a symmetric random walk on weekly new cases (Cramer et al. 2022)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ..chains import Chains, Convergence
from ..forecasts.horizon import Horizon
from ..inputs.steps import in_steps, step_length
from ..inputs.totals import Reports, RunningTotals
from ..interface import Choices, Draws, Simulated


class Past(NamedTuple):
    """One region's past, in steps of a week, or of the data's own period where that is longer."""

    values: Array  # of its known steps, oldest first
    latest: float  # that of its last known step
    silent_days: float  # from the end of that step to the data's last date


def step_days(counts: Counts) -> float:
    """Return the days in a step. Running totals are always taken by week."""
    return step_length(counts) if counts.by_period else 7.0


def past_of_regions(counts: Counts) -> Iterator[Past]:
    """Yield each region's past. Backlogs stay in, as the hubs' own baseline has them."""
    step = step_days(counts)
    if counts.rows_are_steps or counts.are_rates:
        for values in in_steps(counts).values.T:
            known = np.flatnonzero(~np.isnan(values))
            if known.size:
                yield Past(values[known], values[known[-1]], step * (len(values) - 1 - known[-1]))
            else:
                yield Past(np.empty(0), 0.0, 0.0)
        return
    data = RunningTotals(counts)
    for region in range(len(counts.regions)):
        reports = data.reports(region)
        ends = np.arange(reports.clock[-1], reports.clock[0] - 1, -step)[::-1]
        values = np.diff(np.interp(ends, reports.clock, reports.totals))
        yield Past(values, _last_step(reports, step), data.days[-1] - reports.days[-1])


def _last_step(reports: Reports, step: float) -> float:
    """Return the new cases of the last known days, scaled up if there is less than a step of them."""
    length = min(step, reports.clock[-1] - reports.clock[0])
    rise = reports.totals[-1] - np.interp(reports.clock[-1] - length, reports.clock, reports.totals)
    return max(step * rise / length, 0.0) if length else 0.0


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return evenly spaced quantiles of each region's past weekly changes and their negatives, shuffled."""
    shape = chains.sampling.chains, chains.sampling.draws
    levels = (np.arange(np.prod(shape)) + 0.5) / np.prod(shape)
    steps = []
    for past in past_of_regions(counts):
        changes = np.diff(past.values)
        both = np.concatenate([changes, -changes]) if changes.size else np.zeros(1)
        steps.append(chains.shared_rng.permutation(np.quantile(both, levels)).reshape(shape))
    return {"step": np.stack(steps, axis=-1)}, chains.independent()


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Walk on from each region's last known step."""
    step = step_days(counts)
    for region, past in enumerate(past_of_regions(counts)):
        if counts.rows_are_steps:
            skipped = round(past.silent_days / step)
            walk = _walk(draws, region, past.latest, skipped + horizon.periods, rng)
            yield Simulated(walk[:, skipped:] * horizon.relative_lengths, rng.spawn(1)[0])
            continue
        # In steps from the last report: the data's last date, and the end of each period.
        ends = (past.silent_days + horizon.ends) / step
        walk = _walk(draws, region, past.latest, int(ends[-1]) + 1, rng)
        shares = np.diff((np.append(0.0, ends) - np.arange(walk.shape[1])[:, None]).clip(0, 1))
        silence, periods = shares[:, :1], shares[:, 1:]
        values = walk @ (periods / periods.sum(axis=0) if counts.are_rates else periods)
        yield Simulated(values, rng.spawn(1)[0], unreported=0.0 if counts.by_period else walk @ silence)


def _walk(draws: Draws, region: int, start: float, steps: int, rng: Generator) -> Array:
    """Return walks shaped (draws, steps), whose median stays at the start."""
    changes = draws["step"][:, :, region].ravel() * draws.get("step_factor", 1.0)  # which only an upgraded fit has
    walk = np.cumsum([rng.permutation(changes) for _ in range(steps)], axis=0).T
    return np.asarray(np.maximum(start + walk - np.median(walk, axis=0), 0.0))
