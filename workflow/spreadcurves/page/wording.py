"""Numbers and dates as a sentence has them."""

import pandas as pd


def about(value: float) -> str:
    """Round to two significant digits."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 else f"{rounded:g}"


def day(date: pd.Timestamp) -> str:
    """Spell a date as 14 May 2020."""
    return f"{date.day} {date:%B %Y}"


def chance(share: float) -> str:
    """Spell a chance to the nearest 5%, and never as certain."""
    if share > 0.95:
        return "over 95%"
    return "under 5%" if share < 0.05 else f"{5 * round(20 * share)}%"
