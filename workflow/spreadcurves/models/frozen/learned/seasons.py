"""What happened around the same date in earlier years, in the region and in all regions together."""

import numpy as np
import pandas as pd

from ....arrays import Array

YEARS = 10
DECAY = 0.85  # the weight of a year, against the one after it
_STEPS_AROUND = (-6, -3, -1, 1, 2, 3, 4, 6, 9, 13, 18, 26, 38)
_LAST_YEAR_STEPS = (-2, 2, 4, 8)


def features(
    logs: pd.DataFrame, weights: pd.DataFrame, pooled_growth: pd.DataFrame, per_year: float, rows: Array, ahead: int
) -> tuple[list[Array], Array]:
    """Return features shaped (rows, regions or 1), and the usual change to each of the steps ahead."""
    year = round(per_year)
    growth = logs.diff().to_numpy()
    own_growth, years = _in_earlier_years(growth, per_year, YEARS)
    common_growth, common_years = _in_earlier_years(pooled_growth.to_numpy(), per_year, YEARS)
    own_growth = np.where(years > 0, own_growth, common_growth)
    own, common = (np.nancumsum(values, axis=0) for values in (own_growth, common_growth))
    last_year = np.nancumsum(_in_earlier_years(pooled_growth.to_numpy(), per_year, 1)[0], axis=0)

    def change(curve: Array, step: int) -> Array:
        return np.asarray(curve[(rows + min(step, year - 1)).clip(0)] - curve[rows])

    level = _in_earlier_years(logs.to_numpy(), per_year, YEARS)[0][: len(logs)]
    excess = logs.ffill() - level
    common_excess = (weights * excess).sum(axis=1) / weights.where(excess.notna()).sum(axis=1)
    columns = [
        *(change(curve, step) for curve in (own, common) for step in _STEPS_AROUND),
        *(change(last_year, step) for step in _LAST_YEAR_STEPS),
        np.sqrt(years[rows]),
        np.sqrt(common_years[rows + 1]),
        np.arcsinh(excess.to_numpy()[rows]),
        np.arcsinh(common_excess.to_numpy()[rows, None]),
        np.arcsinh(excess.ewm(halflife=per_year / 4).mean().to_numpy()[rows]),
        _agreement(logs.diff(3), own, per_year)[rows],
        _agreement(pooled_growth.rolling(3).sum(), common, per_year)[rows],
        _agreement(pooled_growth.rolling(3).sum(), common, per_year / 8)[rows],
    ]
    usual = np.stack([(change(own, step) + change(common, step)) / 2 for step in range(1, ahead + 1)], axis=-1)
    return columns, usual.astype(np.float32)


def _in_earlier_years(values: Array, per_year: float, years: int) -> tuple[Array, Array]:
    """Return the mean over earlier years at each step's date, to a year past the last step; and the years' weight."""
    length = len(values) + round(per_year)
    total, weight = np.zeros((2, length, values.shape[1]))
    for back in range(1, years + 1):
        lag = round(back * per_year)
        earlier = values[: max(length - lag, 0)]
        total[lag : lag + len(earlier)] += DECAY**back * np.nan_to_num(earlier)
        weight[lag : lag + len(earlier)] += DECAY**back * ~np.isnan(earlier)
    return np.divide(total, weight, out=np.full(total.shape, np.nan), where=weight > 0), weight


def _agreement(changes: pd.DataFrame, usual: Array, halflife: float) -> Array:
    """Return how well earlier years have foretold the changes over three steps, as a correlation."""
    foretold = pd.DataFrame(usual[: len(changes)]).diff(3).where(changes.notna())
    changes = changes.where(foretold != 0)
    product, first, second = (
        table.ewm(halflife=halflife).mean()
        for table in (changes * foretold, changes**2, foretold.where(foretold != 0) ** 2)
    )
    return np.asarray(product / np.sqrt(first * second + 1e-6))
