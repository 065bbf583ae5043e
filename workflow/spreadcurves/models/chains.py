"""Run any model's chains side by side, and lengthen them until they have converged."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ..settings import Sampling
from .interface import Draws

Progress = Callable[[str], None]

_PIECE = 200_000  # region-sweeps between looks at the clock; a constant, so that results do not depend on speed
_QUIET_SECONDS, _BAR_SECONDS = 60.0, 3.0  # before a message, and before a progress bar


def _can_redraw() -> bool:
    """A terminal or a notebook can redraw a bar. A log file gets a message each minute."""
    return sys.stderr.isatty() or "ipykernel" in sys.modules


def _to_standard_error(message: str) -> None:
    print(f"spreadcurves: {message}", file=sys.stderr)


class Convergence(NamedTuple):
    """The worst parameters of a run, and whether they met its targets."""

    min_ess: float
    max_rhat: float
    sweeps: int
    converged: bool


@dataclass
class Chains:
    """The chains of one fit. Each has its own generator, so the number of threads changes nothing."""

    sampling: Sampling
    seed: int
    regions: int
    threads: int = 1
    progress: Progress | None = None

    def __post_init__(self) -> None:
        streams = np.random.SeedSequence(self.seed).spawn(self.sampling.chains + 1)
        self.shared_rng, *self.rngs = (np.random.default_rng(stream) for stream in streams)
        self._last_word = monotonic()

    def each(self, work: Callable[[int], object]) -> None:
        """Call `work` with every chain's index."""
        if self.threads == 1:
            for chain in range(self.sampling.chains):
                work(chain)
        else:
            with ThreadPoolExecutor(self.threads) as pool:
                list(pool.map(work, range(self.sampling.chains)))

    def pieces(self, stage: str, first: int, last: int, thin: int) -> Iterator[slice]:
        """Split a range of draws, so that a long stage can report progress and be interrupted."""
        step = 4 * max(1, _PIECE // (4 * thin * self.regions))
        starts = range(first, last, step)
        if self.progress is None and _can_redraw():
            wait = max(_BAR_SECONDS - (monotonic() - self._last_word), 1e-3)
            for start in tqdm(starts, stage, leave=False, delay=wait, bar_format="{l_bar}{bar}| {remaining} left"):
                yield slice(start, min(start + step, last))
            return
        for start in starts:
            if monotonic() - self._last_word > _QUIET_SECONDS:
                done = f", {(start - first) / (last - first):.0%} done" if start > first else ""
                (self.progress or _to_standard_error)(stage + done)
                self._last_word = monotonic()
            yield slice(start, min(start + step, last))

    def independent(self) -> Convergence:
        """Return the convergence of draws that come from no Markov chain."""
        return Convergence(self.sampling.chains * self.sampling.draws, 1.0, 0, True)

    def sample(self, fill: Callable[[int, slice, int], None], draws: Draws, watched: list[str]) -> Convergence:
        """Fill `draws` through `fill(chain, which draws, thin)`, doubling the run until `watched` converge.

        A doubling keeps every second draw and goes on at twice the spacing, so memory stays as it is.
        """
        from ..sampler.monitor import ess_and_rhat  # it brings in numba, which a model without chains never needs

        settings = self.sampling
        thin, kept, stage = settings.thin, 0, "sampling"
        while True:
            for piece in self.pieces(stage, kept, settings.draws, thin):
                self.each(lambda chain: fill(chain, piece, thin))  # noqa: B023 (it runs at once)
            checks = [ess_and_rhat(draws[name].reshape(settings.chains, settings.draws, -1)) for name in watched]
            ess, rhat = (np.concatenate(column) for column in zip(*checks, strict=True))
            least, worst = float(np.nan_to_num(ess).min()), float(np.nan_to_num(rhat, nan=np.inf).max())
            sweeps = settings.draws * thin
            met = least >= (settings.target_ess or Sampling.target_ess) and worst <= settings.max_rhat
            if met or not settings.target_ess or 2 * sweeps > settings.max_sweeps:
                return Convergence(least, worst, sweeps, met)
            thin, kept = 2 * thin, settings.draws // 2
            for values in draws.values():
                values[:, :kept] = values[:, 1 : 2 * kept : 2]
            stage = f"ESS {least:.0f} and R-hat {worst:.3f} so far; extending to {2 * sweeps:,} sweeps"
