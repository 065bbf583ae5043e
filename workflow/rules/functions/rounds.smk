# A hub's files, and the rounds that its study's plan names.

from spreadcurves.hubs.folder import chosen_rounds, model_files, side_tables, submission_name
from spreadcurves.studies.rounds.plan import read_rounds_plan

ROUNDS = "results/{study}/rounds.json"
ROUND_SETTINGS = ("hub", "selection", "forecast_model", "weights", "sampling", "seed")


def hub_settings(wildcards):
    hub = STUDIES[wildcards.study].hub
    return [f"{hub.folder}/hub-config/tasks.json", *side_tables(hub.folder)] if hub else []


def rounds_plan(wildcards):
    return read_rounds_plan(checkpoints.plan_rounds.get(study=wildcards.study).output.plan)


def stored_round(wildcards, name):
    return f"results/{wildcards.study}/rounds/{name}-{rounds_plan(wildcards).digests[name]}"


def round_inputs(wildcards):
    """As for a fit, the name covers the data and the settings, so their changes rerun nothing."""
    rounds_plan(wildcards)
    paths = {"plan": [ROUNDS], "reported": DATA}
    return {name: [ancient(path.format(study=wildcards.study)) for path in own] for name, own in paths.items()}


def round_settings(wildcards, input):
    """Snakemake compares no parameter that is a function of `input`."""
    return settings(*ROUND_SETTINGS)(wildcards)


def submitted_round(wildcards):
    stem = stored_round(wildcards, STUDIES[wildcards.study].hub.round)
    return {"table": f"{stem}.csv", "notes": f"{stem}.txt"}


def replayed_rounds(wildcards):
    return [f"{stored_round(wildcards, name)}.csv" for name in rounds_plan(wildcards).replayed]


def hub_forecasts(wildcards):
    hub = STUDIES[wildcards.study].hub
    return model_files(hub.folder, list(chosen_rounds(hub)[1]))


def replays(wildcards):
    names = [name for name in CONFIG.own_studies if STUDIES[name].hub] or CONFIG.replays
    if not names:
        raise WorkflowError("`replay` needs a hub. Add --config hub=FOLDER.")
    return [f"results/{name}/figures/replay.png" for name in names]


def main_results(name):
    """A hub's study gives the file for its `round`, or the replay of its `rounds`; any other, its report."""
    hub = STUDIES[name].hub
    files = [submission_name(hub)] if hub and hub.round else []
    files += ["figures/replay.png"] if hub and hub.rounds else []
    return [f"results/{name}/{file}" for file in files] or reports(name)
