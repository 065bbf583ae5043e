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


def shown(wildcards):
    """Return the tables and figures that apply to a study, given its plan."""
    folder = f"results/{wildcards.study}"
    files = results_shown(STUDIES[wildcards.study], plan(wildcards))
    return {kind: [f"{folder}/{path}" for path in paths] for kind, paths in files.items()}


def credits(wildcards):
    study = STUDIES[wildcards.study]
    files = [study.source, study.hindsight, AUTHORS_MATRIX if "published" in study.sets else None]
    for name in {"rebuilt", "live"} & set(study.sets):
        files += [file for row, live in indicators(wildcards.study, name) if not live for file in row.files]
    return [REGISTRY[file]._asdict() for file in sorted(set(files) & REGISTRY.keys())]
