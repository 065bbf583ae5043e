"""Country names to ISO3 codes, on which all covariates are joined."""

import logging
from collections.abc import Iterable

import country_converter

logging.getLogger("country_converter").setLevel(logging.ERROR)


def iso3(names: Iterable[str]) -> dict[str, str | None]:
    """Return each name's code, or None where it is no country."""
    distinct = list(dict.fromkeys(names))
    plain = [{"UK": "GB"}.get(name, name.replace("_", " ")) for name in distinct]
    codes = country_converter.CountryConverter().convert([*plain, "US"], to="ISO3", not_found="?")
    return {
        name: code if isinstance(code, str) and code != "?" else None
        for name, code in zip(distinct, codes, strict=False)
    }
