"""Where a hub keeps its files, and which targets and rounds a study asks for. Snakemake imports this to plan a run."""

import re
from pathlib import Path

from ..errors import InputError, did_you_mean, listing
from ..files import PathLike
from .config_files import read_config, read_rounds
from .derived_targets import words
from .settings import ALL_TARGETS, NEXT_ROUND, Hub
from .tasks import Round, forecast_targets

FORMATS = ("csv", "parquet", "arrow")  # of submissions, in the order in which we choose
DATE_IN_NAME = re.compile(r"(?<!\d)(?:19|20)\d\d-\d\d-\d\d(?!\d)")
_TABLES = (".parquet", ".csv")


def output_folder(hub: PathLike) -> str:
    """Return the folder of submissions, from the hub's root."""
    entry = read_config(hub, "admin.json").get("model_output_dir", str, default="model-output")
    folder = Path(entry.value)
    if not folder.parts or folder.is_absolute() or ".." in folder.parts or not re.fullmatch(r"[\w./ -]+", entry.value):
        entry.refuse(f"is {entry.value!r}, but must be a folder within the hub")
    return folder.as_posix()


def submission_name(hub: Hub, one: Round) -> str:
    """Return the path of a round's file, from the hub's root."""
    stated = read_config(hub.folder, "admin.json").get("file_format", list, str, default=["csv"])
    accepted = [name for name in FORMATS if name in (one.formats or stated.value)]
    if not accepted:
        stated.refuse(f"or the round's own has none of {', '.join(FORMATS)}")
    return f"{output_folder(hub.folder)}/{hub.model_id}/{one.name}-{hub.model_id}.{accepted[0]}"


def data_tables(folder: Path) -> list[Path]:
    """Return the tables of observed series at any depth."""
    tables = (path for path in folder.rglob("*") if path.suffix in _TABLES and path.is_file())
    return sorted(path for path in tables if "oracle" not in str(path.relative_to(folder)))


def of_target(tables: list[Path], folder: Path, target: str) -> list[Path]:
    """Keep the tables whose paths name the target, if there are any."""
    return [path for path in tables if words(target) <= words(str(path.relative_to(folder)))] or tables


def dated_copies(folder: Path, target: str) -> list[Path]:
    """Return a target's tables that have the date of their version in their names."""
    return of_target([path for path in data_tables(folder) if DATE_IN_NAME.search(path.name)], folder, target)


def target_data(hub: PathLike, target: str) -> str | None:
    """Return the file or the folder that holds a target's data; None if the hub's tables are all of other targets.

    The hubverse's standard time series come first, then dated copies, and then the one table that can be meant.
    """
    folder = Path(hub, "target-data")
    for standard in (folder / name for name in ("time-series.parquet", "time-series.csv", "time-series")):
        if standard.exists():
            return str(standard)
    others = [name for name in forecast_targets(read_rounds(hub)) if name != target]

    def may_hold_it(path: Path) -> bool:
        named = words(str(path.relative_to(folder)))
        return words(target) <= named or not any(words(other) <= named for other in others)

    copies = [path for path in dated_copies(folder, target) if may_hold_it(path)]
    if len(copies) > 1 and len({DATE_IN_NAME.sub("", path.name) for path in copies}) == 1:
        return str(next(parent for parent in copies[0].parents if all(parent in path.parents for path in copies)))
    if not (tables := data_tables(folder)):
        raise InputError(f"{folder} holds no table. Set `cases` to the file with {target!r}.")
    tables = [path for path in tables if may_hold_it(path)]
    found = of_target([path for path in tables if path.parent == folder] or tables, folder, target)
    if len({re.sub(r"\d", "", str(path)) for path in found}) > 1:  # of seasons that are numbered, the last is meant
        raise InputError(
            f"{folder} holds several tables ({listing(path.relative_to(folder) for path in found)}), and no "
            f"time-series.csv. Set `cases` to the file with {target!r}."
        )
    return str(found[-1]) if found else None


def side_tables(hub: PathLike) -> list[Path]:
    """Return the small tables beside the data and the forecasts, such as locations and calendars."""
    files = [*Path(hub).glob("*.csv"), *Path(hub).glob("*/*.csv"), *Path(hub).glob("auxiliary-data/*/*location*.csv")]
    return sorted(path for path in files if path.parent.name != "target-data" and path.stat().st_size < 2e6)


def model_files(hub: PathLike, rounds: list[str]) -> list[Path]:
    """Return every model's submissions to these rounds."""
    wanted = {f"{name}-" for name in rounds}
    files = (path for path in Path(hub, output_folder(hub)).glob("*/*") if path.suffix[1:] in FORMATS)
    return sorted(path for path in files if path.stem.removesuffix(path.parent.name) in wanted)


def blended_files(hub: Hub, rounds: list[str]) -> dict[str, Path]:
    """Return, by round, the files of the model that is to be blended with ours."""
    if not hub.blend:
        return {}
    models = Path(hub.folder, output_folder(hub.folder))
    folder = next((path for path in (Path(hub.blend), models / hub.blend) if path.is_dir()), None)
    if folder is None:
        hint = did_you_mean(hub.blend, (path.name for path in models.glob("*")))
        raise InputError(f"`blend` is {hub.blend!r}, which is neither a folder nor a model in {models}.{hint}")
    files = sorted(path for path in folder.iterdir() if path.suffix[1:] in FORMATS)
    return {name: path for name in rounds for path in files if path.name.startswith(f"{name}-")}


def choose_targets(hub: PathLike, wanted: str | list[str] | None) -> list[str]:
    """Return the step-ahead targets that the setting `target` stands for."""
    names = forecast_targets(read_rounds(hub))
    if not names:
        raise InputError(f"The hub {hub} has no target that is a number some steps ahead, so we can forecast none.")
    if wanted in (None, ALL_TARGETS) and wanted not in names:
        return names
    listed = wanted if isinstance(wanted, list) else [str(wanted)]
    for name in listed:
        if name not in names:
            raise InputError(
                f"The hub {hub} has no target {name!r} to forecast from its data.{did_you_mean(name, names)} Set "
                f"`target` to {ALL_TARGETS}, or to some of: {listing(names, 20)}. Their peaks and categories follow."
            )
    return listed


def chosen_rounds(hub: Hub) -> dict[str, Round]:
    """Return the rounds that take any of the targets: `round`, or all that may be next, and those within `rounds`."""
    rounds = {name: one for name, one in read_rounds(hub.folder).items() if any(map(one.find, hub.targets))}
    if hub.round == NEXT_ROUND:
        return rounds
    if hub.round and hub.round not in rounds:
        raise InputError(
            f"The hub {hub.folder} has no round {hub.round} for {listing(hub.targets)}."
            f"{did_you_mean(hub.round, rounds)} Its rounds run from {next(iter(rounds))} to {list(rounds)[-1]}; for a "
            "later one, update the folder."
        )
    return {name: one for name, one in rounds.items() if name == hub.round or hub.replays(one.date)}
