"""Put the trained networks and the prior of `wave` in one file."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.models.weights import Weights, load_weights, save_weights
from spreadcurves.settings import LAST_TRAINING_DATE
from spreadcurves.training.wave_prior import pool


def main(job: Job) -> None:
    about = f"Learnt from data to {LAST_TRAINING_DATE} of: {', '.join(job.params.sources)}."
    if job.params.without:
        about += f" Left out: {job.params.without}."
    networks = [load_weights(path).networks[0] for path in job.input.networks]
    save_weights(Weights(about, networks, pool([tables.read(path) for path in job.input.waves])), job.output[0])


if __name__ == "__main__":
    run(main, globals())
