"""Score rolling forecasts of one past epidemic."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.results.held_out import score_epidemic
from spreadcurves.studies.epidemic_data import read_epidemic


def main(job: Job) -> None:
    scores = score_epidemic(read_epidemic(job.params.epidemic, job.params.downloads), job.input.weights)
    tables.write(scores.assign(epidemic=job.wildcards.epidemic, disease=job.params.epidemic.disease), job.output[0])


if __name__ == "__main__":
    run(main, globals())
