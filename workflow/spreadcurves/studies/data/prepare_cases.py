"""From a raw case file to what a study fits on any date."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...cases import regions
from ...cases.case_file import CaseFile
from ...cases.checks.renamed_regions import flag_renamed_regions
from ...cases.cleaning.backlogs import flag_backlogs
from ...cases.cleaning.changes import Changes
from ...cases.counts import Counts
from ...cases.description import account, codes_and_names, measure
from ...cases.places import Places
from ...cases.read import flag_gaps
from ...cases.versions.revisions import list_revisions
from ...errors import DataWarning, InputError
from ...files import PathLike, sha256
from ...hubs.reading import NoTargetData, hub_reading, hub_source, places_file
from ..study import SOLE_OUTCOME, Study
from .borrowed_data import borrowed, longest_names, other_names, populations, read_history
from .known_data import Reported, training_data
from .longer_history import flag_longer_history
from .predictors import read_predictors

_MOST_WARNINGS = 8


class Prepared(NamedTuple):
    """One outcome's part of the files of results/<study>/data."""

    path: PathLike
    reported: Reported  # as in the file, for every region that any fit uses
    cases: Counts  # the main fits' regions, cleaned
    cleaning: pd.DataFrame
    regions: pd.DataFrame
    account: list[str]  # how the file was read
    source: pd.DataFrame  # the file, the sha256 of the bytes that were read, and which of its measures this is

    def describe(self, outcome: str = SOLE_OUTCOME, columns_only: bool = False) -> str:
        """Return the account, or only its first line, and the warnings, to print."""
        cautions = list(self.cleaning.query("action == 'warning'")["reason"])
        lines = [
            *self.account[: 1 if columns_only else None],
            *(f"Warning: {caution}" for caution in cautions[:_MOST_WARNINGS]),
        ]
        if len(cautions) > _MOST_WARNINGS:
            lines.append(f"{len(cautions) - _MOST_WARNINGS} more warnings are in the study's data/cleaning.csv.")
        return "\n  ".join([f"How {self.path} was read{f' for {outcome}' if outcome else ''}:", *lines])


def prepare_outcomes(path: PathLike, study: Study) -> dict[str, Prepared]:
    """Prepare each outcome. Unless `predictors` is an empty list, each gets the others as predictors."""
    if not study.outcomes:
        return {SOLE_OUTCOME: prepare(path, study)}
    prepared: dict[str, Prepared] = {}
    among = None
    for name, outcome in study.outcomes.items():
        hub = study.hub and replace(study.hub, targets=[name])
        own = {"reading": outcome.file.reading, "history": outcome.history, "maximum": outcome.maximum, "hub": hub}
        try:
            prepared[name] = prepare(path, Study.part(vars(study) | own), outcome.file.path, among)
        except InputError as error:
            if isinstance(error, NoTargetData) and study.required_hub().all_targets:
                continue
            raise InputError(
                f"{str(error).replace('`', '')} This is the outcome {name}, whose own settings go with it, as in "
                f"outcomes: {{{name}: {{value: COLUMN}}}}."
            ) from None
        if among is None and isinstance(study.selection.regions, int):  # the first outcome's largest serve for all
            among = list(prepared[name].cases.regions)
    if not prepared:
        raise InputError(f"{path} has no rows of any of the hub's targets. Set `cases` to a file that does.")
    return prepared if study.predictors == {} else {name: _with_others(name, prepared) for name in prepared}


def _with_others(name: str, prepared: dict[str, Prepared]) -> Prepared:
    own = prepared[name].reported
    others = {
        other: Reported(one.reported.counts, one.reported.revisions) for other, one in prepared.items() if other != name
    }
    return prepared[name]._replace(reported=replace(own, predictors=others | own.predictors))


