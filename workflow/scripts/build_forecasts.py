"""Export each model's forecast."""

from pathlib import Path

from _job import Job, run, study_of, write_table
from spreadcurves import tables
from spreadcurves.models.fit_files import load
from spreadcurves.results import forecasts


def main(job: Job) -> None:
    study, fans = study_of(job), {}
    for path in job.input.fits:
        fit = load(path)
        fans[fit.model] = forecasts.fans(fit, study.forecast_days)
        tables.write(
            forecasts.hubverse(fit, study.forecast_days, study.outcome),
            Path(job.output.hubverse, f"{fit.model}.csv"),
        )
    write_table(job, tables.stack(fans, "model"), job.output.fans)


if __name__ == "__main__":
    run(main, globals())
