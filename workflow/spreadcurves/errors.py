"""What the library raises and warns when the cause lies in a user's files or settings."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A file, table or setting cannot be used as it is. The message names the place of the fault and the remedy."""


class DataWarning(UserWarning):
    """The data were usable, but a result deserves less trust or something was left out."""


class ConvergenceWarning(UserWarning):
    """The chains of a fit still disagreed, or had too few independent draws, after `max_sweeps` sweeps.

    The fit is returned, but its estimates may be wrong. Fit again with a larger `max_sweeps` or `warmup`.
    """


def warn(message: str) -> None:
    """Warn of doubtful data."""
    warnings.warn(message, DataWarning, 3)


def did_you_mean(word: object, choices: Iterable[object]) -> str:
    """Return ' Did you mean ...?' with the nearest choices, or nothing when none is near."""
    names = {str(choice).casefold(): str(choice) for choice in choices}
    text = str(word).casefold()
    near = difflib.get_close_matches(text, names, n=2, cutoff=0.6)
    near += [name for name in names if len(text) > 2 and text in name and name not in near][:2]
    return f" Did you mean {' or '.join(repr(names[name]) for name in near)}?" if near else ""


def counted(number: int, noun: str) -> str:
    """Return '1 week' or '3 weeks'."""
    return f"{number:,} {noun}" if number == 1 or noun.endswith("s") else f"{number:,} {noun}s"


def listing(names: Iterable[object], most: int = 6) -> str:
    """Join names for a message, counting those beyond the first few."""
    items = [str(name) for name in names]
    return "; ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")
