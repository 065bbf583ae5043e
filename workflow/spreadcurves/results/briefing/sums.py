"""Sums of outcomes and groups of regions, of values and of samples alike. A sum is unknown where a part is."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from ...cases.places import Places
from ...errors import InputError, counted, listing
from ...settings import ALL_REGIONS
from ...studies.study import Study
from .dependence import error_correlation, with_correlation


class Sampled(NamedTuple):
    """One outcome's forecast."""

    regions: list[str]  # sorted
    samples: Iterable[Array]  # of each region in turn, shaped (draws, periods)
    past_errors: Array  # (regions, steps), as `Fit.past_errors` gives them


class Sums:
    """A study's outcomes and their sums, in its regions and their groups. Counts also get the group of all regions."""

    def __init__(self, study: Study, places: Places, cases: Mapping[str, Counts]) -> None:
        self.places = places
        self.parts = {name: [name] for name in cases} | study.sums
        self.are_rates = {name: cases[parts[0]].are_rates for name, parts in self.parts.items()}
        self.groups = {name: places.find(members, f"groups.{name}") for name, members in study.groups.items()}
        for name, parts in study.sums.items():
            if len({cases[part].are_rates for part in parts}) > 1:
                raise InputError(f"The sum `{name}` adds counts to rates. Keep one kind among {listing(parts)}.")
        for name, members in self.groups.items():
            self._check_group(name, members)
        can_be_added = len(places.fitted) > 1 and not places.aggregates and ALL_REGIONS not in places.fitted
        self._of_counts = {ALL_REGIONS: places.fitted} if can_be_added else {}

    def _check_group(self, name: str, members: list[str]) -> None:
        if self.places.region(name) is not None:
            raise InputError(f"`groups`: {name!r} is already a region's name. Rename the group.")
        if len(set(members)) < len(members):
            raise InputError(f"`groups.{name}` lists a region twice, by its code and by its name. Remove one.")
        lacking = [region for region in members if not self.places.population.get(region, np.nan) > 0]
        if lacking and any(self.are_rates.values()):
            raise InputError(
                f"`groups.{name}`: rates are averaged by population, which is not known for "
                f"{listing(map(self.places.name, lacking))}. Set `population` to a file that has it."
            )

    def groups_of(self, outcome: str) -> dict[str, list[str]]:
        """Return the groups that an outcome or a sum has, with their regions."""
        return self.groups if self.are_rates[outcome] else self._of_counts | self.groups

    def _weights(self, outcome: str, regions: Iterable[str]) -> dict[str, pd.Series]:
        """Return the weight of each member, for the groups whose members are all among these regions."""
        weights, known = {}, set(regions)
        for name, members in self.groups_of(outcome).items():
            if known.issuperset(members):
                people = self.places.population.reindex(members)
                weights[name] = people / people.sum() if self.are_rates[outcome] else pd.Series(1.0, members)
        return weights

    def population(self) -> pd.Series:
        """Return the population of each region and group, where it is known."""
        people, groups = self.places.population, self._of_counts | self.groups
        of_groups = {name: people.reindex(members).sum(skipna=False) for name, members in groups.items()}
        return pd.Series(people.to_dict() | of_groups, dtype=float).dropna()

    def measure(self, outcome: str, place: str, measures: Mapping[str, str]) -> str:
        """Return what a value is of. It changes whenever an outcome's column or a group's members do."""
        text = " + ".join(measures[part] or "values" for part in self.parts[outcome])
        if members := self.groups_of(outcome).get(place):
            digest = hashlib.sha256(repr(sorted(members)).encode()).hexdigest()[:6]
            text += f" in {counted(len(members), 'region')} ({digest})"
        return text

    def of_values(self, values: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        """Add the groups, as columns, and the sums to the outcomes' tables of dates x regions."""
        tables = {}
        for outcome, table in values.items():
            weights = self._weights(outcome, table.columns)
            groups = {name: table[own.index] @ own for name, own in weights.items()}
            tables[outcome] = pd.concat([table, pd.DataFrame(groups, table.index)], axis=1)
        for name, (first, *others) in self.parts.items():
            shared = [place for place in tables[first] if all(place in tables[other] for other in others)]
            tables[name] = sum((tables[other][shared] for other in others), tables[first][shared])
        return tables

    def of_samples(self, forecasts: Mapping[str, Sampled]) -> Iterator[tuple[str, str, Array]]:
        """Yield outcome or sum, place and samples. Only one place's samples are held, beside those of the groups."""
        regions = sorted({region for one in forecasts.values() for region in one.regions})
        places = [*regions, *(self._of_counts | self.groups)]
        streams = {outcome: self._by_place(outcome, one, places) for outcome, one in forecasts.items()}
        errors = {outcome: self._errors(outcome, one) for outcome, one in forecasts.items()}
        sums = {name: parts for name, parts in self.parts.items() if name not in forecasts}
        correlations = {name: error_correlation([errors[part] for part in parts]) for name, parts in sums.items()}
        for place in places:
            own = {outcome: samples for outcome, stream in streams.items() if (samples := next(stream)) is not None}
            yield from ((outcome, place, samples) for outcome, samples in own.items())
            for name, parts in sums.items():
                if all(part in own for part in parts):
                    joint = with_correlation([own[part] for part in parts], correlations[name][place])
                    yield name, place, np.sum(joint, axis=0)

    def _by_place(self, outcome: str, forecast: Sampled, places: list[str]) -> Iterator[Array | None]:
        """Yield each place's samples, or None if the outcome has none there. The groups come last."""
        weights = {name: own.to_dict() for name, own in self._weights(outcome, forecast.regions).items()}
        groups: dict[str, Array] = {}
        samples, regions = iter(forecast.samples), set(forecast.regions)
        for place in places:
            if place not in regions:
                yield groups.get(place)
                continue
            own = next(samples)
            for name, members in weights.items():
                if place in members:
                    groups[name] = groups.get(name, 0.0) + members[place] * own
            yield own

    def _errors(self, outcome: str, forecast: Sampled) -> pd.DataFrame:
        """Return past errors, steps before today x places. A group's are the mean of its regions'."""
        steps = np.arange(-forecast.past_errors.shape[1], 0)
        table = pd.DataFrame(forecast.past_errors.T, steps, forecast.regions)
        groups = {name: table[own.index].mean(axis=1) for name, own in self._weights(outcome, table.columns).items()}
        return pd.concat([table, pd.DataFrame(groups, table.index)], axis=1)
