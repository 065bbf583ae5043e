"""Run the joint-distribution test of one sampler on every model and curve."""

from _job import Job, run

from spreadcurves import tables
from spreadcurves.models.growth import validation as growth
from spreadcurves.models.wave import validation as wave
from spreadcurves.settings import SAMPLERS


def main(job: Job) -> None:
    sampler, replicates = job.wildcards.sampler, job.params.replicates
    table = growth.validate_all(sampler, replicates) if sampler in SAMPLERS else wave.validate_all(replicates)
    tables.write(table, job.output[0])


if __name__ == "__main__":
    run(main, globals())
