"""The past epidemics that the models learn from and are scored on: resources/epidemics.yaml and corpus.yaml."""

from dataclasses import dataclass, fields
from pathlib import Path

import yaml

from ..cases.options import Reading

SIMULATED_SOURCES = ("simulated_first_waves", "simulated_cycles")
# What weights can be trained without, beside a disease: the simulated epidemics, or all of corpus.yaml.
SIMULATED, CORPUS = "simulated", "corpus"


@dataclass(frozen=True)
class Epidemic:
    """One disease, in a file that the readers for users can read."""

    source: str
    disease: str
    reading: Reading
    population: str | None = None
    regions: list[str] | int | None = None
    trained: bool = True
    scored: bool = True


@dataclass(frozen=True)
class Source:
    """One publisher's files. `epidemic` is None for one of the corpus, which has a reader of its own name."""

    name: str
    files: list[str]
    trained: bool
    epidemic: Epidemic | None = None


def read_epidemics(path: Path) -> dict[str, Epidemic]:
    """Return the epidemics by name."""
    options, epidemics = {field.name for field in fields(Reading)}, {}
    for name, keys in yaml.safe_load(path.read_bytes()).items():
        reading = Reading(**{key: keys.pop(key) for key in options & keys.keys()})
        epidemics[name] = Epidemic(reading=reading, **keys)
    return epidemics


def read_sources(folder: Path) -> dict[str, Source]:
    """Return every source of both files, and the simulated ones, by name."""
    sources = [
        Source(name, list(filter(None, [epidemic.source, epidemic.population])), epidemic.trained, epidemic)
        for name, epidemic in read_epidemics(folder / "epidemics.yaml").items()
    ]
    for use, listed in yaml.safe_load((folder / "corpus.yaml").read_bytes()).items():
        sources += [
            Source(name, [f"corpus/{file}" for file in files], use == "train") for name, files in listed.items()
        ]
    sources += [Source(name, [], trained=True) for name in SIMULATED_SOURCES]
    return {source.name: source for source in sources}
