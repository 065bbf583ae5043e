# A forecast hub's rounds: each is forecast once, under a digest of what it may see, then submitted or scored.


checkpoint plan_rounds:
    input:
        reported=DATA,
        hub=hub_settings,
        weights=own_weights,
        compiled=compiled_samplers,
        code=sorted({*library("plan_rounds"), *MODEL_CODE}),
    output:
        plan=ROUNDS,
    log:
        "logs/{study}/plan_rounds.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        study=settings(*ROUND_SETTINGS),
    script:
        "../scripts/plan_rounds.py"


rule forecast_round:
    input:
        unpack(round_inputs),
    output:
        table="results/{study}/rounds/{round}-{digest}.csv",
        notes="results/{study}/rounds/{round}-{digest}.txt",
    log:
        "logs/{study}/forecast_round/{round}-{digest}.log",
    benchmark:
        "logs/{study}/forecast_round/{round}-{digest}.tsv"
    wildcard_constraints:
        digest="[0-9a-f]{12}",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=round_settings,
    script:
        "../scripts/forecast_round.py"


rule write_metadata:
    """The team completes this file, so Snakemake must not delete it, and no change of settings asks for it again."""
    output:
        update("results/{study}/model-metadata/{model}.yml"),
    log:
        "logs/{study}/write_metadata/{model}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        study=lambda wildcards, input: settings("hub", "forecast_model")(wildcards),
    script:
        "../scripts/write_metadata.py"


rule publish_round:
    """Check the round's forecast against tasks.json, and give it the name that the hub expects."""
    input:
        unpack(submitted_round),
        regions=REGIONS,
        code=library("publish_round"),
    output:
        "results/{study}/{folder}/{model}/{file}",
    log:
        "logs/{study}/publish_round/{folder}/{model}/{file}.log",
    wildcard_constraints:
        folder="|".join(map(re.escape, OUTPUT_FOLDERS)),
        model=r"[\w+]+-[\w+]+",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        study=settings("hub"),
        round=submitted_name,
        issued="results/{study}/issued/submissions",
    script:
        "../scripts/publish_round.py"


rule score_replay:
    input:
        rounds=replayed_rounds,
        theirs=hub_forecasts,
        plan=ROUNDS,
        reported=DATA,
        code=library("score_replay"),
    output:
        scores=table("replay_scores"),
        skill=table("replay"),
    log:
        "logs/{study}/score_replay.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("hub"),
    script:
        "../scripts/score_replay.py"


rule plot_replay:
    input:
        skill="results/{study}/tables/replay.csv",
        code=library("plot_replay"),
    output:
        replay=figure("replay"),
    log:
        "logs/{study}/plot_replay.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings(),
    script:
        "../scripts/plot_replay.py"


if "replay" not in CONFIG.targets:  # a study of that name keeps it

    rule replay:
        """Forecast a hub's past rounds from the data known then, and score them beside the hub's models."""
        input:
            replays,
