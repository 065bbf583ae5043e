# From the raw files of past epidemics to the weights of `learned` and the prior of `wave`.


wildcard_constraints:
    epidemic="|".join(EPIDEMICS),
    without="|".join(["", *{f"_without_{epidemic.disease}" for epidemic in EPIDEMICS.values()}]),


if "learn" not in CONFIG.targets:  # a study of that name keeps it

    rule learn:
        """Train on every past epidemic. The result is what ships as models/learned/weights.npz."""
        input:
            "results/learn/weights.npz",


rule build_examples:
    input:
        raw=epidemic_files,
        code=library("build_examples"),
    output:
        "results/learn/examples/{epidemic}.npz",
    log:
        "logs/learn/build_examples_{epidemic}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        epidemic=lambda wildcards: EPIDEMICS[wildcards.epidemic],
        downloads=download(""),
    script:
        "../scripts/build_examples.py"


rule describe_waves:
    input:
        raw=epidemic_files,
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
        epidemic=lambda wildcards: EPIDEMICS[wildcards.epidemic],
        downloads=download(""),
    script:
        "../scripts/describe_waves.py"


rule train_networks:
    input:
        examples=training_files("examples/{epidemic}.npz"),
        code=library("train_networks"),
    output:
        "results/learn/networks{without}.npz",
    log:
        "logs/learn/train_networks{without}.log",
    benchmark:
        "logs/learn/train_networks{without}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 3000 * attempt,
        runtime=lambda wildcards, attempt: 30 * attempt,
    script:
        "../scripts/train_networks.py"


rule gather_weights:
    input:
        networks="results/learn/networks{without}.npz",
        waves=training_files("waves/{epidemic}.csv"),
        code=library("gather_weights"),
    output:
        "results/learn/weights{without}.npz",
    log:
        "logs/learn/gather_weights{without}.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/gather_weights.py"
