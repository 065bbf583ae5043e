"""The demo's invented data: an outbreak with a known truth, laid out like JHU's raw file, and weekly seasons."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...covariates.design import standardise
from ...curves import richards

_PLACES = (
    "Arden",
    "Brisa",
    "Côte Verte",
    "Dunmere",
    "Elvaro",
    "Fenwick, North",
    "Galdor",
    "Halmark",
    "Ismere",
    "Jorvale",
    "Kestra",
    "Lorn",
)
_FIRST_DATE, _DAYS, _SEED = "2021-03-01", 90, 2021
_FIRST_WEEK, _WEEKS = "2021-08-07", 177


class Outbreak(NamedTuple):
    """The raw file, its regions' covariates, and the parameters that made it."""

    raw: pd.DataFrame
    covariates: pd.DataFrame
    truth: pd.DataFrame


def simulate_outbreak() -> Outbreak:
    """Draw Poisson daily counts along Richards curves whose size and lag each depend on one covariate."""
    rng, count = np.random.default_rng(_SEED), len(_PLACES)
    regions = pd.Index([f"Sim {place}" for place in _PLACES], name="region")
    names = ["sim_density", "sim_distance", "sim_noise_a", "sim_noise_b"]
    covariates = pd.DataFrame(rng.normal([300, 900, 50, 10], [90, 300, 10, 2], (count, 4)).round(1), regions, names)
    design = standardise(covariates)
    truth = pd.DataFrame(
        {
            "theta1": np.maximum(70_000 + 140_000 * design["sim_density"] + rng.normal(0, 12_000, count), 6_000),
            "theta2": rng.normal(0.09, 0.012, count),
            "theta3": 55 + 40 * design["sim_distance"] + rng.normal(0, 4, count),
            "xi": rng.lognormal(-0.5, 0.5, count),
        }
    )
    daily = rng.poisson(np.diff(richards(np.arange(_DAYS + 1), *truth.to_numpy().T[:, :, None])))

    # The second region counts 400 cases too many for a week, and then corrects its total.
    daily[1, 28] += 400 + daily[1, 35]
    daily[1, 35] = -400
    # The first reports by province.
    north = rng.binomial(daily[0], 0.6)
    rows = np.vstack([north, daily[0] - north, daily[1:]]).cumsum(axis=1)
    place = {
        "Province/State": ["North", "South"] + [""] * (count - 1),
        "Country/Region": [regions[0], *regions],
        "Lat": 0.0,
        "Long": 0.0,
    }
    dates = [f"{date.month}/{date.day}/{date:%y}" for date in pd.date_range(_FIRST_DATE, periods=_DAYS)]
    return Outbreak(pd.DataFrame(place).join(pd.DataFrame(rows, columns=dates)), covariates, truth)


def simulate_seasons() -> pd.DataFrame:
    """Draw weekly admissions through three winters and into a fourth, as an agency would list them."""
    rng, regions = np.random.default_rng(_SEED), [f"Sim {place}" for place in _PLACES]
    dates = pd.date_range(_FIRST_WEEK, periods=_WEEKS, freq="7D")
    days, winters = (dates - dates[0]).days.to_numpy()[:, None], _WEEKS // 52 + 1
    sizes = rng.lognormal(7.5, 0.8, len(regions))
    expected = 0.003 * sizes * np.ones_like(days)
    for winter in range(winters):
        size = sizes * rng.lognormal(0.0, 0.3) * rng.lognormal(0.0, 0.15, len(regions))
        peak = 365 * winter + 175 + rng.normal(0.0, 12.0) + rng.normal(0.0, 8.0, len(regions))
        rate = rng.normal(0.05, 0.006, len(regions))
        expected = expected + richards(days, size, rate, peak, 0.7) - richards(days - 7, size, rate, peak, 0.7)
    new = pd.DataFrame(rng.poisson(expected * rng.lognormal(0.0, 0.1, expected.shape)), dates, regions)
    return new.rename_axis(index="week_ending", columns="region").stack().rename("new_admissions").reset_index()
