# spreadcurves: Bayesian hierarchical growth curves for epidemics in many regions at once.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/settings.smk"  # reads config.yaml, lays your settings over it and checks them
include: "workflow/rules/functions/resources.smk"
include: "workflow/rules/functions/reruns.smk"
include: "workflow/rules/functions/outputs.smk"
include: "workflow/rules/functions/data.smk"
include: "workflow/rules/functions/fits.smk"
include: "workflow/rules/functions/reports.smk"
include: "workflow/rules/functions/rounds.smk"
include: "workflow/rules/functions/epidemics.smk"
include: "workflow/rules/retrieve.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/backtest.smk"
include: "workflow/rules/hubs.smk"
include: "workflow/rules/learn.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/briefing.smk"
include: "workflow/rules/plot_curves.smk"
include: "workflow/rules/plot_covariates.smk"
include: "workflow/rules/plot_forecasts.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/maintain.smk"


rule all:
    """Every result of the journal paper, of --config cases=FILE or hub=FOLDER, or of your config's hubs."""
    input:
        main_results(CONFIG.default_studies),


rule editions:
    """The journal paper and both preprints."""
    input:
        reports("plos2020", "preprint_may", "preprint_april"),


rule evaluate:
    """The evidence on forecasts and outlooks; with --config hubs=FOLDER, the replays too."""
    input:
        reports("evaluate_countries", "evaluate_states", "evaluate_italy", "plos2020"),
        evidence,


# Each study is a target under its own name, such as demo or italy.
for name in CONFIG.targets:

    rule:
        name:
            name
        input:
            reports(name, *(["demo_seasons", "demo_briefing"] if name == "demo" else [])),


onstart:
    INTERNALS.drop_default_rate_limit()


INTERNALS.leave_default_target_to_importer()
