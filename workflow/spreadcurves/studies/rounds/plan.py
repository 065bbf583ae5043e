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

    shifts: dict[str, int]  # for each target, the days from a round's date to the end of its horizon 0
    digests: dict[str, str]
    replayed: list[str]
    last_dates: dict[str, dict[str, str]]  # by round: the targets that it forecasts, and where their data end
    inputs: dict[str, str] = field(default_factory=dict)  # a checksum of each round's data and tasks
    submitted: str | None = None  # the round that `round` stands for


def write_rounds(plan: RoundsPlan, path: PathLike) -> None:
    """Write the plan atomically."""
    write_text(json.dumps(asdict(plan), indent=1), path)


def read_rounds_plan(path: PathLike) -> RoundsPlan:
    """Read what `write_rounds` wrote, in this release or an earlier one."""
    try:
        stored = json.loads(Path(path).read_bytes())
        if "target" in stored:  # a plan once had only one
            target, dates = stored.pop("target"), stored["last_dates"]
            stored |= {
                "shifts": {target: stored.pop("shift")},
                "last_dates": {one: {target: dates[one]} for one in dates},
            }
        return RoundsPlan(**stored)
    except (ValueError, TypeError, KeyError) as error:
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
