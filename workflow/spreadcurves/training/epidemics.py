"""resources/epidemics.yaml: the past epidemics that the models are trained on and scored on."""

from dataclasses import dataclass, fields
from pathlib import Path

import yaml

from ..cases.options import Reading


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
