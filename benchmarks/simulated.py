"""The benchmarks' simulated data."""

import numpy as np
import pandas as pd

from spreadcurves.curves import richards


def simulated(regions: int, days: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return cases whose waves are spread over the whole period, and 45 covariates without effect."""
    rng, names = np.random.default_rng(1), [f"Sim {k}" for k in range(regions)]
    theta = rng.lognormal(10, 1, regions), rng.uniform(7, 14, regions) / days, rng.uniform(0.4, 0.9, regions) * days
    expected = np.diff(richards(np.arange(days + 1)[:, None], *theta, rng.lognormal(-0.5, 0.5, regions)), axis=0)
    counts = rng.poisson(expected * rng.gamma(10, 0.1, expected.shape)).cumsum(axis=0)
    cases = pd.DataFrame(counts, pd.date_range("2021-01-01", periods=days), names)
    return cases, pd.DataFrame(rng.normal(size=(regions, 45)), names)


def simulated_waves(regions: int, days: int) -> pd.DataFrame:
    """Return daily totals with a wave about every eight months, which the regions share, and a dip each weekend."""
    rng, day = np.random.default_rng(1), np.arange(days + 1)[:, None]
    sizes, rates = rng.lognormal(9, 1.2, regions), np.zeros((days, regions))
    for peak in range(100, days + 100, 240):
        size, rate = sizes * rng.lognormal(0, 0.5, regions), rng.uniform(0.04, 0.09, regions)
        rates += np.diff(richards(day, size, rate, rng.normal(peak, 20, regions), 0.6), axis=0)
    rates = (rates + 2e-4 * sizes) * np.where(day[1:] % 7 < 2, 0.6, 1.16)
    counts = rng.poisson(rates * rng.gamma(10, 0.1, rates.shape)).cumsum(axis=0)
    return pd.DataFrame(counts, pd.date_range("2021-01-01", periods=days), [f"Sim {k}" for k in range(regions)])
