"""The numbers that the papers print, from resources/published.csv."""

import pandas as pd

from .. import tables
from ..files import PathLike


def read_published(path: PathLike, edition: str | None) -> pd.DataFrame:
    """Return one edition's quantity, region, argument and value; no rows without an edition."""
    table = tables.read(path)
    return table[table["edition"] == edition].drop(columns="edition")


def printed_sizes(published: pd.DataFrame) -> pd.Series:
    """Return the printed final sizes by region."""
    return published[published["quantity"] == "final_size"].set_index("region")["value"].astype(float)
