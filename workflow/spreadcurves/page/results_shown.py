"""Which results apply to a study, and so must be made for its report."""

from ..models.labels import box_of
from ..models.registry import MODELS, REFERENCE
from ..studies.fits.plan import Plan
from ..studies.study import Study


def results_shown(study: Study, plan: Plan) -> dict[str, list[str]]:
    """Return the `tables` and `figures` that the report shows, and `others`, as paths in the study's folder."""
    tables = ["fits", "notes", "next", "next_by_period", "nowcast", "alerts", "outlook", "outlook_paths"]
    tables += [] if study.edition else ["issued"]
    tables += ["skill_new", "scores_new"] if plan.evaluation else []
    tables += ["skill_sums", "alert_record"] if plan.record else []
    further_tables, figures = ([], []) if plan.forecast_only else _beyond_the_forecast(study, plan)
    data = ["cases", "cleaning", "regions", "population", "source", *(f"provenance_{name}" for name in study.sets)]
    data += [f"missing_archives_{name}" for name in study.sets if name in ("rebuilt", "live")]
    return {
        "tables": [f"data/{name}.csv" for name in data] + [f"tables/{name}.csv" for name in tables + further_tables],
        "figures": [f"figures/{name}.png" for name in figures],
        "others": [] if plan.forecast_only else ["figures/traces_by_model"],
    }


def _beyond_the_forecast(study: Study, plan: Plan) -> tuple[list[str], list[str]]:
    tables = ["diagnostics", "forecast"]
    figures = ["1_trajectories", "2_totals", "fan_charts", "outlook", "outlook_panels"]
    if study.main_model:
        tables += ["final_size", "flat_times", "trajectories"]
        figures += [
            "3_anatomy",
            "5_final_size",
            "6_flat_time",
            "7_first_region",
            "8_further_regions",
            "largest_regions",
        ]
        if MODELS[study.main_model].pooled:
            figures.append("9_grand_average")
        if study.edition:
            tables.append("comparison")
    if study.covariate_model:
        tables += ["covariates", "top_covariates"]
        figures.append("coefficients")
    if study.wave_model and study.main_model:
        tables.append("wave_sizes")
    if study.wave_model and study.sets:
        tables += ["wave_covariates", "wave_top_covariates", "wave_power"]
    if study.wave_model and study.predictors:
        tables.append("wave_predictors")
        figures.append("wave_effects")
    if {"published", "rebuilt"} <= set(study.sets):
        tables.append("covariate_audit")
        figures.append("audit")
    if plan.backtest:
        tables.append("backtest_summary")
        figures.append("4_backtest")
    if any(box_of(plan.tasks[name].label) for name in plan.backtest):
        figures.append("m1_box")
    if plan.evaluation:
        tables.append("skill")
    if any(plan.tasks[name].model != REFERENCE for name in plan.evaluation):
        figures += ["relative_skill", "coverage"]
    if study.hindsight and study.forecast_model != REFERENCE:
        tables += ["hindsight", "outlook_hindsight"]
        figures.append("what_followed")
    return tables, figures
