"""Compare names of columns and regions as a person would."""

import re
import unicodedata
from collections.abc import Iterable

from ..errors import InputError, did_you_mean
from ..tables import unguard

UNTIDY = r"[^ -~]|  |^[ =']| $"  # `tidy` changes no text that lacks these


def tidy(text: str) -> str:
    """Return a cell without stray spaces, invisible characters or a spreadsheet's text markers."""
    text = " ".join(re.sub(r"[\u200b\ufeff]|\x1b\[[\d;]*m", "", unicodedata.normalize("NFC", text)).split())
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return str(unguard(text))


def key(name: str) -> str:
    """Return a name without its case, accents, spacing and punctuation."""
    decomposed = unicodedata.normalize("NFKD", name).casefold()
    return re.sub(r"[\s_\-.,'’`´*()/\u0300-\u036f]", "", decomposed) or name


def match(wanted: Iterable[str], available: Iterable[str], place: str, remedy: str) -> list[str]:
    """Return the available spelling of each wanted name, or refuse with the nearest ones."""
    exact = dict.fromkeys(available)
    by_key = {key(name): name for name in exact}
    found = []
    for name in wanted:
        if name not in exact and key(name) not in by_key:
            raise InputError(f"{place} {name!r}.{did_you_mean(name, exact)} {remedy}")
        found.append(name if name in exact else by_key[key(name)])
    return found
