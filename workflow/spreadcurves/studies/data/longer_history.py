"""Point out a table in a hub's folder that holds older data of the target than the one that is read."""

import contextlib
import json
import warnings
from pathlib import Path

import pandas as pd

from ...cases.case_file import CaseFile
from ...cases.cleaning.changes import Changes
from ...cases.counts import Counts
from ...cases.options import Reading
from ...errors import InputError
from ...files import PathLike
from ...hubs.folder import DATE_IN_NAME, data_tables
from ...hubs.reading import hub_reading
from ...hubs.settings import Hub
from ...models.inputs.history import LONGEST_YEARS

_OLDER_DAYS, _MOST_TABLES, _MOST_BYTES = 90, 12, 50e6


def flag_longer_history(hub: Hub, path: PathLike, counts: Counts, changes: Changes) -> None:
    """Add a warning with the setting that would use the table that reaches back furthest."""
    if counts.days > 365 * LONGEST_YEARS:
        return
    tables = [one for name in ("target-data", "auxiliary-data") for one in data_tables(Path(hub.folder, name))]
    others = [one for one in tables if Path(path) not in (one, *one.parents) and one.stat().st_size < _MOST_BYTES]
    newest_copies = {DATE_IN_NAME.sub("", str(one)): one for one in others}
    found: list[tuple[pd.Timestamp, str]] = []
    for table in list(newest_copies.values())[:_MOST_TABLES]:
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):  # any table may lie there
            reading = hub_reading(hub, hub.targets[0], table, Reading())[0]
            older = CaseFile(table, reading).counts
            if (reading.value or reading.where) and counts.regions.isin(older.regions).mean() >= 0.5:
                found.append((older.dates[0], _setting(table, reading)))
    if found and (counts.dates[0] - min(found)[0]).days > _OLDER_DAYS:
        first, setting = min(found)
        changes.add(
            "warning",
            f"These data begin on {counts.dates[0]:%Y-%m-%d}, but the hub seems to hold more, from {first:%Y-%m-%d}. "
            f"If they are of the same target, set `history: {setting}`.",
        )


def _setting(table: Path, reading: Reading) -> str:
    given = {name: getattr(reading, name) for name in ("value", "where", "region", "counts") if getattr(reading, name)}
    return json.dumps({"cases": str(table)} | given, ensure_ascii=False)
