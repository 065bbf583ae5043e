"""Read, select and clean the raw cases."""

import sys

from _job import Job, run, study_of, write_table

from spreadcurves import tables
from spreadcurves.cases.counts import write_counts
from spreadcurves.files import write_text
from spreadcurves.studies.data.data_files import write_reported
from spreadcurves.studies.data.prepare_cases import prepare


def main(job: Job) -> None:
    prepared = prepare(job.input.raw, study_of(job))
    print(prepared.describe(job.input.raw), file=sys.stderr)
    write_text("".join(f"{line}\n" for line in prepared.account), job.output.account)
    write_reported(prepared.reported, job.output.reported)
    write_counts(prepared.cases, job.output.cases)
    tables.write(prepared.source, job.output.source)
    write_table(job, prepared.cleaning, job.output.cleaning)
    write_table(job, prepared.regions, job.output.regions)


if __name__ == "__main__":
    run(main, globals())
