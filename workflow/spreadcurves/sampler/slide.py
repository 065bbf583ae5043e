"""A move for regions whose data say little, so that their regression holds them and they hold it.

Proposals learnt from the whole posterior are too wide for such a region while sigma_l is small. Here
theta2 or theta3 takes an autoregressive step around the regression's own prediction (Neal 1998), and
the other shape parameters follow along the line on which they varied together in warm-up.
"""

import math

from numpy.random import Generator

from .jit import kernel
from .likelihood import log_marginal, log_prior, move, project, stored
from .state import Array, Data, Prior, State


@kernel
def slide(data: Data, prior: Prior, state: State, row: int, lines: Array, rng: Generator) -> None:
    """Move each region along its line: (reach, then the slopes of theta2, theta3 and xi on theta[row]).

    A reach of 0 leaves a region alone. theta1 is integrated out, and stale until it is drawn again.
    """
    other = 3 - row
    for i in range(state.noise.size):
        if lines[i, 0] == 0.0:
            continue
        renewal = min(2.0 * lines[i, 0] ** 2, state.spread[row])
        shift = (math.sqrt(1.0 - renewal / state.spread[row]) - 1.0) * (state.theta[row, i] - state.centre[row, i])
        shift += math.sqrt(renewal) * rng.standard_normal()
        xi = math.exp(state.theta[3, i]) + shift * lines[i, 3]
        if xi <= 0.0:
            continue
        shape = (
            state.theta[1, i] + shift * lines[i, 1],
            state.theta[2, i] + shift * lines[i, 2],
            math.log(xi),
        )
        projection = project(data, prior, i, shape[0], shape[1], shape[2], state.curve)
        gain = log_marginal(prior, state, i, projection) - log_marginal(prior, state, i, stored(state, i))
        gain += log_prior(prior, state, i, other, shape[other - 1]) - log_prior(
            prior, state, i, other, state.theta[other, i]
        )
        gain -= 0.5 * ((shape[2] + 1.0) ** 2 - (state.theta[3, i] + 1.0) ** 2)  # the log-normal density of xi
        if rng.standard_exponential() > -gain:
            move(state, i, shape[0], shape[1], shape[2], projection)
