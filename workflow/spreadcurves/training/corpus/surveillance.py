"""The epidemics of resources/epidemics.yaml, read as a user's file is."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from ...cases import regions
from ...cases.case_file import CaseFile
from ...cases.cleaning.changes import Changes
from ...cases.counts import Counts
from ...cases.population import read_population
from ...files import PathLike
from ...studies.data.known_data import Reported
from ..epidemics import Epidemic
from .panels import read_r


def read_epidemic(epidemic: Epidemic, downloads: PathLike) -> Reported:
    """Return its counts without aggregates, and any populations."""
    path = Path(downloads, epidemic.source)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # these files are pinned, and their oddities known
        if path.suffix.lower() in (".rda", ".rdata"):
            counts, population = _read_r_file(path)
        else:
            counts, population = CaseFile(path, epidemic.reading).counts, pd.Series(dtype=float)
    status = regions.select(counts, epidemic.regions, str(path), Changes())
    counts = counts.of_regions(sorted(status["region"][status["status"] == "fitted"]))
    if epidemic.population:
        population = read_population(Path(downloads, epidemic.population), counts.regions)
    return Reported(counts, population=population if len(population) else None)


def _read_r_file(path: Path) -> tuple[Counts, pd.Series]:
    """Read a table of new counts with dates in its first column, or a list of towns' tables dated in decimal years."""
    (content,) = read_r(path).values()
    if isinstance(content, pd.DataFrame):
        new, population = content.iloc[:, 1:].select_dtypes("number"), pd.Series(dtype=float)
        dates = pd.to_datetime(content.iloc[:, 0].astype(str))
    else:
        towns = {str(name): table for name, table in content.items() if len(table)}
        new = pd.DataFrame({name: table["cases"] for name, table in towns.items()})
        population = pd.Series({name: table["pop"].max() for name, table in towns.items()})
        years = next(iter(towns.values()))["time"].to_numpy()
        days = np.rint(365.25 * (years - int(years[0])))
        dates = pd.Timestamp(int(years[0]), 1, 1) + pd.to_timedelta(days, unit="D")
    axes = pd.DatetimeIndex(dates, name="date").as_unit("s"), pd.Index(list(map(str, new.columns)), name="region")
    return Counts.of(pd.DataFrame(new.to_numpy(dtype=float, na_value=np.nan), *axes), "new"), population
