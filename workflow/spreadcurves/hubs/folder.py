"""Where a hub keeps its files, and which of its rounds a study asks for. Snakemake imports this to plan a run."""

import json
from pathlib import Path

from ..errors import InputError, did_you_mean, listing
from ..files import PathLike
from .derived_targets import words
from .settings import Hub
from .tasks import Round, choose_target, read_rounds

_TABLES = (".parquet", ".csv")


def admin(hub: PathLike) -> dict[str, object]:
    """Return hub-config/admin.json, or nothing if the folder lacks it."""
    path = Path(hub, "hub-config/admin.json")
    try:
        return dict(json.loads(path.read_bytes())) if path.is_file() else {}
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"Cannot read {path} ({error}). Get it from the hub again.") from None


def submission_name(hub: Hub) -> str:
    """Return the path of the round's file, from the hub's root."""
    formats = str(admin(hub.folder).get("file_format", "csv"))
    return f"model-output/{hub.model_id}/{hub.round}-{hub.model_id}.{'csv' if 'csv' in formats else 'parquet'}"


def target_data(hub: PathLike, target: str) -> str:
    """Return the hubverse's standard file of time series, or else the one table that can hold the target."""
    folder = Path(hub, "target-data")
    tables = sorted(
        path for path in folder.rglob("*") if path.suffix in _TABLES and "oracle" not in str(path.relative_to(folder))
    )
    standard = [path for path in tables if path.stem == "time-series" and path.parent == folder]
    near = [path for path in tables if path.parent in (folder, folder / "time-series")] or tables
    named = [path for path in near if words(target) <= words(str(path.relative_to(folder)))]
    if len(found := standard[-1:] or named or near) != 1:
        names = listing(path.relative_to(folder) for path in found)
        holds = f"several tables ({names})" if found else "no table"
        raise InputError(f"{folder} holds {holds}, and no time-series.csv. Set `cases` to the file with {target!r}.")
    return str(found[0])


def side_tables(hub: PathLike) -> list[Path]:
    """Return the small tables beside the data and the forecasts, such as locations and calendars."""
    files = [*Path(hub).glob("*.csv"), *Path(hub).glob("*/*.csv")]
    return sorted(path for path in files if path.parent.name != "target-data" and path.stat().st_size < 2e6)


def model_files(hub: PathLike, rounds: list[str]) -> list[Path]:
    """Return every model's submissions to these rounds."""
    folder = Path(hub, str(admin(hub).get("model_output_dir", "model-output")))
    wanted = {f"{name}-" for name in rounds}
    files = (path for path in folder.glob("*/*") if path.suffix in _TABLES)
    return sorted(path for path in files if path.stem.removesuffix(path.parent.name) in wanted)


def chosen_rounds(hub: Hub) -> tuple[str, dict[str, Round]]:
    """Return the target, and the rounds that take it: `round`, and those within `rounds`."""
    rounds = read_rounds(hub.folder)
    target = choose_target(rounds, hub.target, hub.folder)
    rounds = {name: one for name, one in rounds.items() if one.find(target)}
    if hub.round and hub.round not in rounds:
        raise InputError(
            f"The hub {hub.folder} has no round {hub.round} for {target!r}.{did_you_mean(hub.round, rounds)} Its "
            f"rounds run from {next(iter(rounds))} to {list(rounds)[-1]}; for a later one, update the folder."
        )
    return target, {name: one for name, one in rounds.items() if name == hub.round or hub.replays(one.date)}
