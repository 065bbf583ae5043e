"""One fit's rows of a submission: those of its own target, and of the targets that a hub derives from it."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.population import key, naming_column, population_column, read_places, read_population
from ..cases.regions import national_total
from ..errors import InputError, listing
from ..models.forecasts.outlook import FLAT_SHARE, Summed
from ..models.inputs.extras import Extras
from ..models.inputs.seasons import Window
from ..models.posterior import Fit
from .calendar import periods_of
from .derived_targets import peak_dates, rate_base
from .output_types import Row, SampleIds, numeric_rows
from .quantities import Periods
from .reading import places_file, series_of
from .settings import Hub
from .tasks import HubTask, Round, Target

SILENT_STEPS = 8  # a series without a report in so many weeks, or longer periods, is left out if the hub allows it


class Forecast(NamedTuple):
    """One target's fit, with what it borrowed, and the days from the round's date to the end of horizon 0."""

    fit: Fit
    extras: Extras
    shift: int


class TargetRows:
    """Each method yields the rows of one target. `notes` gathers what is left out."""

    def __init__(self, forecast: Forecast, one: Round, name: str, hub: Hub, ids: SampleIds) -> None:
        self.fit, extras, self.shift = forecast
        self.one, self.hub, self.ids, self.whole = one, hub, ids, self.fit.counts.whole
        self.population = pd.Series(dtype=float) if extras.population is None else extras.population
        self.notes: list[str] = []
        self.task, target = one.of_target(name)
        self.series = series_of(one, name)

        ends = [end for _, end in periods_of(one, self.task, target, self.shift)]
        if not ends:
            raise InputError(
                f"No horizon of the round {one.name} ends on a date that the hub's tasks.json lists, if horizon 0 ends "
                f"{self.shift} days after the round's date. Correct `horizon_shift`, or update the hub's folder."
            )
        if self.task.horizon and len(ends) < len(self.task.ids[self.task.horizon].values):
            self.notes.append("Some horizons are not forecast, since the hub lists no date for them.")
        step = self.fit.counts.period
        self.before_horizon_0 = pd.Timestamp(one.date) + pd.Timedelta(days=self.shift - round(step.days))
        self.periods = Periods(self.fit, [*ends, self.before_horizon_0], target.time_unit)
        reporting = self._reporting()
        draws = {region: values for region, values in self.periods.by_region() if region in reporting}
        self.draws = self._with_required_strata(self._with_total(draws))
        if missing := [region for region in self.series if region not in {*self.draws, *self.fit.counts.regions}]:
            self.notes.append(f"The data hold nothing for {listing(missing, 12)}.")

    def _reporting(self) -> set[str]:
        """Return the series to forecast: those that the hub takes, unless they are silent and it can do without."""
        counts, location = self.fit.counts, self.task.location
        last_reports = counts.values.apply(pd.Series.last_valid_index).loc[lambda last: last.index.isin(self.series)]
        silent = last_reports.index[last_reports <= counts.period.step.shift(counts.dates[-1], -SILENT_STEPS)]
        required = [
            region
            for region in silent
            if not location or self.series[region][location] in self.task.ids[location].required
        ]
        silence = f"no report in the last {SILENT_STEPS} {counts.period.step.name}s"
        if left_out := [region for region in silent if region not in required]:
            self.notes.append(f"There is no forecast for {listing(left_out, 60)}: {silence}.")
        if required:
            self.notes.append(f"The hub requires a forecast for {listing(required, 60)}, despite {silence}.")
        return set(last_reports.index) - set(left_out)

    def _with_total(self, draws: dict[str, Array]) -> dict[str, Array]:
        """A national total that has no data is the sum of the others' samples."""
        lacking = [region for region in self.series if region not in draws]
        places = places_file(self.hub.folder, list(self.series)) if lacking and not self.fit.counts.are_rates else None
        if places and population_column(read_places(places)):
            people = read_population(places, list(self.series)).dropna()
            total = national_total(people)
            if total and total in lacking and all(region in draws for region in people.index.drop(total)):
                draws[total] = np.sum([draws[region] for region in people.index.drop(total)], axis=0)
        return draws

    def _with_required_strata(self, draws: dict[str, Array]) -> dict[str, Array]:
        """A location cannot be submitted without the age groups, say, that the hub requires of each."""
        present = [self.series[region] for region in draws]

        def is_complete(ids: Row) -> bool:
            strata = (name for name in ids if name != self.task.location)
            return all(ids | {name: value} in present for name in strata for value in self.task.ids[name].required)

        if partial := [region for region in draws if not is_complete(self.series[region])]:
            self.notes.append(f"There is no forecast for {listing(partial, 12)}: a required series beside it has none.")
        return {region: values for region, values in draws.items() if region not in partial}

    def _identity(self, task: HubTask, target: Target, region: str) -> Row | None:
        """Return the task ids of a series, or None if this task does not take it."""
        ids = {self.one.column: self.one.date} if self.one.column else {}
        ids |= target.keys | self.series[region]
        return ids if all(value in task.ids[name].values for name, value in ids.items() if name in task.ids) else None

    def _each_period(self, task: HubTask, target: Target) -> Iterator[tuple[str, Row, int]]:
        periods = [
            (when, end) for when, end in periods_of(self.one, task, target, self.shift) if end in self.periods.ends
        ]
        for region in self.draws:
            if (identity := self._identity(task, target, region)) is not None:
                for when, end in periods:
                    yield region, identity | when, self.periods.ends.get_loc(end)

    def steps_ahead(self, task: HubTask, target: Target) -> Iterator[Row]:
        """Yield the fit's own target."""
        for region, identity, period in self._each_period(task, target):
            yield from numeric_rows(identity, self.draws[region][:, period], task.outputs, self.whole, self.ids)

    def rates(self, task: HubTask, target: Target, people: float) -> Iterator[Row]:
        """Yield the count per so many people."""
        for region, identity, period in self._each_period(task, target):
            if self.population.get(region, np.nan) > 0:
                rates = self.draws[region][:, period] * people / self.population[region]
                yield from numeric_rows(identity, rates, task.outputs, False, self.ids)

    def categories(self, task: HubTask, target: Target) -> Iterator[Row]:
        """Yield the chance of each level of severity, by the thresholds in the hub's table of locations."""
        categories = task.outputs["pmf"].ids.values
        thresholds = self._thresholds(len(categories) - 1, rate_base(target))
        if thresholds.empty:
            self.notes.append(f"{target.name!r} needs columns threshold_1 and so on in the hub's table of locations.")
        for region, identity, period in self._each_period(task, target):
            if region in thresholds.index:
                levels = np.searchsorted(thresholds.loc[region], self.draws[region][:, period])
                yield from _pmf(identity, categories, levels)

    def _thresholds(self, number: int, people: float | None) -> pd.DataFrame:
        """Return the highest count of each level but the last. Thresholds that all locations share are rates."""
        path = places_file(self.hub.folder, list(self.series))
        places = read_places(path) if path else pd.DataFrame()
        columns = [column for column in places if re.fullmatch(r"threshold_?\d+", column, re.IGNORECASE)]
        if len(columns) != number:
            return pd.DataFrame()
        rows = places.set_index(places[naming_column(places, list(self.series))].map(key))[columns]
        table = rows.reindex(map(key, self.series)).set_axis(list(self.series)).apply(pd.to_numeric, errors="coerce")
        if people and len(table.dropna()) > 1 and len(table.dropna().drop_duplicates()) == 1:
            table = table.mul(self.population.reindex(table.index) / people, axis=0)
        return table.dropna()

    def trends(self, task: HubTask, target: Target) -> Iterator[Row]:
        """Yield the chance of each category of change."""
        categories, definitions = set(task.outputs["pmf"].ids.values), self.hub.trends
        fitting = [one for one in definitions if one["from"] <= self.one.date and set(one["categories"]) == categories]
        if not fitting or self.population.empty or not task.horizon:
            self.notes.append(f"{target.name!r} needs populations and its `trends`.")
            return
        rule, start = max(fitting, key=lambda one: one["from"]), self.periods.ends.get_loc(self.before_horizon_0)
        for region, identity, period in self._each_period(task, target):
            horizon, people = int(identity[task.horizon]), self.population.get(region, np.nan)
            if 0 <= horizon < min(len(rule["stable"]), len(rule["large"])) and people > 0:
                change = self.draws[region][:, period].round() - self.draws[region][:, start].round()
                rate = np.abs(change) * rule["per"] / people
                size = np.where(rate >= rule["large"][horizon], 2, 1)
                size[(rate < rule["stable"][horizon]) | (np.abs(change) < rule["least"])] = 0
                yield from _pmf(identity, rule["categories"], 2 + size * np.sign(change).astype(int))

    def peaks(self, task: HubTask, target: Target) -> Iterator[Row]:
        """Yield the height or the date of the season's peak."""
        dates = peak_dates(self.one)
        if not dates:
            self.notes.append(f"{target.name!r} needs the weeks of this season, which the hub does not list.")
            return
        days = (pd.to_datetime(dates) - self.fit.cases.index[-1]).days.to_numpy()
        for region, summed in self._peaks.items():
            if (identity := self._identity(task, target, region)) is None:
                continue
            if "pmf" in task.outputs and dates[0] in task.outputs["pmf"].ids.values:
                nearest = np.abs(summed.peak_date[:, None] - days).argmin(axis=1)
                yield from _pmf(identity, dates, nearest)
            else:
                yield from numeric_rows(identity, summed.peak_height, task.outputs, self.whole, self.ids)

    @functools.cached_property
    def _peaks(self) -> dict[str, Summed]:
        first, *_, last = pd.to_datetime(peak_dates(self.one))
        outlooks = self.fit.summed(Window(first, last, "the hub's season"), FLAT_SHARE)
        return {region: summed for region, summed in outlooks if region in self.draws}


def _pmf(identity: Row, categories: list[str], outcomes: Array) -> Iterator[Row]:
    """One draw's worth is spread over all categories, since a log score never forgives a chance of zero."""
    chances = (np.bincount(outcomes, minlength=len(categories)) + 1 / len(categories)) / (len(outcomes) + 1)
    for category, chance in zip(categories, chances.tolist(), strict=True):
        yield identity | {"output_type": "pmf", "output_type_id": category, "value": chance}
