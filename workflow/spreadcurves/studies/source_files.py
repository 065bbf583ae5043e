"""Which source files a result depends on, found by following the library's own imports."""

import ast
import functools
import hashlib
from pathlib import Path

from ..files import sha256
from ..models.registry import MODELS

PACKAGE = Path(__file__).parents[1]
# The modules that make stored results. Their scripts only pass them the job's files.
FIT_JOB, ROUND_JOB = PACKAGE / "studies/fits/run_task.py", PACKAGE / "studies/rounds/run_round.py"
_VERSION = PACKAGE / "__init__.py"
_REGISTRY = PACKAGE / "models/registry.py"  # a digest takes the model's own line, so that a new model refits no other


@functools.cache
def _imports(path: Path) -> list[Path]:
    found = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            start = path.parents[node.level - 1] if node.level else PACKAGE.parent
            base = start.joinpath(*(node.module or "").split("."))
            if not (node.level or base.is_relative_to(PACKAGE)):  # perhaps a helper beside a script
                helper = path.with_name(f"{node.module}.py")
                found += _imports(helper) if helper.name.startswith("_") and helper.is_file() else []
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


def model_sources(name: str, job: Path = FIT_JOB) -> list[str]:
    """Return every file that a job imports to run a model. That is neither the readers nor the other models."""
    modules = filter(None, [MODELS[name].home, MODELS[name].frozen_home])
    homes = [PACKAGE.joinpath("models", *module.split(".")).with_suffix(".py") for module in modules]
    return [*library_files(job, *homes, without=frozenset([_REGISTRY])), str(_VERSION)]


@functools.cache
def source_checksum(name: str, job: Path = FIT_JOB) -> str:
    """Return a digest of the code that decides what a job stores, wherever the package lies."""
    files = [(str(Path(path).relative_to(PACKAGE)), sha256(path)) for path in model_sources(name, job)]
    return digest(MODELS[name], files)


def digest(*decisive: object) -> str:
    """Return a short digest of these values."""
    return hashlib.sha256(repr(decisive).encode()).hexdigest()[:12]
