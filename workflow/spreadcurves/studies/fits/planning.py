"""List a study's fits, each named by a digest of all that decides its result.

A fit whose name is on disk is never run again; one whose data, settings or code changed gets a new name.
"""

import functools
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...cases.checks.single_wave import many_waves
from ...models.labels import box_label, variant_label
from ...models.registry import MODELS
from ...settings import CURVES, Priors, Sampling
from ..data.fit_inputs import inputs_checksum
from ..data.known_data import Reported, known_extras, training_data
from ..source_files import digest, source_checksum
from ..study import Study
from .cutoffs import Cutoffs, choose_cutoffs
from .plan import Plan, Task, Variant

_BUDGET = 500_000_000  # sweeps x regions x dates: about 15 CPU seconds
_DATES_KEPT = 32  # whose data stay in memory while tasks are named


def make_plan(reported: Reported, designs: Mapping[str, pd.DataFrame], study: Study) -> Plan:
    """Return the main fits, the backtest and the evaluation. The last two share a task where they can."""
    cutoffs, namer = choose_cutoffs(reported, study), _Namer(reported, designs, study)
    values = reported.counts.values
    main_tasks = _main_tasks(study, values.index[-1])
    backtest_tasks, evaluation_tasks = _backtest_tasks(study, cutoffs), _evaluation_tasks(study, cutoffs)
    if study.default_models and many_waves(reported.counts):  # one curve is wrong there, and slow to fit
        if study.sampling.max_sweeps == Sampling.max_sweeps:
            main_tasks = [_within_budget(task, values.size) for task in main_tasks]
        if study.backtest.test_days == "auto":
            backtest_tasks = [task for task in backtest_tasks if not MODELS[task.model].curve]
        if study.evaluation.dates == "auto":
            evaluation_tasks = [task for task in evaluation_tasks if not MODELS[task.model].curve]
    main, backtest, evaluation = map(namer.by_name, (main_tasks, backtest_tasks, evaluation_tasks))
    return Plan(
        tasks=main | evaluation | backtest,  # a shared task runs the backtest's replicates
        fits={task.label: name for name, task in main.items()},
        backtest=list(backtest),
        evaluation=list(evaluation),
        horizons=cutoffs.horizons,
        selection=study.selection,
        cells=values.size,
        regions=values.shape[1],
        covariates=max((design.shape[1] for design in designs.values()), default=0),
        inputs=namer.inputs,
    )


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


def _evaluation_tasks(study: Study, cutoffs: Cutoffs) -> list[Task]:
    return [
        _task(variant, study, date, study.backtest.sampling, cutoffs.reach)
        for variant in _variants(study, study.evaluation.models)
        for date in cutoffs.evaluation
    ]


class _Namer:
    """Names tasks by their digests, and works out each date's data only once."""

    def __init__(self, reported: Reported, designs: Mapping[str, pd.DataFrame], study: Study) -> None:
        self.designs = designs
        self.inputs: dict[str, str] = {}  # the checksum of each named task's data
        self._cases = functools.lru_cache(_DATES_KEPT)(functools.partial(training_data, reported, study.selection))
        self._extras = functools.lru_cache(_DATES_KEPT)(functools.partial(known_extras, reported))

    def by_name(self, tasks: list[Task]) -> dict[str, Task]:
        """Return the tasks under their names."""
        return {self._name(task): task for task in tasks}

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
