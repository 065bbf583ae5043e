"""Score the backtest by the paper's mean squared error."""

from _job import Job, run, write_table

from spreadcurves.evaluation.backtest import score_backtest
from spreadcurves.studies.data.data_files import read_reported
from spreadcurves.studies.fits.plan import read_plan


def main(job: Job) -> None:
    plan = read_plan(job.input.plan)
    for name, table in score_backtest(job.input.batches, plan, read_reported(job.input.reported))._asdict().items():
        write_table(job, table, job.output[name])


if __name__ == "__main__":
    run(main, globals())
