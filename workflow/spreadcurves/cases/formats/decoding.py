"""Turn the bytes of a text file into text, whichever program saved it."""

import codecs
import re
import warnings

from ...errors import DataWarning, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What text in another code page tends to look like when it is read as Western European.
_GARBLED = re.compile(r"[^\x00-\x7f\xa0]{3}|[a-z][À-ÞŠŽŒŸ]|[A-Za-z][ƒ‚„†‡ˆ‰‹›˜™¡-¯±¶-¹»-¿“”][a-z]|Ã[\x80-\xbf]")


def decode(raw: bytes, source: str, encoding: str | None = None) -> str:
    """Decode by the setting, the byte-order mark, as UTF-8, or else as Windows-1252 with a warning."""
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if not marked and raw[:200].count(0) > len(raw[:200]) / 4:
        marked = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    chosen = encoding or marked or "utf-8"
    try:
        return raw.decode(chosen).lstrip("\ufeff")
    except LookupError:
        raise InputError(f"`encoding` is {encoding!r}, which is unknown. Try utf-8, cp1252 or cp1250.") from None
    except UnicodeDecodeError as error:
        place = f"{source}, line {raw.count(10, 0, error.start) + 1}"
        text = raw.decode("cp1252", errors="replace")
        if encoding or marked or "\ufffd" in text or _GARBLED.search(text):
            raise InputError(
                f"{place}: the text is not {chosen}. Save the file as UTF-8, or set `encoding` to its code page (such "
                "as cp1250)."
            ) from None
        sample = text[max(error.start - 12, 0) : error.start + 12].replace("\r", " ").replace("\n", " ")
        warnings.warn(
            f"{place}: not UTF-8, so read as Windows-1252 ({sample!r}). If that looks wrong, set `encoding`.",
            DataWarning,
            2,
        )
        return text
