# Plan every fit under a digest of its data, settings and code, and run the main ones.


checkpoint plan_fits:
    input:
        reported=DATA,
        designs=designs,
        weights=own_weights,
        compiled=compiled_samplers,
        code=sorted({*library("plan_fits"), *MODEL_CODE}),
    output:
        plan=PLAN,
    log:
        "logs/{study}/plan_fits.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        study=settings(
            "selection",
            "models",
            "default_models",
            "covariate_model",
            "curves",
            "sets",
            "weights",
            "seed",
            "priors",
            "sampling",
            "backtest",
            "evaluation",
            "forecast_model",
            "forecast_only",
            "has_sums_or_alerts",
            "forecast_days",
        ),
    script:
        "../scripts/plan_fits.py"


rule compile_sampler:
    input:
        DATA[0],  # bad data should end the run before it waits for a compiler
        code=sorted(PACKAGE.glob("sampler/**/*.py")),
    output:
        "results/{study}/.compiled_{sampler}",
    log:
        "logs/{study}/compile_sampler_{sampler}.log",
    benchmark:
        "logs/{study}/compile_sampler_{sampler}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 1500 * attempt,
        runtime=lambda wildcards, attempt: 10 * attempt,
    script:
        "../scripts/compile_sampler.py"


rule fit_model:
    input:
        unpack(fit_inputs),
    output:
        "results/{study}/fits/store/{label}/{fit}.nc",
    log:
        "logs/{study}/fit_model/{label}/{fit}.log",
    benchmark:
        "logs/{study}/fit_model/{label}/{fit}.tsv"
    priority: 1
    conda:
        ENVIRONMENT
    threads: lambda wildcards: STUDIES[wildcards.study].sampling.chains
    resources:
        mem_mb=fit_cost("mem_mb"),
        runtime=fit_cost("runtime"),
    script:
        "../scripts/fit_model.py"


rule publish_fit:
    """Check the current fit, and copy it to the name that never changes."""
    input:
        stored_fit,
    output:
        "results/{study}/fits/{label}.nc",
    log:
        "logs/{study}/publish_fit/{label}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/publish_fit.py"
