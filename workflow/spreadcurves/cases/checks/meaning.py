"""Check that columns which were taken for regions measure the same thing."""

import re

import pandas as pd

from ...errors import InputError, listing, warn
from ..counts import mostly_whole
from ..formats.sheet import Sheet
from ..options import Reading

_UNIT = re.compile(r"[(\[]([a-z%°µ][^)\]]{0,11})[)\]]$")
_LARGE = 1000
_FAR_APART = 200  # regions' rates are rarely this many times one another; their counts can be


def require_one_measure(sheet: Sheet, values: pd.DataFrame, set_aside: list[str], reading: Reading) -> None:
    """Refuse different units, a constant, counts beside rates, and rates on very different scales.

    A given `counts` makes it a warning."""
    positive = values.where(values > 0)
    positive = positive.loc[:, positive.count() >= 5]
    whole = [column for column in positive if mostly_whole(positive[[column]])]
    # A column that is whole only now and then is a rate. Counts with the odd estimate are neither.
    fractional = [column for column in positive if (positive[column] % 1 > 0).sum() > 0.5 * positive[column].count()]
    levels = positive[fractional].median().sort_values()
    units = {found[1] for column in values if (found := _UNIT.search(column))}
    constant = positive.columns[(values[positive.columns].nunique() == 1) & (positive.min() >= _LARGE)]
    if len(units) > 1:
        evidence = f"their units differ ({listing(sorted(units))})"
    elif 0 < len(constant) < len(positive.columns):
        evidence = f"{constant[0]!r} never changes"
    elif whole and fractional:
        evidence = f"{whole[0]!r} holds whole numbers and {fractional[0]!r} does not"
    elif len(levels) > 1 and levels.iloc[-1] > _FAR_APART * levels.iloc[0]:
        evidence = f"{levels.index[-1]!r} is {levels.iloc[-1] / levels.iloc[0]:,.0f} times {levels.index[0]!r}"
    else:
        return
    problem = (
        f"{sheet.source}, line {sheet.header_line}: the columns ({listing(values.columns)}) look like measures, not "
        f"regions: {evidence}. {reading.ask('value', *values.columns, *set_aside)}"
    )
    if not reading.counts:
        raise InputError(f"{problem} If they are regions, say what they hold with `counts`.")
    warn(f"{problem} They are read as regions.")
