"""A hub study's plan, results/<study>/rounds.json: each round under a digest of all that decides its forecast."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from ...errors import InputError
from ...files import PathLike, write_text


@dataclass(frozen=True)
class RoundsPlan:
    """Rounds are stored as rounds/<round>-<digest>.csv."""

    target: str
    shift: int  # days from a round's date to the end of its horizon 0
    digests: dict[str, str]
    replayed: list[str]
    last_dates: dict[str, str]  # of the data that each round sees


def digest(*decisive: object) -> str:
    """Return a short digest of these values."""
    return hashlib.sha256(repr(decisive).encode()).hexdigest()[:12]


def write_rounds(plan: RoundsPlan, path: PathLike) -> None:
    """Write the plan atomically."""
    write_text(json.dumps(asdict(plan), indent=1), path)


def read_rounds_plan(path: PathLike) -> RoundsPlan:
    """Read what `write_rounds` wrote."""
    try:
        return RoundsPlan(**json.loads(Path(path).read_bytes()))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it and run again; the forecasts are kept.") from None
