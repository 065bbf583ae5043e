"""How to read a hub's target data, and its table of locations."""

import itertools
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..cases.formats.find_table import read_sheet
from ..cases.options import Reading
from ..cases.population import naming_column, population_column, read_places
from ..cases.versions.snapshots import snapshots
from ..cases.vocabulary import says
from ..errors import InputError, did_you_mean
from ..files import PathLike
from .derived_targets import words
from .folder import side_tables
from .settings import Hub
from .tasks import Round, Target, choose_target, read_rounds

JOIN = ", "  # between the columns of a region that has several
_RATE = re.compile(r"\b(rate|per|percent|percentage|proportion|prop|share|fraction)\b|%", re.IGNORECASE)


def series_of(one: Round, target: str) -> dict[str, dict[str, str]]:
    """Return each series that a round takes, under the name that its region has in the data, with its task ids."""
    task, _ = one.find(target) or (one.tasks[0], None)
    strata = one.strata(task)
    telling = [name for name in strata if name == task.location or len(task.ids[name].values) > 1]
    rows = (
        dict(zip(strata, values, strict=True))
        for values in itertools.product(*(task.ids[name].values for name in strata))
    )
    return {JOIN.join(str(row[name]) for name in telling): row for row in rows}


def hub_reading(hub: Hub, path: PathLike, given: Reading) -> tuple[Reading, list[str]]:
    """Return the settings that read the target from this file, where the user gave none; and the hub's regions."""
    rounds = read_rounds(hub.folder)
    name = choose_target(rounds, hub.target, hub.folder)
    taking = [(one, found) for one in rounds.values() if (found := one.find(name))]
    one, (task, target) = taking[-1]
    cells = _newest_cells(Path(path), given)

    strata = one.strata(task)
    single = {column: task.ids[column].values[0] for column in strata[1:] if len(task.ids[column].values) == 1}
    where = {column: value for column, value in (target.keys | single).items() if column in cells}
    for column, value in target.keys.items():
        if column in cells and column not in given.where and value not in (present := cells[column].cat.categories):
            raise InputError(
                f"{path} has no rows of {value!r}.{did_you_mean(value, present)} Set `cases` to a file that does."
            )
    regions = [column for column in strata if column not in single]
    reading = replace(
        given,
        where=where | given.where,
        region=given.region or (regions if regions and all(column in cells for column in regions) else None),
        value=given.value or _value_column([str(column) for column in cells], name),
        counts=given.counts or _kind(target),
        absent=given.absent or "missing",
        incomplete="keep" if given.incomplete is None else given.incomplete,
    )
    return reading, sorted({region for one, _ in taking for region in series_of(one, name)})


def _newest_cells(path: Path, given: Reading) -> pd.DataFrame:
    """Return a file's cells, or those of a folder's last snapshot."""
    if path.is_dir():
        *_, path = snapshots(path).values()
    return read_sheet(path, given.encoding, given.sheet).cells if path.is_file() else pd.DataFrame()


def _value_column(columns: list[str], target: str) -> str | None:
    """Return the hubverse's column of values; or, in a table with a column for each target, the one named for this."""
    if "observation" in columns:
        return "observation"
    alike = [column for column in columns if words(column) & words(target) and not says(column, "calendar")]
    if "value" not in columns and len(alike) == 1 and words(alike[0]) <= words(target):
        return alike[0]
    return None


def _kind(target: Target) -> str:
    if re.search(r"\bcum", target.name, re.IGNORECASE):
        return "cumulative"
    return "rates" if _RATE.search(target.units) else "new"


def places_file(hub: PathLike, regions: list[str]) -> Path | None:
    """Return the hub's table that names these regions; one with populations if there is one."""
    found = []
    for path in side_tables(hub):
        try:
            places = read_places(path)
        except InputError:
            continue  # any table may lie there
        if (column := naming_column(places, regions)) and places[column].is_unique:
            found.append((population_column(places) is not None, path))
    return max(found, key=lambda pair: pair[0])[1] if found else None
