"""The cost and score of `ensemble` on a hub's rounds, beside statsforecast's AutoETS and AutoTheta; and what the
versions and the history are worth to it.

    ./run python benchmarks/hub_round.py peers HUBS --peer-python .venv-peer/bin/python
    ./run python benchmarks/hub_round.py ablation HUBS
"""

import argparse
import os
import subprocess
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = "1"  # before NumPy loads, so that idle threads count for neither side

import numpy as np
import pandas as pd

import spreadcurves as sc
from spreadcurves.arrays import quantiles_of
from spreadcurves.cases.counts import Counts
from spreadcurves.evaluation.scoring import score
from spreadcurves.hubs.calendar import horizon_shift
from spreadcurves.hubs.folder import chosen_rounds
from spreadcurves.launcher import workflow_root
from spreadcurves.models.inputs.extras import Extras
from spreadcurves.settings import HUB_LEVELS
from spreadcurves.studies.config.loading import Config, load_config
from spreadcurves.studies.data.prepare_cases import prepare
from spreadcurves.studies.rounds.run_round import data_of

warnings.simplefilter("ignore")


def rounds_of(config: Config, name: str, every: int) -> Iterator[tuple[Counts, Extras, np.ndarray]]:
    """Yield some rounds' data, and the four weeks that followed, shaped (regions, weeks); NaN for the US total."""
    study = config.studies[name]
    reported = prepare(str(study.cases), study).reported
    hub = study.required_hub()
    shift = horizon_shift(hub, chosen_rounds(hub), hub.targets[0], reported.counts.dates[-1])
    truth = reported.counts.new().assign(US=np.nan)
    for one in list(chosen_rounds(hub).values())[1::every]:
        if data := data_of(one, hub.targets[0], shift, reported, study):
            counts = data.counts
            yield counts, data.extras, truth.loc[counts.dates[-1] :].iloc[1:5][counts.regions].to_numpy().T


def ours(counts: Counts, extras: Extras) -> np.ndarray:
    """Fit with default settings, and return quantiles shaped (regions, weeks, levels)."""
    fit = sc.fit(counts, model="ensemble", threads=1, **vars(extras))
    return quantiles_of(fit.samples(4).transpose("draw", "region", "date").to_numpy(), HUB_LEVELS)


def sums(quantiles: np.ndarray, followed: np.ndarray) -> pd.Series:
    """Return the summed WIS, plain and on the log scale."""
    known = ~np.isnan(followed)
    return pd.DataFrame(score(quantiles[known], followed[known]))[["wis", "log_wis"]].sum()


def seconds_with_a_predictor(counts: Counts, copies: int) -> float:
    """Time a round of so many copies of the regions. The predictor is a noisy copy of the counts, two weeks early."""
    new = pd.concat([counts.new().add_suffix(f" {copy}") for copy in range(copies)], axis=1)
    early = new.shift(-2) * np.random.default_rng(0).lognormal(0, 0.2, new.shape)
    began = time.process_time()
    ours(Counts.of(new, "new"), Extras(predictors={"early": Counts.of(early, "rates")}))
    return time.process_time() - began


def peers(config: Config, python: str) -> None:
    """Time and score every fourth round of FluSight 2024-25. Imports, compilation and a first call are left out."""
    rows = []
    for turn, (counts, extras, followed) in enumerate(rounds_of(config, "replay_flusight_2024", 4)):
        if turn == 0:
            ours(counts, extras)
        began = time.process_time()
        quantiles = ours(counts, extras)
        rows.append({"model": "ensemble", "seconds": time.process_time() - began, **sums(quantiles, followed)})
        for label, copies in (("with a predictor", 1), ("with a predictor, ten times the regions", 10)):
            rows.append({"model": label, "seconds": seconds_with_a_predictor(counts, copies)})
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "round.npz")
            np.savez(path, new=counts.new().interpolate(limit_direction="both").to_numpy().T, levels=HUB_LEVELS)
            subprocess.run([python, Path(__file__).with_name("peer_forecasts.py"), path], check=True)
            with np.load(path) as result:
                for model in ("AutoETS", "AutoTheta"):
                    rows.append(
                        {"model": model, "seconds": float(result[f"{model}_seconds"]), **sums(result[model], followed)}
                    )
    table = pd.DataFrame(rows).groupby("model").mean()
    print(table.assign(**{name: table[name] / table.loc["ensemble", name] for name in ("wis", "log_wis")}).round(2))
    print("CPU time over both peers':", table["seconds"] / table["seconds"][["AutoETS", "AutoTheta"]].sum(), sep="\n")


def ablation(config: Config) -> None:
    """Score every second round of each replay without each of the extras that it has, over the score with them."""
    for name in config.replays:
        rows = []
        for counts, extras, followed in rounds_of(config, name, 2):
            rows.append({"without": "nothing", **sums(ours(counts, extras), followed)})
            for field in ("revisions", "history"):
                if getattr(extras, field) is not None:
                    without: dict[str, Any] = {field: None}
                    rows.append({"without": field, **sums(ours(counts, replace(extras, **without)), followed)})
        table = pd.DataFrame(rows).groupby("without").sum()
        print(name, (table / table.loc["nothing"]).drop("nothing").round(2), sep="\n", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["peers", "ablation"])
    parser.add_argument("hubs", help="the folder that `evaluate` was given")
    parser.add_argument("--peer-python", default="python3", help="an interpreter that has statsforecast")
    arguments = parser.parse_args()
    settings = load_config(workflow_root(), {"hubs": arguments.hubs})
    if arguments.part == "peers":
        peers(settings, arguments.peer_python)
    else:
        ablation(settings)
