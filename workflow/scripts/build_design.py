"""Standardise one covariate set."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.covariates.design import standardise


def main(job: Job) -> None:
    tables.write_by_region(standardise(tables.read_by_region(job.input.covariates)), job.output[0])


if __name__ == "__main__":
    run(main, globals())
