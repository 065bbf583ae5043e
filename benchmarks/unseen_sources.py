"""`ensemble` beside other forecasters, on the weekly panels of the corpus's test sources, which none trained on.

    ./run snakemake --cores all learn    # downloads the sources
    ./run python benchmarks/unseen_sources.py NAME=COMMAND...

Each command gets a folder with one CSV file for each forecast (weeks x regions). Beside each it must save a .npy file
of quantiles, shaped (regions, 4 weeks, the hubs' 23 levels). benchmarks/peer_panels.py does that for Chronos-2, and for
whichever release of this package it imports.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from spreadcurves.evaluation.held_out import known_on, spread_dates, what_followed
from spreadcurves.evaluation.scoring import score
from spreadcurves.launcher import workflow_root
from spreadcurves.training.epidemics import read_sources
from spreadcurves.training.sources import read_panels

_FEWEST_WEEKS = 12


def write_tasks(folder: Path, dates: int) -> list[tuple[str, str, np.ndarray]]:
    """Write what each forecast may see. Return its source, its panel and what followed."""
    tasks: list[tuple[str, str, np.ndarray]] = []
    for source in read_sources(workflow_root() / "resources").values():
        panels = [] if source.trained or source.epidemic else read_panels(source, "resources/downloads")
        for panel in (panel for panel in panels if panel.counts.period.days == 7):
            for date in spread_dates(panel.counts, dates + 2)[1:-1]:
                known = known_on(panel.counts, date).new()
                known = known.loc[:, (known.count() >= _FEWEST_WEEKS) & known.iloc[-1].notna() & (known > 0).any()]
                if not known.empty:
                    known.to_csv(folder / f"{len(tasks):04}.csv")
                    tasks.append(
                        (source.name, panel.name, what_followed(panel.counts, date)[known.columns].T.to_numpy())
                    )
    return tasks


def scores_of(name: str, command: list[str], folder: Path, tasks: list[tuple[str, str, np.ndarray]]) -> pd.DataFrame:
    """Run one forecaster, and return its mean scores by panel."""
    subprocess.run([*command, folder], check=True)
    parts = []
    for number, (source, panel, followed) in enumerate(tasks):
        known = ~np.isnan(followed)
        scores = score(np.load(folder / f"{number:04}.npy")[known], followed[known])
        parts.append(pd.DataFrame(scores).assign(source=source, panel=panel))
    print(f"{name} has run.", file=sys.stderr)
    return pd.concat(parts).groupby(["source", "panel"])[["wis", "log_wis", "coverage_95"]].mean()


def main(peers: dict[str, list[str]], dates: int) -> None:
    """Print `ensemble`'s scores over each peer's, as geometric means over panels and then over sources."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tasks = write_tasks(folder, dates)
        own_command = [sys.executable, str(Path(__file__).with_name("peer_panels.py")), "ensemble"]
        ours = scores_of("ensemble", own_command, folder, tasks)
        print(f"{len(tasks)} forecasts of {len(ours)} panels; 95% coverage {ours['coverage_95'].mean():.2f}")
        for peer, command in peers.items():
            theirs = scores_of(peer, command, folder, tasks)
            by_source = np.log(ours / theirs)[["wis", "log_wis"]].groupby("source").mean()
            by_source.loc["all"] = by_source.mean()
            print(f"\nOver {peer}, whose coverage is {theirs['coverage_95'].mean():.2f}")
            print(np.exp(by_source).round(3), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", nargs="+", metavar="NAME=COMMAND")
    parser.add_argument("--dates", type=int, default=12, help="forecasts of each panel")
    arguments = parser.parse_args()
    pairs = (peer.split("=", 1) for peer in arguments.peers)
    main({name: shlex.split(command) for name, command in pairs}, arguments.dates)
