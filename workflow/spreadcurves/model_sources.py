"""Which source files a result depends on, found by following the library's own imports."""

import ast
import functools
from pathlib import Path

from .settings import GROWTH_MODELS

PACKAGE = Path(__file__).parent
_MODEL_MODULES = ("growth", "dynamic", "baseline")


@functools.cache
def _imports(path: Path) -> list[Path]:
    found = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and (node.level or (node.module or "").split(".")[0] == __package__):
            base = (path.parents[node.level - 1] if node.level else PACKAGE.parent).joinpath(
                *(node.module or "").split(".")
            )
            found += [base.with_suffix(".py"), *(base / f"{alias.name}.py" for alias in node.names)]
    return [module for module in found if module.is_file()]


def library_files(*starts: Path, without: frozenset[Path] = frozenset()) -> list[str]:
    """Return the library's files that these files import, directly or not, and those of them that belong to it."""
    seen, waiting = set(without), list(starts)
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += _imports(path)
    return sorted(str(path) for path in seen - without if path.is_relative_to(PACKAGE))


def model_sources(model: str) -> list[str]:
    """Return the files that decide a model's draws and forecasts: not the readers, nor the other models."""
    own = "growth" if model in GROWTH_MODELS else model
    others = {PACKAGE / "models" / f"{name}.py" for name in _MODEL_MODULES if name != own}
    aside = {PACKAGE / name for name in ("data/design.py", "data/doubts.py", "errors.py", "fingerprints.py")}
    files = library_files(PACKAGE / "fitting.py", without=frozenset(others | aside))
    return files + [str(PACKAGE / "data" / "design.py")] * (model == "M3")
