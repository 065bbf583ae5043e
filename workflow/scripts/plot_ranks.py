"""Draw the rank plots, and fail if a sampler is wrong."""

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.models.growth.validation import require_pass
from spreadcurves.plots import style
from spreadcurves.plots.traces import ranks


def main(job: Job) -> None:
    table = pd.concat(map(tables.read, job.input.tables))
    require_pass(table)
    style.save(ranks(table), job.output, simulated=True)


if __name__ == "__main__":
    run(main, globals())
