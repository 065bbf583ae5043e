"""spreadcurves as a model in CHAP. MLproject has the two commands.

The variable SPREADCURVES_WEIGHTS may name other weights than the shipped ones.
"""

import datetime
import json
import os
import re
import sys

import numpy as np
import pandas as pd

import spreadcurves as sc
from spreadcurves.files import atomic, write_text
from spreadcurves.models.registry import MAIN_FORECASTER

SAMPLES = 500
_NO_PREDICTORS = {"time_period", "location", "disease_cases", "population", "parent"}
_MONTH = re.compile(r"(\d{4})-?(\d\d)")
_WEEK = re.compile(r"(\d{4})-?(W|S|SunW)(\d\d?)")
_RANGE = re.compile(r"\d{4}-\d\d-\d\d/(\d{4}-\d\d-\d\d)")


def last_day(label: str) -> pd.Timestamp:
    """Return the last day of one of CHAP's periods. Week 1 is the first that has four days in its year."""
    if found := _MONTH.fullmatch(label):
        return pd.Timestamp(int(found[1]), int(found[2]), 1) + pd.offsets.MonthEnd(0)
    if found := _RANGE.fullmatch(label):
        return pd.Timestamp(found[1])
    if (found := _WEEK.fullmatch(label)) and 1 <= int(found[3]) <= 53:
        fourth = datetime.date(int(found[1]), 1, 4)
        days_into_week = fourth.weekday() if found[2] == "W" else fourth.isoweekday() % 7
        return pd.Timestamp(fourth) + pd.Timedelta(days=7 * int(found[3]) - days_into_week - 1)
    raise ValueError(f"{label!r} is no month such as 2023-01, nor a week such as 2023-W01 or 2023-S01")


def read(path: str, *needed: str) -> pd.DataFrame:
    """Return one of CHAP's tables, with a column `date` of each period's last day."""
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        table = table.loc[:, ~table.columns.str.startswith("Unnamed: ")]
        for column in {"time_period", "location", *needed} - set(table):
            raise ValueError(f"it has no column {column}")
        table["date"] = table["time_period"].map({label: last_day(label) for label in table["time_period"].unique()})
        for row in table[table.duplicated(["date", "location"])].head(1).itertuples():
            raise ValueError(f"{row.location} has two rows for {row.time_period}")
    except (OSError, ValueError) as error:
        raise sc.InputError(f"Cannot read {path}: {error}. Give a table in CHAP's format.") from None
    return table


def by_location(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return a column as dates x locations. Whatever is no number is unknown."""
    numbers = pd.to_numeric(table[column], errors="coerce").replace([np.inf, -np.inf], np.nan)
    return numbers.set_axis(pd.MultiIndex.from_frame(table[["date", "location"]])).unstack().astype(float)


def predict(historic_path: str, future_path: str) -> pd.DataFrame:
    """Fit to all the data so far, and return samples for the future's rows. Its weather is a guess, and is not used."""
    historic, future = read(historic_path, "disease_cases"), read(future_path)
    cases = by_location(historic, "disease_cases")
    further = {name: by_location(historic, name) for name in historic if name not in {*_NO_PREDICTORS, "date"}}
    people = pd.Series(np.nan, cases.columns)
    if "population" in historic:
        people = by_location(historic, "population").where(lambda table: table > 0).ffill().iloc[-1]
    fit = sc.fit(
        cases,
        model=MAIN_FORECASTER,
        counts="new",
        population=people if people.notna().any() else None,
        predictors={name: table for name, table in further.items() if (table.nunique() > 1).any()},
        weights=os.getenv("SPREADCURVES_WEIGHTS") or None,
    )
    print(*fit.notes, sep="\n", file=sys.stderr)

    periods = round((future["date"].max() - cases.index[-1]).days / fit.counts.period.days)
    samples = fit.samples(max(periods, 1))
    samples = samples.isel(draw=slice(None, None, samples.sizes["draw"] // SAMPLES)).transpose("region", "date", "draw")
    for label in future["time_period"][~future["date"].isin(samples["date"].to_numpy())].head(1):
        raise sc.InputError(f"{future_path}: {label} does not follow the periods of {historic_path}. Give later ones.")
    by_place = dict(zip(samples["region"].to_numpy(), samples.to_numpy(), strict=True))
    for location in set(future["location"]) - by_place.keys():
        print(f"{location} has no reports, so its samples are drawn from all the others'.", file=sys.stderr)
        by_place[location] = _like_the_others(
            samples.to_numpy(), people[samples["region"]], people.get(location, np.nan)
        )
    steps = pd.Index(samples["date"]).get_indexer(future["date"])
    values = [by_place[location][step] for location, step in zip(future["location"], steps, strict=True)]
    return future[["time_period", "location"]].join(pd.DataFrame(values, future.index).add_prefix("sample_"))


def _like_the_others(samples: np.ndarray, people: pd.Series, own_people: float) -> np.ndarray:
    """Take each draw from another location in turn, scaled by population where that is known."""
    draws = np.arange(samples.shape[2])
    others = draws % len(samples)
    return np.asarray(samples[others, :, draws].T * (own_people / people).fillna(1.0).to_numpy()[others])


def main(arguments: list[str]) -> None:
    """`predict` gets all the data up to each split, so `train` has only to check them."""
    match arguments:
        case ["train", train_data, model]:
            read(train_data, "disease_cases")
            write_text(json.dumps({"spreadcurves": sc.__version__}), model)
        case ["predict", _, historic_data, future_data, out_file]:
            table = predict(historic_data, future_data)
            with atomic(out_file) as temporary:  # CHAP must find each location spelt as it gave it
                table.to_csv(temporary, index=False, float_format="%.10g")
        case _:
            sys.exit("Usage: model.py train DATA MODEL, or model.py predict MODEL HISTORIC FUTURE OUT")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except sc.InputError as error:
        sys.exit(f"spreadcurves: {error}")
