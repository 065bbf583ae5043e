"""Score forecasts of the regions whose count has just doubled, early in one first wave."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.evaluation.held_out import score_first_wave
from spreadcurves.training.sources import read_panels


def main(job: Job) -> None:
    (panel,) = read_panels(job.params.source, job.params.downloads)
    scores = score_first_wave(panel, job.params.weeks, job.input.weights)
    tables.write(scores.assign(epidemic=job.wildcards.source, disease=panel.disease), job.output[0])


if __name__ == "__main__":
    run(main, globals())
