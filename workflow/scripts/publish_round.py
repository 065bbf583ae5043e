"""Write the file to submit, and say what it was made from and what it leaves out."""

import datetime
import sys
from pathlib import Path

from _job import Job, run, study_of

from spreadcurves import tables
from spreadcurves.cases.places import Places
from spreadcurves.errors import InputError, listing
from spreadcurves.hubs.blending import blend
from spreadcurves.hubs.calendar import read_forecasts
from spreadcurves.hubs.config_files import read_rounds
from spreadcurves.hubs.metadata import metadata_problems
from spreadcurves.hubs.submission_files import keep_as_issued, publish_submission
from spreadcurves.hubs.validation import as_text

CHECKED = (
    "Checked against tasks.json: columns, task ids, required values, and each output type's rules. This is not "
    "hubValidations, which the hub runs and which checks more."
)


def main(job: Job) -> None:
    hub = study_of(job).required_hub()
    one, table = read_rounds(hub.folder)[job.params.round], as_text(read_forecasts(Path(job.input.table)))
    places = Places(tables.read(job.input.regions))
    notes = list(map(places.in_sentence, Path(job.input.notes).read_text(encoding="utf-8").splitlines()))
    if hub.blend and not job.input.blended:
        raise InputError(f"{hub.blend} has no file for the round {one.name}. Add it, or remove `blend`.")
    for path in job.input.blended:
        table, note = blend(table, read_forecasts(Path(path)), path, one, hub.blend_weight)
        notes.append(note)
    unfinished = metadata_problems(Path(job.input.metadata), hub)
    publish_submission(table, one, job.output[0], job.input.table)
    keep_as_issued(Path(job.output[0]), Path(job.params.issued))
    if one.due and one.due < str(datetime.date.today()):
        notes.append(f"This round was due on {one.due}, which has passed.")
    if unfinished:
        notes.append(f"Before a first submission, complete {job.input.metadata}: {listing(unfinished, 20)}.")
    print(f"To submit: {job.output[0]}", f"{len(table):,} rows. {CHECKED}", *notes, sep="\n  ", file=sys.stderr)


if __name__ == "__main__":
    run(main, globals())
