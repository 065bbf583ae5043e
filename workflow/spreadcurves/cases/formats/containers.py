"""Get at the table inside a file: gz, zip, xlsx and Parquet, each within the limit on size."""

import contextlib
import csv
import datetime
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

import pandas as pd

from ...errors import InputError, listing
from ...files import PathLike
from .. import names
from ..options import ask

Source: TypeAlias = PathLike | pd.DataFrame

MAX_BYTES = 2 * 1024**3
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz", ".zip")
ZIP, PARQUET = b"PK\x03\x04", b"PAR1"
_GZIP = b"\x1f\x8b"
_CHUNK = 1 << 24


def name_of(source: Source) -> str:
    """Return what messages call a file, or a table in memory."""
    return str(source.attrs.get("name", "The DataFrame") if isinstance(source, pd.DataFrame) else source)


@contextlib.contextmanager
def within_memory(source: str) -> Iterator[None]:
    """Refuse a file that is within the limits, but more than this machine or job can hold."""
    try:
        yield
    except MemoryError:
        raise InputError(
            f"{source} is too large for the memory at hand. Keep only the columns and regions you need, or give the "
            "job more memory."
        ) from None


def unpack(path: PathLike, member: str | None = None) -> bytes:
    """Return the bytes of a file, or of the table that it packs. `member` picks one of a zip's tables."""
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than the limit of 2 GB. Keep only the columns and regions you need.")
        raw = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    try:
        if raw.startswith(_GZIP):
            raw = _within_limit(gzip.open(io.BytesIO(raw)), path)  # noqa: SIM115 (it is in memory)
        elif raw.startswith(ZIP):
            raw = _from_zip(raw, path, member)
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path} is not a readable archive or workbook ({error}). Download or save it again."
        ) from None
    if raw.startswith((b"\xd0\xcf\x11\xe0", _GZIP, b"%PDF", b"BZh9", b"\xfd7zXZ", b"7z\xbc")):
        raise InputError(f"{path} is an old .xls, a PDF or another kind of archive. Save or unpack it as CSV or .xlsx.")
    return raw


def _too_large(source: PathLike) -> InputError:
    return InputError(f"{source} unpacks to more than the limit of 2 GB. Keep only the columns and regions you need.")


def _within_limit(stream: IO[bytes] | gzip.GzipFile, source: PathLike) -> bytes:
    """Read in pieces, since an archive can lie about its size."""
    content = io.BytesIO()
    while piece := stream.read(_CHUNK):
        if content.tell() + len(piece) > MAX_BYTES:
            raise _too_large(source)
        content.write(piece)
    return content.getvalue()


def _from_zip(raw: bytes, source: PathLike, member: str | None) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(raw))
    if "[Content_Types].xml" in archive.namelist():  # a workbook
        return raw
    paths = [PurePosixPath(name) for name in archive.namelist()]
    visible = [path for path in paths if not path.name.startswith(".") and "__MACOSX" not in path.parts]
    tables = [str(path) for path in visible if path.suffix.lower() in TABLE_SUFFIXES]
    tables = [name for name in tables if not name.lower().endswith(".txt")] or tables  # not a README beside a table
    if not tables:
        raise InputError(f"{source}: this zip holds no CSV, TSV, xlsx or Parquet file ({listing(visible)}). Add one.")
    if len(tables) > 1 and not member:
        raise InputError(f"{source}: this zip holds {len(tables)} tables ({listing(tables)}). {ask('sheet', *tables)}")
    if len(tables) > 1:
        tables = names.match([str(member)], tables, f"{source}: no file in this zip is called", "Correct `sheet`.")
    if archive.getinfo(tables[0]).file_size > MAX_BYTES:
        raise _too_large(source)
    return _within_limit(archive.open(tables[0]), source)


def _spell(value: Any) -> Any:
    if isinstance(value, datetime.datetime) and (value.hour or value.minute):
        return value.isoformat(timespec="seconds")
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    return int(value) if isinstance(value, float) and value.is_integer() else value


def workbook_as_text(raw: bytes, source: str, sheet: str | None) -> str:
    """Return a workbook's one table, or the one on `sheet`, as tab-separated text."""
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > MAX_BYTES:
            raise _too_large(source)
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        titles = [page.title for page in book.worksheets]
        if sheet:
            titles = names.match([sheet], titles, f"{source}: no sheet is called", "Correct `sheet`.")
        pages = {}
        for title in titles:
            book[title].reset_dimensions()
            pages[title] = [[_spell(value) for value in row] for row in book[title].iter_rows(values_only=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{source} is not a readable .xlsx workbook ({error}). Save it again, or as CSV.") from None
    tables = [title for title, rows in pages.items() if sum(len(row) - row.count(None) > 1 for row in rows) > 1]
    if not tables:
        raise InputError(f"{source}: no rows of data below a header in {listing(pages)}. Export the file again.")
    if len(tables) > 1:
        raise InputError(
            f"{source} has {len(tables)} sheets with a table: {listing(tables, 20)}. {ask('sheet', *tables)}"
        )
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(pages[tables[0]])
    return out.getvalue()


def parquet_as_cells(raw: bytes, source: str) -> pd.DataFrame:
    """Return a Parquet file's columns as text, as a CSV file would give them."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        layout = pq.read_metadata(io.BytesIO(raw))
        stored = sum(layout.row_group(group).total_byte_size for group in range(layout.num_row_groups))
        if max(stored, 8 * layout.num_rows * layout.num_columns) > MAX_BYTES:
            raise _too_large(source)
        # Text stays a dictionary, so that a long value repeated in every row is held once.
        table = pq.read_table(io.BytesIO(raw), read_dictionary=layout.schema.names)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source} is not a readable Parquet file ({error}). Download or save it again.") from None
    flat = [
        name for name, kind in zip(table.column_names, table.schema.types, strict=True) if not pa.types.is_nested(kind)
    ]
    return pd.DataFrame({name: _as_text(table[name].to_pandas()) for name in flat})


def frame_as_cells(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a DataFrame's columns as text. Its index is one of them, unless it only numbers the rows."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    cells = pd.DataFrame({position: _as_text(column) for position, (_, column) in enumerate(frame.items())})
    return cells.set_axis([str(_spell(name)) for name in frame.columns], axis=1)


def _as_text(column: pd.Series) -> pd.Series:
    codes, values = pd.factorize(column)
    return (
        pd.Series([*(str(_spell(value)) for value in values.tolist()), ""], dtype=object)
        .take(codes)
        .reset_index(drop=True)
    )
