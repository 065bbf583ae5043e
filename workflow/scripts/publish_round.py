"""Write the file to submit, and say what it leaves out."""

import sys
from pathlib import Path

from _job import Job, run, study_of

from spreadcurves.hubs.submission_files import publish_submission
from spreadcurves.hubs.tasks import read_rounds


def main(job: Job) -> None:
    hub = study_of(job).required_hub()
    rows = publish_submission(job.input.table, read_rounds(hub.folder)[str(hub.round)], job.output[0])
    notes = Path(job.input.notes).read_text(encoding="utf-8").splitlines()
    print(
        f"To submit: {job.output[0]}",
        f"{rows:,} rows, checked against tasks.json.",
        *notes,
        sep="\n  ",
        file=sys.stderr,
    )


if __name__ == "__main__":
    run(main, globals())
