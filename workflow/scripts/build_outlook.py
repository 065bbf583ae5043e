"""Tabulate each model's outlook for the season or wave."""

from _job import Job, run, study_of, write_table
from _results import fits_by_model

from spreadcurves import tables
from spreadcurves.models.forecasts.outlook import choose_window
from spreadcurves.results.outlooks import outlook_tables


def main(job: Job) -> None:
    study, outlooks = study_of(job), {}
    for model, fits in fits_by_model(job):
        for outcome, fit in fits.items():
            window = choose_window(fit.counts, **study.outlook)
            outlooks[model, outcome] = outlook_tables(fit, window, study.gamma[0], study.levels)
    for name, path in job.output.items():
        write_table(job, tables.join_fits({key: getattr(one, name) for key, one in outlooks.items()}), path)


if __name__ == "__main__":
    run(main, globals())
