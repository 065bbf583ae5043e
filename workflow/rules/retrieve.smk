# Downloads. All are local rules: a cluster's nodes often have no network.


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
        mirrors=CONFIG.mirrors,
    script:
        "../scripts/retrieve_archives.py"


rule retrieve_indicator:
    input:
        stations=STATION_TABLE,
    output:
        "results/{study}/data/live/{indicator}.json",
    log:
        "logs/{study}/retrieve_indicator/{indicator}.log",
    priority: 2  # a service that fails should stop the run before its fits, not after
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
        seasons="results/{study}/simulated/seasons.csv",
        reports="results/{study}/simulated/reports.csv",
        population="results/{study}/simulated/population.csv",
        map="results/{study}/simulated/map.geojson",
    log:
        "logs/{study}/simulate_outbreak.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/simulate_outbreak.py"
