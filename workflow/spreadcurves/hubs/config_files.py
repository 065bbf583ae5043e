"""Read a hub's hub-config, in versions 2 to 6 of the hubverse's schema. A fault is reported by its key."""

import datetime
import functools
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from ..errors import InputError, did_you_mean
from ..files import PathLike
from .tasks import ROUND_DATES, Allowed, HubTask, Output, Round, Target

_STRING_OR_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_PERCENT = re.compile(r"\b(percent|percentage|pct)\b|%", re.IGNORECASE)
_KINDS = {dict: "an object", list: "an array", str: "text", bool: "true or false", int: "a number", float: "a number"}
_OUTPUT_TYPES = ("mean", "median", "quantile", "cdf", "pmf", "sample")
_SAMPLE_IDS: dict[str, list[Any]] = {"character": ["text"], "integer": [1]}  # an example of each type
_CENTURY = 36_500  # days
_REQUIRED: Any = object()


class Entry:
    """A value in a JSON file, which knows where it stands."""

    def __init__(self, value: Any, path: Path, key: str = "") -> None:
        self.value, self.path, self.key = value, path, key

    def refuse(self, problem: str) -> NoReturn:
        """Raise an error that names the file and the key."""
        raise InputError(f"{self.path}: {self.key or 'the file'} {problem}. Get it from the hub again, or correct it.")

    def of_kind(self, *kinds: type) -> "Entry":
        """Refuse a value of another kind."""
        if type(self.value) not in kinds:
            self.refuse(f"is {json.dumps(self.value)[:40]}, but must be {_KINDS[kinds[0]]}")
        return self

    def get(self, key: str, *kinds: type, default: Any = _REQUIRED) -> "Entry":
        """Return a key's entry. With a default, the key may be absent or null."""
        value = self.of_kind(dict).value.get(key)
        entry = Entry(value, self.path, f"{self.key}.{key}".lstrip("."))
        if value is not None:
            return entry.of_kind(*kinds)
        if default is _REQUIRED:
            entry.refuse("is missing")
        return Entry(default, self.path, entry.key)

    def each(self) -> list["Entry"]:
        """Return an array's entries."""
        return [Entry(value, self.path, f"{self.key}[{place}]") for place, value in enumerate(self.value)]

    def filled(self) -> "Entry":
        """Refuse an empty array or object."""
        return self if self.value else self.refuse("is empty")


def read_config(hub: PathLike, name: str, required: bool = False) -> Entry:
    """Return a file of hub-config, which may have comments; an empty object if the hub need not have it."""
    path = Path(hub, "hub-config", name)
    try:
        text = path.read_text(encoding="utf-8-sig") if required or path.exists() else "{}"
        plain = _STRING_OR_COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
        return Entry(json.loads(plain), path).of_kind(dict)
    except OSError as error:
        remedy = "Set `hub` to the folder that holds hub-config"
        raise InputError(f"Cannot read {path}: {error.strerror}. {remedy}.") from None
    except (json.JSONDecodeError, UnicodeError) as error:
        raise InputError(f"{path} is not JSON ({error}). Get it from the hub again.") from None


def read_rounds(hub: PathLike) -> dict[str, Round]:
    """Return the hub's rounds by name, in order of date."""
    config = read_config(hub, "tasks.json", required=True)
    return dict(_parsed(json.dumps(config.value), config.path))


@functools.lru_cache(8)
def _parsed(text: str, path: Path) -> dict[str, Round]:
    config, rounds = Entry(json.loads(text), path), {}
    derived = config.get("derived_task_ids", list, default=[]).value
    for block in config.get("rounds", list).filled().each():
        for one in _rounds(block, derived):
            if one.name in rounds:
                block.refuse(f"repeats the round {one.name}")
            rounds[one.name] = one
    types = _column_types(list({id(task): task for one in rounds.values() for task in one.tasks}.values()))
    if (stated := config.get("output_type_id_datatype", str, default="auto")).value != "auto":
        if stated.value not in ("character", "double", "integer", "logical", "Date"):
            stated.refuse(f"is {stated.value!r}, which is no type of the hubverse")
        types["output_type_id"] = stated.value
    return {one.name: replace(one, types=types) for one in sorted(rounds.values(), key=lambda one: one.date)}


