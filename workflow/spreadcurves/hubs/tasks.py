"""What a hub asks for: its rounds, their tasks, and the values that each column may take."""

from dataclasses import dataclass
from typing import Any

ROUND_DATES = ("origin_date", "reference_date", "forecast_date")  # the hubverse's names for the date of a round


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

    def column(self, *words: str, but: tuple[str | None, ...] = ()) -> str | None:
        """Return the first task id that has values and one of these words in its name."""
        used = [name for name, allowed in self.ids.items() if allowed.values and name not in but]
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
    due: str | None  # the last day for a submission
    last_data_date: str | None
    derived: list[str]  # the task ids that follow from others
    formats: list[str]  # of its files, if they are not those of admin.json
    types: dict[str, str]  # of each column, in all the hub's rounds: character, double, integer, logical or Date

    @property
    def columns(self) -> list[str]:
        """A submission's columns."""
        ids = dict.fromkeys(name for task in self.tasks for name in task.ids)
        return [*ids, "output_type", "output_type_id", "value"]

    def end_column(self, task: HubTask) -> str | None:
        """Return the task id that holds the last day of the period that is forecast."""
        return task.column("end_date", "target_date", "date", but=(self.column, *ROUND_DATES))

    def strata(self, task: HubTask) -> list[str]:
        """Return the task ids that pick a series: the location, and any other such as an age group."""
        others = {self.column, task.horizon, task.location, self.end_column(task), *task.targets[0].keys, *self.derived}
        further = [name for name, allowed in task.ids.items() if allowed.values and name not in others]
        return [task.location, *further] if task.location else further

    def find(self, target: str) -> tuple[HubTask, Target] | None:
        """Return the task that has this target."""
        return next(((task, own) for task in self.tasks for own in task.targets if own.name == target), None)

    def of_target(self, target: str) -> tuple[HubTask, Target]:
        """Return the same for a target that the round is known to have."""
        return next((task, own) for task in self.tasks for own in task.targets if own.name == target)


def forecast_targets(rounds: dict[str, Round]) -> list[str]:
    """Return the step-ahead targets that take numbers."""
    tasks = (task for one in rounds.values() for task in one.tasks if task.outputs.keys() - {"pmf"})
    return list(dict.fromkeys(target.name for task in tasks for target in task.targets if target.step_ahead))
