# The functions that rules use to name their inputs, outputs, parameters and resources.

import functools
import json

from spreadcurves import store
from spreadcurves.contents import study_contents
from spreadcurves.files import sha256
from spreadcurves.model_sources import PACKAGE, library_files, model_sources
from spreadcurves.settings import GROWTH_MODELS, MODELS
from spreadcurves.studies import NAMED_SETS

READING = ("region", "date", "value", "counts", "date_order", "decimal", "duplicates", "encoding", "sheet", "rename")
REQUESTED = {}  # the folders of the studies that this run was asked for, in order


def reports(*names):
    def paths(wildcards):
        REQUESTED.update({name: f"results/{name}" for name in names})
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


def own_checksum(key):
    """Rerun on new bytes in a user's file even when it keeps an old date, as a download or `cp -p` leaves it."""

    def checksum(wildcards):
        path = STUDIES[wildcards.study][key]
        return sha256(path) if STANDALONE and path and path not in NAMED_SETS else None

    return checksum


def caption(name):
    return str(ROOT / "workflow/report" / f"{name}.rst")


def result(path, name):
    kind = "Figures" if path.endswith("png") else "Tables"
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
        per_job, wanted = SETTINGS["replicates_per_job"], 1 if purpose == "evaluation" else None
        covers = (
            store.batch_files(folder, name, planned["tasks"][name]["replicates"], per_job) for name in planned[purpose]
        )
        return [path for cover in covers for path in cover[:wanted]]  # the evaluation needs only replicate 1

    return paths


def fit_cost(resource):
    """Return a fit job's memory or run time, which grows with its data and with each attempt."""

    def amount(wildcards, input, attempt):
        replicates = int(wildcards.get("last", 1)) - int(wildcards.get("first", 1)) + 1
        return attempt * store.cost(read_plan(input.plan), f"{wildcards.label}/{wildcards.fit}", replicates)[resource]

    return amount


def indicators(study, covariate_set):
    """Return the indicators of a `rebuilt` or `live` set, each with whether it comes from a live service."""
    from spreadcurves.data.indicators import choose_indicators

    return choose_indicators(INDICATOR_TABLE, STUDIES[study], covariate_set)


def archives(wildcards):
    files = {file for row, live in indicators(wildcards.study, wildcards.set) if not live for file in row.files}
    return [tuple(REGISTRY[file]) for file in sorted(files)]


def live_indicator(wildcards):
    row = next(row for row, _ in indicators(wildcards.study, "live") if row.name == wildcards.indicator)
    return {"indicator": tuple(row), "address": SETTINGS["services"][row.provider]}


def reading(wildcards):
    return {key: STUDIES[wildcards.study][key] for key in READING}


def covariate_sources(wildcards):
    folder = f"results/{wildcards.study}"
    if wildcards.set == "own":
        return {"file": STUDIES[wildcards.study]["covariates"]}
    if wildcards.set == "simulated":
        return {"file": f"{folder}/simulated/covariates.csv"}
    if wildcards.set == "published":
        return {"matrix": download(AUTHORS_MATRIX)}
    replies = [
        f"{folder}/data/live/{row.name}.json" for row, live in indicators(wildcards.study, wildcards.set) if live
    ]
    return {
        "table": INDICATOR_TABLE,
        "missing": f"{folder}/data/missing_archives_{wildcards.set}.csv",
        "replies": replies,
    }


def designs(wildcards):
    return [f"results/{wildcards.study}/data/design_{name}.csv" for name in STUDIES[wildcards.study]["sets"]]


def compiled_samplers(wildcards):
    study = STUDIES[wildcards.study]
    models = {*study["models"], *study["evaluation"]["models"]}
    samplers = (
        {study["sampling"]["sampler"], study["backtest"]["sampling"]["sampler"]} if models & {*GROWTH_MODELS} else set()
    )
    return [f"results/{wildcards.study}/.compiled_{name}" for name in sorted(samplers | models & {"dynamic"})]


def stored_fit(wildcards):
    return f"results/{wildcards.study}/fits/store/{plan(wildcards)['fits'][wildcards.label]}.nc"


def all_fits(wildcards):
    return [fit_file(wildcards, label) for label in plan(wildcards)["fits"]]


def model_fits(wildcards):
    return [fit_file(wildcards, model) for model in STUDIES[wildcards.study]["models"]]


def covariate_fits(wildcards):
    others = STUDIES[wildcards.study]["sets"][1:]
    return [fit_file(wildcards, label) for label in ("M3", *(f"M3_{name}" for name in others))]


def contrasted_fits(wildcards):
    study = STUDIES[wildcards.study]
    return [fit_file(wildcards, model) for model in study["models"] if model in (study["main_model"], "dynamic")]


def figure_folder(name):
    return report(
        directory(f"results/{{study}}/figures/{name}"),
        patterns=["{name}.png"],
        caption=caption(name),
        category="{study}",
        subcategory="Figures",
        labels={"result": f"{name}: {{name}}"},
    )


def contents(wildcards):
    """Return the tables and figures that apply to a study, given its plan."""
    folder = f"results/{wildcards.study}"
    files = study_contents(STUDIES[wildcards.study], plan(wildcards))
    return {kind: [f"{folder}/{path}" for path in paths] for kind, paths in files.items()}


def credits(wildcards):
    study = STUDIES[wildcards.study]
    files = [study["source"], study["hindsight"], AUTHORS_MATRIX if "published" in study["sets"] else None]
    for name in {"rebuilt", "live"} & set(study["sets"]):
        files += [file for row, live in indicators(wildcards.study, name) if not live for file in row.files]
    return [REGISTRY[file]._asdict() for file in sorted(set(files) & REGISTRY.keys())]
