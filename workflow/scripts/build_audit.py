"""Hold the rebuilt covariates against the published ones."""

from _job import Job, run, study_of, write_table

from spreadcurves import tables
from spreadcurves.covariates.audit import audit
from spreadcurves.covariates.indicators import read_indicators


def main(job: Job) -> None:
    indicators = read_indicators(job.input.table, study_of(job).indicators)
    published, rebuilt = map(tables.read_by_region, (job.input.published, job.input.rebuilt))
    write_table(
        job,
        audit(indicators, published, rebuilt, tables.read(job.input.provenance), tables.read(job.input.filled)),
        job.output[0],
    )


if __name__ == "__main__":
    run(main, globals())
