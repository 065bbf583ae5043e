"""A hub study's plan, results/<study>/rounds.json: each round under a digest of all that decides its forecast."""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ...errors import InputError
from ...files import PathLike, write_text

_DIGEST = re.compile(r"[0-9a-f]{12}")


@dataclass(frozen=True)
class RoundsPlan:
    """Rounds are stored as rounds/<round>-<digest>.csv."""

    target: str
    shift: int  # days from a round's date to the end of its horizon 0
    digests: dict[str, str]
    replayed: list[str]
    last_dates: dict[str, str]  # of the data that each round sees
    inputs: dict[str, str] = field(default_factory=dict)  # a checksum of each round's data and tasks


def write_rounds(plan: RoundsPlan, path: PathLike) -> None:
    """Write the plan atomically."""
    write_text(json.dumps(asdict(plan), indent=1), path)


def read_rounds_plan(path: PathLike) -> RoundsPlan:
    """Read what `write_rounds` wrote."""
    try:
        return RoundsPlan(**json.loads(Path(path).read_bytes()))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it and run again; the forecasts are kept.") from None


def prune_rounds(study_folder: PathLike, plan: RoundsPlan) -> tuple[int, int]:
    """Delete earlier forecasts of the plan's rounds; return how many files and bytes that was. Other rounds stay."""
    files = size = 0
    for path in list(Path(study_folder, "rounds").glob("*-*")):
        name, _, stored = path.stem.rpartition("-")
        if name in plan.digests and stored != plan.digests[name] and _DIGEST.fullmatch(stored):
            files, size = files + 1, size + path.stat().st_size
            path.unlink()
    return files, size
