"""List the study's fits under their digests."""

import json

from _job import Job, run
from spreadcurves import tables
from spreadcurves.files import write_text
from spreadcurves.planning import make_plan


def main(job: Job) -> None:
    designs = dict(zip(job.params.study["sets"], map(tables.read_by_region, job.input.designs), strict=True))
    plan = make_plan(tables.read_cases(job.input.reported), designs, job.params.study)
    write_text(json.dumps(plan, indent=1), job.output.plan)


if __name__ == "__main__":
    run(main, globals())
