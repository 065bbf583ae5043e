"""Run one main fit."""

from _job import Job, run

from spreadcurves.models.fit_files import save
from spreadcurves.studies.data.data_files import read_reported
from spreadcurves.studies.fits.run_task import PlannedFit


def main(job: Job) -> None:
    name = f"{job.wildcards.label}/{job.wildcards.fit}"
    planned = PlannedFit(job.input.plan, name, read_reported(job.input.reported), job.input.get("design"))
    save(planned.run(threads=job.threads), job.output[0])


if __name__ == "__main__":
    run(main, globals())
