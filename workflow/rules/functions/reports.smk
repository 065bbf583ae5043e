# Which reports a target asks for, and what goes into each.

from spreadcurves.page.results_shown import results_shown

REQUESTED = {}  # the folders of the studies that this run was asked for, in order


def reports(*names):
    def paths(wildcards):
        batch = INTERNALS.take_over_batch()
        if batch and batch.number < batch.parts:
            return share_of_fits(names, batch)
        REQUESTED.update({name: f"results/{name}" for name in names})
        return [f"results/{name}/report.html" for name in names]

    return paths


def forecasts(wildcards):
    """Narrow the user's studies to their forecast, for this run, and return their reports."""
    if not CONFIG.own_studies:
        return "logs/needs/cases"
    STUDIES.update({name: STUDIES[name].for_forecast() for name in CONFIG.own_studies})
    os.environ.update(SPREADCURVES_FORECAST_ONLY="1")  # the process that jobs are forked from then imports less
    return reports(*CONFIG.own_studies)(wildcards)


def shown(wildcards):
    """Return the tables and figures that apply to a study, given its plan."""
    folder = f"results/{wildcards.study}"
    files = results_shown(planned_study(wildcards), plan(wildcards))
    return {kind: [f"{folder}/{path}" for path in paths] for kind, paths in files.items()}


def credits(wildcards):
    study = planned_study(wildcards)
    files = [study.source, study.hindsight, AUTHORS_MATRIX if "published" in study.sets else None]
    for name in {"rebuilt", "live"} & set(study.sets):
        files += [file for row, live in indicators(wildcards.study, name) if not live for file in row.files]
    return [REGISTRY[file]._asdict() for file in sorted(set(files) & REGISTRY.keys())]
