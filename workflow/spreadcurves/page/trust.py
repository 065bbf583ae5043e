"""How far a forecast can be trusted on this file: its whole record, its recent one, and its doubtful regions."""

from collections.abc import Iterator

import pandas as pd

from ..errors import counted, listing
from ..models.registry import MODELS
from ..settings import LAST_TRAINING_DATE
from .study_results import Results
from .wording import day

_POOR_COVERAGE = 0.8
_FEW_DATES = 5
_RECENT_STEPS = 4
_ONE_SIDED, _FEWEST_RECENT = 0.8, 8  # the share of recent medians on one side that is a bias, and of how many
_FEWEST_OF_A_REGION, _MUCH_WORSE = 4, 2.0  # recent forecasts; and times the flat line's score


def how_far_to_trust(results: Results, outcome: str) -> str:
    """Return a few sentences."""
    if outcome not in results.cases:
        return _of_a_sum(results, outcome)
    study, skill = results.study, _skill(results, outcome)
    if not (skill["by"] == "all").any():
        return "Nothing here shows it: no past forecast of this file by this model was scored."
    overall, dates = skill[skill["by"] == "all"].iloc[0], skill["group"][skill["by"] == "date"]
    seasonal = overall.get("relative_wis_seasonal")
    sentences = [
        f"Run on {counted(len(dates), 'earlier date')} of this file, {study.forecast_model} made errors "
        f"{_compared(overall['relative_wis'])} than those of a flat line"
        + ("." if pd.isna(seasonal) else f", and {_compared(seasonal)} than going by earlier seasons."),
        f"Its 95% intervals held {overall['coverage_95']:.0%} of what followed.",
    ]
    if overall["coverage_95"] < _POOR_COVERAGE:
        sentences.append("So the intervals are too narrow here.")
    if len(dates) < _FEW_DATES:
        sentences.append("That is too few dates to be sure.")
    sentences += _recent_record(results, outcome)
    is_shipped = MODELS[study.forecast_model].borrows and not study.weights
    if is_shipped and not study.simulated and dates.min() < LAST_TRAINING_DATE:
        sentences.append("It learnt from public data to June 2023, so if these are among them, the test flatters it.")
    return " ".join([*sentences, "The peak and the total are less sure, and were not tested on this file."])


def _skill(results: Results, outcome: str) -> pd.DataFrame:
    rows = results.rows("skill_new", outcome)
    return rows.dropna(subset="relative_wis") if len(rows) else pd.DataFrame(columns=["by", "group", "relative_wis"])


def _compared(ratio: float) -> str:
    return f"{abs(1 - ratio):.0%} {'smaller' if ratio < 1 else 'LARGER'}"


def _of_a_sum(results: Results, outcome: str) -> str:
    rows, parts = results.rows("skill_sums", outcome), listing(results.sums.parts[outcome])
    if rows.empty:
        return f"No past forecast of this sum was scored. See its parts: {parts}."
    held = (rows["coverage_95"] * rows["forecasts"]).sum() / rows["forecasts"].sum()
    return (
        f"In {counted(rows['forecasts'].sum(), 'past forecast')} of this sum, the 95% intervals held {held:.0%} of "
        f"what followed. Its parts have their own records: {parts}."
    )


def _recent(results: Results, outcome: str) -> pd.DataFrame:
    """Return the scores of the forecasts that were for the last few steps."""
    scores = results.rows("scores_new", outcome)
    since = results.counts.period.step.shift(results.last_date, -_RECENT_STEPS)
    return scores[scores["date"] > since] if len(scores) else scores


def _bias(recent: pd.DataFrame) -> tuple[str, int]:
    """Return the side on which more medians fell, and how many did."""
    errors = recent["median"] - recent["observed"]
    low, high = int((errors < 0).sum()), int((errors > 0).sum())
    return "low" if low >= high else "high", max(low, high)


