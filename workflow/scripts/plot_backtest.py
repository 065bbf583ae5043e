"""Draw figure 4."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.plots.backtest import errors


def main(job: Job) -> None:
    write_figure(job, errors(tables.read(job.input.replicates), tables.read(job.input.regions)), job.output)


if __name__ == "__main__":
    run(main, globals())
