"""Train a network with JAX and optax."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from ..arrays import Array
from ..models.learned.features import PREDICTOR_FEATURES, RECENT_CHANGES, Inputs
from ..models.learned.network import LEVELS, OUTPUTS, Network, Outputs, forward, normal_scores
from .examples import Examples

_TRUNK, _HEAD = (192, 128), 64
_BATCH, _REPORTS = 256, 8
_RATE, _DECAY = 3e-3, 0.4
_NOISE = 0.2  # in standard deviations of the context: few seasons have been seen, and a network must not recall them
_LEVEL_WEIGHTS = (LEVELS * (1 - LEVELS)) ** -0.25  # outer levels have few misses to learn from
_DEPENDENCE_WEIGHT, _DEPENDENCE_ROWS = 0.01, 64  # of each batch: this loss is costly, and has little to learn


def pinball_loss(outputs: Outputs, batch: Examples) -> Any:
    """Return the weighted loss of the quantiles. Later horizons have larger errors, and count less."""
    miss = jnp.nan_to_num(batch.followed)[..., None] - outputs.quantiles
    losses = (_LEVEL_WEIGHTS * miss * (LEVELS - (miss < 0))).mean(axis=-1) * ~jnp.isnan(batch.followed)
    return (losses * batch.horizons**-0.6 * batch.weight[:, None]).sum() / batch.weight.sum()


def dependence_loss(outputs: Outputs, followed: Array) -> Any:
    """Return the negative log-likelihood of the horizons' normal scores, under the factors."""
    known = ~jnp.isnan(followed)
    scores = normal_scores(jax.lax.stop_gradient(outputs.quantiles), jnp.nan_to_num(followed), jnp) * known
    loadings = outputs.loadings * known[..., None]
    own = 1.001 - (loadings**2).sum(axis=-1)
    covariance = loadings @ loadings.mT + own[..., None] * jnp.eye(scores.shape[1])
    return -jnp.mean(jax.scipy.stats.multivariate_normal.logpdf(scores, jnp.zeros_like(scores), covariance))


def _new_network(context: int, by_horizon: int, rng: np.random.Generator) -> Network:
    shapes = {
        "first": (context, _TRUNK[0]),
        "second": _TRUNK,
        "summary": (_TRUNK[1], _HEAD),
        "shortcut": (context, _HEAD),
        "horizon": (by_horizon, _HEAD),
        "head": (_HEAD, _HEAD),
        "output": (_HEAD, OUTPUTS),
    }
    network = {}
    for name, (inputs, outputs) in shapes.items():
        scale = {"output": 0.1, "shortcut": 0.3, "horizon": 0.5}.get(name, 1.0) / np.sqrt(inputs)
        network[f"{name}_matrix"] = rng.normal(0.0, scale, (inputs, outputs)).astype(np.float32)
        network[f"{name}_bias"] = np.zeros(outputs, dtype=np.float32)
    return network


def _with_scaling(network: Network, centre: Array, scale: Array) -> Network:
    """Return a network that takes the context as it is, given one that takes it standardised."""
    network = {name: np.array(values) for name, values in network.items()}
    for name in ("first", "shortcut"):
        network[f"{name}_matrix"] *= scale[:, None]
        network[f"{name}_bias"] -= centre @ network[f"{name}_matrix"]
    return network


def train(
    examples: Examples, validation: Examples, updates: int, seed: int, log: Callable[[int, float, float], None]
) -> Network:
    """Return a trained network. `log` gets the number of updates so far, and the training and validation losses."""
    rng = np.random.default_rng(seed)
    sample = examples.context[:: max(len(examples.weight) // 50_000, 1)].astype(np.float32)
    centre, scale = sample.mean(axis=0), 1 / (sample.std(axis=0) + 0.1)
    noise = _NOISE * rng.standard_normal((20_000, len(centre)), dtype=np.float32)
    noise[:, :RECENT_CHANGES] = noise[:, -PREDICTOR_FEATURES:] = 0.0

    def losses(network: Network, batch: Examples, noise: Array | float) -> tuple[Any, Any]:
        batch = Examples(*(column.astype(jnp.float32) for column in batch))
        outputs = forward(network, Inputs((batch.context - centre) * scale + noise, batch.by_horizon), jnp)
        pinball = pinball_loss(outputs, batch)
        first_rows = Outputs(*(output[:_DEPENDENCE_ROWS] for output in outputs))
        return pinball + _DEPENDENCE_WEIGHT * dependence_loss(first_rows, batch.followed[:_DEPENDENCE_ROWS]), pinball

    schedule = optax.warmup_cosine_decay_schedule(0.0, _RATE, updates // 20, updates)
    optimiser = optax.chain(optax.clip_by_global_norm(1.0), optax.adamw(schedule, b2=0.99, weight_decay=_DECAY))

    @jax.jit
    def update(network: Network, state: Any, batch: Examples, noise: Array) -> tuple[Network, Any, Any]:
        gradient, pinball = jax.grad(losses, has_aux=True)(network, batch, noise)
        changes, state = optimiser.update(gradient, state, network)
        return optax.apply_updates(network, changes), state, pinball

    network = _new_network(len(centre), examples.by_horizon.shape[2], rng)
    state, validate, recent = optimiser.init(network), jax.jit(losses), []
    for done in range(1, updates + 1):
        rows, first = rng.integers(len(examples.weight), size=_BATCH), rng.integers(len(noise) - _BATCH)
        network, state, loss = update(
            network, state, Examples(*(column[rows] for column in examples)), noise[first : first + _BATCH]
        )
        recent.append(float(loss))
        if done % max(updates // _REPORTS, 1) == 0:
            log(done, float(np.mean(recent)), float(validate(network, validation, 0.0)[1]))
            recent.clear()
    return _with_scaling(network, centre, scale)
