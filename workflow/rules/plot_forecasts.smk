# Figures of forecasts and of what they were worth, each as PNG and PDF.


rule plot_forecasts:
    input:
        cases=CASES,
        regions=REGIONS,
        tables=[f"results/{{study}}/tables/{name}.csv" for name in ("forecast", "next", "outlook", "outlook_paths")],
        code=library("plot_forecasts"),
    output:
        fan_charts=figure("fan_charts"),
        outlook=figure("outlook"),
        panels=figure("outlook_panels"),
    log:
        "logs/{study}/plot_forecasts.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("forecast_model", "outcome", "gamma"),
    script:
        "../scripts/plot_forecasts.py"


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
    resources:
        **default_resources(),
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
    resources:
        **default_resources(),
    params:
        study=settings("priors"),
    script:
        "../scripts/plot_sensitivity.py"


rule plot_skill:
    input:
        skill="results/{study}/tables/skill.csv",
        calibration="results/{study}/tables/calibration.csv",
        regions=REGIONS,
        code=library("plot_skill"),
    output:
        relative_skill=figure("relative_skill"),
        coverage=figure("coverage"),
    log:
        "logs/{study}/plot_skill.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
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
    resources:
        **default_resources(),
    params:
        study=settings("edition", "outcome"),
    script:
        "../scripts/plot_hindsight.py"
