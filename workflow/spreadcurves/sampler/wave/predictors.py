"""The move of the predictors' effects and their horseshoe, by a surrogate transition (Liu 2001, section 9.4.3).

The surrogate is the Gauss-Newton normal of the likelihood, about a fixed centre. Under it the effects can be integrated
out of the horseshoe's scales, and then drawn exactly. One Metropolis step corrects all that for the true likelihood.
"""

import math

from numpy.random import Generator

from ...arrays import Array
from ..jit import kernel
from ..vectormath import dot
from .likelihood import compare_all, run_filter, scales_of
from .state import WavePrior, Waves, WaveState, WaveTuning

_SCALE_MOVES = 3  # for each of the horseshoe's scales
_LARGEST = 50.0  # of the log of a boost


@kernel
def set_boost(waves: Waves, effects: Array, state: WaveState) -> None:
    """Work out the factor that the offsets and these effects put on each step of each curve."""
    count = waves.signals.shape[2]
    for u in range(state.fit.size):
        for k in range(waves.steps[u]):
            log_boost = waves.offsets[u, k] + dot(waves.signals[u, k], effects, count)
            state.boost[u, k] = math.exp(max(-_LARGEST, min(log_boost, _LARGEST)))


@kernel
def _linearise(waves: Waves, centre: Array, state: WaveState) -> None:
    """Write the surrogate's precision to `squares[0]`, with its linear term as the last row.

    The slopes and the misses pass through one Kalman filter, which makes their steps independent.
    """
    count, system, means, misses = centre.size, state.squares[0], state.rows[0], state.rows[1]
    spread, memory, noise = scales_of(waves, state.errors)
    set_boost(waves, centre, state)
    compare_all(waves, state, True)
    for i in range(count + 1):
        for j in range(count + 1):
            system[i, j] = 0.0
    for u in range(state.fit.size):
        variance = spread
        for j in range(count + 1):
            means[j] = 0.0
        for k in range(waves.steps[u]):
            variance, miss = spread + memory * memory * (variance - spread), state.all_misses[k, u]
            for j in range(count + 1):
                means[j] *= memory
            if miss != miss:
                continue
            total, slope = variance + noise + waves.poisson[u, k], 1.0 - math.exp(miss - waves.logs[u, k])
            for j in range(count):
                misses[j] = slope * waves.signals[u, k, j] - means[j]
            misses[count] = miss + slope * dot(waves.signals[u, k], centre, count) - means[count]
            for i in range(count + 1):
                means[i] += variance / total * misses[i]
                for j in range(count):
                    system[i, j] += misses[i] * misses[j] / total
            variance -= variance * variance / total


@kernel
def _evidence(prior: WavePrior, shrinkage: Array, state: WaveState) -> float:
    """Return the log density of these scales under the surrogate. Leave the effects' Cholesky factor in `squares[1]`.

    That is of the effects over their prior's standard deviations, and its last row is their whitened mean.
    """
    count, system, factor, sds = shrinkage.size - 1, state.squares[0], state.squares[1], state.rows[0]
    density = 0.0
    for j in range(count + 1):
        sds[j] = prior.effect_scale * math.exp(min(shrinkage[j] + shrinkage[count], _LARGEST)) if j < count else 1.0
        density -= abs(shrinkage[j]) + math.log1p(math.exp(-2.0 * abs(shrinkage[j])))  # half-Cauchy
    for i in range(count + 1):
        for j in range(min(i + 1, count)):
            left = sds[i] * sds[j] * system[i, j] + (i == j) - dot(factor[i], factor[j], j)
            factor[i, j] = math.sqrt(max(left, 1.0)) if i == j else left / factor[j, j]
    for j in range(count):
        density += 0.5 * factor[count, j] ** 2 - math.log(factor[j, j])
    return density


@kernel
def _propose(prior: WavePrior, state: WaveState, rng: Generator) -> None:
    """Write new effects to `rows[2]` and new scales to `rows[3]`, by a move that is reversible under the surrogate.

    Half the time the scales stay, and the effects are only partly renewed. That gets on where the surrogate is poor.
    """
    count, factor = state.effects.size, state.squares[1]
    sds, trial, shrinkage = state.rows[0], state.rows[2], state.rows[3]
    for j in range(count + 1):
        shrinkage[j] = state.shrinkage[j]
    density, renewed = _evidence(prior, shrinkage, state), rng.random() ** 2
    if rng.random() < 0.5:
        renewed = 1.0
        for _ in range(_SCALE_MOVES * (count + 1)):
            j = int((count + 1) * rng.random())
            before = shrinkage[j]
            shrinkage[j] += 2.0 * rng.standard_normal()
            new_density = _evidence(prior, shrinkage, state)
            if new_density - density > -rng.standard_exponential():
                density = new_density
            else:
                shrinkage[j] = before
        _evidence(prior, shrinkage, state)
    kept = math.sqrt(1.0 - renewed)
    for j in range(count - 1, -1, -1):
        trial[j] = (1.0 - kept) * factor[count, j] + math.sqrt(renewed) * rng.standard_normal()
        for i in range(j + 1, count):
            trial[j] -= factor[i, j] * trial[i]
        trial[j] /= factor[j, j]
    for j in range(count):
        trial[j] = kept * state.effects[j] + sds[j] * trial[j]


@kernel
def _surrogate(effects: Array, count: int, system: Array) -> float:
    value = dot(system[count], effects, count)
    for j in range(count):
        value -= 0.5 * effects[j] * dot(system[j], effects, count)
    return value


@kernel
def move_predictors(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, rng: Generator) -> None:
    """Move the effects and their scales. `boost` and `fit` are left as those of the effects that stand."""
    count, trial = state.effects.size, state.rows[2]
    _linearise(waves, tuning.effect_centre, state)
    _propose(prior, state, rng)
    set_boost(waves, trial, state)
    gain = _surrogate(state.effects, count, state.squares[0]) - _surrogate(trial, count, state.squares[0])
    for u in range(state.fit.size):
        state.trial_fit[u] = run_filter(waves, u, state.units[u], state)[0]
        gain += state.trial_fit[u] - state.fit[u]
    if not gain > -rng.standard_exponential():
        set_boost(waves, state.effects, state)
        return
    for j in range(count + 1):
        state.shrinkage[j] = state.rows[3, j]
    for j in range(count):
        state.effects[j] = trial[j]
    for u in range(state.fit.size):
        state.fit[u] = state.trial_fit[u]
