"""Draw the audit of the covariates."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.plots.audit import audit


def main(job: Job) -> None:
    write_figure(job, audit(tables.read(job.input.table)), job.output)


if __name__ == "__main__":
    run(main, globals())
