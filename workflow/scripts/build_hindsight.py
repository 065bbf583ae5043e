"""Tabulate what followed the forecasts."""

from dataclasses import replace
from pathlib import Path

from _job import Job, run, study_of, write_table

from spreadcurves import tables
from spreadcurves.cases.cleaning.clean import clean
from spreadcurves.cases.counts import Counts
from spreadcurves.cases.read import read_cases
from spreadcurves.evaluation.hindsight import hindsight
from spreadcurves.models.fit_files import load
from spreadcurves.results.outlooks import with_what_followed


def main(job: Job) -> None:
    study, fits = study_of(job), {Path(path).stem: load(path) for path in job.input.fits}
    later = read_cases(job.input.later, **vars(replace(study.reading, end=None, as_of=None, incomplete="keep")))
    write_table(job, hindsight(fits, later), job.output.forecast)
    outlook, last_date = tables.read(job.input.outlook), next(iter(fits.values())).cases.index[-1]
    followed = clean(Counts.of(later.loc[: outlook["end"].iloc[0]], "cumulative"), "standard")
    write_table(job, with_what_followed(outlook, last_date, followed, study.gamma[0]), job.output.outlook)


if __name__ == "__main__":
    run(main, globals())
