"""resources/outlooks.yaml: the past seasons and waves on which outlooks are scored."""

import datetime
from dataclasses import dataclass
from pathlib import Path

import yaml

SEASONS = "seasons"  # stands for the rule from earlier seasons, which is no model


@dataclass(frozen=True)
class OutlookSet:
    """One entry of resources/outlooks.yaml."""

    rival: str
    windows: list[list[datetime.date]]
    days: list[int]
    epidemic: str | None = None
    study: str | None = None
    panel: str | None = None  # of a test source of the corpus, which `epidemic` then names


def read_outlook_sets(path: Path) -> dict[str, OutlookSet]:
    """Return the sets by name."""
    return {name: OutlookSet(**keys) for name, keys in yaml.safe_load(path.read_bytes()).items()}
