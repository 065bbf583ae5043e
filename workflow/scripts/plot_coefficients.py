"""Draw the forest plots of M3's coefficients."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.plots.forests import coefficients


def main(job: Job) -> None:
    write_figure(job, coefficients(tables.read(job.input.table)), job.output)


if __name__ == "__main__":
    run(main, globals())
