"""Reading a large simulated file, in CPU time over that of pandas.read_csv.

./run python benchmarks/reading.py [megabytes]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import spreadcurves as sc

_DAYS, _ROW_BYTES = 1000, 28


def layouts(megabytes: float) -> dict[str, tuple[pd.DataFrame, dict[str, str]]]:
    """Return tables of about this size, with the options that read them."""
    regions = round(megabytes * 1e6 / _ROW_BYTES / _DAYS)
    dates = pd.date_range("2020-01-01", periods=_DAYS, name="date").strftime("%Y-%m-%d")
    names = pd.Index([f"District {number}" for number in range(regions)], name="region")
    new = pd.DataFrame(np.random.default_rng(1).poisson(200, (_DAYS, regions)), dates, names)
    long = new.stack().rename("new_cases").reset_index()
    quarter = long[long["region"].isin(names[: regions // 4])]
    by_age = pd.concat([quarter.assign(age=age, new_cases=np.roll(quarter["new_cases"], 7 * age)) for age in range(4)])
    versions = pd.concat([quarter.assign(as_of=f"2023-01-0{day}") for day in (1, 2, 3)])
    cases = long.sample(frac=1, replace=True, random_state=1).drop(columns="new_cases").assign(case_id=range(len(long)))
    return {
        "one row a region and date": (long, {}),
        "age groups to add": (by_age, {"duplicates": "sum"}),
        "versions": (versions, {}),
        "line list": (cases, {}),
        "one column a date": (new.T.reset_index(), {"counts": "new"}),
    }


def seconds(read: Callable[..., object], path: Path, **options: str) -> float:
    """Return the CPU time of one call."""
    start = time.process_time()
    read(path, **options)
    return time.process_time() - start


def main(megabytes: float) -> None:
    """Print a line for each layout."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "simulated.csv")
        for name, (table, options) in layouts(megabytes).items():
            table.to_csv(path, index=False)
            ratio = seconds(sc.read_new_cases, path, **options) / seconds(pd.read_csv, path)
            print(f"{name}: {path.stat().st_size / 1e6:.0f} MB, {ratio:.1f} times pandas", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 95)
