"""How near the outlook of `wave` comes to the total of a smooth wave, before and after its peak. All is simulated.

./run python benchmarks/smooth_waves.py
"""

import itertools
import warnings

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.stats import norm

import spreadcurves as sc
from spreadcurves.curves import richards

REGIONS, YEAR, PEAK_WEEK, SEEDS = 8, 52, 24, range(4)
SHAPES = {  # the share of a wave that has passed, by the rate times the days since its peak
    "logistic": lambda time: richards(time, 1.0, 1.0, 0.0, 1.0),
    "Gaussian": lambda time: norm.cdf(time / 1.7),  # which is no Richards curve
    "Gompertz": lambda time: richards(time, 1.0, 0.7, 0.0, 0.0),
}
EARLIER_SEASONS, WEEKS_AFTER_PEAK = (0, 3), (-6, -3, 0, 3)


def simulated_seasons(shape: str, seasons: int, rng: Generator) -> pd.DataFrame:
    """Return weekly counts with one wave a year, which varies a little between seasons and between regions."""
    size = rng.lognormal(9, 0.5, REGIONS) * rng.lognormal(0, 0.25, (seasons, 1))
    rate = rng.lognormal(-2.9, 0.1, REGIONS)
    peak = 7.0 * (PEAK_WEEK + YEAR * np.arange(seasons)[:, None]) + rng.normal(0, 5, size.shape)
    days = 7.0 * np.arange(seasons * YEAR + 1)[:, None, None]
    means = np.diff((size * SHAPES[shape](rate * (days - peak))).sum(axis=1), axis=0) + 1e-3 * size.mean(axis=0)
    dates = pd.date_range("2018-07-07", periods=len(means), freq="7D")
    return pd.DataFrame(rng.poisson(means * rng.lognormal(0, 0.08, means.shape)), dates).add_prefix("Sim ")


def score(new: pd.DataFrame, weeks_after_peak: int) -> pd.DataFrame:
    """Return each region's log ratio of the median to the last season's total, and whether the interval held that."""
    season = new.iloc[-YEAR:]
    known = new.loc[: season.index[PEAK_WEEK + weeks_after_peak - 1]]
    fit = sc.fit(known, model="wave", counts="new", threads=1)
    outlook = fit.outlook(season.index[0], season.index[-1]).query("quantity == 'total'")
    quantiles, truth = outlook.pivot(index="region", columns="quantile", values="value"), season.sum()
    held = truth.between(quantiles[0.025], quantiles[0.975])
    return pd.DataFrame({"log_ratio": np.log(quantiles[0.5] / truth), "held": held, "converged": fit.converged})


def main() -> None:
    """Print the geometric mean of the ratios, the coverage and the share of fits that converged."""
    parts = []
    for earlier, shape, seed, after in itertools.product(EARLIER_SEASONS, SHAPES, SEEDS, WEEKS_AFTER_PEAK):
        new = simulated_seasons(shape, earlier + 1, np.random.default_rng(seed))
        parts.append(score(new, after).assign(earlier_seasons=earlier, shape=shape, weeks_after_peak=after))
    scores = pd.concat(parts)
    table = scores.pivot_table(index=["earlier_seasons", "shape"], columns="weeks_after_peak", sort=False)
    print(f"Median over the true total\n{np.exp(table['log_ratio']).round(2)}\n")
    print(f"Coverage of the 95% interval\n{table['held'].round(2)}\n\nConverged: {scores['converged'].mean():.0%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
