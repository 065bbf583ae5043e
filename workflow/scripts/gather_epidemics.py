"""Sum up the past epidemics' scores, by series and by disease."""

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.evaluation.held_out import summarise_epidemics


def main(job: Job) -> None:
    tables.write(summarise_epidemics(pd.concat(map(tables.read, job.input.scores), ignore_index=True)), job.output[0])


if __name__ == "__main__":
    run(main, globals())
