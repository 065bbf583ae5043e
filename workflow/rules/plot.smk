# From tables to figures, each as PNG and PDF.


rule plot_cases:
    input:
        cases=CASES,
        code=library("plot_cases"),
    output:
        trajectories=figure("1_trajectories"),
        totals=figure("2_totals"),
    log:
        "logs/{study}/plot_cases.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("highlight", "outcome"),
    script:
        "../scripts/plot_cases.py"


rule plot_anatomy:
    input:
        code=library("plot_anatomy"),
    output:
        anatomy=figure("3_anatomy"),
        flat_time=figure("6_flat_time"),
    log:
        "logs/{study}/plot_anatomy.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("flat_time"),
    script:
        "../scripts/plot_anatomy.py"


rule plot_backtest:
    input:
        replicates="results/{study}/tables/backtest.csv",
        regions="results/{study}/tables/backtest_regions.csv",
        code=library("plot_backtest"),
    output:
        backtest=figure("4_backtest"),
    log:
        "logs/{study}/plot_backtest.log",
    conda:
        ENVIRONMENT
    params:
        study=settings(),
    script:
        "../scripts/plot_backtest.py"


rule plot_sensitivity:
    input:
        summary="results/{study}/tables/backtest_summary.csv",
        code=library("plot_sensitivity"),
    output:
        m1_box=figure("m1_box"),
    log:
        "logs/{study}/plot_sensitivity.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("priors"),
    script:
        "../scripts/plot_sensitivity.py"


rule plot_final_size:
    input:
        table="results/{study}/tables/final_size.csv",
        code=library("plot_final_size"),
    output:
        final_size=figure("5_final_size"),
    log:
        "logs/{study}/plot_final_size.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("levels", "outcome"),
    script:
        "../scripts/plot_final_size.py"


rule plot_trajectories:
    input:
        cases=CASES,
        curves="results/{study}/tables/trajectories.csv",
        flat="results/{study}/tables/flat_times.csv",
        code=library("plot_trajectories"),
    output:
        first_region=figure("7_first_region"),
        further_regions=figure("8_further_regions"),
        largest_regions=figure("largest_regions"),
        each=figure_folder("by_region"),
    log:
        "logs/{study}/plot_trajectories.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("feature", "panels", "flat_time", "outcome"),
    script:
        "../scripts/plot_trajectories.py"


rule plot_grand_average:
    input:
        cases=CASES,
        curves="results/{study}/tables/trajectories.csv",
        flat="results/{study}/tables/flat_times.csv",
        code=library("plot_grand_average"),
    output:
        grand_average=figure("9_grand_average"),
    log:
        "logs/{study}/plot_grand_average.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("flat_time", "outcome"),
    script:
        "../scripts/plot_grand_average.py"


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
    params:
        study=settings(),
    script:
        "../scripts/plot_coefficients.py"


rule plot_traces:
    input:
        traces="results/{study}/tables/traces.csv",
        diagnostics="results/{study}/tables/diagnostics.csv",
        code=library("plot_traces"),
    output:
        figure_folder("traces_by_model"),
    log:
        "logs/{study}/plot_traces.log",
    conda:
        ENVIRONMENT
    params:
        study=settings(),
    script:
        "../scripts/plot_traces.py"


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
    params:
        study=settings(),
    script:
        "../scripts/plot_audit.py"


rule plot_forecasts:
    input:
        cases=CASES,
        fans="results/{study}/tables/forecast.csv",
        code=library("plot_forecasts"),
    output:
        fan_charts=figure("fan_charts"),
    log:
        "logs/{study}/plot_forecasts.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("forecast_model", "outcome"),
    script:
        "../scripts/plot_forecasts.py"


rule plot_skill:
    input:
        skill="results/{study}/tables/skill.csv",
        calibration="results/{study}/tables/calibration.csv",
        code=library("plot_skill"),
    output:
        relative_skill=figure("relative_skill"),
        coverage=figure("coverage"),
    log:
        "logs/{study}/plot_skill.log",
    conda:
        ENVIRONMENT
    params:
        study=settings(),
    script:
        "../scripts/plot_skill.py"


rule plot_hindsight:
    input:
        cases=CASES,
        table="results/{study}/tables/hindsight.csv",
        published=PUBLISHED,
        code=library("plot_hindsight"),
    output:
        what_followed=figure("what_followed"),
    log:
        "logs/{study}/plot_hindsight.log",
    conda:
        ENVIRONMENT
    params:
        study=settings("edition", "outcome"),
    script:
        "../scripts/plot_hindsight.py"
