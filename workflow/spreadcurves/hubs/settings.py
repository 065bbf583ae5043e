"""The settings of a study that forecasts for a hub."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Hub:
    """A forecast hub, and what to forecast for it."""

    folder: str
    target: str | None
    round: str | None  # the one to submit
    rounds: dict[str, str]  # `first` and `last` of a replay
    model_id: str
    horizon_shift: int | None
    trends: list[dict[str, Any]]  # what its categories of change mean

    def replays(self, date: str) -> bool:
        """Return whether a replay has the round of this date. Without `rounds`, it has `round`, or else all."""
        if self.round and not self.rounds:
            return date == self.round
        return self.rounds.get("first", date) <= date <= self.rounds.get("last", date)
