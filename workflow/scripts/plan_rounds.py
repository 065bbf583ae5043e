"""List a hub's rounds under their digests."""

from _job import Job, run, study_of

from spreadcurves.studies.data.data_files import read_targets
from spreadcurves.studies.rounds.plan import write_rounds
from spreadcurves.studies.rounds.planning import plan_rounds


def main(job: Job) -> None:
    write_rounds(
        plan_rounds(read_targets(job.input.reported, study_of(job).required_hub()), study_of(job)), job.output.plan
    )


if __name__ == "__main__":
    run(main, globals())
