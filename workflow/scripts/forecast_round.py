"""Forecast one of a hub's rounds from the data known then."""

from _job import Job, run, study_of

from spreadcurves.hubs.submission import make_submission
from spreadcurves.hubs.submission_files import store_submission
from spreadcurves.hubs.tasks import read_rounds
from spreadcurves.studies.data.known_data import read_reported
from spreadcurves.studies.rounds.plan import read_rounds_plan
from spreadcurves.studies.rounds.planning import fit_round


def main(job: Job) -> None:
    study, plan = study_of(job), read_rounds_plan(job.input.plan[0])
    hub = study.required_hub()
    one = read_rounds(hub.folder)[job.wildcards.round]
    fit, extras = fit_round(one, read_reported(job.input.reported), study)
    store_submission(make_submission(fit, extras, one, plan.target, plan.shift, hub), one, *job.output)


if __name__ == "__main__":
    run(main, globals())
