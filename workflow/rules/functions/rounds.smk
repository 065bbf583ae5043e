# A hub's files, and the rounds that its study's plan names.

from spreadcurves.hubs.config_files import read_rounds
from spreadcurves.hubs.folder import blended_files, model_files, output_folder, side_tables, submission_name
from spreadcurves.studies.rounds.plan import read_rounds_plan

ROUNDS = "results/{study}/rounds.json"
ROUND_SETTINGS = ("hub", "reading", "selection", "forecast_model", "weights", "sampling", "seed")
OUTPUT_FOLDERS = {"model-output", *(output_folder(study.hub.folder) for study in STUDIES.values() if study.hub)}


def hub_settings(wildcards):
    hub = STUDIES[wildcards.study].hub
    return [*sorted(Path(hub.folder, "hub-config").glob("*.json")), *side_tables(hub.folder)] if hub else []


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


def submitted_name(wildcards):
    if not (name := rounds_plan(wildcards).submitted):
        raise WorkflowError(f"The study `{wildcards.study}` has no `round` to submit. Set it to a date, or to next.")
    return name


def submitted_round(wildcards):
    hub, name = STUDIES[wildcards.study].hub, submitted_name(wildcards)
    return {
        "table": f"{stored_round(wildcards, name)}.csv",
        "notes": f"{stored_round(wildcards, name)}.txt",
        "metadata": f"results/{wildcards.study}/model-metadata/{hub.model_id}.yml",
        "blended": list(blended_files(hub, [name]).values()),
    }


def replayed_rounds(wildcards):
    return [f"{stored_round(wildcards, name)}.csv" for name in rounds_plan(wildcards).replayed]


def hub_forecasts(wildcards):
    hub, names = STUDIES[wildcards.study].hub, rounds_plan(wildcards).replayed
    return [*model_files(hub.folder, names), *blended_files(hub, names).values()]


def replays(wildcards):
    names = [name for name in CONFIG.own_studies if STUDIES[name].hub] or CONFIG.replays
    if not names:
        return "logs/needs/hub"
    return [f"results/{name}/figures/replay.png" for name in names]


def submission(name):
    """Which round is next is known only once the data have been read."""

    def path(wildcards):
        hub = STUDIES[name].hub
        one = read_rounds(hub.folder)[submitted_name(SimpleNamespace(study=name))]
        return f"results/{name}/{submission_name(hub, one)}"

    return path


def main_results(names):
    """A hub's study gives the file for its `round`, or the replay of its `rounds`; any other, its report."""
    hubs = {name: hub for name in names if (hub := STUDIES[name].hub) and (hub.round or hub.rounds)}
    files = [submission(name) for name, hub in hubs.items() if hub.round]
    files += [f"results/{name}/figures/replay.png" for name, hub in hubs.items() if hub.rounds]
    others = [name for name in names if name not in hubs]
    return [*files, reports(*others)] if others else files
