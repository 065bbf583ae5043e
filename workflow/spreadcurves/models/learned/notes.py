"""Sentences on the values that a forecast treated as outliers or as unknown, and on what its predictors were worth."""

from collections.abc import Iterator

import numpy as np

from ...cases.counts import Counts
from ...errors import counted, listing, warn
from ..inputs.history import LONGEST_YEARS
from ..inputs.prepared import Prepared
from ..inputs.reporting_patterns import regions_with_backlogs
from .method import Forecast

_SURPRISING = 4.0  # in units of a forecast's spread, beyond the median region's error
_RECENT_DAYS = 28


def on_the_data(counts: Counts, prepared: Prepared, made: Forecast) -> Iterator[str]:
    """Name every value that the forecast did not take as it stands."""
    regions, step = counts.regions, counts.period.step.name
    surprise = made.surprise[: len(regions)]
    common = np.median(surprise) if len(regions) > 2 else 0.0
    if len(outliers := regions[(np.abs(surprise) > _SURPRISING) & (np.abs(surprise - common) > _SURPRISING)]):
        note = (
            f"The newest {step} of {listing(outliers, 12)} is far out of line. The forecast weighs it against the "
            "values before it and the other regions; check it."
        )
        warn(note)
        yield note
    if len(backlogs := regions_with_backlogs(counts, _RECENT_DAYS)):
        yield f"A backlog in the last four weeks of {listing(backlogs, 12)} stays in the total, but not in the trend."
    if len(negative := regions[(counts.new() < 0).any()]):
        yield f"A {step} whose value is negative is taken as unknown, in {listing(negative, 12)}."
    if len(silent := regions[np.isnan(prepared.steps.values[-1, : len(regions)])]):
        yield f"The newest {step} of {listing(silent, 12)} is unknown, so the forecast goes on from earlier ones."
    if counts.days > 365.25 * LONGEST_YEARS + 31:
        yield f"Only the last {LONGEST_YEARS} years are used."


def on_predictors(made: Forecast) -> Iterator[str]:
    """Say of each predictor whether it is used, and why."""
    for name, worth in made.predictors.items():
        if not worth.dates:
            yield f"The predictor {name} is not used: it shares no past date with these data on which to test it."
            continue
        change = f"{abs(1 - worth.relative_loss):.0%} {'smaller' if worth.relative_loss <= 1 else 'larger'}"
        test = f"from {counted(worth.dates, 'past date')} of these data, errors were {change} with it than without"
        if worth.used:
            yield f"The predictor {name} is used: {test}."
        else:
            yield f"The predictor {name} is not used: {test}, which is no clear gain."
