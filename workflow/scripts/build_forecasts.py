"""Export each model's forecast by day, and in the hubverse's layout."""

from pathlib import Path

from _job import Job, run, study_of, write_table

from spreadcurves import tables
from spreadcurves.models.fit_files import load
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.settings import STEPS_AHEAD


def main(job: Job) -> None:
    study, fans = study_of(job), {}
    for fit in map(load, job.input.fits):
        fans[fit.model], hubverse = forecast_tables(fit, study.forecast_days or 7 * STEPS_AHEAD, study.outcome)
        tables.write(hubverse, Path(job.output.hubverse, f"{fit.model}.csv"))
    write_table(job, tables.stack(fans, "model"), job.output.fans)


if __name__ == "__main__":
    run(main, globals())
