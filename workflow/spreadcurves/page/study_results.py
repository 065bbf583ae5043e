"""A study's tables, as the page looks things up in them: by outcome, and by place."""

import re
from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from ..cases.counts import Counts
from ..results.briefing.sums import Sums
from ..settings import ALL_REGIONS
from ..studies.data.data_files import cases_by_outcome, places_of
from ..studies.study import Study
from ..tables import of_outcome

Tables = Mapping[str, pd.DataFrame]


class Results:
    """`tables` are keyed by the stems of their files. An outcome may be a sum, and a place may be a group."""

    def __init__(self, study: Study, tables: Tables) -> None:
        self.study, self.tables = study, tables
        self.cases = cases_by_outcome(tables["cases"])
        self.places = places_of(tables["regions"], tables["population"])
        self.sums = Sums(study, self.places, self.cases)
        self.outcomes = list(self.sums.parts)
        self.counts: Counts = next(iter(self.cases.values()))  # all outcomes have its period and its last date
        self.last_date: pd.Timestamp = self.counts.dates[-1]
        self.step = self.counts.period.step.name

    def rows(self, name: str, outcome: str) -> pd.DataFrame:
        """Return the forecast model's rows for an outcome; none if the study lacks the table."""
        table = of_outcome(self.tables.get(name, pd.DataFrame()), outcome)
        return table[table["model"] == self.study.forecast_model] if "model" in table else table

    def regions(self) -> list[str]:
        """Return the regions that are no sum of others."""
        return [region for region in self.places.fitted if region not in self.places.aggregates] or self.places.fitted

    @cached_property
    def by_size(self) -> list[str]:
        """The fitted regions, with the largest of the first outcome's last year first."""
        last_year = self.counts.per_period().loc[self.last_date - pd.Timedelta(days=365) :]
        sizes = last_year.mean().reindex(self.places.fitted)
        return list(sizes.sort_values(ascending=False, kind="stable").index)

    def home(self, outcome: str) -> str:
        """Return the place that the headlines are about: the first of `feature`, or the whole, or the largest."""
        featured = self.places.find(self.study.feature or [], "feature", [*self.study.groups, ALL_REGIONS])
        forecast = self.rows("next", outcome)["region"].unique()
        whole = [region for region in self.by_size if region in self.places.aggregates] + [ALL_REGIONS]
        return next(place for place in [*featured, *whole, *self.by_size, *forecast] if place in forecast)

    def where(self, place: str) -> str:
        """Return a place as a sentence has it. A lone series is often named by its column, which is no place."""
        if place == ALL_REGIONS:
            return "all regions together"
        name = self.places.name(place)
        return f"the series {name}" if len(self.places.names) == 1 and place not in self.study.groups else name

    def title(self, outcome: str) -> str:
        """Return what is counted, as far as the study's settings or the file's own column say."""
        word = self.study.outcome
        if outcome:
            parts = self.sums.parts[outcome]
            name = outcome if all(part in outcome for part in parts) else " + ".join(parts)
            return name if self.sums.are_rates[outcome] or word in name else f"{name} {word}"
        measure = self.tables["source"]["measure"].fillna("").iloc[0].replace("_", " ")
        measure = re.sub(r"\bcum(ulative)?\b ?", "", measure, flags=re.IGNORECASE).strip()  # new counts are forecast
        if self.counts.are_rates or word.lower() in measure.lower():
            return measure or word
        return f"{word} ({measure})" if measure else word
