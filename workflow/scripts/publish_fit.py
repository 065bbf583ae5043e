"""Check a stored fit and write it under its public name."""

from dataclasses import replace

from _job import Job, run, study_of

from spreadcurves.models.fit_files import load, save


def main(job: Job) -> None:
    fit = load(job.input[0])
    save(replace(fit, settings=fit.settings | {"simulated": study_of(job).simulated}), job.output[0])


if __name__ == "__main__":
    run(main, globals())
