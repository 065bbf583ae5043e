"""Score one model's outlooks on one set of seasons or waves."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.evaluation.outlook_scores import score_outlooks
from spreadcurves.studies.data.data_files import read_reported
from spreadcurves.studies.data.known_data import Reported
from spreadcurves.training.corpus.surveillance import read_epidemic
from spreadcurves.training.sources import read_panels


def main(job: Job) -> None:
    source, spec, model = job.params.source, job.params.spec, job.wildcards.label
    if spec.study:
        reported = read_reported(job.input.reported)
    elif source.epidemic:
        reported = read_epidemic(source.epidemic, job.params.downloads)
    else:
        reported = next(
            Reported(one.counts) for one in read_panels(source, job.params.downloads) if one.name == spec.panel
        )
    scores = score_outlooks(reported, spec, model, job.input.get("weights"), job.params.sampling)
    tables.write(scores.assign(set=job.wildcards.outlook, model=model), job.output[0])


if __name__ == "__main__":
    run(main, globals())