def _rounds(block: Entry, derived: list[str]) -> list[Round]:
    entries = block.get("model_tasks", list).filled().each()
    tasks, name = [_task(entry) for entry in entries], block.get("round_id", str)
    last_data_date = block.get("last_data_date", str, default=None)
    shared: dict[str, Any] = {
        "last_data_date": last_data_date.value and _date(last_data_date, last_data_date.value),
        "derived": block.get("derived_task_ids", list, default=derived).value,
        "formats": block.get("file_format", list, default=[]).value,
        "types": {},
    }
    if not block.get("round_id_from_variable", bool).value:
        if not re.fullmatch(r"[\w-]+", name.value):
            name.refuse(f"is {name.value!r}, but may have only letters, digits, _ and -")
        column = tasks[0].column(*ROUND_DATES)
        date = tasks[0].ids[column].values[0] if column else name.value if _is_date(name.value) else _due(block, None)
        if date is None:
            block.refuse("has no date: it needs a task id origin_date, or dates in submissions_due")
        return [Round(name.value, _date(name, date), column, tasks, _due(block, date), **shared)]
    dates: dict[str, list[HubTask]] = {}
    for entry, task in zip(entries, tasks, strict=True):
        ids = entry.get("task_ids", dict).get(name.value, dict)
        for date in task.ids[name.value].values or ids.refuse("lists no round"):
            dates.setdefault(_date(ids, date), []).append(task)
    return [Round(date, date, name.value, own, _due(block, date), **shared) for date, own in dates.items()]


def _due(block: Entry, date: str | None) -> str | None:
    due = block.get("submissions_due", dict, default={})
    end = due.get("end", int, str, default=None)
    if isinstance(end.value, int):
        return date and str(
            datetime.date.fromisoformat(date) + datetime.timedelta(max(-_CENTURY, min(end.value, _CENTURY)))
        )
    return end.value and _date(end, end.value)


def _is_date(value: Any) -> bool:
    try:
        return str(datetime.date.fromisoformat(value)) == value
    except (TypeError, ValueError):
        return False


def _date(entry: Entry, value: Any) -> str:
    return str(value) if _is_date(value) else entry.refuse(f"has {value!r}, which is no date such as 2025-01-31")


def _allowed(entry: Entry) -> Allowed:
    """A lone "NA" is how early versions of the schema say that a column stays empty."""
    for key in entry.value.keys() - {"required", "optional"}:
        entry.refuse(f"has the unknown key {key!r}.{did_you_mean(key, ('required', 'optional'))}".rstrip(".?"))
    lists = [entry.get(kind, list, default=[]) for kind in ("required", "optional")]
    required, optional = ([one.of_kind(str, int, float, bool).value for one in own.each()] for own in lists)
    return Allowed([], []) if {*required, *optional} == {"NA"} else Allowed(required, optional)


def _task(entry: Entry) -> HubTask:
    listed, kinds = entry.get("task_ids", dict).filled(), entry.get("output_type", dict).filled()
    ids = {name: _allowed(listed.get(name, dict, default={})) for name in listed.value}
    targets = [_target(target, ids) for target in entry.get("target_metadata", list).filled().each()]
    for kind in kinds.value.keys() - set(_OUTPUT_TYPES):
        kinds.refuse(f"has {kind!r}, which is no output type of the hubverse")
    ceiling = 100.0 if all(_PERCENT.search(target.units) for target in targets) else float("inf")
    task = HubTask(ids, {kind: _output(kinds.get(kind, dict), kind, ceiling) for kind in kinds.value}, targets)
    for horizon in ids[task.horizon].values if task.horizon else []:
        if not re.fullmatch(r"-?\d{1,4}", str(horizon)):
            listed.get(str(task.horizon), dict).refuse(f"has {horizon!r}, which is no whole number")
    for name in (name for name in ids if name.endswith("_date")):
        for date in ids[name].values:
            _date(listed.get(name, dict), date)
    if not (task.horizon or task.column("date", but=ROUND_DATES)) and any(target.step_ahead for target in targets):
        listed.refuse("has neither a horizon nor a target date, although is_step_ahead is true")
    return task


