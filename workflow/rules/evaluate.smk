# The evidence on forecasts and outlooks, gathered in results/evaluate.


rule score_epidemic:
    """Forecast a source's past epidemics with weights that never saw them."""
    input:
        unpack(lambda wildcards: held_out(wildcards.source)),
        others=lambda wildcards: list(ablations(wildcards.source).values()),
        code=sorted({*library("score_epidemic"), *MODEL_CODE}),
    output:
        "results/evaluate/epidemics/{source}.csv",
    log:
        "logs/evaluate/score_epidemic_{source}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        source=lambda wildcards: SOURCES[wildcards.source],
        labels=lambda wildcards: list(ablations(wildcards.source)),
        dates=lambda wildcards: DATES_A_TEST_PANEL if wildcards.source in TEST_SOURCES else DATES_AN_EPIDEMIC,
        downloads=download(""),
    script:
        "../scripts/score_epidemic.py"


rule score_first_wave:
    input:
        raw=lambda wildcards: files_of(wildcards.source),
        weights=lambda wildcards: weights_without(FIRST_WAVES[wildcards.source]),
        code=sorted({*library("score_first_wave"), *MODEL_CODE}),
    output:
        "results/evaluate/first_waves/{source}.csv",
    log:
        "logs/evaluate/score_first_wave_{source}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        source=lambda wildcards: SOURCES[wildcards.source],
        weeks=FIRST_WAVE_WEEKS,
        downloads=download(""),
    script:
        "../scripts/score_first_wave.py"


rule gather_epidemics:
    input:
        scores=lambda wildcards: SCORED_EPIDEMICS[wildcards.epidemics],
        code=library("gather_epidemics"),
    output:
        "results/evaluate/{epidemics}.csv",
    log:
        "logs/evaluate/gather_{epidemics}.log",
    wildcard_constraints:
        epidemics="|".join(SCORED_EPIDEMICS),
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    script:
        "../scripts/gather_epidemics.py"


rule score_nowcasts:
    input:
        raw=[file for name in TRIANGLES for file in files_of(name)],
        code=library("score_nowcasts"),
    output:
        "results/evaluate/nowcasts.csv",
    log:
        "logs/evaluate/score_nowcasts.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        names=TRIANGLES,
    script:
        "../scripts/score_nowcasts.py"


rule score_outlook:
    input:
        unpack(outlook_data),
        code=sorted({*library("score_outlook"), *MODEL_CODE}),
    output:
        "results/evaluate/outlooks/{outlook}/{label}.csv",
    log:
        "logs/evaluate/score_outlook_{outlook}_{label}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        spec=lambda wildcards: OUTLOOK_SETS[wildcards.outlook],
        source=lambda wildcards: SOURCES.get(OUTLOOK_SETS[wildcards.outlook].epidemic),
        downloads=download(""),
        sampling=STUDIES["plos2020"].backtest.sampling,
    script:
        "../scripts/score_outlook.py"


rule gather_outlooks:
    input:
        scores=scored_outlooks,
        code=library("gather_outlooks"),
    output:
        "results/evaluate/outlooks{of_waves}.csv",
    log:
        "logs/evaluate/gather_outlooks{of_waves}.log",
    wildcard_constraints:
        of_waves="(_wave)?",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        rivals={name: spec.rival for name, spec in OUTLOOK_SETS.items()},
    script:
        "../scripts/gather_outlooks.py"


rule gather_skill:
    input:
        skill=evaluated_skill,
        code=library("gather_skill"),
    output:
        "results/evaluate/{gathered}.csv",
    log:
        "logs/evaluate/gather_{gathered}.log",
    wildcard_constraints:
        gathered="summary|summary_held_out|summary_new|replays|alerts",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/gather_skill.py"
