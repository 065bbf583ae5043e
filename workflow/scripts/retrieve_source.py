"""Get one pinned file from a mirror or the network."""

from _job import Job, run

from spreadcurves.downloads.fetch import retrieve
from spreadcurves.downloads.registry import Source


def main(job: Job) -> None:
    retrieve(Source(*job.params.source), job.output[0], job.config["mirrors"], job.config["offline"])


if __name__ == "__main__":
    run(main, globals())
