"""Read a file, or a folder that holds one snapshot of it for each version."""

import datetime
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..formats.containers import Source
from ..formats.find_table import read_sheet
from ..layout.records import Records, read_records
from ..layout.repeats import add_repeats
from ..options import Reading
from .snapshots import snapshots


def read_versions(path: Source, reading: Reading) -> tuple[Records, pd.DataFrame]:
    """Return what was found in the file, or in a folder's chosen snapshot, and the records of every version."""
    if isinstance(path, pd.DataFrame) or not Path(path).is_dir():
        found = read_records(read_sheet(path, reading.encoding, reading.sheet), reading)
        return found, found.table
    files = snapshots(path)
    chosen = {date: file for date, file in files.items() if pd.Timestamp(date) <= pd.Timestamp(reading.as_of or date)}
    *earlier, newest = chosen or list(files)[:1]
    found = read_versions(files[newest], reading)[0]
    like_newest = reading.with_date_order(found.timing.order)  # an early snapshot has too few dates to show it
    with warnings.catch_warnings(action="ignore"):  # the chosen snapshot has said it
        by_date = {date: read_versions(files[date], like_newest)[0] for date in earlier} | {newest: found}
    records = pd.concat([_as_version(each, date) for date, each in by_date.items()], ignore_index=True)
    return replace(found, increments=False), records.astype({"region": "category", "part": "category"})


def _as_version(snapshot: Records, date: datetime.date) -> pd.DataFrame:
    """A snapshot is one version, whatever dates of report it has."""
    table = snapshot.table.assign(as_of=np.datetime64(date, "s"))
    return add_repeats(table).assign(line=0, across_new_year=False) if snapshot.increments else table
