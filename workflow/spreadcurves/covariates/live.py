"""Ask a live service for one indicator, and keep its raw replies beside the values read from them."""

import json
from collections.abc import Mapping
from typing import Any

from ..downloads.fetch import DownloadError
from ..errors import InputError
from ..files import PathLike, write_text
from .indicators import Indicator
from .providers.registry import BY_KIND
from .providers.session import Session, UnavailableError


def fetch(indicator: Indicator, address: str, stations: Mapping[str, str]) -> dict[str, Any]:
    """Return the `rows` (iso3, year, value) and the raw `replies`."""
    session = Session(address, stations)
    remedy = f"Try again later, or correct `services.{indicator.provider}` or the indicator table."
    try:
        table = BY_KIND[indicator.provider].code().fetch(indicator, session)
    except UnavailableError:
        raise
    except DownloadError as error:
        raise DownloadError(f"Cannot get {indicator.name}. {error}. {remedy}") from None
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        raise DownloadError(
            f"Cannot get {indicator.name}. {session.base}: the reply is not laid out as this service's are "
            f"({error!r}). {remedy}"
        ) from None
    table = table[table["year"].between(indicator.first_year, indicator.last_year)]
    if table.empty:
        years = f"{indicator.first_year} to {indicator.last_year}"
        raise UnavailableError(
            f"{session.base} has no values of {indicator.code} for these filters and years ({years})"
        )
    return {"rows": table.to_numpy().tolist(), "replies": session.replies}


def retrieve(indicator: Indicator, address: str, stations: Mapping[str, str], offline: bool, path: PathLike) -> None:
    """Store an indicator's replies. Of a retired one only the reason is stored; a bad reply stores nothing."""
    if offline:
        raise InputError(
            f"{indicator.name} comes from a live service, which offline=true forbids. Use `covariates: rebuilt` and "
            "`temperature: published`."
        )
    try:
        record = fetch(indicator, address, stations)
    except UnavailableError as error:
        record = {"problem": f"{error}; correct or remove its row in the indicator table"}
    write_text(json.dumps(record), path)
