"""WHO's Global Health Observatory: CSV files of the retired Athena service, and the OData service."""

import datetime
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ...downloads.fetch import DownloadError
from ..indicators import OPEN_END, Indicator
from .session import MOST_PAGES, Session, UnavailableError, tidy

PAGE_ROWS = 1000
# Filters of the pinned files that today's service spells otherwise, for some indicators.
_RENAMED = {("ENVCAUSE", "ENVCAUSE000"): ("GHECAUSE", "GHE000000")}


def _number(numeric: Any, display: str | None) -> Any:
    """Some indicators fill only the displayed text, such as '11.2 [8.6-14.4]' or '1 234'."""
    leading = re.match(r"-?\d+(\.\d+)?", re.sub(r"(?<=\d) (?=\d{3})", "", display or ""))
    return numeric if numeric not in (None, "") else leading and leading[0]


def read(indicator: Indicator, paths: list[Path]) -> pd.DataFrame:
    """Read an Athena file by column name; rows of regions and income groups have no country.

    The verbose layout has a column "X (CODE)" for each X, and may hold several indicators.
    """
    table = pd.read_csv(paths[0], dtype=str, keep_default_na=False)
    if "GHO (CODE)" in table:
        table = table[table["GHO (CODE)"] == indicator.code].rename(columns=lambda name: name.removesuffix(" (CODE)"))
    for dimension, wanted in indicator.filters.items():
        table = table[table[dimension] == wanted]
    values = map(_number, table["Numeric"], table["Display Value"])
    return tidy(zip(table["COUNTRY"], table["YEAR"], values, strict=True))


def _passes(row: dict[str, Any], filters: dict[str, str]) -> bool:
    """Find each dimension by its type, in any slot, with or without the type as a prefix."""
    own = {row.get(f"Dim{slot}Type"): row.get(f"Dim{slot}") for slot in (1, 2, 3)}

    def has(dimension: str, wanted: str) -> bool:
        return own.get(dimension) in (wanted, f"{dimension}_{wanted}")

    return all(has(*pair) or has(*_RENAMED.get(pair, pair)) for pair in filters.items())


def _is_projection(row: dict[str, Any]) -> bool:
    """Return whether a value is for a later year than the one it was published in, or is marked as projected."""
    published = int((row.get("Date") or str(datetime.date.today()))[:4])
    return bool(row["TimeDim"] > published) or (row.get("Comments") or "").lower().startswith("project")


def _require_service(session: Session) -> None:
    """A wrong address gives 404 too, so that says nothing of an indicator unless the list of indicators is there."""
    if not session.json("Indicator", {"$top": "1"})["value"]:
        raise DownloadError(f"{session.base}/Indicator: the service lists no indicators")


def fetch(indicator: Indicator, session: Session) -> pd.DataFrame:
    """Read every page. A page that `$top` cuts carries no link to the next, so the count decides."""
    path, seen = quote(indicator.code), set()
    rows: list[dict[str, Any]] = []
    query = {
        "$filter": f"SpatialDimType eq 'COUNTRY' and TimeDim ge {indicator.first_year - 5}",
        "$orderby": "Id",
        "$count": "true",
        "$top": str(PAGE_ROWS),
    }
    for _ in range(MOST_PAGES):
        try:
            reply = session.json(path, query | {"$skip": str(len(rows))})
        except DownloadError as error:
            if error.status == 404 and not rows:
                _require_service(session)
                raise UnavailableError(f"WHO no longer lists {indicator.code}") from None
            raise
        if "error" in reply:
            raise DownloadError(f"{session.base}/{path}: the service reports {reply['error']}")
        page, total = reply["value"], reply.get("@odata.count")
        rows += page
        seen |= {row["Id"] for row in page}
        more = len(rows) < total if total is not None else len(page) == PAGE_ROWS or "@odata.nextLink" in reply
        if not more or not page or len(seen) < len(rows):
            break
    if len(seen) < len(rows) or (more and (page or total)):
        raise DownloadError(f"{session.base}/{path}: the pages repeat or stop early, after {len(seen)} distinct rows")
    if indicator.last_year == OPEN_END:
        rows = [row for row in rows if not _is_projection(row)]
    return tidy(
        (row["SpatialDim"], row.get("TimeDimensionValue") or row["TimeDim"], _number(row["NumericValue"], row["Value"]))
        for row in rows
        if row["SpatialDimType"] == "COUNTRY" and _passes(row, indicator.filters)
    )
