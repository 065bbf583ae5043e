"""Targets that a hub derives from a step-ahead one. They are known by their names, as tasks.json has no other sign."""

import datetime
import re

from .tasks import Round, Target

_PEAK_WORDS, _TREND_WORDS = {"peak", "week", "date", "timing", "size"}, {"rate", "change", "trend"}
_LEVEL_WORDS = {"rate", "category", "level", "severity"}
_PER = re.compile(r"\bper (\d[\d,]*)(k?)\b", re.IGNORECASE)
_SEASON_AHEAD = datetime.timedelta(days=120)  # how long before its first week a season's peak is forecast


def words(text: str) -> set[str]:
    """Return a name's words."""
    return set(re.findall(r"[a-z0-9]+", text.lower()))


def is_peak(target: Target, name: str) -> bool:
    """Return whether a target is the height or the date of the peak of the target with this name."""
    return "peak" in words(target.name) and words(target.name) - _PEAK_WORDS <= words(name)


def is_trend(target: Target, name: str) -> bool:
    """Return whether a target is the category of change in the target with this name."""
    return bool(words(target.name) & {"change", "trend"}) and words(target.name) - _TREND_WORDS <= words(name)


def is_level(target: Target, name: str) -> bool:
    """Return whether a target is the count with this name as a rate, or the category of severity that it falls in."""
    return bool(words(target.name) & _LEVEL_WORDS) and words(target.name) - _LEVEL_WORDS <= words(name)


def rate_base(target: Target) -> float | None:
    """Return the number of people that a target's units refer to, as in "per 100,000"."""
    found = _PER.search(target.units)
    return float(found[1].replace(",", "")) * (1000 if found[2] else 1) if found else None


def peak_dates(one: Round) -> list[str]:
    """Return the dates on which the hub lets a peak fall, if this round lies within or shortly before them."""
    for task in one.tasks:
        dates = sorted(map(str, task.outputs["pmf"].ids.values)) if "pmf" in task.outputs else []
        if len(dates) > 1 and all(re.fullmatch(r"\d{4}-\d\d-\d\d", date) for date in dates):
            earliest = datetime.date.fromisoformat(dates[0]) - _SEASON_AHEAD
            return dates if str(earliest) < one.date <= dates[-1] else []
    return []
