"""Score rolling forecasts as the hubs do."""

import json
from pathlib import Path

from _job import Job, run, write_table
from spreadcurves import tables
from spreadcurves.scoring import evaluate


def main(job: Job) -> None:
    plan = json.loads(Path(job.input.plan).read_bytes())
    for name, table in evaluate(job.input.batches, plan, tables.read_cases(job.input.reported))._asdict().items():
        write_table(job, table, job.output[name])


if __name__ == "__main__":
    run(main, globals())
