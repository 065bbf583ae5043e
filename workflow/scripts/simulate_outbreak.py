"""Write the demo's invented data."""

import json

from _job import Job, run

from spreadcurves import tables
from spreadcurves.files import write_text
from spreadcurves.studies.data.demo_outbreak import simulate_map, simulate_outbreak, simulate_reports, simulate_seasons


def main(job: Job) -> None:
    outbreak = simulate_outbreak()
    tables.write(outbreak.raw, job.output.raw)
    tables.write_by_region(outbreak.covariates, job.output.covariates)
    tables.write_by_region(outbreak.truth, job.output.truth)
    tables.write(simulate_seasons(), job.output.seasons)
    reports, population = simulate_reports()
    tables.write(reports, job.output.reports)
    tables.write(population, job.output.population)
    write_text(json.dumps(simulate_map()), job.output.map)


if __name__ == "__main__":
    run(main, globals())
