"""Add the prior of `wave` to the trained networks."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.models.learned.weights import load_weights, save_weights
from spreadcurves.training.wave_prior import pool


def main(job: Job) -> None:
    waves = pool([tables.read(path) for path in job.input.waves])
    save_weights(load_weights(job.input.networks)._replace(waves=waves), job.output[0])


if __name__ == "__main__":
    run(main, globals())
