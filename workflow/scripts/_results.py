"""Read the inputs that several rules declare under the same names."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from _job import Job, study_of

import pandas as pd

from spreadcurves import tables
from spreadcurves.cases.counts import Counts
from spreadcurves.models.fit_files import load
from spreadcurves.models.posterior import Fit
from spreadcurves.results.briefing.sums import Sums
from spreadcurves.studies.data.data_files import places_of


def fits_by_model(job: Job) -> Iterator[tuple[str, dict[str, Fit]]]:
    """Yield each label among `fits`, and its fit to each outcome. Only one label's fits are held at a time."""
    paths: dict[str, dict[str, str]] = {}
    for path in job.input.fits:
        label, outcome = job.params.labels[Path(path).stem]
        paths.setdefault(label, {})[outcome] = path
    for label, by_outcome in paths.items():
        yield label, {outcome: load(path) for outcome, path in by_outcome.items()}


def sums_of(job: Job, cases: Mapping[str, Counts]) -> Sums:
    """Return the study's sums and groups, given `regions` and `population`."""
    return Sums(study_of(job), places_of(tables.read(job.input.regions), tables.read(job.input.population)), cases)


def with_outcome_names(job: Job, table: pd.DataFrame) -> pd.DataFrame:
    """Give a study's sole outcome the name that its setting `outcome` has."""
    return table.assign(outcome=table["outcome"].map(study_of(job).name_of))
