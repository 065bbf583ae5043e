"""Numbers and dates as a sentence has them."""

import pandas as pd

_MOST_DIGITS = 5


def about(value: float, digits: int = 2) -> str:
    """Round to this many significant digits."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 else f"{rounded:g}"


def with_interval(middle: float, lower: float, upper: float, unit: str = "") -> str:
    """Spell an estimate and its interval, with as many digits as it takes to tell the bounds apart."""
    for digits in range(2, _MOST_DIGITS + 1):
        spelt = [about(value, digits) for value in (middle, lower, upper)]
        if spelt[1] != spelt[2] or lower == upper:
            break
    estimate = f"about {spelt[0]} {unit}".rstrip()
    return estimate if spelt[1] == spelt[2] else f"{estimate} ({spelt[1]} to {spelt[2]})"


def day(date: pd.Timestamp) -> str:
    """Spell a date as 14 May 2020."""
    return f"{date.day} {date:%B %Y}"


def chance(share: float) -> str:
    """Spell a chance to the nearest 5%, and never as certain."""
    if share > 0.95:
        return "over 95%"
    return "under 5%" if share < 0.05 else f"{5 * round(20 * share)}%"
