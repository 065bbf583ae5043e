"""What users stored with the release 8645797 still opens, and every release's examples still run."""

import inspect
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

import spreadcurves as sc
from released import FIRST, SECOND, assert_outputs_remain
from spreadcurves import tables
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.fits.backtest_files import load_batch
from spreadcurves.studies.fits.plan import read_plan
from support import ROOT, needs_shared, simulated_cases, snakemake, write_long

CONFIG = yaml.safe_load((FIRST / "config.yaml").read_bytes())


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


# Today's page, and the releases' where they differ.
PAGES = FIRST / "examples.md", SECOND / "examples.md", ROOT / "docs/reference.md"
EXAMPLES = list(dict.fromkeys(code for page in PAGES for code in examples(page)))


@pytest.mark.parametrize("model", ["M1", "M2", "M3", "dynamic", "baseline"])
def test_a_stored_fit_opens_whole_and_forecasts_as_it_did(model, tmp_path):
    path = FIRST / f"fits/{model}.nc"
    sc.save(sc.load(path), tmp_path / "again.nc")
    expected = pd.read_csv(FIRST / "forecasts.csv", parse_dates=["date"]).query("model == @model")
    for fit in (sc.load(path), sc.load(tmp_path / "again.nc")):
        with xr.open_datatree(path) as stored:
            xr.testing.assert_equal(fit.posterior, stored["posterior"].to_dataset())
            np.testing.assert_array_equal(fit.cases, stored["observed_data"]["cumulative"])
            if model == "M3":
                np.testing.assert_array_equal(fit.design, stored["constant_data"]["design"])
        assert (fit.model, fit.settings["sampling"]["thin"], fit.settings["simulated"]) == (model, 3, True)
        assert set(fit.convergence) == {"min_ess", "max_rhat", "sweeps", "converged"} and fit.checksums["cases"]
        both = expected.merge(fit.forecast(14), on=["region", "date", "quantile"])
        assert len(both) == 4 * 2 * 3
        np.testing.assert_allclose(both["value_y"], both["value_x"], rtol=1e-9)


def test_a_stored_backtest_file_opens_whole():
    batch = load_batch(FIRST / "backtest.npz")
    with np.load(FIRST / "backtest.npz") as stored:
        for name in set(stored) - {"format_version"}:
            np.testing.assert_array_equal(getattr(batch, name), stored[name])
    assert batch.points.shape == (2, 7, 4) and batch.quantiles.shape == (4, 7, 23) and not batch.new.size


@pytest.mark.slow
def test_a_stored_config_gives_the_same_data_and_tasks(tmp_path):
    folder = shutil.copytree(FIRST, tmp_path / "copy")
    (folder / "results/pinned").mkdir(parents=True)
    shutil.copy(FIRST / "plan.json", folder / "results/pinned")  # as an upgrade finds it
    snakemake(folder, "results/pinned/plan.json", "--forcerun", "plan_fits", config=CONFIG)
    fit = sc.load(FIRST / "fits/M3.nc")
    np.testing.assert_array_equal(tables.read_cases(folder / "results/pinned/data/cases.csv"), fit.cases)
    np.testing.assert_allclose(tables.read_by_region(folder / "results/pinned/data/design_own.csv"), fit.design)

    def without_digests(plan):
        purposes = plan.fits.values(), plan.backtest, plan.evaluation
        # A task that the backtest and the evaluation share can be cleaned in either order.
        tasks = [{replace(plan.tasks[name], clean_first=False) for name in names} for names in purposes]
        return tasks, plan.horizons, plan.selection

    now, then = read_plan(folder / "results/pinned/plan.json"), read_plan(FIRST / "plan.json")
    assert now.tasks.keys() != then.tasks.keys() and without_digests(now) == without_digests(then)


def test_the_other_keys_of_a_stored_config_arrive():
    config = load_config(ROOT, CONFIG)
    general = "mirrors", "offline", "replicates_per_job", "sources", "indicator_table", "station_table", "services"
    assert all(getattr(config, key) == CONFIG[key] for key in general) and config.validation_replicates == 100
    pinned, others = config.studies["pinned"], config.studies["others"]
    for key in (
        "title",
        "outcome",
        "forecast_days",
        "levels",
        "gamma",
        "epsilon",
        "flat_time",
        "highlight",
        "feature",
        "panels",
    ):
        assert getattr(pinned, key) == CONFIG["studies"]["pinned"][key]
    for key in ("source", "hindsight", "edition", "indicators", "indicator_years", "temperature"):
        assert getattr(others, key) == CONFIG["studies"]["others"][key]
    assert (others.reading.sheet, others.selection.regions, others.sets) == (
        "Data",
        3,
        ["live", "published", "rebuilt"],
    )
    assert others.evaluation.dates == ["2021-03-20", "2021-03-27", "2021-04-03"]
    assert {"plos2020", "preprint_may", "preprint_april", "demo", "italy", "ebola"} <= set(config.targets)


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        (sc.read_cases, "path", "region date value counts date_order decimal duplicates encoding sheet rename"),
        (sc.read_covariates, "path", "decimal encoding"),
        (sc.fit, "cases covariates model curve chains seed", "priors threads progress"),
        (sc.save, "fit path", ""),
        (sc.Priors, "spread m1_size_factor m1_max_rate m1_margin_days", ""),
        *((getattr(sc.Fit, name), "self days", "") for name in ("forecast", "quantiles", "paths", "point_forecast")),
    ],
)
def test_arguments_keep_their_names_and_places(function, positional, keywords):
    names = list(inspect.signature(function).parameters)
    assert names[: len(positional.split())] == positional.split() and set(keywords.split()) <= set(names)


def test_the_demo_keeps_its_outputs(demo):
    assert_outputs_remain(demo.parents[1], "demo")


@needs_shared
def test_the_paper_keeps_its_outputs(short_paper):
    assert_outputs_remain(short_paper, "plos2020", without=["Median_age"])  # its mirror lacks that archive


def test_evaluate_keeps_its_summary(demo, tmp_path):
    for study in ("evaluate_countries", "evaluate_states", "evaluate_italy", "plos2020"):
        (tmp_path / f"results/{study}/tables").mkdir(parents=True)
        shutil.copy(demo / "tables/skill.csv", tmp_path / f"results/{study}/tables")
    snakemake(tmp_path, "results/evaluate/summary.csv", "--allowed-rules", "gather_skill")
    assert_outputs_remain(tmp_path, "evaluate")


@pytest.mark.parametrize("code", [code for code in EXAMPLES if "module " not in code], ids=lambda code: "")
def test_the_library_examples_run(code, demo, tmp_path, monkeypatch, capsys):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/demo").symlink_to(demo)
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert "Sim " in capsys.readouterr().out


@pytest.mark.parametrize("code", [code for code in EXAMPLES if "module " in code], ids=lambda code: "")
def test_the_module_examples_plan_a_report(code, tmp_path):
    write_long(simulated_cases(3, 40), tmp_path / "outbreak.csv")
    (tmp_path / "Snakefile").write_text(code)
    run = snakemake(tmp_path, "results/mine/report.html", "--dry-run", root=tmp_path)
    assert run.outputs("curves_build_cases") and run.outputs("curves_build_report")
