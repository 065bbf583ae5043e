"""Distances from the coordinates in JHU's case file."""

from pathlib import Path

import pandas as pd
from geographiclib.geodesic import Geodesic

from ..countries import iso3
from ..indicators import Indicator
from .session import tidy


def read(indicator: Indicator, paths: list[Path]) -> pd.DataFrame:
    """Return metres along the WGS84 geodesic from the place that `code` names, as Country/Province.

    A country lies at its own row, which leaves out overseas territories; one that has only provinces lies at
    their mean, without the ships at (0, 0). The origin's own country is at distance 0.
    """
    table = pd.read_csv(paths[0], usecols=range(4)).set_axis(["province", "country", "lat", "long"], axis=1)
    table = table[(table["lat"] != 0) | (table["long"] != 0)]
    home, province = indicator.code.split("/")
    origin = table.set_index(["country", "province"]).loc[(home, province)]
    mainland = table["province"].isna()
    points = (
        table[mainland | ~mainland.groupby(table["country"]).transform("any")]
        .groupby("country")[["lat", "long"]]
        .mean()
    )
    codes = iso3(points.index)
    return tidy(
        (
            codes[country],
            indicator.last_year,
            0.0 if country == home else Geodesic.WGS84.Inverse(*origin, lat, long)["s12"],
        )
        for country, lat, long in points.itertuples()
    )
