"""The tuned sampler's warm-up. Everything that adapts is here, and ends before the first kept draw."""

from functools import partial

import numpy as np

from ...arrays import Array
from ...sampler.growth import adaptation, mixture, tuned
from ...sampler.growth.adaptation import Proposals
from ...sampler.growth.search import search
from ...sampler.state import Data, Prior, State, Trace
from ..chains import Chains
from .setup import blank_traces, rough_curves, window

_STAGES = (0.1, 0.15, 0.25, 0.5)  # shares of the warm-up; the proposals are learnt again after each
_POINTS = 1200  # at most this many draws, from all chains together, shape a proposal
_SEARCH_DRAWS, _SEARCH_THIN = 40, 3
_MOST_JUMPS = 3
_MOST_ROUNDS = 3
_HELD_BY_DATA = 0.3  # a region whose sd is below this share of sigma_l is not weak


def blank_proposals(anchors: Array) -> Proposals:
    """Return proposals that have yet to be learnt, with the least effort everywhere."""
    return Proposals(
        anchor=anchors,
        mixture=np.zeros((anchors.size, adaptation.COMPONENTS, mixture.ROW)),
        jumps=np.ones(anchors.size, dtype=np.int64),
        weak=np.zeros(anchors.size, dtype=bool),
        rounds=np.zeros(3, dtype=np.int64),
    )


def warm_up(data: Data, prior: Prior, states: list[State], chains: Chains) -> Proposals:
    """Bring the chains to the posterior, and return proposals learnt from all of them."""
    regions, count = data.reports.size, len(states)
    sweeps = max(chains.sampling.warmup, 100)
    proposals = blank_proposals(rough_curves(data)[1])

    def advance(chain: int, traces: Trace, draws: slice, thin: int) -> None:
        tuned.advance(data, prior, states[chain], proposals, window(traces, chain, draws), thin, chains.rngs[chain])

    def learn(theta: Array) -> None:
        pooled = theta[:, :, 1:].reshape(-1, 3, regions)
        chosen = chains.shared_rng.permutation(len(pooled))[:_POINTS]
        adaptation.learn(prior, np.ascontiguousarray(pooled[chosen].transpose(2, 1, 0)), proposals)

    traces = blank_traces(data, prior, count, _SEARCH_DRAWS)
    chains.each(
        lambda c: search(
            data, prior, states[c], proposals.anchor, window(traces, c, slice(None)), _SEARCH_THIN, chains.rngs[c]
        )
    )
    history = traces.theta[:, _SEARCH_DRAWS // 4 :]
    learn(history)

    for stage, share in enumerate(_STAGES):
        thin = -(-round(share * sweeps) * count // _POINTS)
        length = max(round(share * sweeps) // thin, 4)
        traces = blank_traces(data, prior, count, length)
        for piece in chains.pieces(f"warm-up stage {stage + 1} of {len(_STAGES)}", 0, length, thin):
            chains.each(partial(advance, traces=traces, draws=piece, thin=thin))
        # The end of the stage before adds to the sample, so that a short stage leaves no holes in a proposal.
        history = np.concatenate([history[:, -length // 2 :], traces.theta], axis=1)
        learn(history)
        if stage >= len(_STAGES) - 2:
            _share_effort(traces, thin, prior, proposals)
    return proposals


def _memory(draws: Array) -> Array:
    """Return the number of draws over which each quantity's autocorrelation falls by a factor of e."""
    correlation = 1.0 - 0.5 * (np.diff(draws, axis=1) ** 2).mean(axis=(0, 1)) / (draws.var(axis=(0, 1)) + 1e-300)
    return -1.0 / np.log(correlation.clip(0.01, 0.999))


def _share_effort(traces: Trace, thin: int, prior: Prior, proposals: Proposals) -> None:
    """Give more of each sweep to the regions and regressions whose draws were slow to change."""
    shape = traces.theta[:, :, 1:]
    proposals.jumps[:] = np.rint(proposals.jumps * thin * _memory(shape).max(axis=0) / 2.0).clip(1, _MOST_JUMPS)
    if not prior.pooled:
        return
    proposals.rounds[:] = ((1 + proposals.rounds) * thin * _memory(np.log(traces.spread)) // 3.0).clip(0, _MOST_ROUNDS)
    typical = np.sqrt(np.median(traces.spread, axis=(0, 1)))[:, None]
    loose = traces.theta[:, :, :3].std(axis=(0, 1)) > _HELD_BY_DATA * typical
    proposals.weak[:] = loose[proposals.rounds > 0].any(axis=0)
    proposals.jumps[proposals.weak] = 1  # they are slow because a regression is, and more jumps would not help
