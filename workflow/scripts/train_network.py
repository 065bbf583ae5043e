"""Train one network, and log its losses."""

from _job import Job, run

import numpy as np
import pandas as pd

from spreadcurves import tables
from spreadcurves.models.weights import Weights, save_weights
from spreadcurves.training.examples import load_examples
from spreadcurves.training.jax_extra import require_jax


def main(job: Job) -> None:
    require_jax()
    from spreadcurves.training.networks import train

    examples, validation = load_examples(job.input.examples, job.params.without), load_examples(job.input.validation)
    losses: list[tuple[int, float, float]] = []
    network = train(examples, validation, job.params.updates, int(job.wildcards.seed), lambda *row: losses.append(row))
    tables.write(pd.DataFrame(losses, columns=["updates", "training_loss", "validation_loss"]), job.output.losses)
    save_weights(Weights("", [network], np.empty(0)), job.output.network)


if __name__ == "__main__":
    run(main, globals())
