"""Every row of awkward/expected.tsv, and the agencies' files whose right values are known."""

import csv
import json
import re
import warnings
from pathlib import Path

import pytest

import spreadcurves as sc
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.prepare_cases import prepare
from support import MIRROR, ROOT, SHARED, needs_shared

FOLDER = Path(__file__).parent / "awkward"
with (FOLDER / "expected.tsv").open(encoding="utf-8", newline="") as stream:
    ROWS = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))

# Where a row allows a message or a value, these say which it is.
REFUSED = {
    "age_with_all_row.csv": "'age_group'.*`where: {age_group: all}`",
    "two_targets.csv": "'target'.*`where: {target: wk inc hosp}`",
    "weekly_total_cases.csv": "`counts: new`",
    "rate_over_count.csv": "`value: notifications`",
    "single_series_measures.csv": "`value: admissions`",
    "districts_in_region.csv": "`region: municipality`",
    "rolling_7day.csv": "'weekly_cases'.*`counts: rolling`",
    "week53_non_iso.csv": "'2025-W53'.*`weeks: mmwr`",
    "day_numbers.csv": "'day' holds numbers",
    "last_header_odd.csv": "'11-Apr'",
    "one_place_unknown_header.csv": "`region: where`",
    "header_only.xlsx": "no rows",
}
WARNED = {
    "rising_weekly.csv": "`counts: new`",
    "wide_with_averages.csv": "Arlen_count_7day_avg; Brova_count_7day_avg; incomplete",
    "sentinel_minus99.csv": r"`missing: \[-99\]`",
    "suppressed_lt5.csv": "suppressed",
    "year_to_date.csv": "reset on 2024-01-06",
    "week_dash.csv": "`weeks: mmwr`",
    "week_six_digits.csv": "`weeks: iso`",
    "year_and_week.csv": "`weeks: mmwr`",
    "undated_row.csv": "1 of 37 rows have no date",
    "units_row.csv": "1 of 43 rows have no date",
    "sparse_rows.csv": "`absent: zero`",
    "error_cell.csv": "#DIV/0!",
    "blank_days.csv": "hide the gap",
    "blank_weeks.csv": "hide the gap",
    "incomplete_last_days.csv": "last 3 days.*`incomplete: drop`",
    "partial_last_week.csv": "last week.*`incomplete: drop`",
}
# Rows whose right result is no single total; the tests below have them.
OTHERS = {"same_district_two_provinces.csv", "national_not_exact.csv", "region_split.csv"}


