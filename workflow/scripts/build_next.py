"""Tabulate the coming periods of each model, and the forecast model's nowcast and alerts."""

from _job import Job, run, study_of, write_table
from _results import fits_by_model, sums_of, with_outcome_names

from spreadcurves import tables
from spreadcurves.results.briefing.coming_periods import coming_periods
from spreadcurves.results.briefing.thresholds import Thresholds


def main(job: Job) -> None:
    study, coming = study_of(job), {}
    for model, fits in fits_by_model(job):
        cases = {name: fit.counts for name, fit in fits.items()}
        sums, steps = sums_of(job, cases), next(iter(cases.values())).period.steps_in(study.forecast_days)
        made = coming_periods(fits, steps, sums, Thresholds(study, sums, cases))
        coming[model] = made.next[[*made.next.columns.drop("outcome"), "outcome"]]
        if model == study.forecast_model:
            write_table(job, with_outcome_names(job, made.alerts), job.output.alerts)
            write_table(job, with_outcome_names(job, made.next_by_period), job.output.next_by_period)
            write_table(
                job, tables.join_outcomes({name: fit.nowcast() for name, fit in fits.items()}), job.output.nowcast
            )
    write_table(job, with_outcome_names(job, tables.stack(coming, "model")), job.output.next)


if __name__ == "__main__":
    run(main, globals())
