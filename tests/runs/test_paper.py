"""The paper's studies on the publishers' files, beside the independent sampler's posteriors."""

import numpy as np
import pandas as pd
import pytest
import rdata

import spreadcurves as sc
from released import assert_outputs_remain
from spreadcurves import tables
from spreadcurves.covariates import assemble
from spreadcurves.covariates.indicators import read_indicators
from spreadcurves.results.diagnostics import diagnose
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.prepare_cases import prepare
from support import MIRROR, ROOT, SHARED, needs_shared, snakemake

pytestmark = needs_shared
STUDIES = load_config(ROOT, {}).studies


def prepared(name):
    study = STUDIES[name]
    return prepare(MIRROR / study.source, study)


@pytest.mark.filterwarnings("ignore:Unknown encoding", "ignore:Missing constructor")
def test_cleaning_gives_the_authors_series():
    ours = prepared("plos2020")
    theirs = rdata.read_rda(MIRROR / "authors/time_series_data.RData")["time_series_data"].iloc[:, 2:].to_numpy(float)
    assert theirs.size == 4560
    np.testing.assert_array_equal(ours.cases.totals[STUDIES["plos2020"].selection.regions].T, theirs)
    changed = ours.cleaning.query("action == 'changed'")
    assert len(changed) == 74 and set(changed["region"]) == {"Spain", "France", "Portugal", "Japan"}


@pytest.mark.filterwarnings("ignore::spreadcurves.DataWarning")
@pytest.mark.parametrize(
    ("study", "model", "curve"),
    [("plos2020", "M2", "richards"), ("plos2020", "M3", "richards"), ("preprint_april", "M2", "gompertz")],
)
def test_default_fits_match_the_independent_sampler(study, model, curve):
    cases = prepared(study).cases.totals
    matrix = (
        assemble.from_authors(MIRROR / "authors/design_matrix.RData", list(cases)).values if model == "M3" else None
    )
    ours = diagnose(sc.fit(cases, matrix, model, curve)).set_index(["variable", "of"])
    assert ours["rhat"].max() <= 1.01 and ours["ess_bulk"].min() >= 400
    path = SHARED / f"reference/posterior_{study}_{model}{'_gompertz' * (curve == 'gompertz')}.csv"
    reference = pd.read_csv(path).set_index(["variable", "of"]).loc[["theta1", "theta2", "theta3", "alpha", "sigma_l"]]
    distance = (ours["mean"].reindex(reference.index) - reference["mean"]).abs() / reference["sd"]
    assert len(distance) == 3 * cases.shape[1] + 6 and (distance < 0.2).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::spreadcurves.DataWarning")
def test_an_april_backtest_with_more_covariates_than_countries_converges(tmp_path):
    study, design = STUDIES["preprint_april"], "results/preprint_april/data/design_rebuilt.csv"
    assert study.backtest.sampling == STUDIES["plos2020"].backtest.sampling
    snakemake(tmp_path, design, config={"mirrors": [str(MIRROR)]})
    cases, matrix = prepared("preprint_april").cases.totals.iloc[:-5], tables.read_by_region(tmp_path / design)
    assert matrix.shape[1] > len(matrix)
    assert sc.fit(cases, matrix, "M3", "gompertz", priors=study.priors, **vars(study.backtest.sampling)).converged


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::spreadcurves.DataWarning")
def test_wave_converges_on_erratic_reports_that_no_curve_explains():
    assert sc.fit(prepared("ebola").cases.totals.loc[:"2014-08-01"], model="wave").converged


@pytest.mark.parametrize(
    ("path", "region", "date", "total"),
    [
        ("mirror/jhu/confirmed_global_2020-05-14.csv", "US", "2020-05-14", 1_417_774),
        ("mirror/outbreaks/nyt_us-states_2021-03.csv", "Wyoming", "2021-03-25", 55_920),
        ("mirror/outbreaks/dpc-covid19-ita-regioni_2020-05-06.csv", "Lombardia", "2020-05-06", 79_369),
        ("mirror/outbreaks/ebola_2014_country_timeseries.csv", "Guinea", "2015-01-05", 2776),
        ("samples/cases/WHO-COVID-19-global-data_2020-06-25.csv", "Brazil", "2020-06-25", 1_145_906),
        ("samples/cases/ecdc_casedistribution_2020-05-17.csv", "Russia", "2020-05-17", 272_043),
    ],
)
def test_downloads_are_recognised_as_they_come(path, region, date, total):
    assert sc.read_cases(SHARED / path).loc[date, region] == total


@pytest.mark.slow
def test_the_april_covariates_leave_out_only_what_has_no_file():
    indicators = read_indicators(ROOT / "resources/indicators.tsv", "april")
    built = assemble.from_indicators(indicators, STUDIES["preprint_april"].selection.regions, MIRROR, [], {})
    assert len(indicators) == 74 and built.values.shape == (50, sum(bool(row.files) for row in indicators))


def test_a_short_real_run_with_one_archive_gone(short_paper):
    results = short_paper / "results/plos2020"
    log = (short_paper / "run.log").read_text()
    assert "Needs attention: These files of covariates could not be downloaded: who/WHS9_88.csv" in log
    comparison = tables.read(results / "tables/comparison.csv")
    assert len(comparison) == 58 and comparison["ours"].notna().all()
    assert tables.read(results / "tables/backtest_summary.csv").set_index("model")["median_mse"][
        "last_week"
    ] == pytest.approx(7.1e7, rel=0.01)

    audit = tables.read(results / "tables/covariate_audit.csv")
    assert (audit["agree"] >= 32).sum() >= 30 and audit["reason"][audit["agree"] < 40].str.len().min() > len(
        "Unexplained."
    )
    rebuilt = tables.read_by_region(results / "data/covariates_rebuilt.csv")
    assert rebuilt.loc["US", "Alcohol_consumers_total"] < 100 and 20 < rebuilt.loc["US", "Life_expect_total_60"] < 26
    assert 8e6 < rebuilt.loc["United Kingdom", "Dis_to_China"] < 9e6 and "Median_age" not in rebuilt


@pytest.mark.slow
def test_the_mirror_target_gathers_everything(tmp_path):
    snakemake(tmp_path, "mirror", config={"mirrors": [str(MIRROR)]})
    manifest = tables.read(tmp_path / "resources/mirror/MANIFEST.csv")
    assert len(manifest) > 60 and all((tmp_path / "resources/mirror" / file).is_file() for file in manifest["file"])
    assert_outputs_remain(tmp_path, "mirror")
