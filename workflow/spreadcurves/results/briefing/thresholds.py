"""The level that each place must pass for an alert, in each period."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...cases.counts import Counts
from ...cases.periods import Period
from ...cases.population import read_thresholds
from ...errors import InputError, listing
from ...studies.study import ENDEMIC_CHANNEL, PER_100K, Study, Threshold
from .sums import Sums

_YEARS, _FEWEST_YEARS, _FEWEST_VALUES = 5, 2, 3
_NEAR_DAYS = 7  # how far from the same date a day or a week still counts as the same time of year
_STANDARD_DEVIATIONS = 2


def by_period(counts: Counts) -> pd.DataFrame:
    """Return the values in the periods of a forecast, which are days if reports are less than a week apart."""
    spans_days = counts.kind == "new" and 1 < counts.period.days < 7
    return counts.per_period() / (counts.period.days if spans_days else 1)


class Thresholds:
    """A study's `thresholds`, for its regions and groups."""

    def __init__(self, study: Study, sums: Sums, cases: Mapping[str, Counts]) -> None:
        self.outcomes, self._period = list(study.thresholds), next(iter(cases.values())).period
        self._values = sums.of_values({name: by_period(counts) for name, counts in cases.items()})
        self._fixed = {
            outcome: _fixed(rule, outcome, sums, self._values[outcome].columns)
            for outcome, rule in study.thresholds.items()
            if rule != ENDEMIC_CHANNEL
        }

    def on(self, outcome: str, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """Return dates x places, with NaN where there is no threshold."""
        values = self._values[outcome]
        if outcome not in self._fixed:
            return endemic_channel(values, dates, self._period)
        return pd.DataFrame([self._fixed[outcome].reindex(values.columns)] * len(dates), dates)


def _fixed(rule: Threshold, outcome: str, sums: Sums, known: pd.Index) -> pd.Series:
    places, groups = sums.places, sums.groups_of(outcome)
    if isinstance(rule, float):  # one capacity cannot suit both a region and the sum of many
        totals = [] if sums.are_rates[outcome] or len(known) == 1 else [*groups, *places.aggregates]
        return pd.Series(rule, known.difference(totals))
    if isinstance(rule, str):
        listed = {name if name in groups else places.region(name): one for name, one in read_thresholds(rule).items()}
        if not any(place in known for place in listed):
            raise InputError(
                f"{rule} has a threshold for none of the regions ({listing(map(places.name, places.fitted))}). Put "
                "their names in its first column, and the numbers in its last."
            )
        return pd.Series({place: number for place, number in listed.items() if place})
    if PER_100K not in rule:
        return pd.Series(list(rule.values()), places.find(rule, "thresholds", groups))
    if sums.are_rates[outcome]:
        raise InputError(f"`thresholds` has {PER_100K}, but the values are rates already. Give the number alone.")
    if sums.population().empty:
        raise InputError(f"`thresholds` has {PER_100K}, which needs populations. Set `population` to a file of them.")
    return rule[PER_100K] * sums.population() / 1e5


def endemic_channel(values: pd.DataFrame, dates: pd.DatetimeIndex, period: Period) -> pd.DataFrame:
    """Return the mean plus two standard deviations of the same time of year in the five years before each date."""
    near = pd.Timedelta(days=max(_NEAR_DAYS, period.days / 2))
    rows = []
    for date in dates:
        earlier = (date - pd.DateOffset(years=back) for back in range(1, _YEARS + 1))
        years = [values.loc[same - near : same + near] for same in earlier]
        known = pd.concat(years)
        enough = (sum(year.notna().any() for year in years) >= _FEWEST_YEARS) & (known.count() >= _FEWEST_VALUES)
        rows.append((known.mean() + _STANDARD_DEVIATIONS * known.std()).where(enough))
    return pd.DataFrame(np.array(rows), dates, values.columns)
