# From draws to tables.


rule build_summaries:
    input:
        fit=main_fit,
        code=library("build_summaries"),
    output:
        final_size=table("final_size"),
        flat_times=table("flat_times"),
        trajectories=table("trajectories"),
    log:
        "logs/{study}/build_summaries.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("levels", "gamma", "epsilon", "flat_time"),
    script:
        "../scripts/build_summaries.py"


rule describe_fits:
    input:
        fits=all_fits,
        code=library("describe_fits"),
    output:
        fits=table("fits"),
        notes=table("notes"),
    log:
        "logs/{study}/describe_fits.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        labels=fit_labels,
        study=settings(),
    script:
        "../scripts/describe_fits.py"


rule build_diagnostics:
    input:
        fits=all_fits,
        code=library("build_diagnostics"),
    output:
        diagnostics=table("diagnostics"),
        traces=table("traces"),
    log:
        "logs/{study}/build_diagnostics.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        labels=fit_labels,
        study=settings(),
    script:
        "../scripts/build_diagnostics.py"


rule build_coefficients:
    input:
        fits=covariate_fits,
        published=PUBLISHED,
        code=library("build_coefficients"),
    output:
        coefficients=table("covariates"),
        top=table("top_covariates"),
    log:
        "logs/{study}/build_coefficients.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("sets", "edition"),
    script:
        "../scripts/build_coefficients.py"


rule build_comparison:
    input:
        fit=main_fit,
        published=PUBLISHED,
        code=library("build_comparison"),
    output:
        table("comparison"),
    log:
        "logs/{study}/build_comparison.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("edition", "levels"),
    script:
        "../scripts/build_comparison.py"


rule build_audit:
    input:
        published="results/{study}/data/covariates_published.csv",
        rebuilt="results/{study}/data/covariates_rebuilt.csv",
        provenance="results/{study}/data/provenance_rebuilt.csv",
        filled="results/{study}/data/filled_rebuilt.csv",
        table=INDICATOR_TABLE,
        code=library("build_audit"),
    output:
        table("covariate_audit"),
    log:
        "logs/{study}/build_audit.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("indicators"),
    script:
        "../scripts/build_audit.py"


rule build_forecasts:
    input:
        fits=model_fits,
        code=library("build_forecasts"),
    output:
        fans=table("forecast"),
        hubverse=directory("results/{study}/hubverse"),
    log:
        "logs/{study}/build_forecasts.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("forecast_days", "outcome"),
    script:
        "../scripts/build_forecasts.py"


rule build_outlook:
    input:
        fits=model_fits,
        code=library("build_outlook"),
    output:
        outlook=table("outlook"),
        outlook_paths=table("outlook_paths"),
    log:
        "logs/{study}/build_outlook.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        labels=fit_labels,
        study=settings("outlook", "gamma", "levels"),
    script:
        "../scripts/build_outlook.py"


rule build_hindsight:
    input:
        fits=contrasted_fits,
        later=lambda wildcards: download(STUDIES[wildcards.study].hindsight),
        outlook="results/{study}/tables/outlook.csv",
        code=library("build_hindsight"),
    output:
        forecast=table("hindsight"),
        outlook=table("outlook_hindsight"),
    log:
        "logs/{study}/build_hindsight.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("reading", "gamma"),
    script:
        "../scripts/build_hindsight.py"


rule build_wave_sizes:
    input:
        fits=lambda wildcards: [wave_fit(wildcards), main_fit(wildcards)],
        code=library("build_wave_sizes"),
    output:
        table("wave_sizes"),
    log:
        "logs/{study}/build_wave_sizes.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("gamma"),
    script:
        "../scripts/build_wave_sizes.py"


rule build_wave_coefficients:
    input:
        fit=wave_fit,
        published=PUBLISHED,
        code=library("build_wave_coefficients"),
    output:
        coefficients=table("wave_covariates"),
        top=table("wave_top_covariates"),
        power=table("wave_power"),
    log:
        "logs/{study}/build_wave_coefficients.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("sets", "edition"),
    script:
        "../scripts/build_wave_coefficients.py"


rule build_wave_predictors:
    input:
        fit=wave_fit,
        code=library("build_wave_predictors"),
    output:
        table("wave_predictors"),
    log:
        "logs/{study}/build_wave_predictors.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/build_wave_predictors.py"
