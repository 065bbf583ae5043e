"""The settings, and the functions that rules use to name their inputs, outputs and resources."""

import functools
import json
import os
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
if (ROOT / "workflow/spreadcurves").is_dir():  # a checkout uses its own library, in jobs too
    sys.path.insert(0, str(ROOT / "workflow"))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [sys.path[0], os.environ.get("PYTHONPATH")]))

from spreadcurves import store
from spreadcurves.data.registry import read_registry
from spreadcurves.errors import InputError
from spreadcurves.model_sources import PACKAGE, library_files, model_sources
from spreadcurves.settings import GROWTH_MODELS, MODELS
from spreadcurves.studies import load_settings, require_inputs

RESERVED = ("all", "editions", "evaluate", "mirror", "prune", "validate")
ENVIRONMENT = str(ROOT / "envs/environment.yaml")
REPORTED = "results/{study}/data/reported.csv"
CASES = "results/{study}/data/cases.csv"
PLAN = "results/{study}/plan.json"
AUTHORS_MATRIX = "authors/design_matrix.RData"
REQUESTED = {}  # the studies that this run was asked for, in order


def plainly(function, *arguments):
    """Call the library, and let Snakemake show an InputError as a message without a traceback."""
    try:
        return function(*arguments)
    except InputError as error:
        message = str(error)
    raise WorkflowError(message)


# When another workflow imports this one, the command line's config files are that workflow's.
STANDALONE = Path(workflow.main_snakefile).resolve().parent == ROOT
SETTINGS = plainly(load_settings, ROOT, config, workflow.overwrite_configfiles if STANDALONE else [])
STUDIES = SETTINGS["studies"]
REGISTRY = plainly(read_registry, ROOT / "resources/sources.tsv", *filter(None, [SETTINGS["sources"]]))
INDICATOR_TABLE = SETTINGS["indicator_table"] or str(ROOT / "resources/indicators.tsv")
STATION_TABLE = SETTINGS["station_table"] or str(ROOT / "resources/stations.tsv")
PUBLISHED = str(ROOT / "resources/published.csv")
# Scripts read these two from the config, not from params: where a file came from is no reason to fetch it again.
config.update({key: SETTINGS[key] for key in ("mirrors", "offline")})


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    label=r"\w[\w.+]*",
    set=r"[a-z]+",
    fit=r"[\d-]+-[0-9a-f]+",


def study_targets():
    """Return the studies that get a target of their name; one from --config cases=FILE is `all` already."""
    names = [name for name in STUDIES if name != SETTINGS["default_study"] or name == "plos2020"]
    for name in set(names) & set(RESERVED):
        raise WorkflowError(f"A study cannot be called `{name}`, which is a built-in target. Rename it.")
    return names


def reports(*names):
    def paths(wildcards):
        for name in names:
            plainly(require_inputs, name, STUDIES[name], REGISTRY)
            REQUESTED[name] = f"results/{name}"
        return [f"results/{name}/report.html" for name in names]

    return paths


def settings(*keys):
    """Pass a rule only the study's settings that it uses, so that no other change reruns it."""
    return lambda wildcards: {key: STUDIES[wildcards.study][key] for key in (*keys, "simulated")}


def library(script):
    """Return the library files that a script imports, so that a change to them, and to no others, reruns it."""
    return library_files(ROOT / "workflow/scripts" / f"{script}.py")


def raw_cases(wildcards):
    study = STUDIES[wildcards.study]
    if study["source"] == "simulated":
        return f"results/{wildcards.study}/simulated/cases.csv"
    return study["cases"] or download(study["source"])


def caption(name):
    return str(ROOT / "workflow/report" / f"{name}.rst")


def result(path, name):
    kind = "Figures" if "/figures/" in path else "Tables"
    return report(path, caption=caption(name), category="{study}", subcategory=kind, labels={"result": name})


def table(name):
    return result(f"results/{{study}}/tables/{name}.csv", name)


def figure(name):
    stem = f"results/{{study}}/figures/{name}"
    return [result(f"{stem}.png", name), f"{stem}.pdf"]


def download(file):
    return f"resources/downloads/{file}"


@functools.cache
def _read_plan(path, modified):
    return json.loads(Path(path).read_bytes())


def read_plan(path):
    return _read_plan(str(path), os.stat(path).st_mtime_ns)


def plan(wildcards):
    """Return the study's plan; until the checkpoint has made it, Snakemake puts the caller off."""
    return read_plan(checkpoints.plan_fits.get(study=wildcards.study).output.plan)


def fit_file(wildcards, label):
    return f"results/{wildcards.study}/fits/{label}.nc"


def main_fit(wildcards):
    return fit_file(wildcards, STUDIES[wildcards.study]["main_model"])


def fit_inputs(wildcards):
    """A fit's name already covers its data, so these inputs are ancient: their changes rerun nothing.

    Only files made before the checkpoint ends may be ancient. Snakemake overlooks every job below an
    ancient input whose own job has yet to run.
    """
    task = plan(wildcards)["tasks"][f"{wildcards.label}/{wildcards.fit}"]
    paths = {"plan": PLAN, "reported": REPORTED}
    if task["set"]:
        paths["design"] = f"results/{{study}}/data/design_{task['set']}.csv"
    return {name: ancient(path.format(study=wildcards.study)) for name, path in paths.items()}


def batches(purpose):
    """Return the forecast files of a study's `backtest` or `evaluation`."""

    def paths(wildcards):
        planned, folder = plan(wildcards), f"results/{wildcards.study}"
        counts = {name: planned["tasks"][name]["replicates"] for name in planned[purpose]}
        if purpose == "evaluation":
            counts = dict.fromkeys(counts, 1)
        per_job = SETTINGS["replicates_per_job"]
        return [path for name, count in counts.items() for path in store.batch_files(folder, name, count, per_job)]

    return paths


def fit_cost(resource):
    """Return a fit job's memory or run time, which grows with its data and with each attempt."""

    def amount(wildcards, input, attempt):
        replicates = int(wildcards.get("last", 1)) - int(wildcards.get("first", 1)) + 1
        return attempt * store.cost(read_plan(input.plan), f"{wildcards.label}/{wildcards.fit}", replicates)[resource]

    return amount
