"""Tabulate what followed the forecasts."""

from pathlib import Path

from _job import Job, run, study_of, write_table
from spreadcurves.cases.read import read_cases
from spreadcurves.models.fit_files import load
from spreadcurves.results.hindsight import hindsight


def main(job: Job) -> None:
    later = read_cases(job.input.later, **vars(study_of(job).reading) | {"end": None, "as_of": None})
    write_table(job, hindsight({Path(path).stem: load(path) for path in job.input.fits}, later), job.output[0])


if __name__ == "__main__":
    run(main, globals())
