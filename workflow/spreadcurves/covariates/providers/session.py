"""What the live readers share: requests whose replies are kept, and the checks that any reply must pass."""

import datetime
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...downloads import fetch
from ...errors import InputError

MOST_PAGES = 200


class UnavailableError(InputError):
    """The service answered properly, but has retired the indicator or has no rows for it."""


@dataclass
class Session:
    """Requests to one service, with each raw reply, its date and its checksum."""

    base: str
    stations: Mapping[str, str] = field(default_factory=dict)
    replies: list[dict[str, Any]] = field(default_factory=list)

    def text(self, path: str, query: Mapping[str, str] | None = None) -> str:
        """Return a reply that is neither empty nor a web page."""
        url = f"{self.base.rstrip('/')}/{path}"
        body = fetch.get(url, query)
        text = body.decode("utf-8", errors="replace")
        if not (start := text.lstrip("\ufeff \r\n\t")) or start.startswith("<"):
            raise fetch.DownloadError(f"{url}: the reply is {'an HTML or XML page, not data' if start else 'empty'}")
        now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        self.replies.append(
            {"url": url, "query": query, "retrieved": now, "sha256": hashlib.sha256(body).hexdigest(), "body": text}
        )
        return start

    def json(self, path: str, query: Mapping[str, str] | None = None) -> Any:
        """Return a parsed reply."""
        try:
            return json.loads(self.text(path, query))
        except json.JSONDecodeError as error:
            raise fetch.DownloadError(f"{self.base}/{path}: the reply is cut short or is not JSON ({error})") from None


def tidy(rows: Iterable[tuple[Any, Any, Any]]) -> pd.DataFrame:
    """Return iso3, year and value, without rows that lack any of them. A range of years counts as its last."""
    table = pd.DataFrame(rows, columns=["iso3", "year", "value"], dtype=object)
    table["year"] = pd.to_numeric(table["year"].astype(str).str.extract(r"(\d{4})(?:\.0)?$")[0])
    table["value"] = pd.to_numeric(table["value"], errors="coerce")
    return table.replace({"iso3": {"": None}}).dropna().astype({"year": int, "value": float}).reset_index(drop=True)
