# A study's plan, the fits that it names, and what they cost.

import functools
from types import SimpleNamespace

from spreadcurves.studies.fits import store
from spreadcurves.studies.fits.plan import read_plan


@functools.cache
def _read_plan(path, modified):
    return read_plan(path)


def cached_plan(path):
    return _read_plan(str(path), os.stat(path).st_mtime_ns)


@functools.cache
def say_how_to_plan():
    print(
        "This dry run lacks the fits, which are named once the data have been read. To see them and their cost, run "
        "the same command with `--until plan_fits` in place of the dry run, and then the dry run again.",
        file=sys.stderr,
    )


def plan(wildcards):
    """Return the study's plan; until the checkpoint has made it, Snakemake puts the caller off."""
    INTERNALS.refuse_batch_in_plain_run()
    if INTERNALS.dry_run and not os.path.exists(PLAN.format(study=wildcards.study)):
        say_how_to_plan()
    return cached_plan(checkpoints.plan_fits.get(study=wildcards.study).output.plan)


def planned_study(wildcards):
    """Return the study as it was planned. A job on a cluster is not told that the run's target is `forecast`."""
    study = STUDIES[wildcards.study]
    return study.for_forecast() if plan(wildcards).forecast_only else study


def compiled_samplers(wildcards):
    return [f"results/{wildcards.study}/.compiled_{name}" for name in STUDIES[wildcards.study].kernels()]


def fit_inputs(wildcards):
    """A fit's name already covers its data, so these inputs are ancient: their changes rerun nothing.

    Only files made before the checkpoint ends may be ancient. Snakemake overlooks every job below an
    ancient input whose own job has yet to run.
    """
    task = plan(wildcards).tasks[f"{wildcards.label}/{wildcards.fit}"]
    paths = {"plan": PLAN, "regions": REGIONS}
    if task.set:
        paths["design"] = f"results/{{study}}/data/design_{task.set}.csv"
    inputs = {name: ancient(path.format(study=wildcards.study)) for name, path in paths.items()}
    return inputs | {"reported": [ancient(path.format(study=wildcards.study)) for path in DATA]}


def fit_cost(resource):
    """Return a fit job's memory or run time, which grows with its data and with each attempt."""

    def amount(wildcards, input, attempt):
        replicates = int(wildcards.get("last", 1)) - int(wildcards.get("first", 1)) + 1
        return attempt * store.cost(cached_plan(input.plan), f"{wildcards.label}/{wildcards.fit}", replicates)[resource]

    return amount


def batches(purpose):
    """Return the forecast files of a study's `backtest`, `evaluation` or `record`."""

    def paths(wildcards):
        planned, folder = plan(wildcards), f"results/{wildcards.study}"
        per_job, wanted = CONFIG.replicates_per_job, None if purpose == "backtest" else 1
        covers = (
            store.batch_files(folder, name, planned.tasks[name].replicates, per_job)
            for name in getattr(planned, purpose)
        )
        return [path for cover in covers for path in cover[:wanted]]  # the others need only replicate 1

    return paths


def share_of_fits(names, batch):
    """Return a batch's share of the studies' forecast files. Dealt in turn, the shares cost about the same."""
    studies = [SimpleNamespace(study=name) for name in names]
    purposes = "backtest", "evaluation", "record"
    files = {path for study in studies for purpose in purposes for path in batches(purpose)(study)}
    return sorted(files)[batch.number - 1 :: batch.parts]


def stored_fit(wildcards):
    return f"results/{wildcards.study}/fits/store/{plan(wildcards).fits[wildcards.label]}.nc"


def fit_file(wildcards, label):
    return f"results/{wildcards.study}/fits/{label}.nc"


def main_fit(wildcards):
    return fit_file(wildcards, STUDIES[wildcards.study].main_model)


def wave_fit(wildcards):
    return fit_file(wildcards, STUDIES[wildcards.study].wave_model)


def all_fits(wildcards):
    return [fit_file(wildcards, label) for label in plan(wildcards).fits]


def fit_labels(wildcards):
    """Return the label and the outcome of each file in the folder `fits`."""
    planned = plan(wildcards)
    return {public: (planned.tasks[name].label, planned.tasks[name].outcome) for public, name in planned.fits.items()}


def model_fits(wildcards):
    """Return each model's fit to each outcome, with the forecast model's first."""
    study = planned_study(wildcards)
    models = dict.fromkeys([study.forecast_model, *study.models])
    return [fit_file(wildcards, name) for model in models for name in plan(wildcards).fits_of(model)]


def covariate_fits(wildcards):
    return [fit_file(wildcards, label) for label in STUDIES[wildcards.study].covariate_fits().values()]


def contrasted_fits(wildcards):
    study = STUDIES[wildcards.study]
    return [fit_file(wildcards, model) for model in study.models if model in (study.main_model, study.forecast_model)]
