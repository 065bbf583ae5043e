"""Signs, in the counts alone, that a single growth curve is the wrong description."""

import numpy as np

from ...errors import listing
from ..counts import Counts

_SHORT_HISTORY_DAYS = 21
_LEAST_PEAK = 30  # cases a week; below this, ups and downs are chance


def second_waves(counts: Counts) -> list[str]:
    """Return the regions whose weekly new cases fell by half from a peak and then clearly rose again."""
    found = []
    for region, totals, clock in zip(counts.totals, counts.totals.to_numpy().T, counts.days_known().T, strict=True):
        known, ends = ~np.isnan(totals), np.arange(clock[-1], -1, -7)[::-1]
        weekly = np.diff(np.interp(ends, clock[known], totals[known]))
        if weekly.size < 6:
            continue
        weekly = np.median([weekly[:-2], weekly[1:-1], weekly[2:]], axis=0)  # one odd week is no wave
        peaks = np.minimum(np.maximum.accumulate(weekly), np.maximum.accumulate(weekly[::-1])[::-1])
        if ((weekly < peaks / 2) & (peaks > max(_LEAST_PEAK, 0.1 * weekly.max()))).any():
            found.append(region)
    return found


def many_waves(counts: Counts) -> bool:
    """Return whether the regions that have had a second wave hold most of the cases."""
    sizes = counts.totals.max().dropna()
    return bool(sizes[second_waves(counts.of_regions(sizes.index))].sum() > sizes.sum() / 2)


def single_wave_warnings(counts: Counts) -> list[str]:
    """Return a sentence for each reason to distrust the final sizes and flat times of M1 to M3."""
    cases, reasons = counts.totals, []
    if (cases.index[-1] - cases.index[0]).days < _SHORT_HISTORY_DAYS:
        reasons.append("The data span under three weeks, so final sizes and flat times rest mostly on the priors.")
    if len(empty := cases.columns[~(cases > 0).any()]):
        reasons.append(f"No cases in {listing(empty)}: their curves come from the prior, not from data.")
    if waves := second_waves(counts):
        reasons.append(
            f"A second wave in {listing(waves)}: the single curves of M1 to M3 cannot describe it, so ignore their "
            "final sizes, or set `start` or `end` to one wave. `ensemble` and `wave` allow for it."
        )
    return reasons
