"""The `spreadcurves` command: Snakemake, on the packaged workflow, in the current folder."""

import os
import sys
from pathlib import Path

from . import __version__


def workflow_root() -> Path:
    """Return the folder that holds the Snakefile, in an install or in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "_packaged" if (package / "_packaged").is_dir() else package.parents[1]


def snakefile() -> str:
    """Return the Snakefile's path, for another workflow's `module` statement."""
    return str(workflow_root() / "Snakefile")


def main() -> None:
    """Become Snakemake, passing every argument on. `--profile slurm` names the packaged profile."""
    arguments = sys.argv[1:]
    if arguments == ["--version"]:
        print(f"spreadcurves {__version__}")
        return
    for position, argument in enumerate(arguments[1:]):
        if arguments[position] == "--profile" and argument == "slurm" and not Path("slurm").exists():
            arguments[position + 1] = str(workflow_root() / "profiles" / "slurm")
    # Jobs start `python` from the PATH, and it must be this one.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", "--snakefile", snakefile(), *arguments])
