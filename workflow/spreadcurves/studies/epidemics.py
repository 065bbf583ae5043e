"""resources/epidemics.yaml and outlooks.yaml: the past epidemics that the models are trained on and scored on."""

import datetime
from dataclasses import dataclass, fields
from pathlib import Path

import yaml

from ..cases.options import Reading

LAST_TRAINING_DATE = "2023-06-30"
SEASONS = "seasons"  # the rival that is a rule from earlier seasons, and no model


@dataclass(frozen=True)
class Epidemic:
    """One series of one disease."""

    source: str
    disease: str
    examples: int  # thousands
    reading: Reading
    population: str | None = None
    regions: list[str] | int | None = None
    scored: bool = True


def read_epidemics(path: Path) -> dict[str, Epidemic]:
    """Return the epidemics by name."""
    options, epidemics = {field.name for field in fields(Reading)}, {}
    for name, keys in yaml.safe_load(path.read_bytes()).items():
        reading = Reading(**{key: keys.pop(key) for key in options & keys.keys()})
        epidemics[name] = Epidemic(reading=reading, **keys)
    return epidemics


@dataclass(frozen=True)
class OutlookSet:
    """One entry of resources/outlooks.yaml."""

    rival: str
    windows: list[list[datetime.date]]
    days: list[int]
    epidemic: str | None = None
    study: str | None = None


def read_outlook_sets(path: Path) -> dict[str, OutlookSet]:
    """Return the sets by name."""
    return {name: OutlookSet(**keys) for name, keys in yaml.safe_load(path.read_bytes()).items()}
