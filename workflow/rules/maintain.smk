# Targets that look after the sampler and the stored fits.

from spreadcurves.settings import SAMPLERS

VALIDATED = [*SAMPLERS, *(name for name, model in MODELS.items() if model.waves)]


rule prune:
    """Delete the stored fits that their study's latest plan does not use, and superseded hub rounds."""
    log:
        "logs/prune.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        results="results",
    script:
        "../scripts/prune.py"


rule validate:
    """Test that the samplers keep the joint distribution of parameters and data, for every model and curve."""
    input:
        "results/validate/ranks.png",


rule build_ranks:
    input:
        code=library("build_ranks"),
    output:
        "results/validate/ranks_{sampler}.csv",
    log:
        "logs/build_ranks_{sampler}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(runtime=lambda wildcards, attempt: attempt * (10 + CONFIG.validation_replicates // 200)),
    params:
        replicates=CONFIG.validation_replicates,
    script:
        "../scripts/build_ranks.py"


rule plot_ranks:
    input:
        tables=expand("results/validate/ranks_{sampler}.csv", sampler=VALIDATED),
        code=library("plot_ranks"),
    output:
        report("results/validate/ranks.png", caption=caption("ranks"), category="validate"),
        "results/validate/ranks.pdf",
    log:
        "logs/plot_ranks.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    script:
        "../scripts/plot_ranks.py"


rule ask_for_setting:
    """Stop a target that lacks its data. An error in an input function would be printed with a traceback."""
    output:
        "logs/needs/{setting}",
    log:
        "logs/ask_for_setting_{setting}.log",
    wildcard_constraints:
        setting="cases|hub",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/ask_for_setting.py"
