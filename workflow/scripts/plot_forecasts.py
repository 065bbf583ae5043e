"""Draw fan charts for the largest regions."""

from _job import Job, run, study_of, write_figure
from spreadcurves import tables
from spreadcurves.cases.counts import read_counts
from spreadcurves.cases.regions import chosen
from spreadcurves.plots.forecasts import fan_charts


def main(job: Job) -> None:
    cases, fans, study = read_counts(job.input.cases), tables.read(job.input.fans), study_of(job)
    figure = fan_charts(cases, fans[fans["model"] == study.forecast_model], chosen(cases.totals, 6), study.outcome)
    write_figure(job, figure, job.output)


if __name__ == "__main__":
    run(main, globals())
