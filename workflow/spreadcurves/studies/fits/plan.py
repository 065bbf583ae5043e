"""A study's plan, results/<study>/plan.json: every fit that it needs, each under its digest."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ...errors import InputError
from ...files import PathLike, write_text
from ...settings import Priors, Sampling
from ..study import SOLE_OUTCOME, Selection


@dataclass(frozen=True)
class Variant:
    """A model with its curve, priors and covariate set. Settings that it does not read keep their defaults."""

    label: str
    model: str
    curve: str
    priors: Priors
    set: str | None


@dataclass(frozen=True)
class Task(Variant):
    """One fit of a variant, to the data up to `date`; a backtest repeats it with other seeds."""

    date: str
    clean_first: bool
    sampling: Sampling
    seed: int
    reach: int  # days of forecast that are stored; 0 for a main fit
    replicates: int = 1
    weights: str | None = None
    outcome: str = SOLE_OUTCOME
    keeps_samples: bool = False  # beside the quantiles; sums and alerts are scored from them


@dataclass(frozen=True)
class Plan:
    """The tasks by name, which is <label>/<date>-<digest>, and what each is for."""

    tasks: dict[str, Task]
    fits: dict[str, str]  # the main fits, by their names in the folder `fits`
    backtest: list[str]
    evaluation: list[str]
    horizons: list[int]
    selection: Selection
    cells: int  # the size of the data, from which jobs' costs are estimated
    regions: int
    covariates: int = 0
    inputs: dict[str, str] = field(default_factory=dict)  # a checksum of each task's data
    record: list[str] = field(default_factory=list)  # the forecasts from which sums and alerts are scored
    record_steps: int = 0  # how far ahead
    forecast_only: bool = False

    def fits_of(self, label: str) -> list[str]:
        """Return the names in the folder `fits` of a model's main fits, one for each outcome."""
        return [public for public, name in self.fits.items() if self.tasks[name].label == label]


def write_plan(plan: Plan, path: PathLike) -> None:
    """Write a plan atomically."""
    write_text(json.dumps(asdict(plan), indent=1), path)


def read_plan(path: PathLike) -> Plan:
    """Read what `write_plan` wrote, in this release or an earlier one."""
    try:
        stored = json.loads(Path(path).read_bytes())
        tasks = {
            name: Task(**task | {"priors": Priors(**task["priors"]), "sampling": Sampling(**task["sampling"])})
            for name, task in stored["tasks"].items()
        }
        return Plan(**stored | {"tasks": tasks, "selection": Selection(**stored["selection"])})
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it and run again; the fits are kept.") from None
