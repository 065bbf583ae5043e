"""Write the demo's invented outbreak."""

from _job import Job, run
from spreadcurves import tables
from spreadcurves.studies.demo_outbreak import simulate_outbreak


def main(job: Job) -> None:
    outbreak = simulate_outbreak()
    tables.write(outbreak.raw, job.output.raw)
    tables.write_by_region(outbreak.covariates, job.output.covariates)
    tables.write_by_region(outbreak.truth, job.output.truth)


if __name__ == "__main__":
    run(main, globals())
