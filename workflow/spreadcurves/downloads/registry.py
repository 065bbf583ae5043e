"""The pinned downloads: resources/sources.tsv gives each one's address, checksum, licence and credit."""

import csv
from typing import NamedTuple

from ..errors import InputError
from ..files import PathLike


class Source(NamedTuple):
    """One pinned file; `file` is its path within a mirror."""

    file: str
    sha256: str
    bytes: int
    url: str
    credit: str
    licence: str


def read_registry(*paths: PathLike) -> dict[str, Source]:
    """Return the sources by file; a later table overrules an earlier one."""
    sources = {}
    for path in paths:
        try:
            with open(path, encoding="utf-8-sig", newline="") as stream:
                for row in csv.DictReader(stream, delimiter="\t"):
                    sources[row["file"]] = Source(
                        row["file"], row["sha256"], int(row["bytes"]), row["url"], row["credit"], row["licence"]
                    )
        except (OSError, KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"Cannot read the registry {path} ({error!r}). It needs the tab-separated columns "
                f"{', '.join(Source._fields)}."
            ) from None
    return sources
