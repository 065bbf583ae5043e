"""Draw training examples from one past epidemic."""

from _job import Job, run

import numpy as np

from spreadcurves.training.corpus import seed_of, training_steps
from spreadcurves.training.examples import make_examples, save_examples


def main(job: Job) -> None:
    epidemic, rng = job.params.epidemic, np.random.default_rng(seed_of(job.wildcards.epidemic))
    versions, population = training_steps(epidemic, job.params.downloads)
    save_examples(make_examples(versions, population, 1000 * epidemic.examples, rng), job.output[0])


if __name__ == "__main__":
    run(main, globals())
