"""Put the paper's printed numbers beside ours."""

from _job import Job, run, study_of, write_table

from spreadcurves.models.fit_files import load
from spreadcurves.results.comparison import compare
from spreadcurves.results.published import read_published


def main(job: Job) -> None:
    published = read_published(job.input.published, study_of(job).edition)
    write_table(job, compare(published, load(job.input.fit), study_of(job).levels), job.output[0])


if __name__ == "__main__":
    run(main, globals())
