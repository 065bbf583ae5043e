"""The page that gathers a study's results, and what a run says when it ends."""

from spreadcurves.contents import study_contents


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


rule build_report:
    input:
        unpack(contents),
        raw=raw_cases,
        captions=sorted(ROOT.glob("workflow/report/*.rst")),
        code=[*library("build_report"), *sorted(PACKAGE.glob("page/*.*"))],
    output:
        page="results/{study}/report.html",
        attention="results/{study}/attention.txt",
    log:
        "logs/{study}/build_report.log",
    conda:
        ENVIRONMENT
    params:
        study=lambda wildcards: STUDIES[wildcards.study],
        credits=credits,
    script:
        "../scripts/build_report.py"


onsuccess:
    for folder in filter(lambda folder: Path(folder, "attention.txt").exists(), REQUESTED.values()):
        print(f"\nReport: {folder}/report.html", file=sys.stderr)
        for line in Path(folder, "attention.txt").read_text(encoding="utf-8").splitlines():
            print(f"  Needs attention: {line}", file=sys.stderr)
