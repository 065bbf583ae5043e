"""Which source files a result depends on, found by following the library's own imports."""

import ast
import functools
import hashlib
from pathlib import Path

from ..models.registry import MODELS

PACKAGE = Path(__file__).parents[1]
_DESIGN = PACKAGE / "covariates/design.py"
# `fit` imports these, but they cannot change a draw. Of the registry, a digest takes the model's own line.
_NO_EFFECT = frozenset(
    [PACKAGE / name for name in ("cases/checks/single_wave.py", "files.py", "tables.py", "errors.py")]
    + [PACKAGE / "models" / name for name in ("checksums.py", "registry.py", "outlook.py")]
)


@functools.cache
def _imports(path: Path) -> list[Path]:
    found = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            start = path.parents[node.level - 1] if node.level else PACKAGE.parent
            base = start.joinpath(*(node.module or "").split("."))
            found += [base.with_suffix(".py"), *(base / f"{alias.name}.py" for alias in node.names)]
    return [module for module in found if module.is_relative_to(PACKAGE) and module.is_file()]


def library_files(*starts: Path, without: frozenset[Path] = frozenset()) -> list[str]:
    """Return the library's files that these files import, directly or not, and those of them that belong to it."""
    visited, waiting = set(without), list(starts)
    while waiting:
        if (path := waiting.pop()) not in visited:
            visited.add(path)
            waiting += _imports(path)
    return sorted(str(path) for path in visited - without if path.is_relative_to(PACKAGE))


def model_sources(name: str) -> list[str]:
    """Return the files that decide a model's draws and forecasts: not the readers, nor the other models."""
    model = MODELS[name]
    home = PACKAGE.joinpath("models", *model.home.split(".")).with_suffix(".py")
    files = library_files(PACKAGE / "models/fitting.py", home, without=_NO_EFFECT | {_DESIGN})
    return [*files, str(_DESIGN)] if model.takes_covariates else files


@functools.cache
def source_checksum(name: str) -> str:
    """Return a sha256 of the code that a model's fits depend on."""
    return hashlib.sha256(b"".join(Path(path).read_bytes() for path in model_sources(name))).hexdigest()
