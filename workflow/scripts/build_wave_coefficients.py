"""Tabulate the coefficients of `wave`, the ten largest, and what effects its regions could have shown."""

from _job import Job, run, study_of, write_table

from spreadcurves.models.fit_files import load
from spreadcurves.results.coefficients import coefficients, top_ten
from spreadcurves.results.published import read_published
from spreadcurves.results.waves import detectable_effects


def main(job: Job) -> None:
    study, fit = study_of(job), load(job.input.fit)
    table = coefficients({study.sets[0]: fit})
    write_table(job, table, job.output.coefficients)
    write_table(job, top_ten(table, read_published(job.input.published, study.edition)), job.output.top)
    write_table(job, detectable_effects(fit), job.output.power)


if __name__ == "__main__":
    run(main, globals())
