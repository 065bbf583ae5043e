"""Draw the forecast and the outlook of the largest regions."""

from _job import Job, run, study_of, write_figure

import pandas as pd

from spreadcurves import tables
from spreadcurves.cases.counts import read_counts
from spreadcurves.cases.regions import chosen, display_names
from spreadcurves.plots import outlook
from spreadcurves.plots.forecasts import fan_charts


def main(job: Job) -> None:
    names, study = display_names(tables.read(job.input.regions)), study_of(job)
    cases = read_counts(job.input.cases).renamed(names)

    def read(path: str) -> pd.DataFrame:
        rows = tables.read(path).loc[lambda rows: rows["model"] == study.forecast_model]
        return rows.assign(region=rows["region"].map(names))

    fans, coming, sums, bands = map(read, job.input.tables)
    write_figure(job, fan_charts(cases, fans, coming, chosen(cases.totals, 6), study.outcome), job.output.fan_charts)
    write_figure(job, outlook.forest(sums, cases, study.outcome, study.gamma[0]), job.output.outlook)
    write_figure(job, outlook.panels(sums, bands, cases, chosen(cases.totals, 9), study.outcome), job.output.panels)


if __name__ == "__main__":
    run(main, globals())
