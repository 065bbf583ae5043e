"""A study's reusable fits as files: which cover a plan, what making one costs, and which are no longer used."""

import math
import re
from pathlib import Path

from ...errors import counted
from ...files import PathLike
from ...models.registry import MODELS
from .plan import Plan, Task

_REGION_SECONDS, _CELL_SECONDS, _REGRESSION_SECONDS = 1e-6, 1e-8, 1e-4  # in a sweep
_FACTOR_SECONDS = 7e-9  # times covariates squared and their rank, in a sweep of a slow chain, which has extra rounds
_PATH_SECONDS = 8e-6  # for one draw of one region
_SLOW_NODE = 4


def batch_files(study_folder: PathLike, name: str, replicates: int, per_job: int) -> list[str]:
    """Return files that cover replicates 1 to `replicates`: those on disk, and new ones for the gaps.

    A new file ends at a multiple of `per_job`, so the answer stays the same while the jobs finish.
    """
    folder = Path(study_folder) / "backtest" / name
    matches = (re.fullmatch(r"replicates_(\d+)-(\d+)\.npz", path.name) for path in folder.glob("*.npz"))
    stored = dict(sorted((int(match[1]), int(match[2])) for match in matches if match))
    files, first = [], 1
    while first <= replicates:
        last = stored.get(first) or min(
            -(-first // per_job) * per_job, replicates, *(start - 1 for start in stored if start > first)
        )
        files.append(str(folder / f"replicates_{first}-{last}.npz"))
        first = last + 1
    return files


def _seconds(plan: Plan, task: Task, longest: bool) -> float:
    """Return a rough CPU time of one fit: with the shortest chains, or with chains that run to their cap."""
    sampling, model = task.sampling, MODELS[task.model]
    if not (model.curve or model.waves):  # what these cost lies in their paths
        return _PATH_SECONDS * sampling.chains * sampling.draws * plan.regions
    length = max(sampling.draws * sampling.thin, sampling.max_sweeps if longest and sampling.target_ess else 0)
    sweep = _REGION_SECONDS * plan.regions + _CELL_SECONDS * plan.cells
    if task.set:
        sweep += _REGRESSION_SECONDS
    if task.set and longest:
        sweep += _FACTOR_SECONDS * plan.covariates**2 * min(plan.covariates, plan.regions)
    return sampling.chains * (sampling.warmup + length) * sweep


def cost(plan: Plan, name: str, replicates: int) -> dict[str, int]:
    """Return generous bounds on a fit job's `mem_mb` and `runtime` (minutes)."""
    task = plan.tasks[name]
    draws = task.sampling.chains * task.sampling.draws * plan.regions
    seconds = _SLOW_NODE * replicates * _seconds(plan, task, longest=True)
    return {"mem_mb": round(700 + (150 * draws + 250 * plan.cells) / 1e6), "runtime": round(5 + seconds / 60)}


def describe_plan(study_folder: PathLike, plan: Plan) -> str:
    """Return a sentence on how many fits a plan has, and what those that are not on disk will cost."""
    left = {name: int(not Path(study_folder, "fits/store", f"{name}.nc").exists()) for name in plan.fits.values()}
    for name in plan.tasks.keys() - left.keys():
        files = batch_files(study_folder, name, plan.tasks[name].replicates, per_job=1)
        left[name] = sum(not Path(file).exists() for file in files)
    least, most = (
        math.ceil(sum(count * _seconds(plan, plan.tasks[name], longest) for name, count in left.items()) / 60)
        for longest in (False, True)
    )
    fits = sum(task.replicates for task in plan.tasks.values())
    sentence = f"{study_folder}: {sum(left.values()):,} of {fits:,} fits are still to run."
    if most <= 1:
        return sentence
    return f"{sentence} They take about {counted(least, 'CPU minute')}, or up to {most:,} if none converges."


def prune(study_folder: PathLike, plan: Plan) -> tuple[int, int]:
    """Delete the stored fits that the plan does not name; return how many files and bytes that was.

    The plan of `forecast` says nothing of the study's other models, so their fits stay.
    """
    files, size, labels = 0, 0, {task.label for task in plan.tasks.values()}
    for root, suffix in ((Path(study_folder) / "backtest", "/*.npz"), (Path(study_folder) / "fits" / "store", ".nc")):
        for path in list(root.glob(f"*/*{suffix}")):
            name = "/".join(path.relative_to(root).parts[:2]).removesuffix(".nc")
            if name not in plan.tasks and (name.split("/")[0] in labels or not plan.forecast_only):
                files, size = files + 1, size + path.stat().st_size
                path.unlink()
        for path in sorted(root.rglob("*"), reverse=True):
            if path.suffix == ".part":  # left by a run that was killed
                path.unlink()
            elif path.is_dir() and not any(path.iterdir()):
                path.rmdir()
    return files, size
