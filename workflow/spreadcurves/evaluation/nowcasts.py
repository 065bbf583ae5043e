"""Replay reporting triangles: how near the nowcast of the newest period comes to its final count."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases import regions
from ..cases.case_file import CaseFile
from ..cases.cleaning.changes import Changes
from ..cases.options import Reading
from ..cases.versions.revisions import list_revisions
from ..models.inputs.nowcast import nowcast
from ..studies.data.known_data import Reported
from ..training.corpus.panels import read_r

_DATES, _FIRST_VERSION = 100, 52
_SETTLING_DAYS = {1: 42, 7: 182}  # by the period's days: a count this old is taken as final
_LADDER_DELAYS, _LADDER_PERIODS = {1: 40, 7: 26}, 52


def read_triangle(path: Path) -> Reported:
    """Read one of the corpus's three triangles as a user's file would be read, without its totals."""
    if path.suffix == ".csv":
        table, reading = pd.read_csv(path), Reading(where={"age_group": "00+"})
    else:
        (table,) = read_r(path).values()
        dates = [column for column in table if column.endswith(("_date", "_week"))]
        table = table.assign(**{column: pd.to_datetime(table[column], unit="D") for column in dates})
        if "count" in table:
            reading = Reading(region="age_group", date="reference_date", report_date="report_date", counts="increments")
        else:
            reading = Reading(date="onset_week", report_date="report_week", counts="rows", dated_by="first_day")
            table = table[dates]
    with warnings.catch_warnings(action="ignore"):
        file = CaseFile(table, reading)
    status = regions.select(file.counts, None, str(path), Changes())
    parts = [region for region in status["region"][status["status"] == "fitted"] if region != "00+"]
    counts = file.counts.of_regions(parts)
    return Reported(counts, list_revisions(file.versions(), counts.regions))


def replay_triangle(triangle: Reported) -> pd.DataFrame:
    """Return the newest period's first report, nowcast, chain ladder and final count, on dates spread over the file."""
    final, revisions, days = triangle.counts.values, pd.DataFrame(triangle.revisions), int(triangle.counts.period.days)
    versions = pd.DatetimeIndex(np.unique(revisions["as_of"]))
    versions = versions[versions <= final.index[-1] - pd.Timedelta(days=_SETTLING_DAYS[days])][_FIRST_VERSION:]
    by_delay, parts = _by_delay(revisions, final, days), []
    for version in versions[np.unique(np.linspace(0, len(versions) - 1, _DATES).round().astype(int))]:
        known = triangle.known_on(version)
        made, newest = nowcast(revisions[revisions["as_of"] <= version], known), known.values.iloc[-1]
        bounds = {
            name: getattr(made, name)[-1] if len(made.median) else newest for name in ("median", "lower", "upper")
        }
        ladder = newest * _chain_ladder(by_delay[: final.index.get_loc(newest.name) + 1])
        columns = {"reported": newest, "chain_ladder": ladder, "final": final.loc[newest.name]}
        parts.append(pd.DataFrame(columns | bounds).assign(date=newest.name).reset_index())
    return pd.concat(parts, ignore_index=True).dropna()


def _by_delay(revisions: pd.DataFrame, final: pd.DataFrame, days: int) -> Array:
    """Return the count of all regions together as it stood after each delay, shaped (periods, delays)."""
    delay = ((revisions["as_of"] - revisions["date"]).dt.days // days).rename("delay")
    running = revisions.groupby(["date", "region", delay])["value"].last().unstack()
    running = running.reindex(columns=range(_LADDER_DELAYS[days] + 1)).ffill(axis=1).dropna(subset=0)
    return np.asarray(running.groupby("date").sum().reindex(final.index))


def _chain_ladder(by_delay: Array) -> float:
    """Return the product of the growth from each delay to the next, over the latest periods that are old enough."""
    factor = 1.0
    for delay in range(1, by_delay.shape[1]):
        earlier, later = np.nansum(by_delay[:-delay][-_LADDER_PERIODS:, delay - 1 : delay + 1], axis=0)
        factor *= later / earlier if earlier else 1.0
    return factor


def summarise_nowcasts(replay: pd.DataFrame) -> dict[str, float]:
    """Return the absolute errors over that of the first report, and the share within the 95% interval."""
    errors = replay[["reported", "median", "chain_ladder"]].sub(replay["final"], axis=0).abs().sum()
    return {
        "nowcasts": len(replay),
        "first_report_complete": replay["reported"].sum() / replay["final"].sum(),
        "error_to_first_report": errors["median"] / errors["reported"],
        "chain_ladder_to_first_report": errors["chain_ladder"] / errors["reported"],
        "coverage_95": replay["final"].between(replay["lower"], replay["upper"]).mean(),
    }
