"""Score rolling forecasts of one past epidemic."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.evaluation.held_out import score_epidemic
from spreadcurves.training.corpus import read_epidemic


def main(job: Job) -> None:
    scores = score_epidemic(read_epidemic(job.params.epidemic, job.params.downloads), job.input.weights)
    tables.write(scores.assign(epidemic=job.wildcards.epidemic, disease=job.params.epidemic.disease), job.output[0])


if __name__ == "__main__":
    run(main, globals())
