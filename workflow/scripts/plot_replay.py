"""Draw a replay's scores."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.plots.replay import replay


def main(job: Job) -> None:
    write_figure(job, replay(tables.read(job.input.skill)), job.output.replay)


if __name__ == "__main__":
    run(main, globals())
