# From the raw files of past epidemics to the network's weights and the prior of `wave`.


wildcard_constraints:
    epidemic="|".join(EPIDEMICS),
    source="|".join(SOURCES),
    without=r"(_without_[a-z_]+)?",
    seed=r"\d+",


if "learn" not in CONFIG.targets:  # a study of that name keeps it

    rule learn:
        """Train on every past epidemic. The result is what ships as models/learned/weights.npz."""
        input:
            "results/learn/weights.npz",


rule build_examples:
    input:
        raw=lambda wildcards: files_of(wildcards.source),
        code=library("build_examples"),
    output:
        "results/learn/examples/{source}.npz",
    log:
        "logs/learn/build_examples_{source}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        source=lambda wildcards: SOURCES[wildcards.source],
        downloads=download(""),
    script:
        "../scripts/build_examples.py"


rule describe_waves:
    input:
        raw=lambda wildcards: files_of(wildcards.epidemic),
        code=library("describe_waves"),
    output:
        "results/learn/waves/{epidemic}.csv",
    log:
        "logs/learn/describe_waves_{epidemic}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        source=lambda wildcards: SOURCES[wildcards.epidemic],
        downloads=download(""),
    script:
        "../scripts/describe_waves.py"


rule train_network:
    """The test sources give only the validation loss, which is logged and decides nothing."""
    input:
        examples=lambda wildcards: examples_of(training_sources(wildcards)),
        validation=examples_of(TEST_SOURCES),
        code=library("train_network"),
    output:
        network="results/learn/networks/{seed}{without}.npz",
        losses="results/learn/networks/{seed}{without}.csv",
    log:
        "logs/learn/train_network_{seed}{without}.log",
    benchmark:
        "logs/learn/train_network_{seed}{without}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 4000 * attempt,
        runtime=lambda wildcards, attempt: 30 * attempt,
    params:
        without=left_out,
        updates=UPDATES,
    script:
        "../scripts/train_network.py"


rule gather_weights:
    input:
        networks=networks_of,
        waves=waves_of,
        code=library("gather_weights"),
    output:
        "results/learn/weights{without}.npz",
    log:
        "logs/learn/gather_weights{without}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        sources=training_sources,
        without=left_out,
    script:
        "../scripts/gather_weights.py"
