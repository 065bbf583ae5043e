"""From a raw case file to what a study fits on any date."""

import warnings
from typing import NamedTuple

import pandas as pd

from ..cases import regions
from ..cases.account import account, codes_and_names
from ..cases.case_file import CaseFile
from ..cases.changes import Changes
from ..cases.cleaning import flag_dumps
from ..cases.counts import Counts
from ..cases.handovers import flag_handovers
from ..cases.read import flag_gaps
from ..errors import DataWarning, InputError
from ..files import PathLike
from ..settings import FEWEST_DATES
from .known_data import Reported, list_revisions, training_data
from .study import Study

_MOST_WARNINGS = 8


class Prepared(NamedTuple):
    """The files of results/<study>/data."""

    reported: Reported  # as in the file, for every region that any fit uses
    cases: Counts  # the main fits' regions, cleaned
    cleaning: pd.DataFrame
    regions: pd.DataFrame
    account: list[str]  # how the file was read

    def describe(self, path: PathLike) -> str:
        """Return the account and the warnings, to print."""
        doubts = list(self.cleaning.query("action == 'warning'")["reason"])
        lines = [*self.account, *(f"Warning: {doubt}" for doubt in doubts[:_MOST_WARNINGS])]
        if len(doubts) > _MOST_WARNINGS:
            lines.append(f"{len(doubts) - _MOST_WARNINGS} more warnings are in the study's data/cleaning.csv.")
        return "\n  ".join([f"How {path} was read:", *lines])


def prepare(path: PathLike, study: Study) -> Prepared:
    """Read, select and clean a file as the study says."""
    changes = Changes()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        file = CaseFile(path, study.reading, changes)
    for message in dict.fromkeys(str(warning.message) for warning in caught if warning.category is DataWarning):
        changes.add("warning", message)
    flag_gaps(file)
    _require_enough_dates(file)

    counts, labels = file.counts, codes_and_names(file)
    status = regions.select(counts, _as_in_file(study.selection.regions, labels), str(path), changes)
    counts = counts.of_regions(sorted(status["region"][status["status"] != "left out"]))
    counts = counts.on_dates(_dates_in_use(counts, file))
    reported = Reported(counts, list_revisions(file.versions(), counts.totals.columns))

    flag_handovers(counts, changes)
    cleaned = training_data(reported, study.selection, counts.totals.index[-1], changes=changes)
    flag_dumps(cleaned.totals, changes)
    if len(labels):
        status = status.join(labels, on="region")
    return Prepared(reported, cleaned, changes.table(), status, account(file, cleaned))


def _require_enough_dates(file: CaseFile) -> None:
    if (dates := int(file.values.notna().any(axis=1).sum())) < FEWEST_DATES:
        raise InputError(
            f"{file.source} runs from {file.history.dates[0]:%Y-%m-%d} to {file.history.dates[-1]:%Y-%m-%d} and gives "
            f"this study {dates} dates; a fit needs at least {FEWEST_DATES}. Add data, or widen `start` and `end`."
        )


def _as_in_file(wanted: list[str] | int | None, labels: pd.DataFrame) -> list[str] | int | None:
    """Let `regions` list a region by its code or its name."""
    if not isinstance(wanted, list):
        return wanted
    aliases = {alias: region for region, row in labels.iterrows() for alias in row}
    return [name if name in labels.index else aliases.get(name, name) for name in wanted]


def _dates_in_use(counts: Counts, file: CaseFile) -> pd.DatetimeIndex:
    """Return the rows from the first report to the last. Periods dropped as incomplete stay, as unknown."""
    has_report = counts.totals.notna().any(axis=1)
    if not counts.by_period:
        return has_report.index[has_report]
    last_given = file.as_given.values[counts.totals.columns].last_valid_index()
    rows = has_report.cummax() & (has_report[::-1].cummax()[::-1] | (has_report.index <= last_given))
    return has_report.index[rows]
