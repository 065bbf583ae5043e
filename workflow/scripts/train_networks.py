"""Train the networks of `learned`."""

from pathlib import Path

from _job import Job, run

from spreadcurves.models.learned.weights import save_weights
from spreadcurves.settings import LAST_TRAINING_DATE
from spreadcurves.training.examples import load_examples
from spreadcurves.training.networks import train


def main(job: Job) -> None:
    names = ", ".join(Path(path).stem for path in job.input.examples)
    about = f"Learnt from data to {LAST_TRAINING_DATE} of: {names}."
    save_weights(train(load_examples(job.input.examples), about), job.output[0])


if __name__ == "__main__":
    run(main, globals())
