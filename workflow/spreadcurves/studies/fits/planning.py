"""List a study's fits, each named by a digest of all that decides its result.

A fit whose name is on disk is never run again; one whose data, settings or code changed gets a new name.
"""

import functools
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ...cases.checks.single_wave import many_waves
from ...cases.counts import Counts
from ...errors import InputError
from ...models.inputs.seasons import season_start
from ...models.inputs.steps import YEAR, in_steps
from ...models.labels import box_label, outcome_label, variant_label
from ...models.registry import MODELS, SEASONAL_REFERENCE
from ...settings import CURVES, Priors, Sampling
from ..data.fit_inputs import inputs_checksum
from ..data.known_data import Reported, known_extras, training_data
from ..source_files import digest, source_checksum
from ..study import Study
from .cutoffs import Cutoffs, choose_cutoffs
from .plan import Plan, Task, Variant

_BUDGET = 500_000_000  # sweeps x regions x dates: about 15 CPU seconds
_DATES_KEPT = 32  # whose data stay in memory while tasks are named


def make_plan(outcomes: Mapping[str, Reported], designs: Mapping[str, pd.DataFrame], study: Study) -> Plan:
    """Return the main fits, and the forecasts from earlier dates. Those share a task where they can."""
    _require_same_periods(outcomes)
    cutoffs = choose_cutoffs(outcomes, study)
    inputs: dict[str, str] = {}
    by_purpose: list[dict[str, Task]] = [{} for _ in _Tasks._fields]
    for outcome, reported in outcomes.items():
        namer = _Namer(outcome, reported, designs, study)
        for named, tasks in zip(by_purpose, _tasks(reported, study, cutoffs), strict=True):
            named |= namer.by_name(tasks)
        inputs |= namer.inputs
    main, backtest, evaluation, record = by_purpose
    return Plan(
        tasks=main | record | evaluation | backtest,  # a shared task runs the backtest's replicates
        fits={outcome_label(task.label, task.outcome): name for name, task in main.items()},
        backtest=list(backtest),
        evaluation=list(evaluation),
        horizons=cutoffs.horizons,
        selection=study.selection,
        cells=sum(one.counts.values.size for one in outcomes.values()),
        regions=max(len(one.counts.regions) for one in outcomes.values()),
        covariates=max((design.shape[1] for design in designs.values()), default=0),
        inputs=inputs,
        record=list(record),
        record_steps=cutoffs.record_steps,
        forecast_only=study.forecast_only,
    )


def _require_same_periods(outcomes: Mapping[str, Reported]) -> None:
    (first, counts), *others = ((name, one.counts) for name, one in outcomes.items())
    for name, own in others:
        shared = own.dates[own.dates >= counts.dates[0]]
        if own.period != counts.period or (own.period.days >= 7 and not shared.isin(counts.dates).all()):
            raise InputError(
                f"The outcomes {first} (by {counts.period.name}, from {counts.dates[0]:%A %Y-%m-%d}) and {name} (by "
                f"{own.period.name}, from {own.dates[0]:%A %Y-%m-%d}) do not share their periods. Correct how their "
                "dates are read, or make one a predictor, or give each a study of its own."
            )


class _Tasks(NamedTuple):
    main: list[Task]
    backtest: list[Task]
    evaluation: list[Task]
    record: list[Task]


def _tasks(reported: Reported, study: Study, cutoffs: Cutoffs) -> _Tasks:
    """Return one outcome's tasks."""
    counts = reported.counts
    main, backtest = _main_tasks(study, counts.dates[-1]), _backtest_tasks(study, cutoffs)
    evaluation = _evaluation_tasks(study, study.evaluation.models, cutoffs.evaluation, cutoffs.reach)
    evaluation += _evaluation_tasks(study, [SEASONAL_REFERENCE], _after_a_season(counts, cutoffs), cutoffs.reach)
    if study.default_models and many_waves(counts):  # one curve is wrong there, and slow to fit
        if study.sampling.max_sweeps == Sampling.max_sweeps:
            main = [_within_budget(task, counts.values.size) for task in main]
        if study.backtest.test_days == "auto":
            backtest = [task for task in backtest if not MODELS[task.model].curve]
        if study.evaluation.dates == "auto":
            evaluation = [task for task in evaluation if not MODELS[task.model].curve]
    record = _evaluation_tasks(study, [study.forecast_model], cutoffs.record, cutoffs.reach)
    return _Tasks(main, backtest, evaluation, [task for task in record if task.keeps_samples])


def _after_a_season(counts: Counts, cutoffs: Cutoffs) -> list[pd.Timestamp]:
    """Return the dates on which a seasonal baseline has an earlier year to go by; none unless the data are seasonal."""
    dates = [date for date in cutoffs.evaluation if (date - counts.dates[0]).days > YEAR]
    return dates if dates and season_start(in_steps(counts)) else []


