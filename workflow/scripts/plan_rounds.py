"""List a hub's rounds under their digests."""

from _job import Job, run, study_of

from spreadcurves.files import sha256
from spreadcurves.studies.data.known_data import read_reported
from spreadcurves.studies.rounds.plan import digest, write_rounds
from spreadcurves.studies.rounds.planning import plan_rounds


def main(job: Job) -> None:
    code = digest(*(sha256(path) for path in job.input.submitting if "hubs" in path))
    write_rounds(plan_rounds(read_reported(job.input.reported), study_of(job), code), job.output.plan)


if __name__ == "__main__":
    run(main, globals())
