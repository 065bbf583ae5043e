"""Decide which regions a study fits, and give every region of the file a status and a reason."""

import pandas as pd

from ..errors import InputError, listing
from . import names
from .checks.sums import EXACT, NEAR_EXACT, mismatch, subtotals
from .cleaning.changes import Changes
from .counts import Counts
from .vocabulary import means_unknown

_AGGREGATES = frozenset(
    {
        "world",
        "global",
        "worldwide",
        "total",
        "totals",
        "grandtotal",
        "sum",
        "all",
        "allregions",
        "overall",
        "national",
        "grandaverage",
    }
    | {"africa", "asia", "europe", "europeanunion", "northamerica", "southamerica", "oceania"}
    | {"highincome", "uppermiddleincome", "lowermiddleincome", "lowincome"}
)
_NATIONS = frozenset({"us", "usa", "unitedstates", "uk", "unitedkingdom"})
_NEAR = 0.15  # how far a national total may be from the sum of its regions, where its name agrees
_MOST_TOTALS = 3


def latest(cases: pd.DataFrame) -> pd.Series:
    """Return each region's last report, largest first; ties go by name."""
    return cases.ffill().iloc[-1].sort_index().sort_values(ascending=False, kind="stable")


def largest(cases: pd.DataFrame, top: int | None) -> list[str]:
    """Return the regions that have reports, or the `top` with most cases on the last date, in order of name."""
    return sorted(latest(cases).dropna().index[:top])


def largest_first(cases: pd.DataFrame, count: int) -> list[str]:
    """Return the `count` largest regions, for a figure."""
    return list(latest(cases).index[:count])


def _aggregates(counts: Counts, changes: Changes) -> list[str]:
    cases = counts.totals
    named = [region for region in cases if names.key(region) in _AGGREGATES]
    if len(named) > len(cases.columns) - 2:  # a file of continents, or of one total
        named = [region for region in named if names.key(region) in ("world", "total") and len(cases.columns) > 1]
    if counts.are_rates:
        return named
    found = [*named, *subtotals(counts.new().drop(columns=named))]
    return [*found, *_national_totals(counts.of_regions(cases.columns.difference(found)), changes)]


def _national_totals(counts: Counts, changes: Changes) -> list[str]:
    """Return the largest regions, if each is the sum of all the smaller ones, but for cases without a place."""
    by_size = list(latest(counts.totals).index)
    values = counts.values if counts.by_period else counts.values.ffill()
    for number in range(min(_MOST_TOTALS, len(by_size) - 2), 0, -1):
        totals, others = by_size[:number], by_size[number:]
        worst = max(mismatch(counts.values[total], values[others]) for total in totals)
        named_as_whole = names.key(totals[-1]) in _NATIONS or all(region.startswith(totals[-1]) for region in others)
        if worst <= (_NEAR if named_as_whole else NEAR_EXACT if len(others) > 2 else EXACT):
            return totals
        if number == 1 and worst <= _NEAR and len(others) > 3:
            reason = f"{totals[0]} is within {worst:.0%} of the sum of all other regions; if it is their total, list "
            changes.add("warning", reason + "the others under `regions`", totals[0])
    return []


def sum_of_the_others(counts: Counts) -> str | None:
    """Return the one region, if any, whose count is that of all the others in every period."""
    totals = [] if counts.are_rates else _national_totals(counts, Changes())
    return totals[0] if len(totals) == 1 else None


def _flag_unknown_places(regions: pd.Index, changes: Changes) -> None:
    two_letter_codes = (regions.str.len() == 2).mean() > 0.5
    unknown = [region for region in regions if means_unknown(region) or (region == "NA" and not two_letter_codes)]
    if unknown:
        changes.add(
            "warning", f"{listing(unknown, 3)} may stand for cases without a place; `regions` can leave them out"
        )


def select(counts: Counts, wanted: list[str] | int | None, source: str, changes: Changes) -> pd.DataFrame:
    """Return region, status, reason, cumulative and aggregate. A status is `fitted`, `backtest only` or `left out`."""
    cases = counts.totals
    table = latest(cases).rename("cumulative").rename_axis("region").to_frame()
    table.insert(0, "reason", "")
    table.insert(0, "status", "fitted")
    aggregates = _aggregates(counts, Changes() if isinstance(wanted, list) else changes)
    table["aggregate"] = table.index.isin(aggregates)

    def mark(regions: pd.Index | list[str], status: str, reason: str) -> None:
        table.loc[regions, ["status", "reason"]] = status, reason

    if isinstance(wanted, list):
        listed = names.match(wanted, cases.columns, f"{source} has no region called", "Correct `regions`.")
        mark(table.index.difference(listed), "left out", "not in the study's list of regions")
    else:
        for region in aggregates:
            mark([region], "left out", "an aggregate of other regions; list it under `regions` to fit it")
            changes.add("left out", table.loc[region, "reason"], region)
        _flag_unknown_places(cases.columns, changes)
    for region in table.index[table["cumulative"].isna() & (table["status"] == "fitted")]:
        mark([region], "left out", "no reports in the study's dates")
        changes.add("left out", table.loc[region, "reason"], region)
    if isinstance(wanted, int):
        candidates = cases[sorted(table.index[table["status"] == "fitted"])]
        best_rank = candidates.ffill().rank(axis=1, ascending=False, method="first").min()
        outside = candidates.columns.difference(largest(candidates, wanted))
        mark(outside, "left out", f"never among the {wanted} largest")
        mark(
            outside[best_rank[outside] <= wanted], "backtest only", f"among the {wanted} largest only on earlier dates"
        )
    if not (table.loc[table["status"] == "fitted", "cumulative"] > 0).any():
        raise InputError(
            f"{source}: no selected region has any cases, so there is nothing to fit. Check `value`, `regions`, "
            "`start` and `end`."
        )
    return table.reset_index()


def national_total(sizes: pd.Series) -> str | None:
    """Return the region whose population, or count, is about that of all the others together."""
    sizes = sizes.dropna().sort_values(ascending=False)
    if len(sizes) > 2 and abs(sizes.iloc[1:].sum() / (sizes.iloc[0] or 1) - 1) < NEAR_EXACT:
        return str(sizes.index[0])
    return None
