"""Export each model's forecast and outlook."""

from collections import defaultdict
from pathlib import Path

from _job import Job, run, study_of, write_table

import pandas as pd

from spreadcurves import tables
from spreadcurves.models.fit_files import load
from spreadcurves.models.forecasts.outlook import choose_window
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.results.outlooks import outlook_tables


def main(job: Job) -> None:
    study = study_of(job)
    parts: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
    for path in job.input.fits:
        fit = load(path)
        own = forecast_tables(fit, study.forecast_days, study.outcome)._asdict()
        tables.write(own.pop("hubverse"), Path(job.output.hubverse, f"{fit.model}.csv"))
        if fit.model == study.forecast_model:
            write_table(job, fit.nowcast(), job.output.nowcast)
        window = choose_window(fit.counts, **study.outlook)
        own |= outlook_tables(fit, window, study.gamma[0], study.levels)._asdict()
        for name, table in own.items():
            parts[name][fit.model] = table
    for name, by_model in parts.items():
        write_table(job, tables.stack(by_model, "model"), job.output[name])


if __name__ == "__main__":
    run(main, globals())
