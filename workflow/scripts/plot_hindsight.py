"""Draw the forecasts beside what followed."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.cases.regions import largest_first
from spreadcurves.plots.forecasts import hindsight
from spreadcurves.results.published import printed_sizes, read_published


def main(job: Job) -> None:
    cases, study = tables.read_cases(job.input.cases), study_of(job)
    printed = printed_sizes(read_published(job.input.published, study.edition))
    write_figure(
        job,
        hindsight(cases, tables.read(job.input.table), largest_first(cases, 12), printed, study.outcome),
        job.output,
    )


if __name__ == "__main__":
    run(main, globals())
