"""Tabulate M3's coefficients, and the ten largest."""

from _job import Job, run, study_of, write_table

from spreadcurves.models.fit_files import load
from spreadcurves.results.coefficients import coefficients, top_ten
from spreadcurves.results.published import read_published


def main(job: Job) -> None:
    study = study_of(job)
    table = coefficients(dict(zip(study.sets, map(load, job.input.fits), strict=True)))
    write_table(job, table, job.output.coefficients)
    write_table(job, top_ten(table, read_published(job.input.published, study.edition)), job.output.top)


if __name__ == "__main__":
    run(main, globals())
