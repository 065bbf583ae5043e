# The weekly briefing: the coming periods, their sums and alerts, and the forecasts as they were issued.


if "forecast" not in CONFIG.targets:  # a study of that name keeps it

    rule forecast:
        """The forecast, its track record and the report, for cases=FILE or each study in your config."""
        input:
            forecasts,


rule build_next:
    input:
        fits=model_fits,
        regions=REGIONS,
        population=POPULATION,
        thresholds=lambda wildcards: STUDIES[wildcards.study].threshold_files,
        code=library("build_next"),
    output:
        next=table("next"),
        next_by_period=table("next_by_period"),
        nowcast=table("nowcast"),
        alerts=table("alerts"),
    log:
        "logs/{study}/build_next.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        labels=fit_labels,
        study=settings("forecast_days", "outcome", "forecast_model", "sums", "groups", "thresholds"),
        checksum=own_checksum("threshold_files"),
    script:
        "../scripts/build_next.py"


rule score_briefing:
    input:
        batches=batches("record"),
        plan=PLAN,
        reported=DATA,
        cases=CASES,
        regions=REGIONS,
        population=POPULATION,
        thresholds=lambda wildcards: STUDIES[wildcards.study].threshold_files,
        code=library("score_briefing"),
    output:
        scores_sums=table("scores_sums"),
        skill_sums=table("skill_sums"),
        scores_alerts=table("scores_alerts"),
        alert_record=table("alert_record"),
    log:
        "logs/{study}/score_briefing.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("outcome", "sums", "groups", "thresholds"),
        checksum=own_checksum("threshold_files"),
    script:
        "../scripts/score_briefing.py"


rule issue_forecast:
    """The folder `issued` is no output, since Snakemake deletes a job's outputs before it runs."""
    input:
        next="results/{study}/tables/next.csv",
        alerts="results/{study}/tables/alerts.csv",
        reported=DATA,
        source=SOURCE,
        regions=REGIONS,
        population=POPULATION,
        code=library("issue_forecast"),
    output:
        table("issued"),
    log:
        "logs/{study}/issue_forecast.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("outcome", "forecast_model", "sums", "groups"),
        folder=lambda wildcards, output: Path(output[0]).parents[1] / "issued",
    script:
        "../scripts/issue_forecast.py"
