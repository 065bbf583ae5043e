"""Check a stored fit and write it under its public name."""

from dataclasses import replace

from _job import Job, run
from spreadcurves.storage import load, save


def main(job: Job) -> None:
    fit = load(job.input[0])
    save(replace(fit, settings=fit.settings | job.params.study), job.output[0])


if __name__ == "__main__":
    run(main, globals())
