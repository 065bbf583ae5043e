"""From a raw case file to what a study fits on any date."""

import warnings
from typing import NamedTuple

import pandas as pd

from ..cases import regions
from ..cases.changes import Changes
from ..cases.cleaning import flag_dumps
from ..cases.read import read_cases
from ..errors import DataWarning, InputError
from ..files import PathLike
from ..settings import FEWEST_DATES
from .known_data import training_data
from .study import Study


class Prepared(NamedTuple):
    """The tables of results/<study>/data."""

    reported: pd.DataFrame  # as in the file, for every region that any fit uses
    cases: pd.DataFrame  # the main fits' regions, cleaned
    cleaning: pd.DataFrame
    regions: pd.DataFrame


def prepare(path: PathLike, study: Study) -> Prepared:
    """Read, select and clean a file as the study says."""
    changes = Changes()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        everything = read_cases(path, changes=changes, **vars(study.reading))
    for warning in caught:
        changes.add("warning", str(warning.message))
    cases = everything.loc[slice(study.start, study.end)]
    if (dates := int(cases.notna().any(axis=1).sum())) < FEWEST_DATES:
        raise InputError(
            f"{path} runs from {everything.index[0]:%Y-%m-%d} to {everything.index[-1]:%Y-%m-%d} and gives this study "
            f"{dates} dates; "
            f"a fit needs at least {FEWEST_DATES}. Add data, or widen `start` and `end`."
        )
    status = regions.select(cases, study.selection.regions, str(path), changes)
    reported = cases[sorted(status["region"][status["status"] != "left out"])].dropna(how="all")
    regions.flag_handovers(reported, changes)
    cleaned = training_data(reported, study.selection, reported.index[-1], changes=changes)
    flag_dumps(cleaned, changes)
    return Prepared(reported, cleaned, changes.table(), status)
