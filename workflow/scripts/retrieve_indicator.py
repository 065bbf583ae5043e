"""Ask a live service for one indicator."""

from _job import Job, run

from spreadcurves.covariates import live
from spreadcurves.covariates.indicators import Indicator
from spreadcurves.covariates.providers.noaa import read_stations


def main(job: Job) -> None:
    indicator, address = Indicator(*job.params.request["indicator"]), job.params.request["address"]
    live.retrieve(indicator, address, read_stations(job.input.stations), job.config["offline"], job.output[0])


if __name__ == "__main__":
    run(main, globals())