def _within_budget(task: Task, cells: int) -> Task:
    """Keep a curve's chains from lengthening for long. They may each have settled on another wave, for good."""
    if not MODELS[task.model].curve:
        return task
    return replace(task, sampling=replace(task.sampling, max_sweeps=min(task.sampling.max_sweeps, _BUDGET // cells)))


def _variants(study: Study, names: list[str]) -> list[Variant]:
    """Return each model, and each growth-curve model again with every further curve."""
    variants = []
    for name in names:
        model = MODELS[name]
        priors = Priors(**{key: getattr(study.priors, key) for key in model.priors})
        main_curve, *further_curves = study.curves if model.curve else CURVES[:1]
        main = Variant(name, name, main_curve, priors, study.sets[0] if study.sets and model.takes_covariates else None)
        variants += [main, *(replace(main, label=variant_label(name, curve), curve=curve) for curve in further_curves)]
    return variants


def _task(
    variant: Variant, study: Study, date: pd.Timestamp, sampling: Sampling, reach: int, clean_first: bool = False
) -> Task:
    if not MODELS[variant.model].curve:
        sampling = replace(sampling, sampler=Sampling.sampler)
    return Task(
        **vars(variant),
        date=f"{date:%Y-%m-%d}",
        clean_first=clean_first,
        sampling=sampling,
        seed=study.seed,
        reach=reach,
        weights=study.weights if MODELS[variant.model].borrows else None,
        keeps_samples=bool(reach) and study.has_sums_or_alerts and variant.label == study.forecast_model,
    )


def _main_tasks(study: Study, last_date: pd.Timestamp) -> list[Task]:
    """Return every variant on all the data, and the covariate model again with each further set."""
    variants = {variant.label: variant for variant in _variants(study, study.models)}
    for name, label in study.covariate_fits().items():
        variants[label] = replace(variants[str(study.covariate_model)], label=label, set=name)
    return [_task(variant, study, last_date, study.sampling, reach=0) for variant in variants.values()]


def _other_boxes(study: Study) -> list[Variant]:
    """Return the models whose prior is a box, with each other bound on the final size."""
    return [
        replace(variant, label=box_label(variant.model, factor), priors=replace(variant.priors, m1_size_factor=factor))
        for variant in _variants(study, study.models)
        if MODELS[variant.model].boxed and variant.label == variant.model
        for factor in study.backtest.m1_size_factors
    ]


def _backtest_tasks(study: Study, cutoffs: Cutoffs) -> list[Task]:
    """Return a task for each variant and cut-off. Only the paper's own comparison gets all the replicates."""
    settings, boxes, tasks = study.backtest, _other_boxes(study), []
    for variant in _variants(study, study.models) + boxes:
        replicates = settings.replicates
        if variant in boxes or not MODELS[variant.model].curve:
            replicates = min(replicates, settings.few_replicates)
        for date in cutoffs.backtest:
            task = _task(variant, study, date, settings.sampling, cutoffs.reach, settings.clean_first)
            tasks.append(replace(task, replicates=replicates))
    return tasks


def _evaluation_tasks(study: Study, models: list[str], dates: list[pd.Timestamp], reach: int) -> list[Task]:
    sampling = study.backtest.sampling
    return [_task(variant, study, date, sampling, reach) for variant in _variants(study, models) for date in dates]


class _Namer:
    """Names one outcome's tasks by their digests, and works out each date's data only once."""

    def __init__(self, outcome: str, reported: Reported, designs: Mapping[str, pd.DataFrame], study: Study) -> None:
        self.outcome, self.designs = outcome, designs
        self.inputs: dict[str, str] = {}  # the checksum of each named task's data
        self._cases = functools.lru_cache(_DATES_KEPT)(functools.partial(training_data, reported, study.selection))
        self._extras = functools.lru_cache(_DATES_KEPT)(functools.partial(known_extras, reported))

    def by_name(self, tasks: list[Task]) -> dict[str, Task]:
        """Return the tasks under their names."""
        own = (replace(task, outcome=self.outcome) for task in tasks)
        return {self._name(task): task for task in own}

    def _name(self, task: Task) -> str:
        date = pd.Timestamp(task.date)
        model = MODELS[task.model]
        extras = self._extras(date, task.weights).read_by(model) if model.forecaster else None
        inputs = inputs_checksum(self._cases(date, task.clean_first), self.designs.get(task.set or ""), extras)
        # The order of cleaning counts through the data that it gives. More replicates only add seeds.
        # Weights count by their content.
        settings = replace(task, clean_first=False, replicates=1, weights=None)
        name = f"{task.label}/{task.date}-{digest(settings, inputs, source_checksum(task.model))}"
        self.inputs[name] = inputs
        return name
