"""Draw the forecast and the outlook of the largest regions."""

from _job import Job, run, study_of, write_figure

import pandas as pd

from spreadcurves import tables
from spreadcurves.cases.counts import read_counts
from spreadcurves.cases.places import Places
from spreadcurves.cases.regions import largest_first
from spreadcurves.plots import outlook
from spreadcurves.plots.forecasts import fan_charts


def main(job: Job) -> None:
    places, study = Places(tables.read(job.input.regions)), study_of(job)
    cases = read_counts(job.input.cases).renamed(places.names)

    def read(path: str) -> pd.DataFrame:
        return places.named(tables.read(path).loc[lambda rows: rows["model"] == study.forecast_model])

    fans, coming, sums, bands = map(read, job.input.tables)
    largest = largest_first(cases.totals, 9)
    write_figure(job, fan_charts(cases, fans, coming, largest[:6], study.outcome), job.output.fan_charts)
    write_figure(job, outlook.forest(sums, cases, study.outcome, study.gamma[0]), job.output.outlook)
    write_figure(job, outlook.panels(sums, bands, cases, largest, study.outcome), job.output.panels)


if __name__ == "__main__":
    run(main, globals())
