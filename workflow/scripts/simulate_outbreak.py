"""Write the demo's invented data."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.studies.data.demo_outbreak import simulate_outbreak, simulate_seasons


def main(job: Job) -> None:
    outbreak = simulate_outbreak()
    tables.write(outbreak.raw, job.output.raw)
    tables.write_by_region(outbreak.covariates, job.output.covariates)
    tables.write_by_region(outbreak.truth, job.output.truth)
    tables.write(simulate_seasons(), job.output.seasons)


if __name__ == "__main__":
    run(main, globals())
