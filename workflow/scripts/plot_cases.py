"""Draw figures 1 and 2."""

from _job import Job, run, study_of, write_figure

from spreadcurves.cases.counts import read_counts
from spreadcurves.cases.regions import chosen
from spreadcurves.plots.cases import totals, trajectories


def main(job: Job) -> None:
    cases, study = read_counts(job.input.cases), study_of(job)
    regions = chosen(cases.totals, 8, study.highlight, "highlight")
    write_figure(job, trajectories(cases, regions, study.outcome), job.output.trajectories)
    write_figure(job, totals(cases.totals, study.outcome), job.output.totals)


if __name__ == "__main__":
    run(main, globals())
