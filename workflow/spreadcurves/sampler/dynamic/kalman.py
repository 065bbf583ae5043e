"""The likelihood of the `dynamic` model, by a robust Kalman filter (docs/forecast-models.md).

Each region's state is its level (log of 1 + new cases a step), its growth, and a pattern that alternates
between the two halves of the week. Each region is filtered under CLASSES ratios of noise to volatility,
whose probabilities update with the data. A block holds eight regions in every class, variable by
variable at fixed offsets, so that the loop over it vectorises.
"""

import math
from typing import NamedTuple

from ...arrays import Array
from ..jit import inlined, kernel
from ..vectormath import exp_negative

FREEDOM = 5.0  # of the Student t errors; with five, the density needs one square root and no logarithm
CLASSES, WIDTH = 4, 8
LANES = CLASSES * WIDTH
SMALL_TOTAL = 10.0  # added to a total, so that the first few cases do not count as explosive growth
CLASS_SPACING = 0.8

# The pooled parameters, and the fields of a block of reports and of a block of state.
DAMPING, BRAKING, COMMON_PULL, LEVEL_RATIO, NOISE_RATIO, MEMORY, POOLING, COMMON_VOLATILITY, DISPERSION = range(9)
REPORTED, VALUE, SCALE, LAG, SIGN, TOTAL, REPORT_SIZE = (LANES * k for k in range(7))
LEVEL, GROWTH, PATTERN, LL, LG, LP, GG, GP, PP, SQUARES, COUNT, ACTIVE, NOISE, CHANCE, SCORE, SIZE, STATE_SIZE = (
    LANES * k for k in range(17)
)

_FORGETTING = 0.85  # each step counts this much less than the next towards the pooled parameters
_FIRST_VARIANCE = 0.0025
_PATTERN_DRIFT = 0.02


class Common(NamedTuple):
    """The result of filtering: the log likelihood, and what all regions share at the end."""

    log_likelihood: float
    growth: float
    variance: float


@inlined
def own_variance(s: Array, k: int, pooled: float, pooling: float) -> float:
    """Return a lane's variance: the pooled one, times its recent squared errors shrunk towards 1."""
    return float(pooled * (s[SQUARES + k] + pooling) / (s[COUNT + k] + pooling))


@kernel
def _step(s: Array, reports: Array, parameters: Array, pull: float, pooled: float) -> None:
    """Predict one step and take in its report. Covariances are in units of the lane's own variance."""
    damping, braking, level_ratio = parameters[DAMPING], parameters[BRAKING], parameters[LEVEL_RATIO] ** 2
    memory, pooling, dispersion = parameters[MEMORY], parameters[POOLING], 1.0 + parameters[DISPERSION]
    for k in range(LANES):
        inverse = exp_negative(-max(s[LEVEL + k], 0.0))
        share = (1.0 - inverse) / (1.0 + inverse * (reports[TOTAL + k] + SMALL_TOTAL - 1.0))
        growth = damping * s[GROWTH + k] + (1.0 - damping) * pull - braking * share * share
        level, pattern = s[LEVEL + k] + growth, s[PATTERN + k]
        gg = damping * damping * s[GG + k] + 1.0
        lg = damping * s[LG + k] + gg
        ll = s[LL + k] + 2.0 * lg - gg + level_ratio
        gp = damping * s[GP + k]
        lp, pp = s[LP + k] + gp, s[PP + k] + _PATTERN_DRIFT

        lag, sign, reported = reports[LAG + k], reports[SIGN + k], reports[REPORTED + k] * s[ACTIVE + k]
        variance = own_variance(s, k, pooled, pooling)
        precision = 1.0 / variance
        a, b, c = ll - lag * lg + sign * lp, lg - lag * gg + sign * gp, lp - lag * gp + sign * pp
        counting = inverse * (dispersion * (1.0 - inverse) + 0.1 * inverse)  # what chance adds to small counts
        information = 1.0 / (a - lag * b + sign * c + (s[NOISE + k] + counting * precision) * reports[SCALE + k])
        error = reports[VALUE + k] - (level - lag * growth + sign * pattern)
        squared = error * error * information * precision
        tail = 1.0 / (1.0 + squared / FREEDOM)
        weight = tail * (FREEDOM + 1.0) / FREEDOM
        gain = reported * information * math.sqrt(min(weight, 1.0))
        density = math.sqrt(information * precision) * tail * tail * tail

        s[LEVEL + k], s[GROWTH + k], s[PATTERN + k] = (
            level + a * gain * error,
            growth + b * gain * error,
            pattern + c * gain * error,
        )
        s[LL + k], s[LG + k], s[LP + k] = ll - a * a * gain, lg - a * b * gain, lp - a * c * gain
        s[GG + k], s[GP + k], s[PP + k] = gg - b * b * gain, gp - b * c * gain, pp - c * c * gain
        s[SQUARES + k] = memory * s[SQUARES + k] + reported * weight * squared * variance / pooled
        s[COUNT + k] = memory * s[COUNT + k] + reported
        s[CHANCE + k] *= reported * density + (1.0 - reported)
        s[SCORE + k] = reported * (weight * squared - 1.0)
        s[SIZE + k] = s[ACTIVE + k] * (1.0 - inverse) ** 4  # near 0 for a region too quiet to show a trend


