"""The demo's invented data: an outbreak with a known truth, laid out like JHU's raw file; and weekly reports."""

from typing import Any, NamedTuple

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
_REGIONS = pd.Index([f"Sim {place}" for place in _PLACES], name="region")
_FIRST_DATE, _DAYS, _SEED = "2021-03-01", 90, 2021
_FIRST_WEEK, _WEEKS = "2021-08-07", 177
_REPORTED_SHARES = (0.75, 0.93, 1.0)  # of a week's admissions: at its end, and one and two weeks later
_MAP_COLUMNS = 4


class Outbreak(NamedTuple):
    """The raw file, its regions' covariates, and the parameters that made it."""

    raw: pd.DataFrame
    covariates: pd.DataFrame
    truth: pd.DataFrame


def simulate_outbreak() -> Outbreak:
    """Draw Poisson daily counts along Richards curves whose size and lag each depend on one covariate."""
    rng, regions, count = np.random.default_rng(_SEED), _REGIONS, len(_REGIONS)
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


def _winters(rng: np.random.Generator, sizes: np.ndarray, peak_day: int, weeks: int = _WEEKS) -> np.ndarray:
    """Return the expected weekly count, weeks x regions, of a wave each winter."""
    days = 7 * np.arange(weeks)[:, None]
    expected = 0.003 * sizes * np.ones_like(days)
    for winter in range(_WEEKS // 52 + 1):
        size = sizes * rng.lognormal(0.0, 0.3) * rng.lognormal(0.0, 0.15, len(sizes))
        peak = 365 * winter + peak_day + rng.normal(0.0, 12.0) + rng.normal(0.0, 8.0, len(sizes))
        rate = rng.normal(0.05, 0.006, len(sizes))
        expected = expected + richards(days, size, rate, peak, 0.7) - richards(days - 7, size, rate, peak, 0.7)
    return expected


def _by_week(values: np.ndarray) -> pd.Series:
    weeks = pd.date_range(_FIRST_WEEK, periods=_WEEKS, freq="7D", name="week_ending")
    return pd.DataFrame(values, weeks, _REGIONS).stack()


def simulate_seasons() -> pd.DataFrame:
    """Draw weekly admissions through three winters and into a fourth, as an agency would list them."""
    rng = np.random.default_rng(_SEED)
    expected = _winters(rng, rng.lognormal(7.5, 0.8, len(_REGIONS)), peak_day=175)
    new = rng.poisson(expected * rng.lognormal(0.0, 0.1, expected.shape))
    return _by_week(new).rename("new_admissions").reset_index()


def simulate_reports() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return weekly reports and the regions' populations.

    Admissions with two viruses come in over three weeks. Emergency visits come at once, and lead influenza by a week.
    """
    rng = np.random.default_rng(_SEED)
    people = rng.lognormal(14.0, 0.7, len(_REGIONS)).round(-3)
    influenza = _winters(rng, 1.2e-3 * people, peak_day=175, weeks=_WEEKS + 1)
    influenza *= rng.lognormal(0.0, 0.12, influenza.shape)
    rsv = _winters(rng, 5e-4 * people, peak_day=150) * rng.lognormal(0.0, 0.12, (_WEEKS, len(people)))
    expected = {"influenza_admissions": influenza[:-1], "rsv_admissions": rsv}
    shares = np.diff(_REPORTED_SHARES, prepend=0.0)[:, None, None]
    known = {name: rng.poisson(shares * mean).cumsum(axis=0) for name, mean in expected.items()}
    visits, versions = _by_week(rng.poisson(9 * influenza[1:])), []
    for delay in range(len(_REPORTED_SHARES)):
        table = pd.DataFrame({name: _by_week(counts[delay]) for name, counts in known.items()})
        table = table.assign(emergency_visits=visits).reset_index()
        table.insert(0, "as_of", table["week_ending"] + pd.Timedelta(weeks=delay))
        versions.append(table[table["as_of"] <= table["week_ending"].max()])
    reports = pd.concat(versions).sort_values(["as_of", "week_ending"], kind="stable")
    return reports, pd.DataFrame({"region": _REGIONS, "population": people})


def simulate_map() -> dict[str, Any]:
    """Return GeoJSON that lays the regions out as hexagons."""
    corners = np.exp(1j * np.pi * (np.arange(7) % 6 / 3 + 1 / 6)) / np.sqrt(3)
    features = []
    for number, region in enumerate(_REGIONS):
        row, column = divmod(number, _MAP_COLUMNS)
        ring = corners + column + row % 2 / 2 - 1j * row * np.sqrt(3) / 2
        shape = {"type": "Polygon", "coordinates": [np.column_stack([ring.real, ring.imag]).round(3).tolist()]}
        features.append({"type": "Feature", "properties": {"name": region, "simulated": True}, "geometry": shape})
    return {"type": "FeatureCollection", "features": features}
