"""What has changed since the last forecast was issued, and how the issued forecasts did."""

import numpy as np
import pandas as pd

from ..errors import counted, listing
from ..evaluation.briefing import ALERT_FROM
from .study_results import Results
from .wording import as_reported, day, percent, spelt, with_interval

_MUCH = 1.25  # a median that moved by this factor is named


def last_issue(results: Results, outcome: str) -> pd.DataFrame:
    """Return the newest forecast that was issued from older data, if it was of the same thing."""
    issued = _issued(results, outcome)
    if len(issued):
        issued = issued[issued["reference_date"] < results.last_date]
    return issued[issued["reference_date"] == issued["reference_date"].max()] if len(issued) else issued


def _issued(results: Results, outcome: str) -> pd.DataFrame:
    """Of several forecasts from one date, the last counts. Those of any model do."""
    table = results.tables.get("issued", pd.DataFrame())
    if table.empty:
        return table
    own = table[table["comparable"] & (table["outcome"] == results.study.name_of(outcome))]
    return own.drop_duplicates(["reference_date", "region", "date"], keep="last")


def what_changed(results: Results, outcome: str) -> str:
    """Return a few sentences, or nothing if no forecast was issued before."""
    before, home, step = last_issue(results, outcome), results.home(outcome), results.step
    if before.empty:
        return ""
    sentences = [f"The last forecast was made from data to {day(before['reference_date'].iloc[0])}."]
    for row in before[(before["region"] == home) & before["observed"].notna()].tail(1).itertuples():
        sentences.append(
            f"For {results.where(home)}, it gave {with_interval(row.median, row.lower, row.upper)} for the {step} to "
            f"{day(row.date)}, and {as_reported(row.observed)} was reported."
        )
    both = before.merge(results.rows("next", outcome), on=["region", "date"], suffixes=("_then", ""))
    both = both[both["date"] == both["date"].min()]
    for row in both[both["region"] == home].itertuples():
        then, now = spelt(row.median_then, row.lower_then, row.upper_then), spelt(row.median, row.lower, row.upper)
        moved = f"stays at about {now[0]}" if then[0] == now[0] else f"has gone from about {then[0]} to {now[0]}"
        sentences.append(f"The forecast for the {step} to {day(row.date)} {moved}.")
    sentences += _largest_moves(results, both[both["region"].isin(results.regions()) & (both["region"] != home)])
    return " ".join([*sentences, *_new_alerts(results, outcome, before), *_record(results, outcome)])


def _largest_moves(results: Results, both: pd.DataFrame) -> list[str]:
    """A move counts if it is large, and leaves the middle half of the earlier forecast."""
    up = (both["median"] > _MUCH * both["median_then"]) & (both["median"] > both["upper_50_then"])
    down = (_MUCH * both["median"] < both["median_then"]) & (both["median"] < both["lower_50_then"])
    sizes = np.abs(both["median"] - both["median_then"]).sort_values(ascending=False)
    return [
        f"It is much {word} in {listing(both['region'][sizes.index][moved].map(results.places.name), 4)}."
        for word, moved in (("higher", up), ("lower", down))
        if moved.any()
    ]


def _new_alerts(results: Results, outcome: str, before: pd.DataFrame) -> list[str]:
    then, now = (
        rows.groupby("region")["chance_by"].max().dropna().map(percent) >= 100 * ALERT_FROM
        for rows in (before, results.rows("alerts", outcome))
    )
    new = [results.places.name(place) for place in now.index[now] if place in then and not then[place]]
    return [f"Passing the threshold has become likely in {listing(new, 4)}."] if new else []


def _record(results: Results, outcome: str) -> list[str]:
    scored = _issued(results, outcome).dropna(subset="observed")
    scored = scored[scored["region"].isin(results.regions())]
    if scored.empty:
        return []
    return [
        f"Of {counted(len(scored), 'issued forecast')} whose data are in, the 95% intervals held "
        f"{scored['coverage_95'].mean():.0%}."
    ]
