"""Get the pinned files of a covariate set, and list those that could not be downloaded."""

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.downloads.fetch import retrieve_all
from spreadcurves.downloads.registry import Source


def main(job: Job) -> None:
    sources = [Source(*source) for source in job.params.sources]
    missing = retrieve_all(sources, job.params.folder, job.params.mirrors, job.config["offline"])
    tables.write(pd.DataFrame(missing.items(), columns=["file", "reason"]), job.output[0])


if __name__ == "__main__":
    run(main, globals())
