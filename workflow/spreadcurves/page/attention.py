"""What a reader must know before relying on the results."""

from ..cases.checks.single_wave import single_wave_warnings
from ..errors import listing
from ..models.labels import model_of
from ..models.registry import MODELS
from ..settings import FEW_REGIONS, few_regions
from .findings import overall_skill
from .study_results import Results, Tables
from .trust import forecast_warnings, poor_record

_MOST_FROM_CLEANING = 5


def attention(results: Results) -> list[str]:
    """Return the list of the first screen and the console. It has the curves' troubles only if they are relied on."""
    study, tables, forecaster = results.study, results.tables, MODELS[results.study.forecast_model]
    notes = ["These results come from SIMULATED data."] if study.simulated else []
    notes += list(tables["cleaning"].query("action == 'warning'")["reason"].unique()[:_MOST_FROM_CLEANING])
    if study.predictors and (ignoring := [name for name in study.models if not MODELS[name].predictors]):
        notes.append(f"These models ignore `predictors`: {listing(ignoring)}.")
    if study.covariates and not forecaster.takes_covariates and not study.edition:
        notes.append(f"The forecast is {forecaster.name}'s, which ignores `covariates`.")
    notes += _not_converged(tables, curves=False)
    if study.edition or forecaster.curve:
        notes += curve_warnings(results)
    if study.edition:
        for row in overall_skill(tables):
            notes += poor_record(row.model, row.relative_wis, row.coverage_95)
    else:
        notes += [note for outcome in results.cases for note in forecast_warnings(results, outcome)]
    return notes + [note for name in study.sets for note in _lacking_covariates(tables, name)]


def curve_warnings(results: Results) -> list[str]:
    """Return why the growth curves may not suit the data."""
    model, cases = (
        results.study.main_model or results.study.forecast_model,
        results.counts.renamed(results.places.names),
    )
    if not MODELS[model].curve:
        return []
    notes = _not_converged(results.tables, curves=True) + single_wave_warnings(cases)
    if MODELS[model].pooled and few_regions(cases.totals.max()):
        notes.append(
            f"Fewer than {FEW_REGIONS} regions have 1% of the largest count, so the differences between regions rest "
            "partly on a prior (the setting priors.spread)."
        )
    return notes


def _not_converged(tables: Tables, curves: bool) -> list[str]:
    """Return a note on each such fit of the growth curves, or of the other models; and one on their backtest."""

    def is_meant(label: str) -> bool:
        return bool((model := model_of(label)) and model.curve == curves)

    notes = [
        f"{fit.model} has not converged (effective sample size {fit.min_ess:.0f}, R-hat {fit.max_rhat:.3f}). Do not "
        "rely on it; raise sampling.max_sweeps."
        for fit in tables["fits"].query("not converged").itertuples()
        if is_meant(fit.model)
    ]
    if "backtest_summary" not in tables:
        return notes
    counts = tables["backtest_summary"].groupby("model", sort=False)[["replicates", "converged"]].sum()
    short = [
        f"{replicates - converged} of {replicates} for {label}"
        for label, replicates, converged in counts.itertuples()
        if converged < replicates and is_meant(label)
    ]
    if short:
        notes.append(
            f"Some backtest fits did not converge, so their errors are rough: {listing(short)}. They are listed in "
            "tables/backtest.csv. To run them longer, raise backtest.sampling.max_sweeps."
        )
    return notes


def _lacking_covariates(tables: Tables, name: str) -> list[str]:
    notes = []
    if f"missing_archives_{name}" in tables and len(missing := tables[f"missing_archives_{name}"]["file"]):
        notes.append(
            f"These files of covariates could not be downloaded: {listing(missing)}. Put them in a mirror, then run "
            "with --forcerun retrieve_archives."
        )
    if len(dropped := tables[f"provenance_{name}"].query("status != 'used'")["covariate"]):
        notes.append(f"Left out of the {name} covariates: {listing(dropped, 8)}. data/provenance_{name}.csv says why.")
    return notes
