"""Tabulate what followed the forecasts."""

from pathlib import Path

from _job import Job, run, write_table
from spreadcurves.data.cases import read_cases
from spreadcurves.hindsight import hindsight
from spreadcurves.storage import load


def main(job: Job) -> None:
    later = read_cases(job.input.later, **job.params.reading)
    write_table(job, hindsight({Path(path).stem: load(path) for path in job.input.fits}, later), job.output[0])


if __name__ == "__main__":
    run(main, globals())
