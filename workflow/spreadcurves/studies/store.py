"""A study's reusable fits as files: which cover a plan, what making one costs, and which are no longer used."""

import re
from pathlib import Path

from ..files import PathLike
from .plan import Plan


def batch_files(study_folder: PathLike, name: str, replicates: int, per_job: int) -> list[str]:
    """Return files that cover replicates 1 to `replicates`: those on disk, and new ones for the gaps.

    A new file ends at a multiple of `per_job`, so the answer stays the same while the jobs finish.
    """
    folder = Path(study_folder) / "backtest" / name
    spans = (re.fullmatch(r"replicates_(\d+)-(\d+)\.npz", path.name) for path in folder.glob("*.npz"))
    stored = dict(sorted((int(span[1]), int(span[2])) for span in spans if span))
    files, first = [], 1
    while first <= replicates:
        last = stored.get(first) or min(
            -(-first // per_job) * per_job, replicates, *(start - 1 for start in stored if start > first)
        )
        files.append(str(folder / f"replicates_{first}-{last}.npz"))
        first = last + 1
    return files


def cost(plan: Plan, name: str, replicates: int) -> dict[str, int]:
    """Return generous bounds on a fit job's `mem_mb` and `runtime` (minutes), as if its chains ran to their cap."""
    sampling = plan.tasks[name].sampling
    draws = sampling.chains * sampling.draws * plan.regions
    sweeps = sampling.chains * (2 * sampling.warmup + max(sampling.max_sweeps, sampling.draws * sampling.thin))
    seconds = replicates * sweeps * (2e-4 + 2e-6 * plan.regions + 1e-8 * plan.cells)
    return {"mem_mb": round(700 + (150 * draws + 250 * plan.cells) / 1e6), "runtime": round(5 + seconds / 60)}


def prune(study_folder: PathLike, plan: Plan) -> tuple[int, int]:
    """Delete the stored fits that the plan does not name; return how many files and bytes that was."""
    files = size = 0
    for root, suffix in ((Path(study_folder) / "backtest", "/*.npz"), (Path(study_folder) / "fits" / "store", ".nc")):
        for path in list(root.glob(f"*/*{suffix}")):
            name = "/".join(path.relative_to(root).parts[:2]).removesuffix(".nc")
            if name not in plan.tasks:
                files, size = files + 1, size + path.stat().st_size
                path.unlink()
        for path in sorted(root.rglob("*"), reverse=True):
            if path.suffix == ".part":  # left by a run that was killed
                path.unlink()
            elif path.is_dir() and not any(path.iterdir()):
                path.rmdir()
    return files, size
