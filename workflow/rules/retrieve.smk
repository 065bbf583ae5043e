"""Downloads. All are local rules: a cluster's nodes often have no network."""


def indicators(study, covariate_set):
    """Return the indicators of a `rebuilt` or `live` set, each with whether it comes from a live service."""
    from spreadcurves.data.indicators import choose_indicators

    return plainly(choose_indicators, INDICATOR_TABLE, STUDIES[study], covariate_set)


def archives(wildcards):
    files = {file for row, live in indicators(wildcards.study, wildcards.set) if not live for file in row.files}
    for file in files - REGISTRY.keys():
        raise WorkflowError(f"{INDICATOR_TABLE} names {file}, which the registry lacks. Add it through `sources`.")
    return [tuple(REGISTRY[file]) for file in sorted(files)]


def live_indicator(wildcards):
    row = next(row for row, _ in indicators(wildcards.study, "live") if row.name == wildcards.indicator)
    return {"indicator": tuple(row), "address": SETTINGS["services"][row.provider]}


rule retrieve_source:
    output:
        download("{file}"),
    log:
        "logs/retrieve_source/{file}.log",
    wildcard_constraints:
        file="|".join(map(re.escape, REGISTRY)),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 4096  # all cores, so one at a time: without a network the run ends at the first message
    params:
        source=lambda wildcards: tuple(REGISTRY[wildcards.file]),
    script:
        "../scripts/retrieve_source.py"


rule retrieve_archives:
    """Any archive may be gone, so the output is the list of those that are. The files are a cache, kept by checksum."""
    input:
        raw_cases,  # the cases come first, since nothing can be done without them
    output:
        "results/{study}/data/missing_archives_{set}.csv",
    log:
        "logs/{study}/retrieve_archives_{set}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        sources=archives,
        folder=download("archives"),
        mirrors=SETTINGS["mirrors"],
    script:
        "../scripts/retrieve_archives.py"


rule retrieve_indicator:
    input:
        stations=STATION_TABLE,
    output:
        "results/{study}/data/live/{indicator}.json",
    log:
        "logs/{study}/retrieve_indicator/{indicator}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        request=live_indicator,
    script:
        "../scripts/retrieve_indicator.py"


rule mirror:
    """Gather every pinned download into resources/mirror, for machines without internet."""
    output:
        "resources/mirror/MANIFEST.csv",
    log:
        "logs/mirror.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        sources=[tuple(source) for source in REGISTRY.values()],
        downloads=download(""),
    script:
        "../scripts/mirror.py"


rule simulate_outbreak:
    input:
        code=library("simulate_outbreak"),
    output:
        raw="results/{study}/simulated/cases.csv",
        covariates="results/{study}/simulated/covariates.csv",
        truth="results/{study}/simulated/truth.csv",
    log:
        "logs/{study}/simulate_outbreak.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/simulate_outbreak.py"
