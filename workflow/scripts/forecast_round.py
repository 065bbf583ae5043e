"""Forecast one of a hub's rounds from the data known then."""

from _job import Job, run, study_of

from spreadcurves.studies.data.data_files import read_targets
from spreadcurves.studies.rounds.plan import read_rounds_plan
from spreadcurves.studies.rounds.run_round import store_round


def main(job: Job) -> None:
    plan, reported = read_rounds_plan(job.input.plan[0]), read_targets(job.input.reported, study_of(job).required_hub())
    store_round(job.wildcards.round, plan, reported, study_of(job), job.output.table, job.output.notes)


if __name__ == "__main__":
    run(main, globals())
