"""Score the replayed rounds and the hub's own models."""

import sys

from _job import Job, run, study_of, write_table

from spreadcurves.errors import listing, warn
from spreadcurves.evaluation.ranking import verdicts
from spreadcurves.evaluation.replay import score_replay
from spreadcurves.hubs.config_files import read_rounds
from spreadcurves.studies.data.data_files import read_targets
from spreadcurves.studies.rounds.plan import read_rounds_plan


def main(job: Job) -> None:
    hub, plan = study_of(job).required_hub(), read_rounds_plan(job.input.plan)
    ours = dict(zip(plan.replayed, job.input.rounds, strict=True))
    targets = read_targets(job.input.reported, hub)
    replay = score_replay(ours, read_rounds(hub.folder), plan, targets, hub)
    print(*verdicts(replay.skill), sep="\n", file=sys.stderr)
    if unversioned := [name for name in plan.shifts if targets[name].revisions is None]:
        warn(
            f"The hub's data of {listing(unversioned)} have no versions. Each round saw today's values, and perhaps a "
            "week that had not been published yet, so this replay flatters our model."
        )
    if hub.blend and not (replay.skill["role"] == "blend").any():
        warn(f"{hub.blend} has no file for any of these rounds, so nothing was blended.")
    for name, table in replay._asdict().items():
        write_table(job, table, job.output[name])


if __name__ == "__main__":
    run(main, globals())
