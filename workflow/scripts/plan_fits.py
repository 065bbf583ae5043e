"""List the study's fits under their digests."""

import sys
from pathlib import Path

from _job import Job, run, study_of

from spreadcurves import tables
from spreadcurves.studies.data.data_files import read_outcomes
from spreadcurves.studies.fits.plan import write_plan
from spreadcurves.studies.fits.planning import make_plan
from spreadcurves.studies.fits.store import describe_plan


def main(job: Job) -> None:
    designs = dict(zip(study_of(job).sets, map(tables.read_by_region, job.input.designs), strict=True))
    plan = make_plan(read_outcomes(job.input.reported), designs, study_of(job))
    write_plan(plan, job.output.plan)
    print(describe_plan(Path(job.output.plan).parent, plan), file=sys.stderr)


if __name__ == "__main__":
    run(main, globals())
