"""Gather every pinned download into one folder."""

from pathlib import Path

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.downloads.fetch import gather
from spreadcurves.downloads.registry import Source


def main(job: Job) -> None:
    sources = [Source(*source) for source in job.params.sources]
    gather(sources, Path(job.output[0]).parent, [job.params.downloads, *job.config["mirrors"]], job.config["offline"])
    tables.write(pd.DataFrame(sources), job.output[0])


if __name__ == "__main__":
    run(main, globals())
