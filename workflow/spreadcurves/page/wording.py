"""Numbers and dates as a sentence has them. The page's tables of forecasts are spelt here too, so the two agree."""

import pandas as pd

_MOST_DIGITS = 5


def about(value: float, digits: int = 2) -> str:
    """Round to this many significant digits."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 ** (digits - 1) else f"{rounded:g}"


def as_reported(value: float) -> str:
    """Spell a count in full, and a rate to three digits."""
    return f"{value:,.0f}" if abs(value) >= 100 else about(value, 3)


def spelt(middle: float, lower: float, upper: float) -> tuple[str, str, str]:
    """Spell an estimate and its bounds, with as many digits as it takes to tell the bounds apart."""
    for digits in range(2, _MOST_DIGITS + 1):
        words = about(middle, digits), about(lower, digits), about(upper, digits)
        if words[1] != words[2] or lower == upper:
            break
    return words


def with_interval(middle: float, lower: float, upper: float, unit: str = "") -> str:
    """Spell an estimate and its interval."""
    estimate, low, high = spelt(middle, lower, upper)
    words = f"about {estimate} {unit}".rstrip()
    return words if low == high else f"{words} ({low} to {high})"


def day(date: pd.Timestamp) -> str:
    """Spell a date as 14 May 2020."""
    return f"{date.day} {date:%B %Y}"


def in_period(period: str, date: pd.Timestamp) -> str:
    """Spell a period by its last day."""
    return f"on {day(date)}" if period == "day" else f"in the {period} to {day(date)}"


def percent(share: float) -> int:
    """Return a chance to the nearest 5%. Whatever is counted as likely is counted by this, as the reader sees it."""
    return 5 * round(20 * share)


def chance(share: float) -> str:
    """Spell a chance to the nearest 5%, and never as certain."""
    return {0: "under 5%", 100: "over 95%"}.get(percent(share), f"{percent(share)}%")
