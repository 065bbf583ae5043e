"""Get a pinned file from a mirror or the network, and never leave a wrong or partial one behind."""

import shutil
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from ..errors import InputError, listing
from ..files import PathLike, atomic, sha256
from .registry import Source

ATTEMPTS = 3
TIMEOUT = (3.0, 60.0)  # seconds to connect, and between bytes
PAUSE = 0.5
_LONGEST_PAUSE = 30.0
_PASSING = (408, 429)  # faults that may pass, as may any 5xx
_LARGEST_REPLY = 500 * 1024**2


class DownloadError(InputError):
    """A server gave no usable reply."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


def get(url: str, query: Mapping[str, str] | None = None) -> bytes:
    """Return a reply's body, trying again after a dropped connection, an empty reply, a 408, a 429 or a 5xx."""
    problem, status, pause = "", None, 0.0
    for attempt in range(ATTEMPTS):
        time.sleep(pause)
        pause = PAUSE * 2**attempt
        try:
            with requests.get(url, query, timeout=TIMEOUT, stream=True) as reply:
                problem, status = f"the server answered {reply.status_code} {reply.reason}", reply.status_code
                if reply.ok:
                    if body := _body(reply):
                        return body
                    problem = "the reply is empty"
                elif status not in _PASSING and status < 500:
                    break
                pause = max(pause, _pause_asked(reply))
        except requests.RequestException as error:
            problem, status = _failure(error), None
    raise DownloadError(f"{url}: {problem}", status)


def _pause_asked(reply: requests.Response) -> float:
    """Return the seconds of Retry-After, which may be a date."""
    try:
        return min(Retry().get_retry_after(reply.raw) or 0.0, _LONGEST_PAUSE)
    except InvalidHeader:
        return 0.0


def _failure(error: requests.RequestException) -> str:
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy failed (check HTTPS_PROXY, HTTP_PROXY and NO_PROXY)"
    if isinstance(error, requests.exceptions.SSLError):
        return "TLS failed (if your network has its own certificates, name their file in REQUESTS_CA_BUNDLE)"
    return "it timed out" if isinstance(error, requests.Timeout) else "the connection failed"


def _body(reply: requests.Response) -> bytes:
    body = bytearray()
    for chunk in reply.iter_content(1 << 16):
        body += chunk
        if len(body) > _LARGEST_REPLY:
            raise DownloadError(f"{reply.url}: the reply is larger than 500 MB")
    return bytes(body)


def _is_copy(path: Path, source: Source) -> bool:
    return path.is_file() and path.stat().st_size == source.bytes and sha256(path) == source.sha256


def find(source: Source, mirrors: Iterable[PathLike]) -> Path | None:
    """Return a file with the source's checksum, under any name, from the first mirror that has one."""
    for mirror in map(Path, mirrors):
        if _is_copy(mirror / source.file, source):
            return mirror / source.file
        if found := next((path for path in mirror.rglob("*") if _is_copy(path, source)), None):
            return found
    return None


def retrieve(source: Source, target: PathLike, mirrors: Sequence[PathLike], offline: bool) -> None:
    """Put the source at `target`, or say how else to get it."""
    if _is_copy(Path(target), source):
        return
    try:
        with atomic(target) as temporary:
            if copy := find(source, mirrors):
                shutil.copyfile(copy, temporary)
            elif offline:
                raise DownloadError("offline=true forbids a download")
            else:
                temporary.write_bytes(get(source.url))
            if sha256(temporary) != source.sha256:
                raise DownloadError(f"{source.url}: the reply does not have the pinned checksum")
    except DownloadError as error:
        raise DownloadError(
            f"Cannot get {source.file}: it is in none of the `mirrors` "
            f"({', '.join(map(str, mirrors)) or 'none are set'}), and {error}. "
            f"Put a copy (sha256 {source.sha256}) in a folder that the `mirrors` setting lists, or run with a network. "
            "The `demo` target needs no data."
        ) from None


def gather(sources: Iterable[Source], folder: PathLike, mirrors: Sequence[PathLike], offline: bool) -> None:
    """Fill a mirror with all that can be had, and then name whatever could not."""
    if problems := retrieve_all(sources, folder, mirrors, offline):
        raise DownloadError(f"{folder} still lacks {listing(problems, 20)}. {next(iter(problems.values()))}")


def retrieve_all(
    sources: Iterable[Source], folder: PathLike, mirrors: Sequence[PathLike], offline: bool
) -> dict[str, str]:
    """Get as many sources as can be had; return, by file, why each of the others could not."""
    problems = {}
    for source in sources:
        try:
            retrieve(source, Path(folder) / source.file, mirrors, offline)
        except DownloadError as error:
            problems[source.file] = str(error)
    return problems
