# Forecast from earlier dates, and score the forecasts.


rule fit_backtest:
    input:
        unpack(fit_inputs),
    output:
        "results/{study}/backtest/{label}/{fit}/replicates_{first}-{last}.npz",
    log:
        "logs/{study}/fit_backtest/{label}/{fit}_{first}-{last}.log",
    benchmark:
        "logs/{study}/fit_backtest/{label}/{fit}_{first}-{last}.tsv"
    wildcard_constraints:
        first=r"\d+",
        last=r"\d+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=fit_cost("mem_mb"),
        runtime=fit_cost("runtime"),
        turns=1,  # the Slurm profile allows one at a time within a group
    script:
        "../scripts/fit_backtest.py"


rule score_backtest:
    input:
        batches=batches("backtest"),
        plan=PLAN,
        reported=DATA,
        code=library("score_backtest"),
    output:
        replicates=table("backtest"),
        regions=table("backtest_regions"),
        summary=table("backtest_summary"),
    log:
        "logs/{study}/score_backtest.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/score_backtest.py"


rule score_forecasts:
    input:
        batches=batches("evaluation"),
        plan=PLAN,
        reported=DATA,
        code=library("score_forecasts"),
    output:
        scores=table("scores"),
        skill=table("skill"),
        calibration=table("calibration"),
    log:
        "logs/{study}/score_forecasts.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
        of_new_counts=False,
    script:
        "../scripts/score_forecasts.py"


rule score_new_counts:
    input:
        batches=batches("evaluation"),
        plan=PLAN,
        reported=DATA,
        code=library("score_forecasts"),
    output:
        scores=table("scores_new"),
        skill=table("skill_new"),
        calibration=table("calibration_new"),
    log:
        "logs/{study}/score_new_counts.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
        of_new_counts=True,
    script:
        "../scripts/score_forecasts.py"
