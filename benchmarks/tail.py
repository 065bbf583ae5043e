"""The tail of one country's final size under M3, by quadrature and by the sampler, on the paper's data.

    ./run python benchmarks/tail.py Indonesia

Given all that is pooled, a country's posterior has three dimensions beside theta1, which is normal. The grid covers
those, and is averaged over draws of what is pooled. It uses none of the sampler's code.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

import spreadcurves as sc
from spreadcurves import tables
from spreadcurves.curves import richards

DATA = Path("results/plos2020/data")
THRESHOLDS = (100_000, 300_000, 1_000_000)
POOLED_DRAWS = 2000
NEGLIGIBLE = 20  # in the log likelihood, below its highest


def grid(last_day: int) -> tuple[np.ndarray, ...]:
    """Return theta2, theta3 and log xi, even in the log growth rate, its log decay and log xi. The Jacobian is 1."""
    axes = np.linspace(-6, -1, 201), np.linspace(-12, 0, 97), np.linspace(-4.5, 4.5, 37)
    log_growth, log_decay, log_xi = (axis.ravel() for axis in np.meshgrid(*axes))
    theta2 = np.exp(log_decay) + np.exp(log_xi + log_growth)
    return theta2, last_day - 10 + (log_growth - log_decay) / theta2, log_xi


def by_quadrature(fit: sc.Fit, region: str) -> list[float]:
    """Return the mean and sd of theta1, and its mass above each threshold."""
    assert fit.design is not None
    cases = fit.cases[region].to_numpy()
    theta2, theta3, log_xi = grid(len(cases))
    squares, products = np.zeros((2, len(theta2)))
    for day, count in enumerate(cases, 1):
        shape = richards(day, 1.0, theta2, theta3, np.exp(log_xi))
        squares, products = squares + shape**2, products + shape * count
    best = 0.5 * products**2 / (squares + 1e-300) / float(fit.posterior["sigma"].mean()) ** 2
    theta2, theta3, log_xi, squares, products = np.array([theta2, theta3, log_xi, squares, products])[
        :, best > best.max() - NEGLIGIBLE
    ]

    pooled = (fit.posterior[name].to_numpy() for name in ("alpha", "beta", "sigma_l", "sigma"))
    draws, moments = list(zip(*map(np.concatenate, pooled), strict=True)), []
    for alpha, beta, sds, sigma in draws[:: len(draws) // POOLED_DRAWS]:
        centre, spread, noise = alpha + beta @ fit.design.loc[region].to_numpy(), sds**2, sigma**2
        variance = 1 / (squares / noise + 1 / spread[0])
        mean = variance * (products / noise + centre[0] / spread[0])
        distance = (theta2 - centre[1]) ** 2 / spread[1] + (theta3 - centre[2]) ** 2 / spread[2] + log_xi**2
        log_weight = 0.5 * (mean**2 / variance + np.log(variance) - distance)
        weight = np.exp(log_weight - log_weight.max())
        some = weight > 1e-12
        mean, variance = mean[some], variance[some]
        tails = (ndtr((mean - threshold) / np.sqrt(variance)) for threshold in THRESHOLDS)
        moments.append([np.average(values, weights=weight[some]) for values in (mean, mean**2 + variance, *tails)])
    first, second, *masses = np.mean(moments, axis=0)
    return [first, np.sqrt(second - first**2), *masses]


def main(region: str) -> None:
    """Print the quadrature, five default fits, and one fit with twenty times their draws."""
    cases, design = tables.read_cases(DATA / "cases.csv"), tables.read_by_region(DATA / "design_published.csv")
    rows = {}
    for name, seed, draws in [*((f"seed {seed}", seed, 1000) for seed in range(1, 6)), ("long", 6, 20_000)]:
        fit = sc.fit(cases, design, "M3", seed=seed, priors=sc.Priors(spread="paper"), draws=draws)
        size = fit.posterior["theta1"].sel(region=region).to_numpy()
        masses = [(size > threshold).mean() for threshold in THRESHOLDS]
        rows[name] = [size.mean(), size.std(), *masses, *np.quantile(size, [0.025, 0.5, 0.975])]
    rows["quadrature"] = [*by_quadrature(fit, region), *[np.nan] * 3]
    columns = ["mean", "sd", *(f"above {threshold:,}" for threshold in THRESHOLDS), "lower", "median", "upper"]
    print(pd.DataFrame(rows, columns).T.to_string(float_format="{:.5g}".format))


if __name__ == "__main__":
    main(sys.argv[1])
