"""Which jobs run after each kind of change. The tests share one project and run in order."""

import os
import shutil

import pandas as pd
import pytest

from support import QUICK, ROOT, simulated_cases, snakemake, write_long

CASES = simulated_cases(10, 62)
TABLES = [
    f"results/s/tables/{name}.csv" for name in ("backtest", "backtest_regions", "final_size", "flat_times", "fits")
]
MODELS = ["M2", "M3", "dynamic"]


def day(number):
    return f"{CASES.index[number - 1]:%Y-%m-%d}"


class Project:
    def __init__(self, folder):
        self.folder, self.root = folder, folder / "code"
        for name in ("Snakefile", "config.yaml", "workflow", "profiles", "envs"):
            self.root.mkdir(exist_ok=True)
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, self.root / name)
        shutil.copytree(
            ROOT / "resources", self.root / "resources", ignore=shutil.ignore_patterns("downloads", "mirror")
        )
        backtest = {"test_days": [2, 4], "replicates": 2, "few_replicates": 1, "sampling": QUICK}
        self.study = {
            "cases": "cases.csv",
            "covariates": "x.csv",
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
    run = project.run()
    assert run.main_fits == MODELS
    assert run.backtest_fits == [("M2", day(60), "1-2"), ("M3", day(60), "1-2"), ("dynamic", day(60), "1-1")]


def test_a_revised_value_refits_only_the_cut_offs_that_contain_it(project):
    revised = CASES.copy()
    revised.iloc[58, 3] += 1
    write_long(revised, project.folder / "cases.csv")
    os.utime(project.folder / "cases.csv", (1e9, 1e9))  # an old date must not hide new bytes
    run = project.run()
    assert run.main_fits == MODELS and [date for _, date, _ in run.backtest_fits] == [day(60)] * 3


def test_new_covariates_leave_the_other_models_alone(project):
    untouched = (project.folder / "results/s/fits/M2.nc").stat().st_mtime_ns
    project.write_covariates(2)
    run = project.run()
    assert run.main_fits == ["M3"] and [model for model, _, _ in run.backtest_fits] == ["M3"] * 2
    assert (project.folder / "results/s/fits/M2.nc").stat().st_mtime_ns == untouched


def test_more_replicates_run_only_the_new_ones(project):
    project.study["backtest"]["replicates"] = 5
    run = project.run()
    assert not run.main_fits and [replicates for _, _, replicates in run.backtest_fits] == ["3-5"] * 4


def test_a_plot_or_gamma_refits_nothing(project):
    project.edit("plots/forests.py")
    run = project.run()
    assert run.outputs("plot_final_size") and not run.outputs("build_summaries") and not run.main_fits
    project.study["gamma"] = [0.8]
    run = project.run()
    assert run.outputs("build_summaries") and not run.main_fits and not run.backtest_fits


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
    assert before > stored() == 3 + 2 + 8
    assert "Nothing to be done" in project.run().log


def test_a_prior_refits_all_that_used_it(project):
    project.study["priors"] = {"spread": "proper", "m1_size_factor": 50}
    run = project.run()
    assert run.main_fits == ["M2", "M3"] and [model for model, _, _ in run.backtest_fits] == ["M2", "M2", "M3", "M3"]


def test_a_change_to_a_sampler_refits_all_that_used_it(project, monkeypatch):
    monkeypatch.setenv("SPREADCURVES_CACHE", str(project.folder / "cache"))
    project.edit("sampler/slide.py")
    run = project.run()
    assert run.main_fits == ["M2", "M3"] and [model for model, _, _ in run.backtest_fits] == ["M2", "M2", "M3", "M3"]
