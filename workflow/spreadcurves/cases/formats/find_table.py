"""Find the table in a file, and return its cells as text with their line numbers."""

import csv
import io
import itertools
import re
from collections import Counter

import numpy as np
import pandas as pd

from ...errors import InputError
from .. import names
from . import containers
from .decoding import decode
from .sheet import UNNAMED, UNNAMED_LAST, Sheet, rows_of

MAX_COLUMNS = 25_000
_SAMPLE_ROWS, _MOST_SORTED = 200, 50_000
_NOTE = re.compile(r"#|(sources?|notes?|generated|exported|updated|last updated)\b|\(?\d+ rows", re.IGNORECASE)
_HXL_TAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)


def read_sheet(path: containers.Source, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """Read a table, leaving out title rows, empty rows, HXL tags, repeated headers and notes below it."""
    source = containers.name_of(path)
    with containers.within_memory(source):
        if isinstance(path, pd.DataFrame):
            return _of_columns(containers.frame_as_cells(path), source)
        return _of_bytes(containers.unpack(path, sheet), source, encoding, sheet)


def _of_columns(cells: pd.DataFrame, source: str) -> Sheet:
    header = [UNNAMED if name.startswith("__index") else names.tidy(name) for name in cells.columns]
    cells = cells.set_axis(range(len(header)), axis=1).set_axis(cells.index + 2)  # rows count as lines do
    return Sheet(source, _name_columns(cells, header, source, 1), "", 1)


def _of_bytes(raw: bytes, source: str, encoding: str | None, sheet: str | None) -> Sheet:
    if raw.startswith(containers.PARQUET):
        return _of_columns(containers.parquet_as_cells(raw, source), source)
    workbook = raw.startswith(containers.ZIP)
    text = containers.workbook_as_text(raw, source, sheet) if workbook else decode(raw, source, encoding)
    del raw
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a\x00")
    if not re.search(r"\S", text) or re.match(r"\s*(<!doctype|<html|<\?xml|\{|\[\s*\{)", text, re.IGNORECASE):
        raise InputError(
            f"{source} holds {'a web page or JSON, not a table' if text.strip() else 'nothing'}. Export the data as "
            "CSV or .xlsx."
        )
    if "\x00" in text:
        raise InputError(
            f"{source}, line {text.count(chr(10), 0, text.index(chr(0))) + 1}: binary data. Export the file again as "
            "CSV."
        )
    delimiter, header_line, header, width = _find_header(text, source)
    cells = _read_body(text, source, delimiter, header_line, width)
    return Sheet(source, _name_columns(cells, header, source, header_line), "" if workbook else delimiter, header_line)


def _find_header(text: str, source: str) -> tuple[str, int, list[str], int]:
    """Return the delimiter, the header's line and cells, and the widest row nearby."""
    lines = [found.group() for found in itertools.islice(re.finditer(r".*\n?", text), _SAMPLE_ROWS)]
    candidates = []
    for delimiter in "\t;|,":
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, row) for row in reader]
        except csv.Error:
            continue
        widths = Counter(len(row) for _, row in rows if len(row) > 1)
        candidates.append((max(widths.values(), default=0), delimiter, rows))
    if not candidates or max(agreement for agreement, _, _ in candidates) == 0:
        raise InputError(
            f"{source}: no columns found. Separate them with commas, semicolons or tabs, and close every quote."
        )
    _, delimiter, rows = max(candidates, key=lambda candidate: candidate[0])
    rows = [(line, row) for line, row in rows if not (row and row[0].startswith("# "))]
    filled = [sum(map(bool, map(str.strip, row))) for _, row in rows]
    needed = np.quantile([count for count in filled if count > 1] or [2], 0.5, method="lower")
    for (line, row), (_, below), count in zip(rows, [*rows[1:], (0, [])], filled, strict=True):
        if count and count + (not row[0].strip()) + _lacks_last_name(row, below) >= needed:
            width = max(len(row) for _, row in rows)
            if width > MAX_COLUMNS:
                raise InputError(
                    f"{source}, line {line}: {width:,} columns; the limit is {MAX_COLUMNS:,}. Split the file."
                )
            return delimiter, line, [names.tidy(cell) for cell in row], width
    raise InputError(f"{source}: no header row found. Name the columns in the first row.")


