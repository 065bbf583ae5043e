# The evidence on forecasts and outlooks, gathered in results/evaluate.


rule score_epidemic:
    """Forecast a past epidemic with weights that never saw its disease."""
    input:
        unpack(lambda wildcards: held_out(wildcards.epidemic)),
        code=sorted({*library("score_epidemic"), *MODEL_CODE}),
    output:
        "results/evaluate/epidemics/{epidemic}.csv",
    log:
        "logs/evaluate/score_epidemic_{epidemic}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        epidemic=lambda wildcards: EPIDEMICS[wildcards.epidemic],
        downloads=download(""),
    script:
        "../scripts/score_epidemic.py"


rule gather_epidemics:
    input:
        scores=[f"results/evaluate/epidemics/{name}.csv" for name, epidemic in EPIDEMICS.items() if epidemic.scored],
        code=library("gather_epidemics"),
    output:
        "results/evaluate/diseases.csv",
    log:
        "logs/evaluate/gather_epidemics.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    script:
        "../scripts/gather_epidemics.py"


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
        epidemic=lambda wildcards: EPIDEMICS.get(OUTLOOK_SETS[wildcards.outlook].epidemic),
        downloads=download(""),
        sampling=STUDIES["plos2020"].backtest.sampling,
    script:
        "../scripts/score_outlook.py"


rule gather_outlooks:
    input:
        scores=scored_outlooks,
        code=library("gather_outlooks"),
    output:
        "results/evaluate/outlooks.csv",
    log:
        "logs/evaluate/gather_outlooks.log",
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
        gathered="summary|summary_held_out|summary_new|replays",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/gather_skill.py"
