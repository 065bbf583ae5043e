"""How to read a hub's target data, and its table of locations."""

import itertools
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pandas as pd

from ..cases.formats.containers import Source, name_of
from ..cases.formats.find_table import read_sheet
from ..cases.options import Reading
from ..cases.population import naming_column, population_column, read_places
from ..cases.versions.snapshots import snapshots
from ..cases.vocabulary import says
from ..errors import InputError, did_you_mean
from ..files import PathLike
from .config_files import read_config, read_rounds
from .derived_targets import words
from .folder import DATE_IN_NAME, data_tables, dated_copies, side_tables
from .settings import Hub
from .tasks import Round, Target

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


class NoTargetData(InputError):
    """The hub's data do not hold a target."""


def hub_source(path: PathLike, target: str) -> Source:
    """Return a file as it is, and a folder as one table. Its files are partitions, or copies named by their dates."""
    folder = Path(path)
    if not folder.is_dir():
        return path
    tables = data_tables(folder)
    is_partitioned = folder.name == "time-series" or any("=" in str(one.relative_to(folder)) for one in tables)
    files = tables if is_partitioned else dated_copies(folder, target)
    if not files:
        return path  # the reader takes other spellings of dates, and says what is wrong
    parts = []
    for file in files:
        columns = dict(unquote(part).split("=", 1) for part in file.relative_to(folder).parts[:-1] if "=" in part)
        cells = read_sheet(file).cells.astype(object)
        if (date := DATE_IN_NAME.search(file.name)) and not (is_partitioned and "as_of" in [*cells, *columns]):
            columns["as_of"] = date[0]
        parts.append(cells.assign(**columns))
    table = pd.concat(parts, ignore_index=True)
    table.attrs["name"] = str(path)
    return table


def hub_reading(hub: Hub, name: str, source: Source, given: Reading) -> tuple[Reading, list[str]]:
    """Return the settings that read a target from this source, where the user gave none; and the hub's regions."""
    taking = [one for one in read_rounds(hub.folder).values() if one.find(name)]
    task, target = taking[-1].of_target(name)
    cells = _newest_cells(source, given)

    strata = taking[-1].strata(task)
    single = {column: task.ids[column].values[0] for column in strata[1:] if len(task.ids[column].values) == 1}
    where = {column: value for column, value in (target.keys | single).items() if column in cells}
    for column, value in target.keys.items():
        if column in cells and column not in given.where and value not in (present := cells[column].cat.categories):
            raise NoTargetData(
                f"{name_of(source)} has no rows of {value!r}.{did_you_mean(value, present)} Set `cases` to a file that "
                "does."
            )
    regions = [column for column in strata if column not in single]
    date_column = read_config(hub.folder, "target-data.json").get("date_col", str, default=None).value
    reading = replace(
        given,
        where=where | given.where,
        date=given.date or (date_column if date_column in cells else None),
        region=given.region or (regions if regions and all(column in cells for column in regions) else None),
        value=given.value or _value_column([str(column) for column in cells], name),
        counts=given.counts or _kind(target),
        absent=given.absent or "missing",
        incomplete="keep" if given.incomplete is None else given.incomplete,
    )
    has_versions = given.report_date or any(says(str(column), "version") for column in cells)
    if given.as_of and not (has_versions or _is_folder(source)):  # what was known then is the most that can be said
        reading = replace(reading, as_of=None, end=min(given.as_of, given.end or given.as_of))
    return reading, sorted({region for one in taking for region in series_of(one, name)})


def _is_folder(source: Source) -> bool:
    return not isinstance(source, pd.DataFrame) and Path(source).is_dir()


def _newest_cells(source: Source, given: Reading) -> pd.DataFrame:
    """Return a table's cells, or those of a folder's last snapshot."""
    if not isinstance(source, pd.DataFrame) and _is_folder(source):
        *_, source = snapshots(source).values()
    return read_sheet(source, given.encoding, given.sheet).cells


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