def prepare(
    study_path: PathLike, study: Study, own_path: PathLike | None = None, among: list[str] | None = None
) -> Prepared:
    """Read, select and clean the study's file, or an outcome's own. `among` limits the regions to choose from."""
    path = own_path or study_path
    checksum = _checksum(path)
    changes, reading, wanted = Changes(), study.reading, study.selection.regions
    source = hub_source(path, study.hub.targets[0]) if study.hub else path
    if study.hub:
        reading, hub_regions = hub_reading(study.hub, study.hub.targets[0], source, reading)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        file = CaseFile(source, reading, changes)
    if _checksum(path) != checksum:
        raise InputError(f"{path} changed while it was being read. Wait until it is complete, and run again.")
    for message in dict.fromkeys(str(warning.message) for warning in caught if warning.category is DataWarning):
        changes.add("warning", message)
    flag_gaps(file)
    _require_enough_dates(file, study.fewest_dates)

    counts, labels = file.counts, codes_and_names(file)
    if study.hub and not wanted:
        wanted = [region for region in hub_regions if region in counts.regions] or hub_regions
    if among:
        wanted = [region for region in among if region in counts.regions] or among
    status = regions.select(counts, _as_in_file(wanted, labels), str(path), changes)
    counts = counts.of_regions(sorted(status["region"][status["status"] != "left out"]))
    counts = counts.on_dates(_dates_in_use(counts, file))
    if maximum := study.maximum or file.natural_maximum:
        counts = counts.with_maximum(maximum, str(path))
    places = study.population or (places_file(study.hub.folder, list(counts.regions)) if study.hub else None)
    names = other_names(counts.regions, labels, places)
    population = populations(places, names, changes, required=bool(study.population))
    history = None
    if study.history:
        history = read_history(study.history, str(study.history.path), names, reading.as_of)
    reported = Reported(
        counts,
        list_revisions(file.versions(), counts.regions),
        population,
        history,
        read_predictors(study, study_path, reading, names),
    )

    if study.hub and not study.history:
        flag_longer_history(study.hub, path, counts, changes)
    flag_renamed_regions(counts, changes)
    cleaned = training_data(reported, study.selection, counts.dates[-1], changes=changes)
    if not cleaned.are_rates:
        flag_backlogs(cleaned.totals, changes)
    if study.hub and not len(labels):
        labels = longest_names(names)
    if len(labels):
        status = status.join(labels, on="region")
    if population is not None:  # a national rate is no sum, but the nation's population is
        status["aggregate"] |= status["region"] == regions.national_total(population)
    with_names, cleaning = Places(status).in_sentence, changes.table()
    is_warning = cleaning["action"] == "warning"
    cleaning.loc[is_warning, "reason"] = cleaning.loc[is_warning, "reason"].map(with_names)
    lines = [with_names(line) for line in [*account(file, cleaned), *borrowed(reported)]]
    origin = pd.DataFrame({"file": [Path(path).name], "sha256": [checksum], "measure": [measure(file)]})
    return Prepared(path, reported, cleaned, cleaning, status, lines, origin)


def _checksum(path: PathLike) -> str:
    try:
        return sha256(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path and its permissions.") from None


def _require_enough_dates(file: CaseFile, fewest: int) -> None:
    if (dates := int(file.values.notna().any(axis=1).sum())) < fewest:
        raise InputError(
            f"{file.source} runs from {file.history.dates[0]:%Y-%m-%d} to {file.history.dates[-1]:%Y-%m-%d} and gives "
            f"this study {dates} dates; a fit needs at least {fewest}. Add data, or widen `start` and `end`."
        )


def _as_in_file(wanted: list[str] | int | None, labels: pd.DataFrame) -> list[str] | int | None:
    """Let `regions` list a region by its code or its name."""
    if not isinstance(wanted, list):
        return wanted
    aliases = {alias: region for region, row in labels.iterrows() for alias in row}
    return [name if name in labels.index else aliases.get(name, name) for name in wanted]


def _dates_in_use(counts: Counts, file: CaseFile) -> pd.DatetimeIndex:
    """Return the rows from the first report to the last. Periods dropped as incomplete stay, as unknown."""
    has_report = counts.values.notna().any(axis=1)
    if not counts.by_period:
        return has_report.index[has_report]
    last_given = file.as_given.values[counts.regions].last_valid_index()
    rows = has_report.cummax() & (has_report[::-1].cummax()[::-1] | (has_report.index <= last_given))
    return has_report.index[rows]
