"""The first screen of a report on a user's data: what comes next, where, the threshold, and the peak."""

from collections.abc import Iterable

import pandas as pd

from ..errors import counted, listing
from ..evaluation.briefing import ALERT_FROM, ANY_PERIOD
from .since_last_issue import what_changed
from .study_results import Results
from .trust import doubts, how_far_to_trust
from .wording import as_reported, chance, day, in_period, percent, spelt, with_interval

LIKELY = 70  # per cent
RISE_STEP = 1  # the chance of a rise is that for the second period ahead, which one noisy report sways less


def answers(results: Results, outcome: str) -> dict[str, str]:
    """Return a few sentences under each heading that applies."""
    notes = results.rows("notes", outcome)["note"]
    said = {
        "What comes next": _next(results, outcome),
        "The threshold": _threshold(results, outcome),
        "Where it is rising": _rising(results, outcome),
        "What has changed": what_changed(results, outcome),
        "The peak": _peak(results, outcome),
        "How far to trust this": how_far_to_trust(results, outcome),
        "What the forecast used and set aside": " ".join(map(results.places.in_sentence, notes)),
    }
    return {heading: text for heading, text in said.items() if text}


def direction(median: float, latest: float, chance_of_rise: float) -> str:
    """Return the word that the table of all regions shows, and by which the first screen counts them."""
    if pd.isna(chance_of_rise):
        return "unclear"
    if percent(chance_of_rise) >= LIKELY:
        return "rising"
    return "falling" if percent(chance_of_rise) <= 100 - LIKELY and median < latest else "unclear"


def _names(results: Results, outcome: str, regions: Iterable[str]) -> str:
    doubtful = doubts(results, outcome)
    return listing((results.places.name(region) + " (doubtful)" * (region in doubtful) for region in regions), 4)


def _next(results: Results, outcome: str) -> str:
    home, step = results.home(outcome), results.step
    first, *later = results.rows("next", outcome).query("region == @home").itertuples()
    median, lower, upper = spelt(first.median, first.lower, first.upper)
    what = (
        f"a value of about {median}" if results.sums.are_rates[outcome] else f"about {median} {results.study.outcome}"
    )
    latest = "an estimated " * _latest_is_estimated(results, outcome, home) + as_reported(first.latest)
    before = "" if pd.isna(first.latest) else f", after {latest} in the latest {step}"
    sentences = [
        f"For {results.where(home)}, expect {what} {in_period(step, first.date)}{before}.",
        f"The 95% interval is {lower} to {upper}.",
    ]
    for last in later[-1:]:
        sentences.append(
            f"For the {step} to {day(last.date)}, expect {with_interval(last.median, last.lower, last.upper)}."
        )
    return " ".join(sentences)


def _latest_is_estimated(results: Results, outcome: str, place: str) -> bool:
    """It is if it comes from a nowcast, or if an earlier value stands in for some of it."""
    nowcasts = (results.rows("nowcast", part)["date"] for part in results.sums.parts[outcome])
    newest = results.sums.of_values({name: cases.values.tail(1) for name, cases in results.cases.items()})
    return any((dates == results.last_date).any() for dates in nowcasts) or bool(newest[outcome][place].isna().any())


def _rising(results: Results, outcome: str) -> str:
    coming = results.rows("next", outcome)
    date = coming["date"].unique()[: RISE_STEP + 1][-1]
    rows = coming[coming["region"].isin(results.regions()) & (coming["date"] == date)]
    when = f"the {results.step} to {day(date)}"
    if len(rows) < 2:
        known = rows["chance_of_rise"].dropna()
        return " ".join(f"The chance that {when} is higher than the latest is {chance(one)}." for one in known)
    words = pd.Series(map(direction, rows["median"], rows["latest"], rows["chance_of_rise"]), rows.index)
    rising, falling, unclear = ((words == word).sum() for word in ("rising", "falling", "unclear"))
    sentences = [f"By {when}, a rise is likely in {f'{rising:,}' if rising else 'none'} of the {len(rows):,} regions."]
    if rising:
        largest = (rows["median"] - rows["latest"])[words == "rising"].nlargest(4).index
        names = _names(results, outcome, rows["region"][largest])
        sentences.append(f"The largest rises are expected in {names}." if rising > 1 else f"That is {names}.")
    sentences += [f"A fall is likely in {falling:,}."] if falling else []
    sentences += [f"In {unclear:,} the direction is unclear."] if unclear else []
    return " ".join([*sentences, f"Likely means a chance of {LIKELY}% or more."])


