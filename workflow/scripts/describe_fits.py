"""List the main fits with their convergence, checksums and notes."""

from _job import Job, run, write_table
from _results import fits_by_model

from spreadcurves import tables
from spreadcurves.results.fit_records import notes_of, record_of


def main(job: Job) -> None:
    records, notes = {}, {}
    for label, fits in fits_by_model(job):
        for outcome, fit in fits.items():
            records[label, outcome], notes[label, outcome] = record_of(fit), notes_of(fit)
    write_table(job, tables.join_fits(records), job.output.fits)
    write_table(job, tables.join_fits(notes), job.output.notes)


if __name__ == "__main__":
    run(main, globals())
