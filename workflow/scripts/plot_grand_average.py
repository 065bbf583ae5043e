"""Draw figure 9."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.plots.trajectories import Trajectories
from spreadcurves.settings import GRAND_AVERAGE


def main(job: Job) -> None:
    cases, study = tables.read_cases(job.input.cases), study_of(job)
    panels = Trajectories(
        cases, tables.read(job.input.curves), tables.read(job.input.flat), study.flat_time, study.outcome
    )
    write_figure(job, panels.large([GRAND_AVERAGE]), job.output)


if __name__ == "__main__":
    run(main, globals())