def _is_biased(recent: pd.DataFrame) -> bool:
    _, on_one_side = _bias(recent)
    return len(recent) >= _FEWEST_RECENT and on_one_side >= _ONE_SIDED * len(recent)


def _recent_record(results: Results, outcome: str) -> list[str]:
    if (recent := _recent(results, outcome)).empty:
        return [f"No forecast for the last {_RECENT_STEPS} {results.step}s was scored."]
    side, on_one_side = _bias(recent)
    sentences = [
        f"For the last {_RECENT_STEPS} {results.step}s, {on_one_side:,} of {len(recent):,} medians were too {side}, "
        f"and the intervals held {recent['coverage_95'].mean():.0%}."
    ]
    return sentences + ([f"So it has lately run too {side}, and may do so again."] if _is_biased(recent) else [])


def stale_regions(results: Results, outcome: str) -> pd.Series:
    """Return the last date with a value, of each region that lags the newest data by a step or more."""
    last = results.cases[outcome].values.apply(pd.Series.last_valid_index).dropna()
    return last[last <= results.counts.period.step.shift(results.last_date, -1)]


def doubts(results: Results, outcome: str) -> dict[str, list[str]]:
    """Return why each doubtful region is so. A sum has the doubts of its parts."""
    found: dict[str, list[str]] = {}
    for part in results.sums.parts[outcome]:
        for region, reason in _doubts(results, part):
            found.setdefault(region, []).append(reason if part == outcome else f"{part}: {reason}")
    return found


def _doubts(results: Results, outcome: str) -> list[tuple[str, str]]:
    found = [(region, f"Its data end on {day(date)}.") for region, date in stale_regions(results, outcome).items()]
    warned = results.rows("cleaning", outcome).query("action == 'warning'").dropna(subset="region")
    found += list(zip(warned["region"], warned["reason"], strict=True))
    if len(recent := _recent(results, outcome)):
        held = recent.groupby("region")["coverage_95"].agg(["sum", "size"])
        missed_half = (held["size"] >= _FEWEST_OF_A_REGION) & (2 * held["sum"] <= held["size"])
        for region, inside, size in held[missed_half].itertuples():
            found.append((region, f"The 95% intervals missed {size - inside:.0f} of its {size} most recent outcomes."))
    skill = _skill(results, outcome)
    for row in skill[(skill["by"] == "region") & (skill["relative_wis"] >= _MUCH_WORSE)].itertuples():
        found.append((row.group, f"Past errors here were {row.relative_wis:.1f} times those of a flat line."))
    return found


def poor_record(model: str, relative_wis: float, coverage: float) -> Iterator[str]:
    """Yield a warning if a model's past forecasts lost to the baseline, or their intervals often missed."""
    if relative_wis >= 1 or coverage < _POOR_COVERAGE:
        yield (
            f"{model} gives doubtful forecasts here: its past errors were {relative_wis:.2f} times those of a flat "
            f"line, and its 95% intervals held {coverage:.0%} of what followed."
        )


def forecast_warnings(results: Results, outcome: str) -> list[str]:
    """Return what needs attention in one outcome's data and record."""
    notes, model, skill = [], results.study.forecast_model, _skill(results, outcome)
    if len(stale := stale_regions(results, outcome)):
        ends = (f"{results.places.name(region)} ({day(date)})" for region, date in stale.items())
        notes.append(f"These regions' data are stale, and end on the date shown: {listing(ends)}.")
    for row in skill[skill["by"] == "all"].itertuples():
        if not MODELS[model].reference:
            notes += poor_record(model, row.relative_wis, row.coverage_95)
    if len(recent := _recent(results, outcome)) and _is_biased(recent):
        side, on_one_side = _bias(recent)
        notes.append(
            f"The forecast has lately run too {side}: {on_one_side:,} of the last {len(recent):,} medians did."
        )
    return [f"{outcome}: {note}" if outcome else note for note in notes]