@kernel
def _begin(s: Array, k: int, value: float, total: float, growth: float, variance: float) -> None:
    """Start a lane at its first report. The growth of an outbreak that has only just begun is far less certain."""
    youth = 1.0 / (1.0 + total * math.exp(-value))
    s[LEVEL + k], s[GROWTH + k], s[ACTIVE + k] = value, growth, 1.0
    s[LL + k], s[GG + k], s[PP + k] = (
        (0.05 + math.exp(-value)) / variance,
        (0.05 + 0.5 * youth) / variance,
        0.02 / variance,
    )
    s[LG + k] = s[LP + k] = s[GP + k] = 0.0


@kernel
def run_filter(reports: Array, parameters: Array, state: Array) -> Common:
    """Filter reports shaped (steps, blocks, REPORT_SIZE), leaving the last state in (blocks, STATE_SIZE)."""
    for j in range(CLASSES):
        offset = CLASS_SPACING * (j - 0.5 * (CLASSES - 1))
        noise, chance = (parameters[NOISE_RATIO] * math.exp(offset)) ** 2, math.exp(-0.5 * offset * offset)
        for block in range(state.shape[0]):
            for k in range(j * WIDTH, (j + 1) * WIDTH):
                for field in range(0, STATE_SIZE, LANES):
                    state[block, field + k] = 0.0
                state[block, NOISE + k], state[block, CHANCE + k] = noise, chance
    log_likelihood, common, pooled, informed = 0.0, 0.0, _FIRST_VARIANCE, 0
    for step in range(reports.shape[0]):
        growths = sizes = scores = reported = 0.0
        for block in range(state.shape[0]):
            s, now, product = state[block], reports[step, block], 1.0
            _step(s, now, parameters, parameters[COMMON_PULL] * common, pooled)
            for i in range(WIDTH):
                total = 0.0
                for k in range(i, LANES, WIDTH):
                    total += s[CHANCE + k]
                product *= total
                total = 1.0 / total
                for k in range(i, LANES, WIDTH):
                    chance = s[CHANCE + k] = s[CHANCE + k] * total
                    growths, sizes = growths + chance * s[SIZE + k] * s[GROWTH + k], sizes + chance * s[SIZE + k]
                    scores += chance * s[SCORE + k]
                reported += now[REPORTED + i] * s[ACTIVE + i]
                if now[REPORTED + i] > s[ACTIVE + i]:
                    for k in range(i, LANES, WIDTH):
                        _begin(s, k, now[VALUE + i], now[TOTAL + i], common, pooled)
            log_likelihood += math.log(product)
        log_likelihood *= _FORGETTING
        informed += reported > 0.0
        common = growths / (sizes + 1.0)
        # The first steps move the pooled variance faster, so that its starting value is soon forgotten.
        pooled *= math.exp((parameters[COMMON_VOLATILITY] + 0.6 / (1.0 + informed)) * scores / (reported + 3.0))
        pooled = min(max(pooled, 1e-8), 10.0)
    return Common(log_likelihood, common, pooled)
