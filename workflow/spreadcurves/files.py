"""Write files whole or not at all, read them back, and name and fingerprint them."""

import contextlib
import errno
import hashlib
import os
import re
import unicodedata
import uuid
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

PathLike = str | os.PathLike[str]


@contextlib.contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that becomes `path` only if the block succeeds."""
    target = Path(path)
    temporary = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as stream:
            os.fsync(stream.fileno())
        temporary.replace(target)
    except OSError as error:
        raise InputError(
            f"Could not write {target}: {error.strerror or error}. Free some space or check the folder's "
            "permissions, then run again; finished results are kept."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


@contextlib.contextmanager
def stored(path: PathLike, kind: str) -> Iterator[BinaryIO]:
    """Yield a stored file to read, with no lock. A fault of the system, unlike one of the content, shows no damage."""
    try:
        with open(path, "rb") as stream:
            yield stream
    except FileNotFoundError:
        raise InputError(f"There is no {kind} at {path}. Check the path.") from None
    except (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile) as error:
        if isinstance(error, InputError):
            raise
        if getattr(error, "errno", None) not in (None, errno.EINVAL):  # that is a seek to before a short file's start
            raise InputError(
                f"Could not read {path}: {error}. The file may well be sound: check its permissions and its file "
                "system, then run again."
            ) from error
        raise InputError(
            f"{path} is damaged or is not a {kind}. If a run wrote it, delete it and run again; other fits are kept."
        ) from error


def write_text(text: str, path: PathLike) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def sha256(path: PathLike) -> str:
    """Return a file's checksum, or one of the names and contents of a folder's files."""
    if Path(path).is_dir():
        files = [
            (str(file.relative_to(path)), sha256(file)) for file in sorted(Path(path).rglob("*")) if file.is_file()
        ]
        return hashlib.sha256(repr(files).encode()).hexdigest()
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def figure_paths(folder: PathLike, name: str) -> list[Path]:
    """Return the PNG and PDF paths of the figure for a region or model."""
    return [Path(folder, f"{file_stem(name)}.{suffix}") for suffix in ("png", "pdf")]


def file_stem(name: str) -> str:
    """Return a portable file name for any text; a short digest keeps altered names distinct."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9_ ]+", "_", plain).strip("_ ")[:60]
    if stem and stem == name:
        return stem
    return f"{stem or 'region'}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
