"""The project's own CSV files. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .errors import InputError
from .files import PathLike, atomic

_FORMULA = re.compile(r"'*(?!-\d+(\.\d+)?(e[+-]\d+)?$)[=+\-@\t\r]")
_ROWS_AT_ONCE = 200_000
_TEXT = (
    "region",
    "location",
    "covariate",
    "of",
    "model",
    "set",
    "argument",
    "reason",
    "group",
    "seed",
    "years",
    "code",
    "name",
    "predictor",
    "outcome",
    "measure",
    "issued",
    "lag",
    "steps_ahead",
    "file",
    "note",
    "sha256",
)
_DATES = ("as_of", "date", "likely_date", "reference_date", "last_training_date", "start", "end")


def guard(cell: Any) -> Any:
    """Return a cell as it is stored."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguard(cell: Any) -> Any:
    """Undo `guard`."""
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell) else cell


def _map_text(table: pd.DataFrame, change: Any) -> pd.DataFrame:
    table = table.rename(columns=change)
    for name in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        changed = {cell: change(cell) for cell in table[name].dropna().unique() if change(cell) != cell}
        if changed:
            table[name] = table[name].astype(object).map(lambda cell: changed.get(cell, cell))  # noqa: B023
    return table


def write(table: pd.DataFrame, path: PathLike, digits: int = 7) -> None:
    """Write a table atomically; whole numbers keep all their digits."""

    def number(value: float) -> str:
        return f"{value:.0f}" if 10.0**digits <= abs(value) < 1e15 and digits < 15 else f"{value:.{digits}g}"

    def spelt(column: pd.Series) -> pd.Series:
        """Spell each distinct value once. Adding 0 turns -0 into 0."""
        codes, values = pd.factorize(column)
        words = (
            values.strftime("%Y-%m-%d").tolist() if column.dtype.kind == "M" else map(number, (values + 0.0).tolist())
        )
        return pd.Series(np.array([*words, ""], dtype=object)[codes], column.index, dtype=object)

    table = _map_text(table, guard)
    with atomic(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as stream:
        for first in range(0, max(len(table), 1), _ROWS_AT_ONCE):
            rows = table.iloc[first : first + _ROWS_AT_ONCE]
            for position, kind in enumerate(table.dtypes):
                if kind.kind in "fM":
                    rows.isetitem(position, spelt(rows.iloc[:, position]))
            rows.to_csv(stream, header=first == 0, index=False, lineterminator="\n")


def read(path: PathLike) -> pd.DataFrame:
    """Read a table that `write` wrote. Only a blank is missing: Namibia's code is NA."""
    try:
        table = pd.read_csv(
            path, keep_default_na=False, na_values=[""], dtype=dict.fromkeys(_TEXT, str), float_precision="round_trip"
        )
        for name in table.columns:
            if name in _DATES:
                table[name] = pd.to_datetime(table[name], format="%Y-%m-%d")
    except ValueError as error:
        raise InputError(f"{path} is damaged ({error}). Delete it and run again.") from error
    return _map_text(table, unguard)


def stack(parts: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    """Join tables end to end, with a first column that says which each row came from."""
    return pd.concat(parts, names=[column]).reset_index(0).reset_index(drop=True)


def join_outcomes(parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Join the outcomes' tables, with a last column `outcome`. A study's sole outcome has no name, and needs none."""
    named = [table.assign(outcome=name) if name else table for name, table in parts.items()]
    return pd.concat([table for table in named if len(table)] or named[:1], ignore_index=True)


def join_fits(parts: Mapping[tuple[str, str], pd.DataFrame]) -> pd.DataFrame:
    """Join tables by model and outcome, with `model` as the first column and `outcome` as `join_outcomes` has it."""
    by_model: dict[str, dict[str, pd.DataFrame]] = {}
    for (model, outcome), table in parts.items():
        by_model.setdefault(model, {})[outcome] = table
    return stack({model: join_outcomes(own) for model, own in by_model.items()}, "model")


def of_outcome(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return one outcome's rows of such a table."""
    return table[table["outcome"] == name].drop(columns="outcome") if name and "outcome" in table else table


def read_cases(path: PathLike) -> pd.DataFrame:
    """Read the totals of a study's cases.csv, as dates x regions."""
    return read(path).pivot(index="date", columns="region", values="cumulative").astype(float)


def write_by_region(table: pd.DataFrame, path: PathLike) -> None:
    """Write regions x columns at full precision."""
    write(table.rename_axis(index="region", columns=None).reset_index(), path, digits=17)


def read_by_region(path: PathLike) -> pd.DataFrame:
    """Read what `write_by_region` wrote."""
    return read(path).set_index("region").astype(float)
