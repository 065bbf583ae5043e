# The raw files and services that a study's cases and covariates come from.

from spreadcurves.hubs.settings import Hub
from spreadcurves.studies.study import SIMULATED


def download(file):
    return f"resources/downloads/{file}"


def raw_file(name):
    study = STUDIES[name]
    if study.source in SIMULATED:
        return f"results/{name}/simulated/{SIMULATED[study.source]}"
    return study.cases or download(study.source)


def raw_cases(wildcards):
    return raw_file(wildcards.study)


def other_files(name):
    return [file.path for file in STUDIES[name].other_files()]


def preparing(wildcards):
    """Of a hub, only the folder and the targets bear on how its data are read."""
    study = STUDIES[wildcards.study]
    hub = study.hub and Hub(study.hub.folder, study.hub.targets, study.hub.all_targets, None, {}, "", None, [])
    fields = settings("reading", "selection", "population", "history", "predictors", "maximum", "outcomes")(wildcards)
    return fields | {"hub": hub, "fewest_dates": study.fewest_dates}


def own_weights(wildcards):
    return STUDIES[wildcards.study].weights or []


def indicators(study, covariate_set):
    """Return the indicators of a `rebuilt` or `live` set, each with whether it comes from a live service."""
    from spreadcurves.covariates.indicators import choose_indicators

    own = STUDIES[study]
    return choose_indicators(INDICATOR_TABLE, covariate_set, own.indicators, own.indicator_years, own.temperature)


def archives(wildcards):
    files = {file for row, live in indicators(wildcards.study, wildcards.set) if not live for file in row.files}
    return [tuple(REGISTRY[file]) for file in sorted(files)]


def live_indicator(wildcards):
    row = next(row for row, _ in indicators(wildcards.study, "live") if row.name == wildcards.indicator)
    return {"indicator": tuple(row), "address": CONFIG.services[row.provider]}


def covariate_sources(wildcards):
    folder = f"results/{wildcards.study}"
    if wildcards.set == "own":
        return {"file": STUDIES[wildcards.study].covariates}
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
    return [f"results/{wildcards.study}/data/design_{name}.csv" for name in STUDIES[wildcards.study].sets]
