"""Decide which regions a study fits, and give every region of the file a status and a reason."""

import numpy as np
import pandas as pd

from ..errors import InputError
from . import names
from .changes import Changes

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


def latest(cases: pd.DataFrame) -> pd.Series:
    """Return each region's last report, largest first; ties go by name."""
    return cases.ffill().iloc[-1].sort_index().sort_values(ascending=False, kind="stable")


def largest(cases: pd.DataFrame, top: int | None) -> pd.DataFrame:
    """Keep the regions that have reports, or the `top` with most cases on the last date, in order of name."""
    return cases[sorted(latest(cases).dropna().index[:top])]


def chosen(cases: pd.DataFrame, count: int, wanted: list[str] | None = None, setting: str = "") -> list[str]:
    """Return the regions that a setting lists for a figure, or else the `count` largest."""
    if wanted:
        return names.match(
            wanted,
            cases.columns,
            f"`{setting}` lists a region that the study does not fit:",
            f"Correct `{setting}`, or set it to null.",
        )
    return list(latest(cases).index[:count])


def _aggregates(cases: pd.DataFrame) -> list[str]:
    named = [region for region in cases if names.key(region) in _AGGREGATES]
    if len(named) > len(cases.columns) - 2:  # a file of continents, or of one total
        named = [region for region in named if names.key(region) in ("world", "total") and len(cases.columns) > 1]
    rest = cases.drop(columns=named)
    if rest.shape[1] > 2:
        biggest = latest(rest).index[0]
        whole, parts = rest[biggest].dropna(), rest.drop(columns=biggest).ffill().sum(axis=1)
        if whole.nunique() > 4 and np.allclose(whole, parts[whole.index], rtol=0.002):
            named.append(biggest)
    return named


def select(cases: pd.DataFrame, wanted: list[str] | int | None, source: str, changes: Changes) -> pd.DataFrame:
    """Return region, status, reason and cumulative. A status is `fitted`, `backtest only` or `left out`."""
    table = latest(cases).rename("cumulative").rename_axis("region").to_frame()
    table.insert(0, "reason", "")
    table.insert(0, "status", "fitted")

    def mark(regions: pd.Index | list[str], status: str, reason: str) -> None:
        table.loc[regions, ["status", "reason"]] = status, reason

    if isinstance(wanted, list):
        listed = names.match(wanted, cases.columns, f"{source} has no region called", "Correct `regions`.")
        mark(table.index.difference(listed), "left out", "not in the study's list of regions")
    else:
        for region in _aggregates(cases):
            mark([region], "left out", "an aggregate of other regions; list it under `regions` to fit it")
            changes.add("left out", table.loc[region, "reason"], region)
    for region in table.index[table["cumulative"].isna() & (table["status"] == "fitted")]:
        mark([region], "left out", "no reports in the study's dates")
        changes.add("left out", table.loc[region, "reason"], region)
    if isinstance(wanted, int):
        candidates = cases[sorted(table.index[table["status"] == "fitted"])]
        best_rank = candidates.ffill().rank(axis=1, ascending=False, method="first").min()
        outside = candidates.columns.difference(largest(candidates, wanted).columns)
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


def flag_handovers(cases: pd.DataFrame, changes: Changes) -> None:
    """Log a region that begins just as another ends, at about its total: it may have been renamed."""
    present = cases.notna().to_numpy()
    first, last = present.argmax(axis=0), len(cases) - 1 - present[::-1].argmax(axis=0)
    values = cases.to_numpy()
    opening = values[first, np.arange(len(first))]
    for old in np.flatnonzero(last < len(cases) - 1):
        total = values[last[old], old]
        for new in np.flatnonzero(
            (first == last[old] + 1) & (opening >= total) & (opening <= 1.5 * total) & (total > 0)
        ):
            reason = (
                f"{cases.columns[new]} begins where {cases.columns[old]} ends; if they are one region, join them with "
                "`rename`"
            )
            changes.add("warning", reason, cases.columns[new], cases.index[first[new]])
