"""Score rolling forecasts as the hubs do."""

from _job import Job, run, write_table

from spreadcurves.evaluation.rolling import evaluate
from spreadcurves.studies.data.data_files import read_reported
from spreadcurves.studies.fits.plan import read_plan


def main(job: Job) -> None:
    plan, reported = read_plan(job.input.plan), read_reported(job.input.reported)
    for suffix in ("", "_new"):
        for name, table in evaluate(job.input.batches, plan, reported, new=bool(suffix))._asdict().items():
            write_table(job, table, job.output[name + suffix])


if __name__ == "__main__":
    run(main, globals())