def _target(entry: Entry, ids: dict[str, Allowed]) -> Target:
    listed, keys = entry.get("target_keys", dict, default={}), {}
    for name in listed.value:
        key = listed.get(name, str, list)
        values = key.value if isinstance(key.value, list) else [key.value]
        if len(values) != 1 or name not in ids or values[0] not in ids[name].values:
            key.refuse(f"is {key.value!r}, but must be one of the values of the task id {name}")
        keys[name] = values[0]
    step_ahead, unit = entry.get("is_step_ahead", bool).value, entry.get("time_unit", str, default="")
    if step_ahead and unit.value not in ("day", "week", "month"):
        unit.refuse("must be day, week or month")
    name, units = entry.get("target_id", str).value, entry.get("target_units", str, default="").value
    return Target(name, keys, units, step_ahead, unit.value or "week")


def _output(entry: Entry, kind: str, ceiling: float) -> Output:
    """`ceiling` holds where the hub states no maximum."""
    value, samples = entry.get("value", dict), entry.get("output_type_id_params", dict, default={})
    ids = entry.get("output_type_id", dict, default={})
    allowed = _allowed(ids)
    if kind in ("quantile", "cdf", "pmf") and not allowed.values:
        ids.refuse("lists no values")
    if kind == "quantile" and not all(isinstance(level, int | float) and 0 <= level <= 1 for level in allowed.values):
        ids.refuse("must list levels from 0 to 1")
    fewest = samples.get("min_samples_per_task", int, default=1).value
    if not 1 <= fewest <= samples.get("max_samples_per_task", int, default=fewest).value:
        samples.refuse("must have min_samples_per_task from 1 to max_samples_per_task")
    samples.get("type", str, default=None)  # asking for a key checks its kind
    samples.get("max_length", int, default=None)
    for name in samples.get("compound_taskid_set", list, default=[]).each():
        name.of_kind(str)
    in_old_schema = samples.get("is_required", bool, default=False).value or bool(ids.value.get("required"))
    return Output(
        ids=allowed,
        required=entry.get("is_required", bool, default=in_old_schema).value,
        whole=value.get("type", str).value == "integer",
        lowest=value.get("minimum", float, int, default=float("-inf")).value,
        highest=value.get("maximum", float, int, default=ceiling).value,
        samples={key: setting for key, setting in samples.value.items() if setting is not None},
    )


def _column_types(tasks: list[HubTask]) -> dict[str, str]:
    """Give each column the simplest type that holds all that it may take, as the hubverse does."""
    values: dict[str, list[Any]] = {"output_type": ["text"], "output_type_id": [], "value": []}
    for task in tasks:
        for name, allowed in task.ids.items():
            values.setdefault(name, []).extend(allowed.values)
        for output in task.outputs.values():
            of_samples = _SAMPLE_IDS.get(output.samples.get("type", ""), [])
            values["output_type_id"] += [*output.ids.values, *of_samples]
            values["value"].append(1 if output.whole else 1.0)
    return {name: _simplest_type(own) for name, own in values.items()}


def _simplest_type(values: list[Any]) -> str:
    kinds = set(map(type, values))
    if str in kinds:
        return "Date" if all(map(_is_date, values)) else "character"
    return "double" if float in kinds else "integer" if int in kinds else "logical" if kinds else "character"
