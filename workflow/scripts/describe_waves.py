"""Fit `wave` to one past epidemic, for the prior of later ones."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.training.corpus import seed_of, training_steps
from spreadcurves.training.wave_prior import describe_waves


def main(job: Job) -> None:
    versions, _ = training_steps(job.params.epidemic, job.params.downloads)
    tables.write(describe_waves(versions[-1], seed_of(job.wildcards.epidemic)), job.output[0])


if __name__ == "__main__":
    run(main, globals())
