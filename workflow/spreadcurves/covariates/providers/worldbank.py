"""World Bank indicators: bulk CSV or xlsx files, and the Indicators API, version 2."""

from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ...downloads.fetch import DownloadError
from ..indicators import Indicator
from .session import MOST_PAGES, Session, UnavailableError, tidy


def read(indicator: Indicator, paths: list[Path]) -> pd.DataFrame:
    """Read a bulk download: a few title rows, then one column a year."""
    if paths[0].suffix == ".xlsx":
        raw = pd.read_excel(paths[0], header=None, dtype=str)
    else:
        raw = pd.read_csv(paths[0], header=None, names=range(200), dtype=str, encoding="utf-8-sig")
    header = (raw == "Country Code").any(axis=1).idxmax()
    table = raw.loc[header + 1 :].set_axis(raw.loc[header], axis=1).set_index("Country Code")
    years = table.loc[:, table.columns.str.fullmatch(r"\d{4}(\.0)?", na=False)].stack().dropna()
    return tidy((code, year, value) for (code, year), value in years.items())


def fetch(indicator: Indicator, session: Session) -> pd.DataFrame:
    """Read every page. Errors come with status 200, and an empty result has no pages.

    The filters are further parameters of the request, such as `source`.
    """
    path = f"country/all/indicator/{quote(indicator.code)}"
    rows: list[dict[str, Any]] = []
    query = {"format": "json", "date": f"{indicator.first_year}:{indicator.last_year}", "per_page": "10000"}
    for page in range(1, MOST_PAGES + 1):
        paging, *content = session.json(path, indicator.filters | query | {"page": str(page)})
        if "message" in paging:
            raise UnavailableError(
                f"the World Bank refuses {indicator.code}: "
                f"{'; '.join(message['value'] for message in paging['message'])}"
            )
        if int(paging["total"]) and int(paging["page"]) != page:
            raise DownloadError(f"{session.base}/{path}: asked for page {page} and got page {paging['page']}")
        rows += content[0] or []
        if page >= int(paging["pages"]):
            break
    if len(rows) != int(paging["total"]):
        raise DownloadError(f"{session.base}/{path}: got {len(rows)} of {paging['total']} rows")
    return tidy((row["countryiso3code"], row["date"], row["value"]) for row in rows)
