"""Predictors as `wave` takes them: at a few lags, centred within each wave, and carried on into the future."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts, mostly_whole
from ..inputs.predictors import MOST_STEPS_APART, by_step
from ..inputs.steps import Steps
from .units import Cut

LAGS = 3  # the same step, and the two before
_HIGHEST_SCORE = 100


class Signals(NamedTuple):
    """The last axis has each predictor's lags in turn. A signal has a standard deviation of 1 at its first lag."""

    of_units: Array  # (U, steps, signals)
    ahead: Array  # (regions, steps ahead, signals); later steps repeat the last
    changes: Array  # for each predictor, the change that its effects are quoted for; NaN for a doubling
    quoted: Array  # (signals,) that change, in standard deviations


def signals_of(predictors: Mapping[str, Counts], steps: Steps, counts: Counts, data: Cut) -> Signals:
    """A count enters by its logarithm, and any other predictor as it is.

    Each is centred on its mean over a wave, weighted by the wave's counts. The curve is then that of a wave with the
    predictor held at that mean, and its size stays close to the wave's total.
    """
    waves, dates = data.waves, len(steps.values)
    regions = np.repeat(np.arange(len(counts.regions)), np.diff(waves.first_unit))[:, None]
    weights = np.nan_to_num(np.expm1(waves.logs)) + 1e-9 * ~np.isnan(waves.logs) + 1e-18
    weights /= weights.sum(axis=1, keepdims=True)
    of_units, ahead, changes, quoted = [], [], [], []
    for predictor in predictors.values():
        by_log = _is_a_count(predictor)
        values = _complete(predictor, by_log, steps, counts)
        for lag in range(LAGS):
            lagged = values[(np.arange(len(values) + LAGS) - lag).clip(0, len(values) - 1)]
            centres = (weights * lagged[data.rows, regions]).sum(axis=1, keepdims=True)
            centred = lagged[data.rows, regions] - centres
            if lag == 0:
                spread = float(np.sqrt((weights * centred**2).sum(axis=1).mean()))
                spread = spread if spread > 1e-9 * np.abs(values).max() else np.inf  # it never changes
            of_units.append(centred / spread)
            ahead.append((lagged[dates:].T - centres[waves.first_unit[1:] - 1]) / spread)
        changes.append(np.nan if by_log else float(f"{spread:.1g}"))
        quoted += [0.0 if np.isinf(spread) else (1.0 if by_log else changes[-1]) / spread] * LAGS
    return Signals(np.stack(of_units, axis=-1), np.stack(ahead, axis=-1), np.array(changes), np.array(quoted))


def _is_a_count(predictor: Counts) -> bool:
    """A table from Python comes without its kind. There, whole numbers are counts unless they could be a score."""
    values = predictor.values
    is_large = values.min(axis=None) >= 0 and values.max(axis=None) > _HIGHEST_SCORE
    return not predictor.are_rates or bool(is_large and mostly_whole(values))


def _complete(predictor: Counts, by_log: bool, steps: Steps, counts: Counts) -> Array:
    """Return the data's steps and a few more. Gaps are bridged, and the first and last values held."""
    if not by_log:  # steps take a negative value for an error, and centring takes this shift out again
        predictor = replace(predictor, values=predictor.values - min(predictor.values.min(axis=None), 0.0))
    table = by_step(predictor, steps, counts).iloc[MOST_STEPS_APART:]
    table = np.log2(table.where(table > 0)) if by_log else table
    return np.asarray(pd.DataFrame(table).interpolate(limit_direction="both").fillna(0.0))


def describe(names: list[str], effects: Array, changes: Array, step: str) -> Iterator[str]:
    """Yield a sentence on each predictor. `effects` are draws of the log, shaped (chain, draw, predictor, lag)."""
    for name, total, change in zip(names, np.moveaxis(effects.sum(axis=-1), -1, 0), changes, strict=True):
        if not total.any():
            yield f"The predictor {name} never changes within a wave, so it has no effect to estimate."
            continue
        lower, median, upper = np.expm1(np.quantile(total, [0.025, 0.5, 0.975]))
        yield (
            f"A lasting {spelt_change(change)} of {name} goes with a change of {median:+.0%} in the count "
            f"({lower:+.0%} to {upper:+.0%}) within {LAGS} {step}s. The forecast holds it at its last value."
        )


def spelt_change(change: float) -> str:
    """Return the change in a predictor that its effects are quoted for."""
    return "doubling" if np.isnan(change) else f"rise by {change:g}"
