"""A checksum of all the data that a fit is given. It enters the fit's name, and the job checks it again."""

import pandas as pd

from ...cases.counts import Counts
from ...errors import InputError
from ...models.checksums import checksum, counts_checksum, extras_checksums
from ...models.inputs.extras import Extras
from ..source_files import digest


def inputs_checksum(counts: Counts, design: pd.DataFrame | None, extras: Extras | None, asked: object = None) -> str:
    """`extras` is None for a model that borrows nothing. `asked` is what a hub's round asks for."""
    of_design = None if design is None else checksum(design.loc[counts.regions])
    return digest(counts_checksum(counts), of_design, extras and extras_checksums(extras), asked)


def require_as_planned(found: str, planned: str, what: str) -> None:
    """Refuse to store a result under a name that stands for other data."""
    if found != planned:
        raise InputError(
            f"The data, weights or hub files of {what} changed during this run, so its result was not stored. Run "
            "again; finished results are kept."
        )
