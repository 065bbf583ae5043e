"""Draws of one number as the hubverse's output types."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from .tasks import Output

Row = dict[str, Any]

_USUAL_SAMPLES = 100
_DIGITS = 6


class SampleIds:
    """Numbers the samples. Rows of one path share an id only within the unit that the hub samples jointly."""

    def __init__(self) -> None:
        self._first: dict[tuple[Any, ...], int] = {}
        self._next = 1

    def of(self, identity: Row, output: Output) -> list[Any]:
        """Return the ids of this task's samples. Version 2 of the schema lists them."""
        if output.ids.values:
            return output.ids.values
        fewest = output.samples.get("min_samples_per_task", 1)
        count = min(max(_USUAL_SAMPLES, fewest), output.samples.get("max_samples_per_task", np.inf))
        names = output.samples.get("compound_taskid_set") or []
        unit = (id(output), *(identity.get(name) for name in names))
        if unit not in self._first:
            self._first[unit], self._next = self._next, self._next + count
        numbers = range(self._first[unit], self._first[unit] + count)
        if output.samples.get("type") == "integer":
            return list(numbers)
        is_tight = len(f"s{numbers[-1]}") > output.samples.get("max_length", np.inf)
        return [np.base_repr(number, 36) if is_tight else f"s{number}" for number in numbers]


def numeric_rows(
    identity: Row, draws: Array, outputs: Mapping[str, Output], whole: bool, ids: SampleIds
) -> Iterator[Row]:
    """Yield a task's rows of every output type that a number has. Counts are written as whole numbers."""
    for kind, output in outputs.items():
        labels: list[Any] = [None]
        if kind == "quantile":
            labels = sorted(output.ids.values)
            values = np.quantile(draws, labels)
        elif kind in ("median", "mean"):
            values = np.array([np.median(draws) if kind == "median" else draws.mean()])
        elif kind == "sample":
            labels = ids.of(identity, output)
            values = np.resize(draws, len(labels))
        elif kind == "cdf" and all(isinstance(label, int | float) for label in output.ids.values):
            labels = sorted(output.ids.values)
            values = (draws[:, None] <= np.array(labels)).mean(axis=0)
        else:
            continue
        as_integer = output.whole or (whole and kind not in ("cdf", "mean"))
        for label, value in zip(labels, values.clip(output.lowest, output.highest).tolist(), strict=True):
            number = round(value) if as_integer else float(f"{value:.{_DIGITS}g}")
            yield identity | {"output_type": kind, "output_type_id": label, "value": number}
