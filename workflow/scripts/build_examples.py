"""Draw training examples from one source."""

from _job import Job, run

from spreadcurves.training.examples import save_examples
from spreadcurves.training.sources import examples_of


def main(job: Job) -> None:
    save_examples(*examples_of(job.params.source, job.params.downloads), job.output[0])


if __name__ == "__main__":
    run(main, globals())
