"""The CPU time of whole runs, each from a fresh clone of the last commit, beside an earlier commit's.

./run python benchmarks/cost.py first jhu regions --against 8645797 --jhu FILE
./run python benchmarks/cost.py forecast --against dc93d11 --jhu FILE --nhsn FILE
"""

import argparse
import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import psutil

from simulated import simulated_waves
from spreadcurves.launcher import workflow_root

FIVE_STATES = "value=totalconfflunewadm", "regions=[CA, FL, NY, TX, WA]"


class Cost(NamedTuple):
    """Of a command and all its jobs."""

    seconds: float
    megabytes: float  # the most that they held together


class Clone:
    """A checkout with nothing installed, compiled or cached."""

    def __init__(self, commit: str, folder: Path, cores: str) -> None:
        self.root, self.cores = folder / commit, cores
        subprocess.run(["git", "clone", "--quiet", workflow_root(), self.root], check=True)
        subprocess.run(["git", "-C", self.root, "checkout", "--quiet", commit], check=True)
        kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        self.environment = kept | {"SPREADCURVES_CACHE": str(self.root / "cache"), "PIP_NO_CACHE_DIR": "1"}

    def run(self, *arguments: str) -> Cost:
        """Run Snakemake as the README does."""
        log, peak = self.root / "benchmark.log", 0
        with log.open("w") as stream:
            command = ["./run", "snakemake", "--cores", self.cores, *arguments]
            process = psutil.Popen(command, cwd=self.root, env=self.environment, stdout=stream, stderr=stream)
            while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, sum(one.memory_info().rss for one in [process, *process.children(True)]))
                time.sleep(0.2)
        _, status, usage = ended
        if status:
            raise SystemExit(log.read_text()[-3000:])
        return Cost(usage.ru_utime + usage.ru_stime, peak / 1e6)

    def run_on(self, table: pd.DataFrame, name: str, *settings: str, target: str = "all") -> Cost:
        """Run a study of this table, with default settings."""
        table.to_csv(self.root / name, index=False)
        return self.run(target, "--config", f"cases={name}", *settings)


def say(name: str, cost: Cost, beside: str = "", other: Cost | None = None) -> Cost:
    """Print a cost, and its ratio to another."""
    ratio = f", {cost.seconds / other.seconds:.2f} of {beside}" if other else ""
    print(f"{name}: {cost.seconds:,.0f} s, {cost.megabytes:,.0f} MB{ratio}", flush=True)
    return cost


def forecast(options: argparse.Namespace, folder: Path) -> None:
    """Time the target `forecast` beside the earlier commit's default run. A first run installs and compiles each."""
    jhu, nhsn = (pd.read_csv(path, dtype=str, keep_default_na=False) for path in (options.jhu, options.nhsn))
    earlier, clone = (Clone(commit, folder / "forecast", options.cores) for commit in (options.against, "HEAD"))
    earlier.run_on(nhsn, "first.csv", *FIVE_STATES)
    clone.run_on(nhsn, "first.csv", *FIVE_STATES, target="forecast")
    for title, table, name, settings in (
        ("Five states", nhsn, "states.csv", FIVE_STATES),
        ("JHU's whole file", jhu, "whole.csv", ()),
    ):
        before = say(f"{title} at {options.against}", earlier.run_on(table, name, *settings))
        say(f"{title}, `forecast`", clone.run_on(table, name, *settings, target="forecast"), options.against, before)
    first = say("All but the last day", clone.run_on(jhu.iloc[:, :-1], "growing.csv", target="forecast"))
    say("One more day", clone.run_on(jhu, "growing.csv", target="forecast"), "the first run", first)


def main(options: argparse.Namespace, folder: Path) -> None:
    """The first command always runs, since it installs and compiles for the others."""
    if "forecast" in options.parts:
        forecast(options, folder)
        if len(options.parts) == 1:
            return
    jhu = pd.read_csv(options.jhu, dtype=str, keep_default_na=False) if "jhu" in options.parts else None
    earlier = {}
    if {"first", "jhu"} & set(options.parts):
        clone = Clone(options.against, folder, options.cores)
        earlier["first"] = say(f"The first command at {options.against}", clone.run("demo"))
        if jhu is not None:
            earlier["jhu"] = say(f"JHU's whole file at {options.against}", clone.run_on(jhu, "whole.csv"))

    clone = Clone("HEAD", folder, options.cores)
    say("The first command", clone.run("demo"), options.against, earlier.get("first"))
    if jhu is not None:
        whole = say("JHU's whole file", clone.run_on(jhu, "whole.csv"), options.against, earlier["jhu"])
        clone.run_on(jhu.iloc[:, :-1], "growing.csv")
        say("One more day", clone.run_on(jhu, "growing.csv"), "the whole file", whole)
    if "regions" in options.parts:
        few, many = (simulated_waves(regions, 1000).reset_index(names="date") for regions in (300, 3000))
        smaller = say("300 simulated regions", clone.run_on(few, "simulated_300.csv", "simulated=true"))
        say("3,000 simulated regions", clone.run_on(many, "simulated_3000.csv", "simulated=true"), "300", smaller)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=["first", "jhu", "regions", "forecast"])
    parser.add_argument("--against", default="8645797", help="the earlier commit")
    parser.add_argument("--jhu", default="resources/downloads/jhu/confirmed_global_2023-03-09.csv")
    parser.add_argument("--nhsn", help="for `forecast`: NHSN's weekly admissions, as published on 22 November 2024")
    parser.add_argument("--cores", default="all")
    parser.add_argument("--keep", help="a new folder in which to leave the runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        main(arguments, Path(arguments.keep or temporary).absolute())