def read(path, reader=sc.read_cases, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return reader(path, **options), " ".join(str(warning.message) for warning in caught)


def prepared(path, **settings):
    (study,) = (config := load_config(ROOT, {"cases": str(path)} | settings)).own_studies
    return prepare(path, config.studies[study])


@pytest.mark.parametrize("row", [row for row in ROWS if row["file"] not in OTHERS], ids=lambda row: row["file"])
def test_each_row(row):
    file, options = row["file"], json.loads(row["options"])
    if file in REFUSED:
        assert "message" in row["right"] or file == "age_with_all_row.csv"
        with pytest.raises(sc.InputError, match=rf"{file}.*{REFUSED[file]}"):
            sc.read_cases(FOLDER / file, **options)
        return
    cases, said = read(FOLDER / file, **options)
    assert re.search(WARNED[file], said) if file in WARNED else not said
    if row["right"].startswith("about 700"):
        new, _ = read(FOLDER / file, sc.read_new_cases, incomplete="drop", **options)
        for model in ("dynamic", "baseline"):
            fit = sc.fit(new, model=model, counts="new", draws=250, max_rhat=1.05)
            assert fit.point_forecast(7).loc[row["date"], "Arlen"] - new["Arlen"].sum() == pytest.approx(700, rel=0.1)
    elif row["right"].startswith("regions"):
        assert list(cases) == ["Arlen_count", "Brova_count"]
    elif file != "rising_weekly.csv":
        assert cases.loc[row["date"], row["region"]] == int(re.match(r"\d+", row["right"])[0])


@pytest.mark.parametrize(
    ("file", "options", "region", "total"),
    [
        ("age_with_all_row.csv", {"where": {"age_group": "all"}}, "Arlen", 392),
        ("age_with_all_row.csv", {"where": {"Age group": ["0-17", "18+"]}, "duplicates": "sum"}, "Arlen", 392),
        ("two_targets.csv", {"where": {"target": "wk inc hosp"}}, "Arlen", 392),
        ("weekly_total_cases.csv", {"counts": "new"}, "Arlen", 651),
        ("rising_weekly.csv", {"counts": "new"}, "Arlen", 711),
        ("rate_over_count.csv", {"value": "notifications", "counts": "new"}, "Arlen", 392),
        ("districts_in_region.csv", {"region": ["municipality", "region"]}, "Arlen, Norra", 392),
        ("week53_non_iso.csv", {"weeks": "mmwr"}, "Arlen", 392),
        ("suppressed_lt5.csv", {"suppressed": "midpoint"}, "Arlen", 383),
        ("sentinel_minus99.csv", {"missing": [-99]}, "Arlen", 353),
        ("same_district_two_provinces.csv", {"duplicates": "sum"}, "Centre, Norra", 392),
        ("same_district_two_provinces.csv", {"duplicates": "sum"}, "Centre, Sudra", 582),
        ("rolling_7day.csv", {"counts": "rolling"}, "Arlen", 392),
    ],
)
def test_the_setting_that_a_message_offers_settles_it(file, options, region, total):
    assert read(FOLDER / file, sc.read_new_cases, **options)[0][region].sum() == total


def test_a_near_exact_national_total_is_left_out():
    assert prepared(FOLDER / "national_not_exact.csv").regions.query("status != 'fitted'")["region"].item() == "Velmark"


def test_a_split_region_is_pointed_out_and_can_be_joined():
    assert "Arlen North; Arlen South begin where Arlen ends" in prepared(FOLDER / "region_split.csv").describe("")
    joined = prepared(
        FOLDER / "region_split.csv", rename={"Arlen North": "Arlen", "Arlen South": "Arlen"}, duplicates="sum"
    )
    assert joined.cases.totals["Arlen"].is_monotonic_increasing and "Warning" not in joined.describe("")


def test_one_seasons_final_size_leaves_out_the_season_before():
    counts = prepared(FOLDER / "two_seasons.csv", counts="daily", start="2023-11-01").cases
    with pytest.warns(sc.DataWarning, match="little to pool"):
        size = sc.fit(counts).posterior["theta1"].sel(region="Arlen").mean()
    assert float(size) == pytest.approx(3049, rel=0.02)


@needs_shared
@pytest.mark.parametrize(
    ("file", "options", "region", "date", "total"),
    [
        ("flusight_time_series.csv", {}, "US", "2025-04-19", 516_189),
        ("flusight_time_series.csv", {"duplicates": "sum"}, "US", "2025-04-19", 516_189),
        ("hubverse_example.csv", {"where": {"target": "wk inc flu hosp"}}, "01", "2023-11-11", 5_952),
        ("uk_indicators.csv", {"where": {"Indicator": "ConfirmedCases"}}, "Wales", "2020-07-31", 17_279),
        ("ILINet.csv", {"value": "ILITOTAL", "weeks": "mmwr", "missing": ["X"]}, "Alabama", "2016-12-31", 2_818),
        ("sweden.xlsx", {"sheet": "Veckodata Region", "value": "Antal_fall_vecka"}, "Stockholm", "2021-01-03", 121_874),
        ("sweden.xlsx", {"sheet": "Antal per dag region"}, "Stockholm", "2021-02-10", 143_721),
        ("laos_monthly.csv", {}, "Bokeo", "2010-12-31", 98),
    ],
)
def test_agencies_files(file, options, region, date, total):
    cases, _ = read(SHARED / "samples/surveillance" / file, **options)
    assert cases.loc[date, region] == total
    assert file != "sweden.xlsx" or cases.shape[1] == 21


@needs_shared
@pytest.mark.parametrize(
    ("file", "column"),
    [("opendengue_national.zip", "T_res"), ("uk_indicators.csv", "Indicator"), ("hubverse_example.csv", "target")],
)
def test_agencies_files_that_must_not_be_added_up(file, column):
    with pytest.raises(sc.InputError, match=f"'{column}'.*`where: {{{column}: "):
        sc.read_cases(SHARED / "samples/surveillance" / file, duplicates="sum")


@needs_shared
@pytest.mark.parametrize(
    ("file", "settings", "regions", "period", "total"),
    [
        ("brazil_dengue.csv.gz", {"dated_by": "first_day"}, 27, "week", None),
        ("germany_covid19.csv", {"where": {"age_group": "00+"}}, 12, "week", "DE"),
        ("germany_influenza.csv", {"where": {"age_group": "00+"}}, 12, "week", "DE"),
        ("germany_rsv.csv", {"where": {"age_group": "00+"}, "start": "2023-01-09"}, 12, "week", "DE"),
        ("hungary_chickenpox.csv", {}, 20, "week", None),
        ("ilinet_state.csv", {"value": "unweighted_ili"}, 54, "week", None),
        ("nhsn_2024-11-22.csv", {"value": "totalconfflunewadm"}, 56, "week", "USA"),
        ("ontario_beds.csv", {"value": "covid"}, 6, "week", "Ontario"),
        ("vietnam_dengue_monthly.csv", {}, 63, "month", None),
    ],
)
def test_the_mirrors_surveillance_files(file, settings, regions, period, total):
    result = prepared(MIRROR / "surveillance" / file, **settings)
    assert (result.cases.totals.shape[1], result.cases.period.name) == (regions, period) and result.cases.by_period
    assert list(result.regions["region"][result.regions["reason"].str.contains("aggregate")]) == [total] * bool(total)
    assert (result.cases.kind == "rates") == file.startswith("ilinet")
    if file.startswith("vietnam"):
        assert result.regions.set_index("code").loc["VN-01", "name"] == "Lai Châu"
