"""Read a user's table of covariates."""

import warnings

import pandas as pd

from ..cases.formats.containers import Source
from ..cases.formats.find_table import read_sheet
from ..cases.formats.sheet import UNNAMED
from ..cases.layout.columns import REGION_COLUMNS
from ..cases.layout.numbers import MISSING, is_numeric, read_numbers
from ..errors import DataWarning, InputError, listing


def read_covariates(path: Source, *, decimal: str | None = None, encoding: str | None = None) -> pd.DataFrame:
    """Read a file or a DataFrame with one row a region and one numeric column a covariate; return regions x covariates.

    A blank becomes NaN, and a column of text is left out with a warning. `decimal` is "." or ",", and `encoding` names
    the file's encoding; both are recognised unless given.
    """
    sheet = read_sheet(path, encoding)
    cells = sheet.cells
    region = sheet.find(REGION_COLUMNS) or next(
        (column for column in cells if not is_numeric(cells[column])), cells.columns[0]
    )
    sheet.cells = cells = (
        cells[cells[region] != ""].drop_duplicates().apply(lambda column: column.cat.remove_unused_categories())
    )
    repeated = cells[region].duplicated()
    if repeated.any():
        raise InputError(
            f"{sheet.source}, line {repeated.idxmax()}: {cells[region][repeated].iloc[0]!r} has a second row. Keep "
            "one row a region."
        )
    columns = [column for column in cells if column not in (region, UNNAMED)]
    text = [
        column
        for column in columns
        if not is_numeric(cells[column])
        and any(cell.casefold() not in MISSING for cell in cells[column].cat.categories)
    ]
    if len(text) == len(columns):
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: no column holds numbers. Give each covariate a numeric column."
        )
    if text:
        warnings.warn(
            f"{sheet.source}: left out the text columns {listing(text)}. Code categories as 0 and 1 to use them.",
            DataWarning,
            2,
        )
    values = read_numbers(sheet, [column for column in columns if column not in text], decimal, whole=False)
    return values.set_axis(pd.Index(list(cells[region]), name="region"))
