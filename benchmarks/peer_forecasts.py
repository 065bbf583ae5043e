"""statsforecast's side of hub_round.py: forecast each row of an archive's `new`, and write the archive again."""

import sys
import time
import warnings

import numpy as np
from statsforecast.models import AutoETS, AutoTheta

warnings.simplefilter("ignore")


def forecast(model: AutoETS | AutoTheta, series: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return quantiles of four weeks, shaped (weeks, levels)."""
    widths = [round(100 * abs(2 * level - 1)) for level in levels]
    result = model.forecast(series, 4, level=sorted(set(widths) - {0}))
    keys = [
        f"{'lo' if level < 0.5 else 'hi'}-{width}" if width else "mean"
        for level, width in zip(levels, widths, strict=True)
    ]
    return np.sort(np.transpose([result[key] for key in keys]).clip(0))


if __name__ == "__main__":
    with np.load(sys.argv[1]) as given:
        new, levels = given["new"], given["levels"]
    results = {}
    for kind in (AutoETS, AutoTheta):
        forecast(kind(season_length=52), new[0], levels)
        began = time.process_time()
        results[kind.__name__] = np.array([forecast(kind(season_length=52), series, levels) for series in new])
        results[f"{kind.__name__}_seconds"] = np.array(time.process_time() - began)
    np.savez(sys.argv[1], allow_pickle=False, **results)
