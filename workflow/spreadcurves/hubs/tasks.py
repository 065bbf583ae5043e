"""A hub's hub-config/tasks.json, in versions 2 to 6 of the hubverse schema."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError, did_you_mean, listing
from ..files import PathLike

_PERCENT = re.compile(r"\b(percent|percentage|pct)\b|%", re.IGNORECASE)


@dataclass(frozen=True)
class Allowed:
    """The values that a column may take. With none, it stays empty."""

    required: list[Any]
    optional: list[Any]

    @property
    def values(self) -> list[Any]:
        """All of them."""
        return [*self.required, *self.optional]


@dataclass(frozen=True)
class Output:
    """One output type of a task."""

    ids: Allowed
    required: bool
    whole: bool
    lowest: float
    highest: float
    samples: dict[str, Any]  # output_type_id_params


@dataclass(frozen=True)
class Target:
    """One entry of target_metadata."""

    name: str
    keys: dict[str, str]  # the task ids that mean this target
    units: str
    step_ahead: bool
    time_unit: str


@dataclass(frozen=True)
class HubTask:
    """One entry of model_tasks."""

    ids: dict[str, Allowed]
    outputs: dict[str, Output]
    targets: list[Target]

    def column(self, *words: str, but: str | None = None) -> str | None:
        """Return the first task id that has values and one of these words in its name."""
        used = [name for name, allowed in self.ids.items() if allowed.values and name != but]
        return next((name for word in words for name in used if word in name.lower()), None)

    @property
    def horizon(self) -> str | None:
        """The task id that counts the steps ahead."""
        return self.column("horizon", "ahead")

    @property
    def location(self) -> str | None:
        """The task id that names the place."""
        return self.column("location", "geo", "region", "country", "state", "jurisdiction")


@dataclass(frozen=True)
class Round:
    """One submission."""

    name: str
    date: str
    column: str | None  # the task id that holds its date
    tasks: list[HubTask]

    @property
    def columns(self) -> list[str]:
        """A submission's columns."""
        ids = dict.fromkeys(name for task in self.tasks for name in task.ids)
        return [*ids, "output_type", "output_type_id", "value"]

    def end_column(self, task: HubTask) -> str | None:
        """Return the task id that holds the last day of the period that is forecast."""
        return task.column("end_date", "target_date", "date", but=self.column)

    def strata(self, task: HubTask) -> list[str]:
        """Return the task ids that pick a series: the location, and any other such as an age group."""
        others = {self.column, task.horizon, task.location, self.end_column(task), *task.targets[0].keys}
        further = [name for name, allowed in task.ids.items() if allowed.values and name not in others]
        return [task.location, *further] if task.location else further

    def find(self, target: str) -> tuple[HubTask, Target] | None:
        """Return the task that has this target."""
        return next(((task, own) for task in self.tasks for own in task.targets if own.name == target), None)


def read_rounds(hub: PathLike) -> dict[str, Round]:
    """Return the hub's rounds by name, in order of date."""
    path = Path(hub, "hub-config/tasks.json")
    try:
        rounds = [one for block in json.loads(path.read_bytes())["rounds"] for one in _rounds(block)]
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Set `hub` to the folder that holds hub-config."
        ) from None
    except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise InputError(f"{path} is not a hubverse tasks.json ({error!r}). Get it from the hub again.") from None
    return {one.name: one for one in sorted(rounds, key=lambda one: one.date)}


def forecast_targets(rounds: dict[str, Round]) -> list[str]:
    """Return the step-ahead targets that take numbers."""
    targets = [target for one in rounds.values() for task in one.tasks for target in task.targets]
    return list(
        dict.fromkeys(target.name for target in targets if target.step_ahead and _takes_numbers(rounds, target))
    )


def choose_target(rounds: dict[str, Round], wanted: str | None, hub: PathLike) -> str:
    """Return the step-ahead target to forecast."""
    names = forecast_targets(rounds)
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    problem = (
        f"has no target {wanted!r} to forecast from its data.{did_you_mean(wanted, names)}"
        if wanted
        else "needs a target."
    )
    raise InputError(f"The hub {hub} {problem} Set `target` to one of: {listing(names, 20)}.")


def _takes_numbers(rounds: dict[str, Round], target: Target) -> bool:
    tasks = (found[0] for one in rounds.values() if (found := one.find(target.name)))
    return bool(next(tasks).outputs.keys() - {"pmf"})


def _rounds(block: dict[str, Any]) -> list[Round]:
    tasks = [_task(entry) for entry in block["model_tasks"]]
    if block["round_id_from_variable"]:
        column = block["round_id"]
        dates = dict.fromkeys(str(date) for task in tasks for date in task.ids[column].values)
        return [
            Round(date, date, column, [task for task in tasks if date in task.ids[column].values]) for date in dates
        ]
    column = tasks[0].column("origin_date", "reference_date", "forecast_date")
    date = tasks[0].ids[column].values[0] if column else block["round_id"]
    return [Round(block["round_id"], date, column, tasks)]


def _allowed(entry: dict[str, Any] | None) -> Allowed:
    required, optional = ((entry or {}).get(kind) or [] for kind in ("required", "optional"))
    return Allowed(
        *([value for value in values if value != "NA" or len(values) > 1] for values in (required, optional))
    )


def _task(entry: dict[str, Any]) -> HubTask:
    targets = [
        Target(
            target["target_id"],
            target.get("target_keys") or {},
            target.get("target_units") or "",
            bool(target.get("is_step_ahead")),
            target.get("time_unit") or "week",
        )
        for target in entry["target_metadata"]
    ]
    ids = {name: _allowed(values) for name, values in entry["task_ids"].items()}
    in_percent = bool(targets) and all(_PERCENT.search(target.units) for target in targets)
    ceiling = 100.0 if in_percent else float("inf")
    return HubTask(ids, {kind: _output(output, ceiling) for kind, output in entry["output_type"].items()}, targets)


def _output(entry: dict[str, Any], ceiling: float) -> Output:
    """`ceiling` holds where the hub states no maximum."""
    samples, value = entry.get("output_type_id_params", {}), entry["value"]
    in_old_schema = samples.get("is_required") or (entry.get("output_type_id") or {}).get("required")
    return Output(
        ids=_allowed(entry.get("output_type_id")),
        required=bool(entry.get("is_required", in_old_schema)),
        whole=value["type"] == "integer",
        lowest=value.get("minimum", float("-inf")),
        highest=value.get("maximum", ceiling),
        samples=samples,
    )
