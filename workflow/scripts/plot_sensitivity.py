"""Draw how M1's errors depend on its box."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.plots.backtest import box_sensitivity


def main(job: Job) -> None:
    figure = box_sensitivity(tables.read(job.input.summary), study_of(job).priors.m1_size_factor)
    write_figure(job, figure, job.output)


if __name__ == "__main__":
    run(main, globals())
