"""Sum up the outlooks' scores."""

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.evaluation.outlook_scores import summarise_outlooks


def main(job: Job) -> None:
    scores = pd.concat(map(tables.read, job.input.scores), ignore_index=True)
    tables.write(summarise_outlooks(scores, job.params.rivals), job.output[0])


if __name__ == "__main__":
    run(main, globals())
