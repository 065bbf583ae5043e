"""How cost and memory grow, on simulated data.

./run python benchmarks/scaling.py [memory] [sweeps] [models] [planning] [reading]
"""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import spreadcurves as sc
from simulated import simulated
from spreadcurves import tables
from spreadcurves.cases.counts import Counts, write_counts
from spreadcurves.launcher import snakefile
from spreadcurves.results import forecasts, summaries

warnings.simplefilter("ignore")


def seconds(work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    """Return the CPU time of a call."""
    began = time.process_time()
    work(*arguments, **options)
    return time.process_time() - began


def sweeps() -> None:
    """Time M3's sweeps as the difference between two runs that share everything else."""
    fixed: dict[str, Any] = {"chains": 1, "warmup": 200, "draws": 20, "target_ess": 0}
    sc.fit(*simulated(40, 114), "M3", **fixed)
    for regions, days in ((40, 114), (400, 114), (3000, 114), (40, 1140), (400, 1140), (3000, 1140)):
        data, extra = simulated(regions, days), max(10, 30_000 // regions)
        short, long = (seconds(sc.fit, *data, "M3", thin=thin, **fixed) for thin in (4, 4 + extra))
        cost = 1e6 * (long - short) / (20 * extra)
        print(f"{regions} regions x {days} days: {cost:,.0f} µs a sweep, {cost / regions:.2f} µs a region")


def _fit_and_summarise(regions: int, days: int) -> None:
    fit = sc.fit(*simulated(regions, days), "M3", threads=1, target_ess=0, thin=1)
    with tempfile.TemporaryDirectory() as folder:
        sc.save(fit, Path(folder, "fit.nc"))
    summaries.trajectories(fit, summaries.flat_times(fit, [0.99], []))
    forecasts.forecast_tables(fit)
    print(f"{regions} regions x {days} days: peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB")


def memory() -> None:
    """Fit M3, store it and summarise it in a fresh process. Longer runs keep the same number of draws."""
    for size in ((40, 114), (3000, 114)):
        process = multiprocessing.get_context("spawn").Process(target=_fit_and_summarise, args=size)
        process.start()
        process.join()


def models() -> None:
    """Compare default fits on the paper's data, and `dynamic` on a history ten times as long."""
    folder = Path("results/plos2020/data")
    cases, design = tables.read_cases(folder / "cases.csv"), tables.read_by_region(folder / "design_published.csv")
    runs = {
        "M3": (cases, design, "M3"),
        "dynamic": (cases, None, "dynamic"),
        "dynamic, 1,140 days": (*simulated(40, 1140), "dynamic"),
        "wave": (cases, None, "wave"),
        "wave with covariates": (cases, design, "wave"),
    }
    cost = {
        name: np.median([seconds(sc.fit, *run, seed=seed, threads=1) for seed in range(5)])
        for name, run in runs.items()
    }
    for name, value in cost.items():
        print(f"{name}: {value:.2f} s, {value / cost['M3']:.2f} of M3's")


def planning() -> None:
    """Time a dry run of 5,000 and of 50,000 backtest fits, once the checkpoint has planned them."""
    with tempfile.TemporaryDirectory() as folder:
        simulated(40, 114)[0].to_csv(Path(folder, "sim.csv"))
        for per_job in (50, 5):
            times = []
            for replicates in (100, 1000):
                settings = [
                    "cases=sim.csv",
                    "models=[M1,M2]",
                    f"backtest={{test_days: {list(range(1, 26))}}}",
                    f"replicates={replicates}",
                    f"replicates_per_job={per_job}",
                ]
                command = [
                    sys.executable,
                    "-m",
                    "snakemake",
                    "-s",
                    snakefile(),
                    "--cores",
                    "1",
                    "--config",
                    *settings,
                    "--",
                ]
                subprocess.run([*command, "results/sim/plan.json"], cwd=folder, check=True, capture_output=True)
                began = time.perf_counter()
                subprocess.run([*command[:-1], "--dry-run"], cwd=folder, check=True, capture_output=True)
                times.append(time.perf_counter() - began)
            print(f"{per_job} replicates a job: {times[0]:.1f} s and {times[1]:.1f} s, ratio {times[1] / times[0]:.1f}")


def reading() -> None:
    """Read a long file of 3,300 regions and 1,200 days."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sim.csv")
        write_counts(Counts.of(simulated(3300, 1200)[0], "cumulative"), path)
        ours, plain = seconds(sc.read_cases, path), seconds(pd.read_csv, path)
        print(f"{path.stat().st_size / 1e6:.0f} MB: {ours:.1f} s, {ours / plain:.1f} times pandas.read_csv")


if __name__ == "__main__":
    # Memory comes first, because on Linux a child inherits its parent's peak.
    parts = {part.__name__: part for part in (memory, sweeps, models, planning, reading)}
    for name in sorted(sys.argv[1:] or parts, key=list(parts).index):
        print(f"\n{name}", flush=True)
        parts[name]()