def _lacks_last_name(row: list[str], below: list[str]) -> bool:
    """Return whether a row could be a header whose last column, of numbers, has no name."""
    return len(row) == len(below) > 2 and not row[-1].strip() and bool(re.fullmatch(r"[\d., ]+", below[-1]))


def _read_even_rows(body: bytes, delimiter: str, width: int) -> pd.DataFrame | None:
    """Read with Arrow, which is several times faster, if every row has all its cells and its quotes are plain."""
    import pyarrow as pa
    import pyarrow.csv

    if b'"' in body and (body.count(b'"') % 2 or f'{delimiter} "'.encode() in body):
        return None
    columns = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(body),
            pyarrow.csv.ReadOptions(column_names=columns, use_threads=False, block_size=min(len(body) + 1, 1 << 28)),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(columns, pa.dictionary(pa.int32(), pa.string()))),
        )
    except pa.ArrowInvalid:
        return None
    return table.to_pandas(use_threads=False).set_axis(range(width), axis=1)


def _read_body(text: str, source: str, delimiter: str, header_line: int, width: int) -> pd.DataFrame:
    body = "".join(text.split("\n", header_line)[header_line:]).encode()
    if (cells := _read_even_rows(body, delimiter, width)) is not None:
        return cells.set_axis(cells.index + header_line + 1)
    try:
        cells = pd.read_csv(
            # An empty row of full width takes the header's place, so that the parser expects every column.
            io.BytesIO(f"{delimiter * (width - 1)}\n".encode() + body),
            sep=delimiter,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if "out of memory" in str(error):
            raise MemoryError from None
        number = re.search(r"(?:line|row) (\d+)", str(error))
        line = header_line + int(number[1]) - ("line" in number[0]) if number else header_line
        raise InputError(
            f"{source}, line {line}: too many cells or an unclosed quote. Put text that holds {delimiter!r} in quotes."
        ) from None
    cells.index += header_line
    return cells


def _name_columns(raw: pd.DataFrame, header: list[str], source: str, header_line: int) -> pd.DataFrame:
    columns: dict[str, pd.Categorical] = {}
    filled, repeats = np.zeros((2, len(raw)), dtype=np.int16)
    for position, name in itertools.zip_longest(raw.columns, header, fillvalue=""):
        column = _tidied(raw[position])
        used = (column.categories != "")[column.codes]
        if not name and columns and position == len(header) - 1 and used.mean() > 0.5:
            name = UNNAMED_LAST
        if not name and (columns or not used.any()):
            if used.any():
                raise InputError(
                    f"{source}, line {raw.index[used.argmax()]}: {column[used.argmax()]!r} stands in a column without "
                    "a name. Name the column, or put cells that hold the delimiter in quotes."
                )
            continue
        name = name or UNNAMED
        if name in columns:
            raise InputError(f"{source}, line {header_line}: two columns are called {name!r}. Rename or remove one.")
        columns[name] = column
        filled += used
        if (is_header := column.categories == name).any():
            repeats += is_header[column.codes]
    cells = pd.DataFrame(columns, index=raw.index, copy=False)
    keep = (filled > 0) & (repeats < len(columns))
    lone = np.flatnonzero(keep & (filled == 1))
    keep[lone] = [not _NOTE.match(text) for text in cells.iloc[lone, 0]]
    if keep.any() and all(_HXL_TAG.fullmatch(text) for text in cells.iloc[keep.argmax()] if text):
        keep[keep.argmax()] = False
    if not keep.any():
        raise InputError(f"{source}: no rows of data below the header on line {header_line}. Export the file again.")
    return rows_of(cells, keep)


def _tidied(cells: pd.Series) -> pd.Categorical:
    """Return a column as categorical text in sorted order, without stray spaces and marks."""
    column = cells.astype("category").array
    if len(column.categories) > _MOST_SORTED and not column.categories.str.contains(names.UNTIDY).any():
        return column  # identifiers, as a rule
    texts = [text if text.isdigit() else names.tidy(text) for text in column.categories.tolist()]
    if (column.codes < 0).any():  # the missing cells of short rows
        texts.append("")
    categories, codes = np.unique(np.array(texts, dtype=object), return_inverse=True)
    codes = codes.astype(np.min_scalar_type(-len(codes) - 1))
    return pd.Categorical.from_codes(codes[column.codes], pd.Index(categories, dtype=object), validate=False)
