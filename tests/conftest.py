import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

from spreadcurves.downloads import fetch
from support import (
    AWKWARD,
    CODES,
    MIRROR,
    QUICK,
    WEEKLY_SETTINGS,
    simulated_cases,
    simulated_seasons,
    snakemake,
    write_long,
)

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the workers already fill the cores
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slowest end-to-end tests, as .ci/run does")


def pytest_runtest_setup(item):
    slow = item.get_closest_marker("slow") or "run_once" in item.fixturenames
    if slow and not item.config.getoption("slow"):
        pytest.skip("slow; add --slow to run it")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Keep requests away from any proxy, and retries short."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetch, "PAUSE", 0.01)


@pytest.fixture(scope="session")
def run_once(tmp_path_factory, worker_id):
    """Return a function that gives the folder of a finished run, which the first worker to ask for it makes."""
    root = tmp_path_factory.getbasetemp() if worker_id == "master" else tmp_path_factory.getbasetemp().parent

    def folder_of(name, run):
        folder = root / name
        with FileLock(root / f"{name}.lock"):
            if not (folder / "run.log").exists():
                folder.mkdir()
                (folder / "run.log").write_text(run(folder).log)
        return folder

    return folder_of


@pytest.fixture(scope="session")
def demo(run_once):
    return run_once("demo", lambda folder: snakemake(folder, "demo")) / "results/demo"


@pytest.fixture(scope="session")
def own(run_once):
    """The default target on daily totals of regions with awkward names."""

    def run(folder):
        cases = simulated_cases(8, 41).set_axis(AWKWARD, axis=1).rename_axis(columns="region")
        cases.iloc[:9, 2] = float("nan")
        write_long(cases.assign(World=cases.sum(axis=1)), folder / "my case's (1).csv")
        defaults = {"sampling": QUICK, "panels": 8, "simulated": True, "evaluation": {"dates": ["2021-02-01"]}}
        defaults["backtest"] = {"test_days": [7], "replicates": 2, "sampling": QUICK}
        return snakemake(folder, "--config", "cases=my case's (1).csv", config={"defaults": defaults})

    return run_once("own", run) / "results/my case_s (1)"


@pytest.fixture(scope="session")
def two_weeks(run_once):
    """The target `forecast` on weekly counts by code and name, and again a week later. Sim Dale has stopped by then."""

    def run(folder):
        new = simulated_seasons(4, 127).set_axis(list(CODES), axis=1).rename_axis(columns="location")
        new["US"] = new.sum(axis=1)
        new.iloc[-1] *= 3
        new.iloc[-1, 3] = float("nan")
        rows = new.stack().dropna().rename("new_flu_admissions").reset_index()
        rows["location_name"] = rows["location"].map(CODES).fillna("US")
        for weeks in (126, 127):
            rows[rows["date"].isin(new.index[:weeks])].to_csv(folder / "flu.csv", index=False)
            done = snakemake(folder, "forecast", config=WEEKLY_SETTINGS)
            if weeks == 126:
                shutil.copytree(folder / "results/flu", folder / "a week before")
        return done

    return run_once("two_weeks", run) / "results/flu"


@pytest.fixture(scope="session")
def short_paper(run_once):
    """The default target with short chains and one cut-off, from a mirror that lacks one archive."""

    def run(folder):
        ignored = shutil.ignore_patterns("WHS9_88.csv", "surveillance")
        shutil.copytree(MIRROR, folder / "mirror", ignore=ignored, copy_function=shutil.copyfile)
        study = {
            "sampling": QUICK,
            "backtest": {"test_days": [14], "m1_size_factors": [10], "sampling": QUICK},
            "evaluation": {"dates": ["2020-04-30"]},
            "panels": 1,
        }
        return snakemake(folder, config={"mirrors": ["mirror"], "replicates": 2, "studies": {"plos2020": study}})

    return run_once("short_paper", run)
