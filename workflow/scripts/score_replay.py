"""Score the replayed rounds and the hub's own models."""

from _job import Job, run, study_of, write_table

from spreadcurves.evaluation.replay import score_replay
from spreadcurves.hubs.tasks import read_rounds
from spreadcurves.studies.data.data_files import read_reported
from spreadcurves.studies.rounds.plan import read_rounds_plan


def main(job: Job) -> None:
    hub, plan = study_of(job).required_hub(), read_rounds_plan(job.input.plan)
    ours = dict(zip(plan.replayed, job.input.rounds, strict=True))
    replay = score_replay(ours, read_rounds(hub.folder), plan, read_reported(job.input.reported), hub)
    for name, table in replay._asdict().items():
        write_table(job, table, job.output[name])


if __name__ == "__main__":
    run(main, globals())
