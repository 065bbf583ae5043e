"""Replay the nowcast on the corpus's reporting triangles."""

from pathlib import Path

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.evaluation.nowcasts import read_triangle, replay_triangle, summarise_nowcasts


def main(job: Job) -> None:
    rows = [
        {"triangle": name} | summarise_nowcasts(replay_triangle(read_triangle(Path(path))))
        for name, path in zip(job.params.names, job.input.raw, strict=True)
    ]
    tables.write(pd.DataFrame(rows), job.output[0])


if __name__ == "__main__":
    run(main, globals())
