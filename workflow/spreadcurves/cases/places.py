"""A study's regions as a reader knows them: by name, although a file may identify them by code."""

import re
from collections.abc import Collection, Iterable

import pandas as pd

from ..errors import InputError, did_you_mean
from .population import key

# Where a region stands in one of our sentences, alone or in a listing. A bare number elsewhere is not a code.
_LISTED = re.compile(
    r"(?:(?<= in )|(?<= of )|(?<= for )|(?<= is )|(?<=; ))[\w-]+(?=[;:,.](?: |$)|$| (?:and|for|is|stays) )"
)


class Places:
    """Made from a study's table of regions, and their populations if those are known."""

    def __init__(self, regions: pd.DataFrame, population: pd.Series | None = None) -> None:
        rows = regions.sort_values("status", key=lambda status: status != "fitted", kind="stable")
        rows = rows.drop_duplicates("region").set_index("region", drop=False)
        spellings = rows.reindex(columns=["code", "name", "region"]).astype(object)
        names = spellings["name"].fillna(rows["region"])
        self.names: dict[str, str] = names.mask(names.duplicated(keep=False), rows["region"]).to_dict()
        self.fitted: list[str] = list(rows.index[rows["status"] == "fitted"])  # the largest first
        self.aggregates: list[str] = [region for region in self.fitted if rows.at[region, "aggregate"]]
        self.population = pd.Series(dtype=float) if population is None else population
        self._by_spelling = {
            key(str(text)): region
            for column in spellings
            for region, text in spellings.loc[self.fitted, column].dropna().items()
        }

    def name(self, region: str) -> str:
        """Return a region's name. A group has only one."""
        return self.names.get(region, region)

    def region(self, spelling: str) -> str | None:
        """Return the fitted region that has this code or name."""
        return spelling if spelling in self.names and spelling in self.fitted else self._by_spelling.get(key(spelling))

    def find(self, spellings: Iterable[str], setting: str, groups: Collection[str] = ()) -> list[str]:
        """Return the regions that a setting lists by their codes or names, and any of these groups."""
        found = []
        for spelling in spellings:
            if (region := spelling if spelling in groups else self.region(spelling)) is None:
                hint = did_you_mean(spelling, map(self.name, self.fitted))
                raise InputError(
                    f"`{setting}` lists a region that the study does not fit: {spelling!r}.{hint} Correct `{setting}`, "
                    "or add the region to `regions`."
                )
            found.append(region)
        return found

    def named(self, table: pd.DataFrame, column: str = "region") -> pd.DataFrame:
        """Return a table with names in place of the codes in one column."""
        if column not in table:
            return table
        return table.assign(**{column: table[column].map(self.names).fillna(table[column])})

    def in_sentence(self, text: str) -> str:
        """Return one of our warnings or notes with names in place of codes."""
        return _LISTED.sub(lambda match: self.name(match[0]), text)
