"""Delete stored fits and hub rounds that are no longer used."""

from pathlib import Path

from _job import Job, run

from spreadcurves.studies.fits.plan import read_plan
from spreadcurves.studies.fits.store import prune
from spreadcurves.studies.rounds.plan import prune_rounds, read_rounds_plan


def main(job: Job) -> None:
    for plan in sorted(Path(job.params.results).glob("*/plan.json")):
        files, size = prune(plan.parent, read_plan(plan))
        print(f"{plan.parent}: removed {files} unused files, {size / 1e6:.1f} MB")
    for plan in sorted(Path(job.params.results).glob("*/rounds.json")):
        files, size = prune_rounds(plan.parent, read_rounds_plan(plan))
        print(f"{plan.parent}: removed {files} files of superseded rounds, {size / 1e6:.1f} MB")


if __name__ == "__main__":
    run(main, globals())
