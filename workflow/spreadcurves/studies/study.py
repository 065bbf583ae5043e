"""A study: one data set, and all that is done with it. docs/configuration.md explains the fields."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..cases.options import Reading
from ..errors import InputError
from ..hubs.settings import Hub
from ..models.labels import variant_label
from ..models.registry import MODELS, REFERENCE
from ..settings import Priors, Sampling

NAMED_SETS = ("published", "rebuilt", "live", "simulated")
# The sources that a run invents.
SIMULATED = {"simulated": "cases.csv", "simulated_seasons": "seasons.csv", "simulated_reports": "reports.csv"}
SOLE_OUTCOME = ""  # the key of the one outcome of a study that lists no `outcomes`
ENDEMIC_CHANNEL, PER_100K = "usual", "per_100k"  # as `thresholds` spells them
Threshold = float | str | dict[str, float]  # for each region; the endemic channel, or a file; a rate, or by region
# In results/<study>/data: all that its fits are made from.
DATA_FILES: tuple[str, ...] = (
    "reported.csv",
    "revisions.csv",
    "population.csv",
    "history.csv",
    "history_revisions.csv",
    "predictors.csv",
    "predictor_revisions.csv",
)


@dataclass(frozen=True)
class Selection:
    """Which regions a fit takes from the reported counts, and how it cleans them."""

    regions: list[str] | int | None
    cleaning: str


@dataclass(frozen=True)
class Backtest:
    """The paper's test: hold out the last days, and compare point forecasts with them."""

    test_days: list[int] | str  # or "auto"
    replicates: int
    few_replicates: int
    m1_size_factors: list[float]
    clean_first: bool
    sampling: Sampling  # of the evaluation too


@dataclass(frozen=True)
class Evaluation:
    """The hubs' test: forecast from many dates, and score the quantiles."""

    dates: list[str] | str  # or "auto"
    horizons: list[int] | str  # or "auto"
    models: list[str]


@dataclass(frozen=True)
class OtherFile:
    """A history or a predictor: a file of the user's or of the registry, or with neither, the study's own."""

    cases: str | None
    source: str | None
    reading: Reading

    @property
    def path(self) -> str | None:
        """Where a run finds the file."""
        return self.cases or (f"resources/downloads/{self.source}" if self.source else None)


@dataclass(frozen=True)
class Outcome:
    """One of several things that a study forecasts, such as a pathogen, an age group or a hub's target."""

    file: OtherFile
    history: OtherFile | None
    maximum: float | None


@dataclass(frozen=True)
class Study:
    """Every setting of one study, complete and checked."""

    title: str
    outcome: str
    simulated: bool

    cases: str | None
    source: str | None
    reading: Reading
    selection: Selection
    population: str | None
    history: OtherFile | None
    predictors: dict[str, OtherFile] | None  # None leaves it to us: a hub's other targets, or else none
    maximum: float | None
    hub: Hub | None
    outcomes: dict[str, Outcome]  # empty unless it has several

    sums: dict[str, list[str]]  # of outcomes
    groups: dict[str, list[str]]  # of regions
    thresholds: dict[str, Threshold]  # by outcome or sum
    has_sums_or_alerts: bool  # any of those three, which need a longer track record
    map: str | None

    covariates: str | None
    sets: list[str]  # the covariate sets that are fitted; the first is the main one
    indicators: str
    indicator_years: str
    temperature: str

    models: list[str]
    default_models: bool  # whether the settings left the choice of all models to us
    main_model: str | None  # the one whose final sizes and flat times are reported
    forecast_model: str  # the one whose forecast is drawn
    covariate_model: str | None  # the one whose coefficients are reported
    wave_model: str | None  # the one that has a curve for each wave
    fewest_dates: int  # that all of them can be fitted to
    curves: list[str]
    weights: str | None
    seed: int
    priors: Priors
    sampling: Sampling
    backtest: Backtest
    evaluation: Evaluation

    forecast_days: int | None  # None for four weeks, or four longer periods
    outlook: dict[str, str | None]  # `start` and `end`; None to find them from the data
    levels: list[float]
    gamma: list[float]
    epsilon: list[float]
    flat_time: str
    highlight: list[str] | None
    feature: list[str] | None
    panels: int
    edition: str | None
    hindsight: str | None
    forecast_only: bool = False

    @classmethod
    def part(cls, fields: Mapping[str, Any]) -> "Study":
        """Return a study that has only these fields.

        A job gets the fields that its rule declares. Reading another fails, where it would otherwise give a
        result that a change to that field does not rerun.
        """
        study = object.__new__(cls)
        study.__dict__.update(fields)
        return study

    def other_files(self) -> list[OtherFile]:
        """Return the histories, predictors and outcomes that lie in files of their own."""
        of_outcomes = [file for outcome in self.outcomes.values() for file in (outcome.file, outcome.history)]
        files = self.history, *(self.predictors or {}).values(), *of_outcomes
        return [file for file in files if file and file.path]

    @property
    def own_other_files(self) -> list[str]:
        """Those of the other files that are the user's, and not the registry's."""
        return [file.cases for file in self.other_files() if file.cases]

    @property
    def threshold_files(self) -> list[str]:
        """The files that hold thresholds by region."""
        return sorted({rule for rule in self.thresholds.values() if isinstance(rule, str)} - {ENDEMIC_CHANNEL})

    def name_of(self, outcome: str) -> str:
        """Return what the tables call an outcome or a sum."""
        return outcome or self.outcome

    def for_forecast(self) -> "Study":
        """Keep the forecast model and its track record, and nothing else."""
        model = MODELS[self.forecast_model]
        return replace(
            self,
            forecast_only=True,
            models=[model.name],
            main_model=None,
            covariate_model=None,
            wave_model=None,
            fewest_dates=model.fewest_dates,
            sets=self.sets[:1] if model.takes_covariates else [],
            curves=self.curves[:1],
            backtest=replace(self.backtest, test_days=[]),
            evaluation=replace(self.evaluation, models=list(dict.fromkeys([model.name, REFERENCE]))),
            edition=None,
            hindsight=None,
        )

    def required_hub(self) -> Hub:
        """Return the hub, for a job that only a hub's study has."""
        if self.hub is None:
            raise InputError("This study has no `hub`. Set it to the folder of a forecast hub.")
        return self.hub

    def covariate_fits(self) -> dict[str, str]:
        """Return the label of the main fit of each covariate set."""
        if not self.covariate_model:
            return {}
        main, *others = self.sets
        return {main: self.covariate_model} | {name: variant_label(self.covariate_model, name) for name in others}

    def kernels(self) -> list[str]:
        """Return the names of the kernels that its fits run."""
        names = {
            MODELS[model].kernels(sampling)
            for model in (*self.models, *self.evaluation.models)
            for sampling in (self.sampling, self.backtest.sampling)
        }
        return sorted(name for name in names if name)
