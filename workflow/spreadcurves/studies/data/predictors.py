"""Read a study's predictors: columns of its own file, other files, or a hub's other targets."""

import contextlib
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...cases.formats.containers import Source, name_of
from ...cases.options import Reading
from ...errors import InputError, listing
from ...files import PathLike
from ...hubs.config_files import read_rounds
from ...hubs.folder import dated_copies, target_data
from ...hubs.reading import hub_reading, hub_source
from ...hubs.tasks import forecast_targets
from ..study import Study
from .borrowed_data import read_other_file
from .known_data import Reported


def read_predictors(study: Study, path: PathLike, reading: Reading, names: pd.DataFrame) -> dict[str, Reported]:
    """`path` and `reading` are those of the study's own file, and `names` has every name of its regions."""
    of_hub = _other_targets(study, path, reading) if study.hub else {}
    predictors: dict[str, Reported | None] = {}
    if study.predictors is None:
        for name, (source, own) in of_hub.items():
            with contextlib.suppress(InputError):  # nobody asked for it, and the hub's data need not hold it
                predictors[name] = _read(source, own, names, reading.as_of)
    for name, file in (study.predictors or {}).items():
        source, own = (file.path, file.reading) if file.path else of_hub.get(name, (path, file.reading))
        try:
            predictors[name] = _read(source, own, names, reading.as_of)
        except InputError as error:
            raise InputError(
                f"{str(error).replace('`', '')} This is the predictor {name}, whose settings go with it, as in "
                f"predictors: {{{name}: {{cases: FILE, value: COLUMN}}}}."
            ) from None
    return {name: predictor for name, predictor in predictors.items() if predictor}


def _other_targets(study: Study, path: PathLike, own: Reading) -> dict[str, tuple[Source, Reading]]:
    """Return where and how to read each other target that the hub's data hold. Outcomes predict one another anyway."""
    hub, found = study.required_hub(), {}
    for name in forecast_targets(read_rounds(hub.folder)):
        if name in hub.targets or (name in study.outcomes and study.predictors is None):
            continue
        with contextlib.suppress(InputError):
            is_the_hubs = str(path) == target_data(hub.folder, hub.targets[0])
            if other := target_data(hub.folder, name) if is_the_hubs else path:
                source = hub_source(other, name)
                reading = hub_reading(hub, name, source, replace(study.reading, counts=None))[0]
                has_own_files = str(other) != str(path) or _copies(path, name) != _copies(path, hub.targets[0])
                if has_own_files or (reading.where, reading.value) != (own.where, own.value):
                    found[name] = source, reading
    return found


def _copies(path: PathLike, target: str) -> list[Path]:
    return dated_copies(Path(path), target) if Path(path).is_dir() else []


def _read(path: Source, reading: Reading, names: pd.DataFrame, as_of: str | None) -> Reported | None:
    """Only a predictor's changes matter, so one whose kind is in doubt is taken as it stands."""
    try:
        predictor = read_other_file(path, reading, names, as_of)
    except InputError:
        if reading.counts:
            raise
        predictor = read_other_file(path, replace(reading, counts="rates"), names, as_of)
    if predictor is None:
        return None
    regions = predictor.counts.regions
    if len(regions) > 1 and not regions.isin(names.index).any():
        raise InputError(
            f"{name_of(path)} has the regions {listing(regions, 3)}, and the study has none of them. Set `rename` or "
            "`region`."
        )
    return predictor
