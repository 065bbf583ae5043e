"""How the kernels are compiled and where the machine code is kept.

numba's own cache misses an edit to a function called from another file, races when jobs compile
together and needs a writable install. Ours lives in a folder named for the sampler's whole source
and for the processor, and is filled under a lock.
"""

import contextlib
import functools
import hashlib
import os
import stat
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import llvmlite.binding as llvm
import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIG: Any = numba.config
_LONGEST_WAIT = 180.0  # seconds, for another job's compilation; that job may have been suspended

# Fused multiply-add is the only liberty taken by default: infinities and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
# Inner kernels allocate nothing, so they need no reference counts, which would cost more than they do.
_INNER: dict[str, Any] = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _chosen_root() -> Path:
    return Path(os.environ.get("SPREADCURVES_CACHE") or platformdirs.user_cache_dir("spreadcurves")).absolute()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _spare_root() -> Path:
    """Return a temporary folder that this user's jobs share. Code is loaded from it, so no one else may write there."""
    folder = Path(tempfile.gettempdir(), f"spreadcurves-{os.getuid()}")
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and status.st_mode == stat.S_IFDIR | 0o700:
            return folder
    return Path(tempfile.mkdtemp(prefix="spreadcurves-"))


@functools.cache
def cache_folder() -> Path:
    """Return a writable folder that only this source, toolchain and processor use."""
    processor = (
        _CONFIG.CPU_NAME or llvm.get_host_cpu_name(),
        _CONFIG.CPU_FEATURES or llvm.get_host_cpu_features().flatten(),
    )
    key = hashlib.sha256(repr((sys.version, numba.__version__, processor)).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        key.update(source.read_bytes())
    name = key.hexdigest()[:16]
    if _is_writable(_chosen_root() / name):
        return _chosen_root() / name
    spare = _spare_root() / name
    if not spare.exists():
        spare.mkdir(exist_ok=True)
        print(
            f"spreadcurves: cannot write to {_chosen_root()}, so the samplers are compiled into {spare}: again on "
            "each host, and whenever that is cleared. Set SPREADCURVES_CACHE to a folder that you can write to.",
            file=sys.stderr,
        )
    return spare


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, numba.njit(**_INNER)(function))


def inlined(function: Function) -> Function:
    """Compile scalar arithmetic that must dissolve into its caller's loop."""
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def pasted(function: Function) -> Function:
    """Copy loops into their caller before they are vectorised, so that it may pass one array for several."""
    return cast(Function, numba.njit(inline="always", **_INNER)(function))


def summing(function: Function) -> Function:
    """Compile a kernel whose sums may be reordered, which lets them vectorise."""
    options: dict[str, Any] = _INNER | {"fastmath": {"contract", "reassoc"}}
    return cast(Function, numba.njit(**options)(function))


def entry(function: Function) -> Function:
    """Compile, and keep on disk, a kernel that Python calls, always with the same types."""
    previous = _CONFIG.CACHE_DIR
    _CONFIG.CACHE_DIR = str(cache_folder())
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        _CONFIG.CACHE_DIR = previous

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if not compiled.signatures:
            lock = cache_folder() / f"{function.__module__}.{function.__name__}.lock"
            with contextlib.ExitStack() as held:
                with contextlib.suppress(OSError):  # no locks, as on some NFS, or a timeout: compile side by side
                    held.enter_context(filelock.FileLock(lock, timeout=_LONGEST_WAIT))
                compiled.compile(tuple(numba.typeof(argument) for argument in arguments))
        return compiled(*arguments)

    return cast(Function, call)
