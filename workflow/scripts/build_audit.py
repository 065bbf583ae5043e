"""Hold the rebuilt covariates against the published ones."""

from _job import Job, run, write_table
from spreadcurves import tables
from spreadcurves.data.audit import audit
from spreadcurves.data.indicators import read_indicators


def main(job: Job) -> None:
    indicators = read_indicators(job.input.table, job.params.study["indicators"])
    published, rebuilt = map(tables.read_by_region, (job.input.published, job.input.rebuilt))
    write_table(
        job,
        audit(indicators, published, rebuilt, tables.read(job.input.provenance), tables.read(job.input.filled)),
        job.output[0],
    )


if __name__ == "__main__":
    run(main, globals())
