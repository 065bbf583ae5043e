"""Read numbers however they are spelt, and refuse where 1,234 could mean two things."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...errors import InputError
from ..formats.sheet import Sheet
from ..options import ask, line

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "–", "—", ".", "..", "...", "\\n"}
    | {sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")}
)
_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?")
_GROUPS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:(?:\{mark}\d{{2}})*\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


def _bare(text: str) -> str:
    """Strip what never changes a number's value."""
    if text.isascii() and text.isdigit():
        return text
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text.replace("−", "-")).lstrip("'")
    return re.sub(r"^\((.*)\)$", r"-\1", text).removesuffix("%").strip()


def is_numeric(column: pd.Series) -> bool:
    """Return whether most of a column's distinct texts are numbers."""
    texts = [text for text in column.cat.categories[:2000] if text.casefold() not in MISSING]
    return sum(bool(_NUMBER.fullmatch(_bare(text.lstrip("<≤")))) for text in texts) > len(texts) / 2


def is_blank(column: pd.Series) -> bool:
    """Return whether a column holds nothing."""
    return all(text.casefold() in MISSING for text in column.cat.categories)


def is_whole(column: pd.Series) -> bool:
    """Return whether a column of numbers has no fractions. 1,234 may be either, and passes."""
    fraction = re.compile(r"[.,](?!0*$|\d{3}(?!\d))\d+$|^0[.,]\d*[1-9]")
    return not any(fraction.search(_bare(text)) for text in column.cat.categories[:2000])


def _decimal_mark(sheet: Sheet, texts: dict[str, tuple[str, str]], whole: bool) -> str:
    """Find the decimal mark from numbers that can be read only one way."""
    unclear = []
    for text in texts:
        marks = [character for character in text if character in ".,"]
        if len(set(marks)) == 2 or (len(marks) == 1 and not _GROUPS[marks[0]].fullmatch(text)):
            return marks[-1]
        if len(marks) > 1:
            return _OTHER[marks[0]]
        if marks:
            unclear.append(text)
    if not unclear:
        return "."
    mark = "," if "," in unclear[0] else "."
    plain = [abs(float(text)) for text in texts if text.lstrip("+-").isdigit()]
    grouped_from_1000 = bool(plain) and 0 < max(plain) < 1000
    if whole and (grouped_from_1000 or (mark == "," and sheet.delimiter != ";")):
        return _OTHER[mark]
    if sheet.delimiter != ";" and (not whole or max(plain, default=0) >= 1000):
        return "."
    column, original = texts[unclear[0]]
    raise InputError(
        f"{sheet.place(column, original)}: {original!r} could be {unclear[0].replace(mark, '')} or "
        f"{unclear[0].replace(mark, '.')}. "
        f"{ask('decimal', 'point', 'comma')}"
    )


def read_numbers(
    sheet: Sheet,
    columns: Sequence[str],
    decimal: str | None = None,
    *,
    whole: bool,
    known: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """Return columns as floats, NaN where blank.

    `whole` says that they are counts; `known` gives texts their values.
    """
    known = known or {}
    cells = {column: sheet.cells[column].array for column in columns}
    found_in = {text: column for column in reversed(columns) for text in cells[column].categories.tolist()}
    bare = {text: text if text in known else _bare(text) for text in found_in}
    texts = {
        text: (found_in[original], original)
        for original, text in bare.items()
        if text.casefold() not in MISSING and text not in known
    }
    readable = {text: place for text, place in texts.items() if _NUMBER.fullmatch(text)}
    mark = {"point": ".", "comma": ","}[decimal] if decimal else _decimal_mark(sheet, readable, whole)
    values = dict(known)
    for text, (column, original) in texts.items():
        integer, _, fraction = text.partition(mark)
        if _GROUPS[_OTHER[mark]].fullmatch(integer):
            integer = integer.replace(_OTHER[mark], "")
        try:
            if text not in readable or _OTHER[mark] in integer + fraction:
                raise ValueError
            values[text] = float(f"{integer}.{fraction}" if mark in text else integer)
            if abs(values[text]) > 1e150:
                raise ValueError
        except ValueError:
            raise InputError(
                f"{sheet.place(column, original)}: {original!r} is not a number with the decimal mark {mark!r}. "
                f"Correct it or set `decimal`; if it stands for no report, set {line('missing', [original])}."
            ) from None
    by_text = {original: values.get(text, np.nan) for original, text in bare.items()}
    parsed = [
        np.array([*map(by_text.get, column.categories.tolist())], float)[column.codes] for column in cells.values()
    ]
    return pd.DataFrame(np.transpose(parsed), sheet.cells.index, list(columns), copy=False)
