"""The settings of a study that forecasts for a hub."""

from dataclasses import dataclass
from typing import Any

ALL_TARGETS, NEXT_ROUND = "all", "next"


@dataclass(frozen=True)
class Hub:
    """A forecast hub, and what to forecast for it."""

    folder: str
    targets: list[str]  # those that are forecast from data of their own
    all_targets: bool  # then one whose data the hub lacks is passed over
    round: str | None  # the one to submit, or `next`
    rounds: dict[str, str]  # `first` and `last` of a replay
    model_id: str
    horizon_shift: int | None
    trends: list[dict[str, Any]]  # what its categories of change mean
    stale_days: int | None = None
    blend: str | None = None  # another model of the hub, or a folder of its files
    blend_weight: float = 0.5

    def replays(self, date: str) -> bool:
        """Return whether a replay has the round of this date. Without `rounds`, it has `round`, or else all."""
        if self.round and not self.rounds:
            return date == self.round
        return self.rounds.get("first", date) <= date <= self.rounds.get("last", date)
