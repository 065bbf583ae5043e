# The past epidemics that the models learn from, and the sets that `evaluate` scores them on.

from spreadcurves.models.registry import MODELS
from spreadcurves.training.epidemics import read_epidemics
from spreadcurves.evaluation.outlook_sets import read_outlook_sets

EPIDEMICS = read_epidemics(ROOT / "resources/epidemics.yaml")
OUTLOOK_SETS = {
    name: spec
    for name, spec in read_outlook_sets(ROOT / "resources/outlooks.yaml").items()
    if spec.epidemic or spec.study in CONFIG.replays
}


def files_of(name):
    return [download(file) for file in (EPIDEMICS[name].source, EPIDEMICS[name].population) if file]


def epidemic_files(wildcards):
    return files_of(wildcards.epidemic)


def training_files(pattern):
    """Return one file for each epidemic that is trained on, but for those of the disease that is left out."""

    def paths(wildcards):
        left_out = wildcards.without.removeprefix("_without_")
        names = [name for name, epidemic in EPIDEMICS.items() if epidemic.examples and epidemic.disease != left_out]
        return expand(f"results/learn/{pattern}", epidemic=names)

    return paths


def held_out(name):
    """Return an epidemic's files, and the weights that never saw its disease."""
    return {"raw": files_of(name), "weights": f"results/learn/weights_without_{EPIDEMICS[name].disease}.npz"}


def outlook_data(wildcards):
    spec = OUTLOOK_SETS[wildcards.outlook]
    return held_out(spec.epidemic) if spec.epidemic else {"reported": expand(DATA, study=spec.study)}


def scored_outlooks(wildcards):
    ours = [name for name, model in MODELS.items() if model.borrows]
    return [
        f"results/evaluate/outlooks/{name}/{model}.csv"
        for name, spec in OUTLOOK_SETS.items()
        for model in (spec.rival, *ours)
    ]


def evaluated_skill(wildcards):
    """Return the studies' tables that one table of results/evaluate gathers."""
    rolling = ["evaluate_countries", "evaluate_states", "evaluate_italy", "plos2020"]
    held = [f"held_out_{name}" for name in ("countries", "states", "italy", "ebola")]
    names, table = {
        "summary": (rolling, "skill"),
        "summary_held_out": ([*held, "ebola"], "skill"),
        "summary_new": ([*rolling, *held, "ebola"], "skill_new"),
        "replays": (CONFIG.replays, "replay"),
    }[wildcards.gathered]
    return [f"results/{name}/tables/{table}.csv" for name in names]


def evidence(wildcards):
    tables = [
        "summary",
        "summary_held_out",
        "summary_new",
        "diseases",
        "outlooks",
        *(["replays"] if CONFIG.replays else []),
    ]
    return [f"results/evaluate/{name}.csv" for name in tables] + [
        f"results/{name}/figures/replay.png" for name in CONFIG.replays
    ]
