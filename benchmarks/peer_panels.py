"""One side of unseen_sources.py: `python peer_panels.py ensemble FOLDER`, or `chronos` in place of `ensemble`."""

import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
Forecaster = Callable[[pd.DataFrame], np.ndarray]


def ensemble() -> Forecaster:
    """Use only what every release has. Its paths are running totals by day."""
    import spreadcurves as sc

    def forecast(new: pd.DataFrame) -> np.ndarray:
        fit = sc.fit(new, model="ensemble", counts="new", threads=1)
        weekly = {region: np.diff(paths[:, ::7]) for region, paths in fit.paths(28)}
        return np.array([np.quantile(weekly[region], LEVELS, axis=0).T for region in new])

    return forecast


def chronos() -> Forecaster:
    """Chronos-2 on square roots, with the regions informing one another."""
    import torch
    from chronos import Chronos2Pipeline

    torch.set_num_threads(1)
    pipeline = Chronos2Pipeline.from_pretrained("amazon/chronos-2", device_map="cpu")

    def forecast(new: pd.DataFrame) -> np.ndarray:
        roots = list(np.sqrt(new.to_numpy(np.float32).T))
        quantiles, _ = pipeline.predict_quantiles(roots, 4, quantile_levels=LEVELS, cross_learning=True)
        return np.sort(torch.cat(quantiles).numpy()).clip(0) ** 2

    return forecast


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    forecaster = {"ensemble": ensemble, "chronos": chronos}[sys.argv[1]]()
    for path in sorted(Path(sys.argv[2]).glob("*.csv")):
        np.save(path.with_suffix(".npy"), forecaster(pd.read_csv(path, index_col=0, parse_dates=True)))
