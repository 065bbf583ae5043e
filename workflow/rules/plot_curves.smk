# Figures of the data and the growth curves, each as PNG and PDF.


rule plot_cases:
    input:
        cases=CASES,
        regions=REGIONS,
        code=library("plot_cases"),
    output:
        trajectories=figure("1_trajectories"),
        totals=figure("2_totals"),
    log:
        "logs/{study}/plot_cases.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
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
    resources:
        **default_resources(),
    params:
        study=settings("flat_time"),
    script:
        "../scripts/plot_anatomy.py"


rule plot_final_size:
    input:
        table="results/{study}/tables/final_size.csv",
        regions=REGIONS,
        code=library("plot_final_size"),
    output:
        final_size=figure("5_final_size"),
    log:
        "logs/{study}/plot_final_size.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("levels", "outcome"),
    script:
        "../scripts/plot_final_size.py"


rule plot_trajectories:
    input:
        cases=CASES,
        curves="results/{study}/tables/trajectories.csv",
        flat="results/{study}/tables/flat_times.csv",
        regions=REGIONS,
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
    resources:
        **default_resources(),
    params:
        study=settings("feature", "groups", "panels", "flat_time", "outcome"),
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
    resources:
        **default_resources(),
    params:
        study=settings("flat_time", "outcome"),
    script:
        "../scripts/plot_grand_average.py"


rule plot_traces:
    input:
        traces="results/{study}/tables/traces.csv",
        diagnostics="results/{study}/tables/diagnostics.csv",
        regions=REGIONS,
        code=library("plot_traces"),
    output:
        figure_folder("traces_by_model"),
    log:
        "logs/{study}/plot_traces.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/plot_traces.py"
