"""Keep this forecast as it is issued, and score those that were issued before it."""

from pathlib import Path

from _job import Job, run, study_of, write_table
from _results import sums_of

import pandas as pd

from spreadcurves import tables
from spreadcurves.evaluation.briefing import score_issued
from spreadcurves.evaluation.truth import settled
from spreadcurves.results.briefing.issued import issue, issued_before
from spreadcurves.studies.data.data_files import read_outcomes


def main(job: Job) -> None:
    study = study_of(job)
    truth = {name: settled(reported) for name, reported in read_outcomes(job.input.reported).items()}
    sums, source = sums_of(job, truth), tables.read(job.input.source)
    measures = dict(zip(truth, source["measure"].fillna(""), strict=True))
    keys = {study.name_of(outcome): outcome for outcome in sums.parts}

    def measure_today(rows: pd.DataFrame) -> list[str | None]:
        pairs = zip(rows["outcome"], rows["region"], strict=True)
        return [sums.measure(keys[name], place, measures) if name in keys else None for name, place in pairs]

    forecast = tables.read(job.input.next).query("model == @study.forecast_model")
    forecast.insert(0, "reference_date", next(iter(truth.values())).dates[-1])
    forecast["measure"] = measure_today(forecast)
    earlier = issued_before(issue(forecast, tables.read(job.input.alerts), Path(job.params.folder)))
    earlier["comparable"] = earlier["measure"] == pd.Series(measure_today(earlier), dtype=object)
    scores = score_issued(
        earlier.assign(outcome=earlier["outcome"].map(keys).where(earlier["comparable"])), truth, sums
    )
    write_table(job, earlier.join(scores), job.output[0])


if __name__ == "__main__":
    run(main, globals())
