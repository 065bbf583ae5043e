"""Read, select and clean the raw cases."""

from _job import Job, run, study_of, write_table
from spreadcurves import tables
from spreadcurves.studies.prepare_cases import prepare


def main(job: Job) -> None:
    prepared = prepare(job.input.raw, study_of(job))
    tables.write_cases(prepared.reported, job.output.reported)
    tables.write_cases(prepared.cases, job.output.cases)
    write_table(job, prepared.cleaning, job.output.cleaning)
    write_table(job, prepared.regions, job.output.regions)


if __name__ == "__main__":
    run(main, globals())
