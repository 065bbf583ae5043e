# Figures of the covariates and their coefficients, each as PNG and PDF.


rule plot_coefficients:
    input:
        table="results/{study}/tables/covariates.csv",
        code=library("plot_coefficients"),
    output:
        coefficients=figure("coefficients"),
    log:
        "logs/{study}/plot_coefficients.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/plot_coefficients.py"


rule plot_audit:
    input:
        table="results/{study}/tables/covariate_audit.csv",
        code=library("plot_audit"),
    output:
        audit=figure("audit"),
    log:
        "logs/{study}/plot_audit.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/plot_audit.py"


rule plot_wave_effects:
    input:
        table="results/{study}/tables/wave_predictors.csv",
        code=library("plot_wave_effects"),
    output:
        effects=figure("wave_effects"),
    log:
        "logs/{study}/plot_wave_effects.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/plot_wave_effects.py"
