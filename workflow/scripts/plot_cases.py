"""Draw figures 1 and 2."""

from _job import Job, run, study_of, write_figure
from spreadcurves import tables
from spreadcurves.cases.regions import chosen
from spreadcurves.plots.cases import totals, trajectories


def main(job: Job) -> None:
    cases, study = tables.read_cases(job.input.cases), study_of(job)
    regions = chosen(cases, 8, study.highlight, "highlight")
    write_figure(job, trajectories(cases, regions, study.outcome), job.output.trajectories)
    write_figure(job, totals(cases, study.outcome), job.output.totals)


if __name__ == "__main__":
    run(main, globals())
