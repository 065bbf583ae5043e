"""Run one main fit."""

import warnings

from _job import Job, run

from spreadcurves import tables
from spreadcurves.cases.places import Places
from spreadcurves.models.fit_files import save
from spreadcurves.studies.data.data_files import read_outcomes
from spreadcurves.studies.fits.run_task import PlannedFit


def main(job: Job) -> None:
    name = f"{job.wildcards.label}/{job.wildcards.fit}"
    planned = PlannedFit(job.input.plan, name, read_outcomes(job.input.reported), job.input.get("design"))
    with warnings.catch_warnings(record=True) as caught:
        save(planned.run(threads=job.threads), job.output[0])
    places, outcome = Places(tables.read(job.input.regions)), planned.task.outcome
    for warning in caught:  # a plain UserWarning goes to the log alone
        text = f"{outcome}: " * bool(outcome) + places.in_sentence(str(warning.message))
        warnings.warn(text, UserWarning if planned.is_beside_the_forecast else warning.category, stacklevel=1)


if __name__ == "__main__":
    run(main, globals())
