"""Smallest bulk ESS over all theta and xi per CPU second, warm-up included, for M3 on the paper's data.

    ./run python benchmarks/speed.py [--peer-python PATH] [--against COMMIT]

It reads the data that the default target prepares. Without a Python that has PyMC and nutpie, only our
two samplers are measured. With `--against COMMIT`, that commit's `tuned` takes turns with today's.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

import spreadcurves as sc
from spreadcurves import tables

DATA = Path("results/plos2020/data")
CUTS = (0, 14, 28)
SEEDS = range(1, 6)


def peer(python: str, cases: pd.DataFrame, design: pd.DataFrame, adaptation: str) -> dict[str, float]:
    """Run nutpie in its own environment."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "problem.npz"), counts=cases.to_numpy(), design=design.loc[cases.columns].to_numpy())
        command = [python, str(Path(__file__).with_name("peer.py")), f"{folder}/problem.npz", adaptation]
        return dict(json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1]))


def ours(cases: pd.DataFrame, design: pd.DataFrame, **settings: Any) -> dict[str, float]:
    """Run one of our samplers, once it is compiled."""
    tiny: dict[str, Any] = {"warmup": 0, "draws": 8, "thin": 1, "target_ess": 0}
    sc.fit(cases, design, "M3", sampler=settings.get("sampler", "tuned"), **tiny)
    began = time.process_time()
    fit = sc.fit(cases, design, "M3", threads=1, progress=lambda message: None, **settings)
    seconds = time.process_time() - began
    draws = np.concatenate(
        [fit.posterior[name].transpose("region", ...) for name in ("theta1", "theta2", "theta3", "xi")]
    )
    return {"seconds": seconds, "ess": array_stats.ess(draws).min(), "rhat": array_stats.rhat(draws).max()}


def earlier(commit: str, folder: str, cut: int, seed: int) -> dict[str, float]:
    """Run `tuned` with the library of an earlier commit."""
    if not Path(folder, "workflow").exists():
        archive = subprocess.run(["git", "archive", commit, "workflow"], check=True, stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    command = [sys.executable, __file__, "--only", str(cut), str(seed)]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": f"{folder}/workflow"}, check=True, stdout=subprocess.PIPE
    )
    return dict(json.loads(done.stdout))


def main() -> None:
    """Print each run as it ends, then the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python")
    parser.add_argument("--against", help="an earlier commit")
    parser.add_argument("--only", nargs=2, type=int, metavar=("CUT", "SEED"), help="print one run of `tuned` as JSON")
    options = parser.parse_args()
    python = options.peer_python
    warnings.simplefilter("ignore")
    cases, design = tables.read_cases(DATA / "cases.csv"), tables.read_by_region(DATA / "design_published.csv")
    cuts, rows = {cut: cases.iloc[: len(cases) - cut] for cut in CUTS}, []
    if options.only:
        print(json.dumps(ours(cuts[options.only[0]], design, seed=options.only[1])))
        return

    def note(sampler: str, cut: int, result: dict[str, float]) -> None:
        rows.append({"sampler": sampler, "cut": cut, **result, "ess_per_second": result["ess"] / result["seconds"]})
        print(rows[-1], flush=True)

    for cut, adaptation in [*((cut, "default") for cut in CUTS), (0, "low_rank")] if python else []:
        note(f"nutpie, {adaptation}", cut, peer(python, cuts[cut], design, adaptation))
    with tempfile.TemporaryDirectory() as folder:
        for cut, known in cuts.items():
            note("paper", cut, ours(known, design, sampler="paper", warmup=20_000, thin=20, target_ess=0))
            for seed in SEEDS:
                note("tuned", cut, ours(known, design, seed=seed))
                if options.against:
                    note(f"tuned at {options.against}", cut, earlier(options.against, folder, cut, seed))

    runs = pd.DataFrame(rows).groupby(["cut", "sampler"])
    table = runs.median().assign(slowest=runs["ess_per_second"].min())
    tuned = table.xs("tuned", level="sampler")["ess_per_second"]
    table["tuned_is_faster_by"] = table["ess_per_second"].rdiv(tuned, level="cut")
    print(table.round(3).to_string())


if __name__ == "__main__":
    main()
