"""Run some replicates of one backtest fit."""

from _job import Job, run

from spreadcurves.studies.data.data_files import read_outcomes
from spreadcurves.studies.fits.backtest_files import save_batch
from spreadcurves.studies.fits.run_task import PlannedFit


def main(job: Job) -> None:
    name = f"{job.wildcards.label}/{job.wildcards.fit}"
    planned = PlannedFit(job.input.plan, name, read_outcomes(job.input.reported), job.input.get("design"))
    save_batch(planned.forecast(int(job.wildcards.first), int(job.wildcards.last)), job.output[0])


if __name__ == "__main__":
    run(main, globals())
