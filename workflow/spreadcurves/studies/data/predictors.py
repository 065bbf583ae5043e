"""Read a study's predictors: columns of its own file, other files, or a hub's other targets."""

import contextlib
from dataclasses import replace

import pandas as pd

from ...cases.options import Reading
from ...errors import InputError, listing
from ...files import PathLike
from ...hubs.reading import hub_reading
from ...hubs.tasks import choose_target, forecast_targets, read_rounds
from ..study import Study
from .borrowed_data import read_other_file
from .known_data import Reported


def read_predictors(study: Study, path: PathLike, reading: Reading, names: pd.DataFrame) -> dict[str, Reported]:
    """`path` and `reading` are those of the study's own file, and `names` has every name of its regions."""
    of_hub = _other_targets(study, path) if study.hub else {}
    predictors: dict[str, Reported | None] = {}
    if study.predictors is None:
        for name, own in of_hub.items():
            with contextlib.suppress(InputError):  # nobody asked for it, and the hub's data need not hold it
                predictors[name] = _read(path, own, names, reading.as_of)
    for name, file in (study.predictors or {}).items():
        own = of_hub.get(name, file.reading) if file.path is None else file.reading
        try:
            predictors[name] = _read(file.path or path, own, names, reading.as_of)
        except InputError as error:
            raise InputError(
                f"{str(error).replace('`', '')} This is the predictor {name}, whose settings go with it, as in "
                f"predictors: {{{name}: {{cases: FILE, value: COLUMN}}}}."
            ) from None
    return {name: predictor for name, predictor in predictors.items() if predictor}


def _other_targets(study: Study, path: PathLike) -> dict[str, Reading]:
    """Return how to read each other target that the hub's file of data holds."""
    hub, readings = study.required_hub(), {}
    rounds = read_rounds(hub.folder)
    own = hub_reading(hub, path, study.reading)[0]
    for name in forecast_targets(rounds):
        if name != choose_target(rounds, hub.target, hub.folder):
            with contextlib.suppress(InputError):
                reading = hub_reading(replace(hub, target=name), path, replace(study.reading, counts=None))[0]
                if (reading.where, reading.value) != (own.where, own.value):  # else the file holds one target alone
                    readings[name] = reading
    return readings


def _read(path: PathLike, reading: Reading, names: pd.DataFrame, as_of: str | None) -> Reported | None:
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
            f"{path} has the regions {listing(regions, 3)}, and the study has none of them. Set `rename` or `region`."
        )
    return predictor
