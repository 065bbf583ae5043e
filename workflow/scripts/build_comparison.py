"""Put the paper's printed numbers beside ours."""

from _job import Job, run, write_table
from spreadcurves.comparison import compare
from spreadcurves.published import read_published
from spreadcurves.storage import load


def main(job: Job) -> None:
    published = read_published(job.input.published, job.params.study["edition"])
    write_table(job, compare(published, load(job.input.fit), job.params.study["levels"]), job.output[0])


if __name__ == "__main__":
    run(main, globals())
