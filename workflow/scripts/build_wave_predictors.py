"""Tabulate the effects of the predictors in `wave`."""

from _job import Job, run, write_table

from spreadcurves.errors import InputError
from spreadcurves.models.fit_files import load
from spreadcurves.results.waves import predictor_effects


def main(job: Job) -> None:
    fit = load(job.input.fit)
    if "predictor_effect" not in fit.posterior:
        raise InputError(
            "None of the `predictors` shares two dates and a region with the cases. Correct or remove them."
        )
    write_table(job, predictor_effects(fit), job.output[0])


if __name__ == "__main__":
    run(main, globals())
