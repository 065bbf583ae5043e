"""A round's submission: every task of the hub that the fit can answer, in the hub's own terms."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.population import population_column, read_places, read_population
from ..cases.regions import national_total
from ..errors import listing
from ..models.forecasts.outlook import FLAT_SHARE, Summed
from ..models.inputs.extras import Extras
from ..models.inputs.seasons import Window
from ..models.posterior import Fit
from .calendar import periods_of
from .derived_targets import is_peak, is_trend, peak_dates
from .output_types import Row, SampleIds, numeric_rows
from .quantities import Periods
from .reading import places_file, series_of
from .settings import Hub
from .tasks import HubTask, Round, Target

_SILENT_DAYS = 365  # a series without a report for this long is not forecast


class Submission(NamedTuple):
    """The rows, a sentence on each task that they leave out, and the fit's own notes."""

    table: pd.DataFrame
    notes: list[str]


def make_submission(fit: Fit, extras: Extras, one: Round, name: str, shift: int, hub: Hub) -> Submission:
    """Forecast the target of this name, and the peaks and categories of change that the hub derives from it."""
    writer = _Writer(fit, extras, one, name, shift, hub.folder)
    rows: list[Row] = []
    for task in one.tasks:
        for target in task.targets:
            if target.name == name:
                own = list(writer.steps_ahead(task, target))
            elif is_peak(target, name):
                own = list(writer.peaks(task, target))
            elif is_trend(target, name) and "pmf" in task.outputs:
                own = list(writer.trends(task, target, hub.trends))
            else:
                writer.notes.append(f"Not forecast: the target {target.name!r}.")
                continue
            left = task.outputs.keys() - {row["output_type"] for row in own}
            if own and left:
                writer.notes.append(f"Not forecast: the output type {listing(sorted(left))} of {target.name!r}.")
            rows += own
    return Submission(pd.DataFrame(rows, columns=one.columns, dtype=object), writer.notes + fit.notes)


class _Writer:
    def __init__(self, fit: Fit, extras: Extras, one: Round, name: str, shift: int, folder: str) -> None:
        self.fit, self.extras, self.one, self.shift, self.folder = fit, extras, one, shift, folder
        self.notes: list[str] = []
        self.whole, self.ids = fit.counts.whole, SampleIds()
        task, target = next((task, own) for task in one.tasks for own in task.targets if own.name == name)
        self.series = series_of(one, name)

        ends = [end for _, end in periods_of(one, task, target, shift)]
        self.before_horizon_0 = pd.Timestamp(one.date) + pd.Timedelta(days=shift - round(fit.counts.period.days))
        self.periods = Periods(fit, [*ends, self.before_horizon_0], target.time_unit)
        last_reports = fit.counts.values.apply(pd.Series.last_valid_index)
        self.reporting = last_reports.index[(fit.cases.index[-1] - last_reports).dt.days < _SILENT_DAYS]
        self.draws = self._with_total(dict(self.periods.by_region()))
        if missing := [region for region in self.series if region not in self.draws]:
            self.notes.append(f"Not forecast, for want of data in the last year: {listing(missing, 60)}.")

    def _with_total(self, draws: dict[str, Array]) -> dict[str, Array]:
        """Keep the series that the hub takes. A national total that has no data is the sum of the others' samples."""
        draws = {
            region: values for region, values in draws.items() if region in self.series and region in self.reporting
        }
        lacking = [region for region in self.series if region not in draws]
        places = places_file(self.folder, list(self.series)) if lacking and not self.fit.counts.are_rates else None
        if places and population_column(read_places(places)):
            people = read_population(places, list(self.series)).dropna()
            total = national_total(people)
            if total and total in lacking and all(region in draws for region in people.index.drop(total)):
                draws[total] = np.sum([draws[region] for region in people.index.drop(total)], axis=0)
        return draws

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
        for region, identity, period in self._each_period(task, target):
            yield from numeric_rows(identity, self.draws[region][:, period], task.outputs, self.whole, self.ids)

    def trends(self, task: HubTask, target: Target, definitions: list[dict[str, Any]]) -> Iterator[Row]:
        categories = set(task.outputs["pmf"].ids.values)
        fitting = [one for one in definitions if one["from"] <= self.one.date and set(one["categories"]) == categories]
        if not fitting or self.extras.population is None or not task.horizon:
            self.notes.append(f"Not forecast: the target {target.name!r}, which needs populations and its `trends`.")
            return
        rule, start = max(fitting, key=lambda one: one["from"]), self.periods.ends.get_loc(self.before_horizon_0)
        for region, identity, period in self._each_period(task, target):
            horizon, people = int(identity[task.horizon]), self.extras.population.get(region, np.nan)
            if 0 <= horizon < min(len(rule["stable"]), len(rule["large"])) and people > 0:
                change = self.draws[region][:, period].round() - self.draws[region][:, start].round()
                rate = np.abs(change) * rule["per"] / people
                size = np.where(rate >= rule["large"][horizon], 2, 1)
                size[(rate < rule["stable"][horizon]) | (np.abs(change) < rule["least"])] = 0
                yield from _pmf(identity, rule["categories"], 2 + size * np.sign(change).astype(int))

    def peaks(self, task: HubTask, target: Target) -> Iterator[Row]:
        dates = peak_dates(self.one)
        if not dates:
            self.notes.append(f"Not forecast: the target {target.name!r}, since the hub lists no weeks of this season.")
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
