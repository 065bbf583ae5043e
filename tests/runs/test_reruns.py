"""Snakemake runs the fits that a plan newly names (test_plans.py), and no others.

The tests share one project and run in order.
"""

import os
import shutil

import pandas as pd
import pytest

from support import QUICK, ROOT, copy_of_project, simulated_cases, snakemake, write_long

pytestmark = pytest.mark.slow
CASES = simulated_cases(10, 62)
TABLES = [
    f"results/s/tables/{name}.csv" for name in ("backtest", "backtest_regions", "final_size", "flat_times", "fits")
]
MODELS = ["M2", "M3", "dynamic"]


def day(number):
    return f"{CASES.index[number - 1]:%Y-%m-%d}"


class Project:
    def __init__(self, folder):
        self.folder, self.root = folder, copy_of_project(folder / "code")
        backtest = {"test_days": [2, 4], "replicates": 2, "few_replicates": 1, "sampling": QUICK}
        self.study = {
            "cases": "cases.csv",
            "covariates": "x.csv",
            "models": MODELS,
            "sampling": QUICK,
            "backtest": backtest,
            "evaluation": {"dates": []},
        }
        write_long(CASES[:60], folder / "cases.csv")
        self.write_covariates(1)

    def write_covariates(self, power):
        pd.DataFrame({"x": [k**power for k in range(10)], "z": [k % 3 for k in range(10)]}, CASES.columns).to_csv(
            self.folder / "x.csv"
        )

    def edit(self, module):
        with (self.root / "workflow/spreadcurves" / module).open("a") as stream:
            stream.write("# edited\n")

    def run(self, *extra):
        return snakemake(
            self.folder,
            *TABLES,
            "results/s/figures/5_final_size.png",
            *extra,
            root=self.root,
            config={"studies": {"s": self.study}},
        )


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reruns"))
    first = project.run()
    assert first.main_fits == MODELS and len(first.backtest_fits) == 6
    return project


def test_identical_bytes_refit_nothing(project):
    assert "Nothing to be done" in project.run().log
    write_long(CASES[:60], project.folder / "cases.csv")
    run = project.run("--forcerun", "build_cases")
    assert run.outputs("build_cases") and not run.main_fits and not run.backtest_fits


def test_two_more_days_refit_the_main_models_and_one_cut_off(project):
    write_long(CASES, project.folder / "cases.csv")
    os.utime(project.folder / "cases.csv", (1e9, 1e9))  # an old date must not hide new bytes
    run = project.run()
    assert run.main_fits == MODELS
    assert run.backtest_fits == [("M2", day(60), "1-2"), ("M3", day(60), "1-2"), ("dynamic", day(60), "1-1")]


def test_new_covariates_and_more_replicates_leave_the_other_fits_alone(project):
    untouched = (project.folder / "results/s/fits/M2.nc").stat().st_mtime_ns
    project.write_covariates(2)
    project.study["backtest"]["replicates"] = 5
    run = project.run()
    assert run.main_fits == ["M3"]
    assert [(model, replicates) for model, _, replicates in run.backtest_fits] == [("M2", "3-5")] * 2 + [
        ("M3", "1-5")
    ] * 2
    assert (project.folder / "results/s/fits/M2.nc").stat().st_mtime_ns == untouched


def test_incremental_tables_equal_a_clean_run_with_other_batches(project, tmp_path):
    for name in ("cases.csv", "x.csv"):
        shutil.copy(project.folder / name, tmp_path)
    snakemake(tmp_path, *TABLES, config={"studies": {"s": project.study}, "replicates_per_job": 4})
    for path in TABLES:
        assert (tmp_path / path).read_bytes() == (project.folder / path).read_bytes(), path


def test_prune_removes_only_unused_fits(project):
    def stored():
        return len(
            [*project.folder.glob("results/s/backtest/*/*/*.npz"), *project.folder.glob("results/s/fits/store/*/*.nc")]
        )

    before = stored()
    snakemake(project.folder, "prune", root=project.root)
    assert before > stored() == 3 + 2 + 6
    assert "Nothing to be done" in project.run().log


def test_a_plot_or_gamma_refits_nothing(project):
    project.edit("plots/forests.py")
    run = project.run("--dry-run")
    assert run.outputs("plot_final_size") and not run.outputs("build_summaries") and not run.replans
    project.study["gamma"] = [0.8]
    run = project.run("--dry-run")
    assert run.outputs("build_summaries") and not run.replans and not run.main_fits and not run.backtest_fits


def test_a_prior_makes_a_new_plan(project):
    project.study["priors"] = {"spread": "proper"}
    assert project.run("--dry-run").replans
    del project.study["priors"]


@pytest.mark.parametrize("module", ["models/dynamic/reporting.py", "sampler/growth/newton.py"])
def test_a_change_to_a_model_makes_a_new_plan(project, module):
    path = project.root / "workflow/spreadcurves" / module
    edited = path.stat().st_mtime
    project.edit(module)
    run = project.run("--dry-run")
    assert run.replans and bool(run.outputs("compile_sampler")) == module.startswith("sampler")
    shutil.copy(ROOT / "workflow/spreadcurves" / module, path)
    os.utime(path, (edited, edited))
