# The page that gathers a study's results, and what a run says when it ends.


rule build_report:
    input:
        unpack(shown),
        account=ACCOUNT,
        map=lambda wildcards: STUDIES[wildcards.study].map or [],
        captions=sorted(ROOT.glob("workflow/report/*.rst")),
        code=[
            *library("build_report"),
            *sorted(PACKAGE.glob("page/page.*")),
            *sorted(PACKAGE.glob("page/scripts/*.js")),
        ],
    output:
        page="results/{study}/report.html",
        attention="results/{study}/attention.txt",
    log:
        "logs/{study}/build_report.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=lambda wildcards: vars(planned_study(wildcards)),
        checksum=own_checksum("map"),
        credits=credits,
    script:
        "../scripts/build_report.py"


onsuccess:
    for folder in filter(lambda folder: Path(folder, "attention.txt").exists(), REQUESTED.values()):
        print(f"\nReport: {folder}/report.html", file=sys.stderr)
        for line in Path(folder, "attention.txt").read_text(encoding="utf-8").splitlines():
            print(f"  Needs attention: {line}", file=sys.stderr)
