"""Score rolling forecasts of one source's past epidemics."""

from _job import Job, run

import pandas as pd

from spreadcurves import tables
from spreadcurves.evaluation.held_out import score_panel
from spreadcurves.training.sources import read_panels


def main(job: Job) -> None:
    source, others = job.params.source, dict(zip(job.params.labels, job.input.get("others") or [], strict=True))
    parts = []
    for panel in read_panels(source, job.params.downloads):
        scores = score_panel(panel, job.params.dates, job.input.get("weights"), others)
        name = source.name if source.epidemic else f"{source.name} {panel.name}"
        parts.append(scores.assign(epidemic=name, disease=panel.disease))
    tables.write(pd.concat(parts), job.output[0])


if __name__ == "__main__":
    run(main, globals())
