"""Country names to ISO3 codes, on which all covariates are joined."""

import logging
from collections.abc import Iterable

import pandas as pd
from country_converter.country_converter import COUNTRY_DATA_FILE, CountryConverter

logging.getLogger("country_converter").setLevel(logging.ERROR)


def iso3(names: Iterable[str]) -> dict[str, str | None]:
    """Return each name's code, or None where it is no country."""
    distinct = list(dict.fromkeys(names))
    plain = [{"UK": "GB"}.get(name, name.replace("_", " ")) for name in distinct]
    # Left to read its own table, the converter takes Namibia's NA for a blank under pandas 3.1, and fails.
    table = pd.read_csv(COUNTRY_DATA_FILE, sep="\t", keep_default_na=False, na_values=[""])
    codes = CountryConverter(table).convert([*plain, "US"], to="ISO3", not_found="?")
    return {
        name: code if isinstance(code, str) and code != "?" else None
        for name, code in zip(distinct, codes, strict=False)
    }
