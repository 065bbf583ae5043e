"""The first screen of a report on a user's data: what comes next, where, the peak, and how far to trust it."""

import pandas as pd

from ..cases.counts import Counts
from ..cases.regions import display_names, latest
from ..errors import counted, listing
from ..models.registry import MODELS
from ..settings import ALL_REGIONS, LAST_TRAINING_DATE
from ..studies.study import Study
from .findings import POOR_COVERAGE, Tables
from .wording import about, chance, day, with_interval

LIKELY = 0.7
RISE_STEP = 1  # the chance of a rise is that for the second period ahead, which one noisy report sways less
_FEW_DATES = 5


def answers(tables: Tables, study: Study, cases: Counts) -> dict[str, str]:
    """Return a few sentences under each heading."""
    names = display_names(tables["regions"])
    coming = tables["next"][tables["next"]["model"] == study.forecast_model]
    largest = latest(
        cases.totals - cases.totals.loc[: cases.totals.index[-1] - pd.Timedelta(days=365)].max().fillna(0.0)
    ).index[0]
    notes = tables.get("notes", pd.DataFrame(columns=["model", "note"]))
    noted = " ".join(notes["note"][notes["model"] == study.forecast_model])
    said = {
        "What comes next": _next(coming, largest, names, study, cases),
        "Where it is rising": _rising(coming, names, cases),
        "The peak": _peak(tables["outlook"], largest, names, study, cases),
        "How far to trust this": _trust(tables, study),
    }
    return said | ({"What the forecast used and set aside": noted} if noted else {})


def _name(region: str, names: dict[str, str]) -> str:
    """A lone series is often named by its column, such as new_cases, which is no place."""
    return names[region] if len(names) > 1 else f"the series {names[region]}"


def _next(coming: pd.DataFrame, largest: str, names: dict[str, str], study: Study, cases: Counts) -> str:
    region = ALL_REGIONS if ALL_REGIONS in set(coming["region"]) else largest
    first, *_, last = coming[coming["region"] == region].itertuples()
    step = cases.period.step.name
    where = "all regions together" if region == ALL_REGIONS else _name(region, names)
    what = (
        f"a value of about {about(first.median)}" if cases.are_rates else f"about {about(first.median)} {study.outcome}"
    )
    before = "" if pd.isna(first.latest) else f", after {about(first.latest)} in the latest {step}"
    return (
        f"For {where}, expect {what} in the {step} to {day(first.date)}{before}; 95% of the forecast lies between "
        f"{about(first.lower)} and {about(first.upper)}. For the {step} to {day(last.date)}, expect "
        f"{with_interval(last.median, last.lower, last.upper)}."
    )


def _rising(coming: pd.DataFrame, names: dict[str, str], cases: Counts) -> str:
    rows = coming[coming["region"].isin(cases.regions)].groupby("region").nth(RISE_STEP)
    when = f"the {cases.period.step.name} to {day(rows['date'].iloc[0])}"
    if len(rows) == 1:
        return f"The chance that {when} is higher than the latest is {chance(rows['chance_of_rise'].iloc[0])}."
    rows = rows.assign(gain=rows["median"] - rows["latest"])
    rising = rows[rows["chance_of_rise"] >= LIKELY].sort_values("gain", ascending=False)
    falling = int(((rows["chance_of_rise"] <= 1 - LIKELY) & (rows["median"] < rows["latest"])).sum())
    falls, others = (f"{count:,}" if count else "none" for count in (falling, len(rows) - len(rising) - falling))
    rest = f"A fall is that likely in {falls}, and {others} could go either way."
    if rising.empty:
        return f"In none of the {len(rows):,} regions is a rise by {when} likely, at {LIKELY:.0%} or more. {rest}"
    return (
        f"A rise by {when} is likely, at {LIKELY:.0%} or more, in {len(rising):,} of {len(rows):,} regions. The "
        f"largest are expected in {listing(rising['region'].head(4).map(names))}. {rest}"
    )


def _peak(outlook: pd.DataFrame, region: str, names: dict[str, str], study: Study, cases: Counts) -> str:
    rows = outlook[(outlook["model"] == study.forecast_model) & (outlook["region"] == region)]
    at = rows.set_index(["quantity", "quantile"]).sort_index()
    passed, window = at.loc["peak_passed", "value"].iloc[0], rows.iloc[0]
    heights, totals = (
        [at.loc[(name, level), "value"] for level in (0.5, 0.025, 0.975)] for name in ("peak_height", "total")
    )
    dates = [day(at.loc[("peak_date", level), "date"]) for level in (0.5, 0.25, 0.75)]
    when = f"around {dates[0]}" + ("" if dates[1] == dates[2] else f" (even odds of {dates[1]} to {dates[2]})")
    height = with_interval(heights[0], heights[1], heights[2], "" if cases.are_rates else f"a {cases.period.drawn}")
    total = "" if cases.are_rates else f" The total comes to {with_interval(*totals)}."
    return (
        f"For {_name(region, names)}, the chance that the peak has passed is {chance(passed)}. It lies {when}, at "
        f"{height}.{total} This is for {day(window['start'])} to {day(window['end'])}: {window['reason']}."
    )


def _trust(tables: Tables, study: Study) -> str:
    skill = tables.get("skill_new", pd.DataFrame(columns=["model", "by", "relative_wis"]))
    rows = skill[(skill["model"] == study.forecast_model) & skill["relative_wis"].notna()]
    if not (rows["by"] == "all").any():
        return "Nothing here shows it: no past forecast of this file by this model was scored."
    overall, dates = rows[rows["by"] == "all"].iloc[0], rows["group"][rows["by"] == "date"]
    change = abs(1 - overall["relative_wis"])
    verdict = f"{change:.0%} {'smaller' if overall['relative_wis'] < 1 else 'LARGER'} than those of a flat line"
    sentences = [
        f"Run on {counted(len(dates), 'earlier date')} of this file, {study.forecast_model} made errors {verdict}, "
        f"and its 95% intervals held {overall['coverage_95']:.0%} of what followed."
    ]
    if overall["coverage_95"] < POOR_COVERAGE:
        sentences.append("So the intervals are too narrow here.")
    if len(dates) < _FEW_DATES:
        sentences.append("That is too few dates to be sure.")
    if (
        MODELS[study.forecast_model].borrows
        and not study.weights
        and not study.simulated
        and dates.min() < LAST_TRAINING_DATE
    ):
        sentences.append("It learnt from public data to June 2023, so if these are among them, the test flatters it.")
    return " ".join([*sentences, "The peak and the total are less sure, and were not tested on this file."])
