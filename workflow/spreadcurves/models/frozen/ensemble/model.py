"""`ensemble`: `learned` and `dynamic` together, with a little of the flat line.

The next steps' medians are a weighted mean of theirs on the log scale; for daily data, `dynamic` also shapes the rest.
Further ahead, a share of the paths are `dynamic`'s. It knows no seasons, but it allows for the plateaus that past
epidemics have seldom shown. Where the data are seasonal, another share follows their own earlier seasons.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ....arrays import Array, quantiles_of
from ....cases.counts import Counts
from ....settings import Sampling
from ...chains import Chains, Convergence
from ...dynamic import model as dynamic
from ...dynamic.reporting import pack_periods
from ...forecasts.by_step import StepsAhead
from ...forecasts.horizon import Horizon
from ...inputs.seasons import season_start
from ...interface import Choices, Draws, Fixed, Simulated
from ..learned import model as learned
from ..learned import near
from ..prepared import prepare_inputs
from . import earlier_seasons

AXES = learned.AXES
# `dynamic`'s weight at each of the next steps. It alone sees a week's days one by one.
_WEIGHTS = np.array([0.25, 0.25, 0.2, 0.2, 0.1, 0.05])
_DAILY_WEIGHTS = np.array([0.7, 0.7, 0.7, 0.7, 0.6, 0.45])
_FLAT = 0.08  # the weight of the latest value in the median
_FARTHEST = 1.0  # in the log, how far it may pull a quantile
# Its share of the paths, and how far in the log they may rise above all but the highest of `learned`'s.
_WITH_SEASONS, _WITHOUT_SEASONS = (0.2, 1.0), (0.5, 2.5)
_RECENT_STEPS = 3 * 52
# Only a few quantiles of its paths are used, so its chains are short.
_SHORT = Sampling(chains=2, warmup=600, draws=500, thin=2, target_ess=100, max_rhat=1.05, max_sweeps=4000)
_KEPT = "dynamic_"


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return `learned`'s draws with the joint quantiles, `dynamic`'s beside them, and the convergence of its chains."""
    prepared = prepare_inputs(counts, choices.extras)
    draws, daily = learned.sample_from(prepared, choices, chains), counts.period.days < 7
    steps = prepared.steps.values[-_RECENT_STEPS:, : len(counts.regions)]
    if not ((counts.values.to_numpy() if daily else steps) > 0).any():
        return draws, chains.independent()

    short = replace(chains, sampling=_SHORT, seed=chains.seed + 1)
    if daily:
        own, convergence = dynamic.sample(prepared.revised, choices, short)
        unit, total = own.pop("unit")[0], prepared.revised.totals.max().to_numpy()
        if counts.are_rates:  # a week's rate is the mean of its days
            unit, total = unit / 7, total * counts.period.days / 7
    else:
        total = np.nansum(steps, axis=0)
        unit = 1.0 if counts.whole else min(1.0, total.max() / 1e6)
        own, convergence = dynamic.sample_reports(pack_periods(steps / unit), len(total), short)
    own = {name: values.astype(np.float32) for name, values in own.items()}
    seasonal = season_start(prepared.steps) is not None
    own |= {
        "unit": np.array([unit]),
        "total": total,
        "share": np.array(_WITH_SEASONS if seasonal else _WITHOUT_SEASONS),
    }
    draws |= {_KEPT + name: values.view(Fixed) for name, values in own.items()}
    if seasonal:
        earlier = earlier_seasons.earlier_logs(prepared.steps)[: len(counts.regions)]
        draws["earlier"] = (earlier - draws["anchor"][:, None, None]).astype(np.float32).view(Fixed)

    quantiles, weights = draws["quantiles"], (_DAILY_WEIGHTS if daily else _WEIGHTS)[:, None]
    for region in range(len(quantiles)):
        logs = _dynamic_logs(draws, region, near.STEPS, slice(None), short.shared_rng)
        quantiles[region] = _combined(quantiles[region], quantiles_of(logs, near.LEVELS), weights, daily)
    return draws, convergence


def _combined(ours: Array, theirs: Array, weights: Array, daily: bool) -> Array:
    """Pull `learned`'s quantiles towards `dynamic`'s, whose long upper tail may never lengthen the calibrated one."""
    our_median, their_median = (near.median_and_spread(values)[0][:, None] for values in (ours, theirs))
    median = our_median + weights * (their_median - our_median).clip(-_FARTHEST, _FARTHEST)
    distances = ours - our_median
    if daily:
        pull = (theirs - their_median - distances).clip(-_FARTHEST, _FARTHEST)
        distances += weights * np.where(near.SCORES > 0, np.minimum(pull, 0.0), pull)
    return np.sort((1 - _FLAT) * median + distances)


def _dynamic_logs(draws: Draws, region: int, steps: int, which: Array | slice, rng: Generator) -> Array:
    """Return some of `dynamic`'s paths as `learned` has its own: logs by step, less the anchor."""
    own = {name.removeprefix(_KEPT): values for name, values in draws.items() if name.startswith(_KEPT)}
    unit, total = own.pop("unit")[0], own.pop("total")[region]
    own = {
        name: values.reshape(1, -1, *values.shape[2:])[:, which, region : region + 1]
        if values.ndim == 3
        else values.reshape(1, -1)[:, which]
        for name, values in own.items()
        if name != "share"
    }
    counts = unit * rng.poisson(dynamic.expected_by_period(own, 0, total / unit, steps, rng))
    return np.asarray(np.log(counts + draws["offset"][region]) - draws["anchor"][region])


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Yield each region's forecast."""
    ahead, followed = StepsAhead(counts, horizon), None
    for region, (logs, own_rng) in enumerate(learned.far_logs(draws, ahead, rng)):
        reaches_far = logs.shape[1] > near.STEPS
        if reaches_far and _KEPT + "share" in draws:
            _go_on_as(logs, *_dynamic_share(logs, draws, region, own_rng.spawn(1)[0]))
        if reaches_far and "earlier" in draws:
            followed = followed or earlier_seasons.choose(len(logs), rng.spawn(1)[0])
            earlier, loading = draws["earlier"][region, :, : logs.shape[1]], draws["loading"][region]
            _go_on_as(logs, *earlier_seasons.continuations(earlier, followed, loading, own_rng.spawn(1)[0]))
        yield learned.forecast_of(logs, draws, region, ahead, own_rng)


def _dynamic_share(logs: Array, draws: Draws, region: int, rng: Generator) -> tuple[Array, Array]:
    """Return a share of the paths, and for each the logs of one of `dynamic`'s that has come to a like rank."""
    share, headroom = draws[_KEPT + "share"]
    rows = np.flatnonzero(np.diff(np.floor(np.arange(len(logs) + 1) * share)))
    which = rng.integers(draws[_KEPT + "damping"].size, size=len(rows))
    theirs, last = _dynamic_logs(draws, region, logs.shape[1], which, rng), near.STEPS - 1
    theirs = np.minimum(theirs, np.quantile(logs, 0.99, axis=0) + headroom)[theirs[:, last].argsort()]
    return rows[logs[rows, last].argsort()], theirs


def _go_on_as(logs: Array, rows: Array, theirs: Array) -> None:
    """Let these paths follow others after the next steps. The gap between the two fades."""
    gap = logs[rows, near.STEPS - 1] - theirs[:, near.STEPS - 1]
    logs[rows, near.STEPS :] = theirs[:, near.STEPS :] + learned.faded(gap, logs.shape[1])