def on_alert(results: Results, outcome: str) -> list[str]:
    """Return the regions that are more likely than not to pass their threshold, the most likely first."""
    last = results.rows("alerts", outcome).groupby("region")["chance_by"].last().sort_values(ascending=False)
    return [region for region, one in last.items() if percent(one) >= 100 * ALERT_FROM and region in results.regions()]


def _threshold(results: Results, outcome: str) -> str:
    if outcome not in results.study.thresholds:
        return ""
    alerts, home, period = results.rows("alerts", outcome), results.home(outcome), results.counts.period.drawn
    if alerts.empty:
        return (
            "No region has a threshold for these dates. The endemic channel needs three earlier values from two years."
        )
    sentences, own, end = [], alerts[alerts["region"] == home], day(alerts["date"].max())
    if len(own):
        level = "its endemic channel" if own["threshold"].nunique() > 1 else as_reported(own["threshold"].iloc[0])
        last = own.iloc[-1]
        sentences.append(
            f"The chance that {results.where(home)} will pass {level} by {end} is {chance(last['chance_by'])}."
        )
        if pd.notna(last["likely_date"]):
            sentences.append(f"If so, that is most likely {in_period(period, last['likely_date'])}.")
    watched, likely = set(alerts["region"]) & set(results.regions()), on_alert(results, outcome)
    if watched - {home}:
        names = _names(results, outcome, likely) if likely else "none"
        among = f"Of {counted(len(watched), 'region')} with a threshold"
        sentences.append(f"{among}, the chance of passing it by {end} is 50% or more in {names}.")
    return " ".join([*sentences, _alert_record(results.rows("alert_record", outcome))])


def _alert_record(record: pd.DataFrame) -> str:
    if record.empty or not (record["steps_ahead"] == ANY_PERIOD).any():
        return "These data have no past on which such alerts could be tested."
    row = record[record["steps_ahead"] == ANY_PERIOD].iloc[0]
    false_alarms = counted(row["false_alarms"], "false alarm")
    if not row["passed"]:
        return f"In {row['forecasts']:,} past forecasts no threshold was passed, and there were {false_alarms}."
    if row["passed"] == row["forecasts"]:
        return (
            f"In all {row['forecasts']:,} past forecasts the threshold was passed, and {row['hits']:,} gave an alert."
        )
    verdict = "better" if row["brier"] < row["base_rate_brier"] else "NO better"
    return (
        f"On earlier dates, such alerts caught {row['hits']:,} of {row['passed']:,} crossings, with {false_alarms}. "
        f"Their Brier score of {row['brier']:.3f} is {verdict} than the base rate's {row['base_rate_brier']:.3f}."
    )


def _peak(results: Results, outcome: str) -> str:
    outlook = results.rows("outlook", outcome)
    regions = set(outlook["region"])
    if not regions:  # a sum has no outlook
        return ""
    region = next(place for place in [results.home(outcome), *results.by_size] if place in regions)
    rows, are_rates = outlook[outlook["region"] == region], results.sums.are_rates[outcome]
    at = rows.set_index(["quantity", "quantile"]).sort_index()
    passed, window = at.loc["peak_passed", "value"].iloc[0], rows.iloc[0]
    heights, totals = (
        [at.loc[(name, level), "value"] for level in (0.5, 0.025, 0.975)] for name in ("peak_height", "total")
    )
    dates = [day(at.loc[("peak_date", level), "date"]) for level in (0.5, 0.25, 0.75)]
    when = f"around {dates[0]}" + ("" if dates[1] == dates[2] else f" (even odds of {dates[1]} to {dates[2]})")
    height = with_interval(heights[0], heights[1], heights[2], "" if are_rates else f"a {results.counts.period.drawn}")
    total = "" if are_rates else f" The total comes to {with_interval(*totals)}."
    return (
        f"For {results.where(region)}, the chance that the peak has passed is {chance(passed)}. It lies {when}, at "
        f"{height}.{total} This is for {day(window['start'])} to {day(window['end'])}: {window['reason']}."
    )
