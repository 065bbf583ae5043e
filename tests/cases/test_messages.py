"""Every row of awkward/expected_new.tsv; and a user who only pastes what the messages offer ends at the right value."""

import csv
import json
import re
import warnings
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
import yaml

import spreadcurves as sc
from spreadcurves.cases import regions
from spreadcurves.cases.cleaning.changes import Changes
from spreadcurves.cases.counts import Counts
from spreadcurves.cases.options import Reading
from support import SHARED, needs_shared

FOLDER, REAL = Path(__file__).parent / "awkward", SHARED / "samples/surveillance"
SETTINGS = {field.name for field in fields(Reading)}


def rows_of(name):
    with (FOLDER / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))


class Outcome(NamedTuple):
    table: pd.DataFrame | None
    said: str  # the refusal, or else the warnings


def attempt(path, options, reader=sc.read_new_cases):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sc.DataWarning)
        try:
            return Outcome(reader(path, **options), " ".join(str(warning.message) for warning in caught))
        except sc.InputError as error:
            return Outcome(None, str(error))


def fitted(new):
    status = regions.select(Counts.of(new, "new"), None, "", Changes())
    return list(status["region"][status["status"] == "fitted"])


def is_right(table, region, date, right):
    if table is None:
        return False
    series = table[fitted(table)].sum(axis=1) if region == "all regions" else table.get(region or table.columns[0])
    value = np.nan if series is None else series.get(date, np.nan)
    return np.isnan(value) if right == "unknown" else value == float(right)


def offers(message):
    lines = (yaml.safe_load(line) for line in re.findall(r"`(\w+: [^`]+)`", message))
    return [line for line in lines if line.keys() <= SETTINGS]


def follow(path, options, reached, reader=sc.read_new_cases, steps=5):
    """Paste offered lines, depth first, until `reached` holds. No message may offer what is already set."""
    table, said = attempt(path, options, reader)
    if table is not None and reached(table):
        return True
    for offer in offers(said) if steps else ():
        assert options | offer != options, said
        if follow(path, options | offer, reached, reader, steps - 1):
            return True
    return False


NEW = rows_of("expected_new.tsv")
ASKED = {  # the files whose own evidence is not decisive
    *("few_rows_have_strata.csv", "flag_blamed_for_repeats.csv", "measures_as_regions.csv", "region_turns_zero.csv"),
    *("stray_future_date.csv", "triangle_increments.csv"),
}


@pytest.mark.parametrize("row", NEW, ids=lambda row: row["file"])
def test_each_row_of_new_counts(row):
    table, said = attempt(FOLDER / row["file"], options := json.loads(row["options"]))
    if row["file"] in ASKED or (options == {"weeks": "iso"} and row["file"] == "week53_in_both.csv"):
        assert row["word"] and row["word"] in said.replace(row["file"], "")
    else:
        assert is_right(table, row["region"], row["date"], row["right"]), said


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize("row", NEW, ids=lambda row: row["file"])
def test_following_the_messages_ends_at_the_right_new_count(row, given):
    options = json.loads(row["options"]) if given else {}
    assert follow(FOLDER / row["file"], options, lambda new: is_right(new, row["region"], row["date"], row["right"]))


TOTALS = [row for row in rows_of("expected.tsv") if re.match(r"\d+\b", row["right"]) and row["date"]]
TOTALS = [row for row in TOTALS if "start" not in row["options"]]  # no message asks for that


@pytest.mark.parametrize("row", TOTALS, ids=lambda row: row["file"])
def test_following_the_messages_ends_at_the_right_total(row):
    def reached(totals):  # two rows' dates lie a day from their weeks' ends
        by_then = totals.loc[: pd.Timestamp(row["date"]) + pd.Timedelta(days=6 * row["file"].startswith("week"))]
        return row["region"] in totals and by_then[row["region"]].iloc[-1] == int(re.match(r"\d+", row["right"])[0])

    assert follow(FOLDER / row["file"], {}, reached, sc.read_cases)


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.csv")), ids=lambda path: path.name)
def test_a_refusal_that_offers_settings_can_be_settled_by_them(path):
    table, said = attempt(path, {})
    assert table is not None or not offers(said) or follow(path, {}, lambda _: True)


UK = "United Kingdom of Great Britain and Northern Ireland"
ALL_SWISS = {"region": "georegion", "where": {"sex": "all", "agegroup": "all", "type": "all"}}
ALL_IN_FLUSURV = {"where": dict.fromkeys(["AGE CATEGORY", "SEX CATEGORY", "RACE CATEGORY"], "Overall")}
AGENCIES = [
    ("flunet_report.csv", {"value": "ALL_INF"}, UK, "2019-12-29", 1213),
    ("infodengue.csv", {"date": "data_iniSE"}, "", "2018-04-07", 391),
    ("swiss_idd.csv", ALL_SWISS, "CHFL", "2023-01-01", 3671),
    ("hk_flux.csv", {"value": "AandB"}, "AandB", "2014-01-11", 479),
    ("survstat_spandau.zip", {"weeks": "iso", "blank": "zero"}, "Masern", "2019-11-10", 0),
    ("flusurv.csv", ALL_IN_FLUSURV | {"value": "WEEKLY RATE"}, "", "2022-12-03", 8.7),
    ("nyc_ed_daily.csv", {"region": "Dim1Value", "where": {"Dim2Value": "All age groups"}}, "Bronx", "2025-01-06", 210),
]


@needs_shared
@pytest.mark.parametrize(("file", "options", "region", "date", "right"), AGENCIES, ids=[row[0] for row in AGENCIES])
def test_agencies_files_with_their_settings_and_by_the_messages(file, options, region, date, right):
    table, said = attempt(REAL / file, options)
    assert is_right(table, region, date, right), said
    assert follow(REAL / file, {}, lambda new: is_right(new, region, date, right))


@needs_shared
def test_measures_and_nations_are_not_fitted_as_regions():
    assert "`value: AandB`" in attempt(REAL / "hk_flux.csv", {}).said
    new = attempt(REAL / "swiss_idd.csv", ALL_SWISS).table
    assert set(new) - set(fitted(new)) == {"CH", "CHFL"}
