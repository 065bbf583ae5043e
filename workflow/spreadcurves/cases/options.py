"""The settings that say how to read a case file."""

from dataclasses import dataclass, field

from ..settings import require_choice

_CHOICES = {
    "counts": ("cumulative", "daily"),
    "date_order": ("day_first", "month_first", "year_first"),
    "decimal": ("point", "comma"),
    "duplicates": ("last", "sum"),
}


@dataclass(frozen=True)
class Reading:
    """The keywords of `read_cases`, and the config keys of the same names. None means: recognise it."""

    region: str | None = None
    date: str | None = None
    value: str | None = None
    counts: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    duplicates: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    rename: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                require_choice(f"`{name}`", getattr(self, name), choices)
