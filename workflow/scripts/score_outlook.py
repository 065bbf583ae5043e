"""Score one model's outlooks on one set of seasons or waves."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.evaluation.outlook_scores import score_outlooks
from spreadcurves.studies.data.data_files import read_reported
from spreadcurves.training.corpus import read_epidemic


def main(job: Job) -> None:
    epidemic, model = job.params.epidemic, job.wildcards.label
    reported = read_epidemic(epidemic, job.params.downloads) if epidemic else read_reported(job.input.reported)
    scores = score_outlooks(reported, job.params.spec, model, job.input.get("weights"), job.params.sampling)
    tables.write(scores.assign(set=job.wildcards.outlook, model=model), job.output[0])


if __name__ == "__main__":
    run(main, globals())
