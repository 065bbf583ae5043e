"""List a hub's rounds under their digests."""

from _job import Job, run, study_of

from spreadcurves.files import sha256
from spreadcurves.studies.hubs.planning import plan_rounds
from spreadcurves.studies.hubs.rounds import digest, write_rounds
from spreadcurves.studies.known_data import read_reported


def main(job: Job) -> None:
    code = digest(*(sha256(path) for path in job.input.submitting if "hubs" in path))
    write_rounds(plan_rounds(read_reported(job.input.reported), study_of(job), code), job.output.plan)


if __name__ == "__main__":
    run(main, globals())
