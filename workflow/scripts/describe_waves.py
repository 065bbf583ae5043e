"""Fit `wave` to one past epidemic, for the prior of later ones."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.training.sources import read_panels, seed_of, views_of
from spreadcurves.training.wave_prior import describe_waves


def main(job: Job) -> None:
    (panel,) = read_panels(job.params.source, job.params.downloads)
    tables.write(describe_waves(views_of(panel)[0].steps, seed_of(job.wildcards.epidemic)), job.output[0])


if __name__ == "__main__":
    run(main, globals())
