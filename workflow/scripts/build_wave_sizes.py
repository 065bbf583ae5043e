"""Tabulate the sizes and flat times of `wave` beside those of the study's growth-curve model."""

from pathlib import Path

from _job import Job, run, study_of, write_table

from spreadcurves.models.fit_files import load
from spreadcurves.results.waves import curve_sizes


def main(job: Job) -> None:
    fits = {Path(path).stem: load(path) for path in job.input.fits}
    write_table(job, curve_sizes(fits, study_of(job).gamma[0]), job.output[0])


if __name__ == "__main__":
    run(main, globals())
