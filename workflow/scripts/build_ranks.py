"""Run the joint-distribution test of one sampler on every model and curve."""

from _job import Job, run
from spreadcurves import tables
from spreadcurves.models.growth.validation import validate_all


def main(job: Job) -> None:
    tables.write(validate_all(job.wildcards.sampler, job.params.replicates), job.output[0])


if __name__ == "__main__":
    run(main, globals())
