"""Join a region's spellings, and leave one record for each version, region, part and date."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...errors import InputError, warn
from .. import names
from ..cleaning.changes import Changes
from ..formats.sheet import renumbered
from ..options import ask, line

KEYS = ["as_of", "region", "part", "date"]


def merge_names(records: pd.DataFrame, rename: Mapping[str, str], changes: Changes) -> pd.Categorical:
    """Apply `rename`, and join spellings that differ only in case, accents or punctuation and never share a date."""
    region, new = records["region"], dict(rename)
    spellings: dict[str, list[str]] = {}
    for name in region.value_counts().index:
        spellings.setdefault(names.key(name), []).append(name)
    for usual, *others in spellings.values():
        if not others:
            continue
        own = records[region.isin([usual, *others])]
        if (own["value"] == 1).all() or not own.duplicated(["as_of", "part", "date"]).any():  # ones: a line list
            new |= {other: new.get(usual, usual) for other in others if other not in new}
    for name, target in new.items():
        changes.add("renamed", f"the file calls it {name}", target)
    codes, distinct = pd.factorize(pd.Index([new.get(name, name) for name in region.cat.categories]))
    return pd.Categorical.from_codes(codes[region.cat.codes], distinct)


def _repeated(records: pd.DataFrame) -> np.ndarray:
    """Mark the records that share their keys."""
    group = records["region"].cat.codes.to_numpy(np.int64)
    days = (records[column].to_numpy("datetime64[s]").view(np.int64) // 86_400 for column in ("as_of", "date"))
    for codes in (records["part"].cat.codes.to_numpy(np.int64), *days):
        if (span := np.ptp(codes)) > 0:
            group = renumbered(group * (span + 1) + codes - codes.min())
    return np.asarray(np.bincount(group)[group] > 1)


def _join_split_weeks(records: pd.DataFrame, source: str) -> pd.DataFrame:
    """Add the two parts of a week that is listed under both years, if their sum fits the weeks around it better."""
    for date in records["date"][records["across_new_year"]].unique():
        of_week = records["date"] == date
        halves = records[of_week].groupby([*KEYS, "across_new_year"], observed=True)["value"].last().unstack().dropna()
        if halves.shape[1] < 2 or halves.empty:
            continue
        around = records["value"][(records["date"] - date).abs() == pd.Timedelta(days=7)].mean()
        copies = (halves[True] == halves[False]).all()
        if not copies and abs(halves.sum(axis=1).mean() - around) <= abs(halves.max(axis=1).mean() - around):
            warn(f"{source}: the week to {date:%Y-%m-%d} is listed under both years, and its two parts are added.")
            joined = add_repeats(records[of_week]).assign(line=records["line"][of_week].iloc[0], across_new_year=False)
            records = pd.concat([records[~of_week], joined], ignore_index=True)
    return records


def add_repeats(records: pd.DataFrame) -> pd.DataFrame:
    """Add up the records that share their keys. A sum with a blank in it is unknown."""
    groups = records.groupby(KEYS, observed=True)["value"]
    return groups.sum().where(groups.count() == groups.size()).reset_index()


def settle_repeats(
    records: pd.DataFrame, policy: str | None, parts_are_places: bool, source: str, changes: Changes
) -> pd.DataFrame:
    """Leave one of the records that no column tells apart: their sum, or the last in the file."""
    records = _join_split_weeks(records, source)
    repeated = _repeated(records)
    if not repeated.any():
        return records
    single, records = records[~repeated], records[repeated]
    groups = records.groupby(KEYS, observed=True)["value"]
    kept = groups.transform("last")
    dropped = records.dropna(subset="value")
    dropped = dropped[dropped.duplicated(KEYS, keep="last")]
    conflicts = dropped[dropped["value"] != kept[dropped.index]]

    same_place_twice = parts_are_places and (dropped["part"] != "").any()
    if policy == "sum" and not same_place_twice:
        if conflicts.empty and dropped["value"].nunique() > 3:
            warn(
                f"{source}, line {dropped['line'].iloc[0]}: the repeated rows are exact copies, and adding them counts "
                f"each twice. To count them once, set {line('duplicates', 'last')}."
            )
        return pd.concat([single, add_repeats(records)])
    if len(conflicts):
        _question(conflicts, len(single) + len(records), policy, source)
    reason = ("line " + dropped["line"].astype(str) + " repeats a region and date; the last row is kept").to_numpy()
    columns = dropped["region"], dropped["date"], dropped["value"], kept[dropped.index]
    changes.add("duplicate", reason, *(column.to_numpy() for column in columns))
    return pd.concat([single, groups.last().reset_index()])


def _question(conflicts: pd.DataFrame, rows: int, policy: str | None, source: str) -> None:
    first = conflicts.iloc[0]
    name = f"{first['part']} in {first['region']}" if first["part"] else first["region"]
    problem = f"{source}, line {first['line']}: {name} has more than one count for {first['date']:%Y-%m-%d}"
    many = len(conflicts) > max(3, 0.1 * rows)
    if many and first["part"] and policy != "last":
        raise InputError(f"{problem}, as have many others. Check `rename`, or remove the repeated rows.")
    if many and policy is None:
        raise InputError(
            f"{problem}, as have many others, and no column tells them apart. {ask('duplicates', 'sum', 'last')} "
            f"For a line list, with one row a case, set {line('counts', 'rows')}."
        )
    warn(
        f"{problem} ({len(conflicts)} such rows); the last in the file is used. {line('duplicates', 'sum')} adds them "
        "instead."
    )
