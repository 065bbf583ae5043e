"""Draw the forest plot of the predictors' effects in `wave`."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.plots.forests import predictor_effects


def main(job: Job) -> None:
    write_figure(job, predictor_effects(tables.read(job.input.table)), job.output)


if __name__ == "__main__":
    run(main, globals())
