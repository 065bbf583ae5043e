"""Kinds of fault that a file's own evidence shows, in simulated files other than those of awkward/."""

import gzip
import subprocess
import sys
import warnings

import epiweeks
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.cases import regions
from spreadcurves.cases.cleaning.changes import Changes
from spreadcurves.cases.counts import Counts
from spreadcurves.cases.layout.weeks import SYSTEMS, first_day, week_numbers
from support import ROOT


def outbreak(first="2023-10-07", frequency="W-SAT", periods=30, names=("Arlen", "Brova", "Corvik"), level=80):
    dates = pd.date_range(first, periods=periods, freq=frequency, name="date", unit="s")
    rng = np.random.default_rng(periods)
    means = level * (1.5 + np.sin(np.arange(periods) / 6))[:, None] * rng.uniform(0.5, 2, len(names))
    return pd.DataFrame(rng.poisson(means).astype(float), dates, pd.Index(names, name="region"))


def long(new):
    return new.stack().dropna().astype(int).rename("new_cases").reset_index()


def read(table, reader=sc.read_new_cases, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return reader(table, **options), " ".join(str(warning.message) for warning in caught)


def same(found, new):
    pd.testing.assert_frame_equal(found, new, check_freq=False)


@given(st.dates(pd.Timestamp("1900-01-10").date(), pd.Timestamp("2100-01-01").date()), st.sampled_from(list(SYSTEMS)))
def test_weeks_agree_with_the_epiweeks_package(date, system):
    week = epiweeks.Week.fromdate(date, "cdc" if system == "mmwr" else "iso")
    year, number = week_numbers(np.array([date], "datetime64[D]"), SYSTEMS[system])
    assert (year[0], number[0]) == week.weektuple() and first_day(
        *week.weektuple(), SYSTEMS[system]
    ) == week.startdate()


@pytest.mark.parametrize("frequency", ["W-SAT", "W-SUN"])
@pytest.mark.parametrize("other", ["last day", "number", "label"])
@pytest.mark.parametrize("days_early", [0, 6])
def test_another_column_says_which_end_of_its_week_a_date_is(frequency, other, days_early):
    new = outbreak("2023-10-01", frequency)
    table = long(new)
    weeks = [epiweeks.Week.fromdate(day.date(), "cdc" if frequency == "W-SAT" else "iso") for day in table["date"]]
    table["tydzien"] = {
        "last day": table["date"] - pd.Timedelta(days=6 - days_early),
        "number": [week.week for week in weeks],
        "label": [f"{week.year}-W{week.week:02}" for week in weeks],
    }[other]
    found, said = read(table.assign(date=table["date"] - pd.Timedelta(days=days_early)))
    same(found, new)
    assert not said


def test_mondays_and_weeks_that_disagree_get_a_warning():
    assert "`dated_by: first_day`" in read(long(outbreak(frequency="W-MON")))[1]
    table = long(outbreak("2023-03-04"))
    table = table.assign(year=2023, week=table["date"].dt.isocalendar().week - 3)
    assert "`date: [year, week]`" in read(table)[1]


def test_weeks_under_their_calendar_year_over_several_years():
    new = outbreak("2018-06-03", "W-SUN", 260)
    table = long(new).sort_values(["region", "date"])
    for day in (0, 6):  # the year of the week's last day, or of its first
        years = (table["date"] - pd.Timedelta(days=day)).dt.year
        numbered = table.assign(year=years, week=table["date"].dt.isocalendar().week).drop(columns="date")
        same(read(numbered, weeks="iso")[0], new)


def test_a_week_that_is_copied_under_both_years_counts_once():
    new = outbreak("2020-11-01", "W-SUN")
    table = long(new).assign(**dict(long(new)["date"].dt.isocalendar()[["year", "week"]])).drop(columns="date")
    same(read(pd.concat([table, table[table["week"] == 53].assign(year=2021)]), weeks="iso")[0], new)


@pytest.mark.parametrize(("frequency", "periods"), [("D", 70), ("D", 366), ("W-SAT", 40), ("ME", 48)])
def test_days_and_months_that_a_spreadsheet_swapped(frequency, periods):
    new = outbreak("2020-01-01", frequency, periods)
    table = long(new)
    dates = table["date"] - pd.offsets.MonthBegin() if frequency == "ME" else table["date"]
    found, said = read(table.assign(date=dates.dt.strftime("%Y-%d-%m").where(dates.dt.day <= 12, dates.astype(str))))
    same(found, new)
    assert "day and month" in said


@pytest.mark.parametrize("part", ["date.dt.month == 4", "region == 'Brova'", "date == '2024-04-09'"])
def test_days_and_months_that_are_swapped_in_one_part_only(part):
    new = outbreak("2024-03-01", "D", 60)
    table = long(new)
    swapped = table.eval(part) & (table["date"].dt.day <= 12)
    dates = table["date"].dt.strftime("%Y-%d-%m").where(swapped, table["date"].astype(str))
    same(read(table.assign(date=dates))[0], new)


def test_columns_of_years_and_weeks_in_any_language_are_no_regions_and_mend_a_date():
    new = outbreak("2024-01-07", "W-SUN")
    table = new.reset_index().assign(rok=2024, tydzien=range(1, 31))
    table.loc[12, "date"] -= pd.DateOffset(years=1)
    same(read(table)[0], new)


@pytest.mark.parametrize(
    "columns", [{"rain (mm)": 3, "seen (n)": 9}, {"inwoners": 17_000_000}, {"A": 0.001, "B": 1.37, "Arlen": 0.71}]
)
def test_measures_are_no_regions(columns):
    series = outbreak()["Arlen"]
    table = series.to_frame().assign(**{name: by if by > 1e6 else by * series for name, by in columns.items()})
    with pytest.raises(sc.InputError, match=r"measures, not regions.*`value: Arlen`"):
        read(table)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "Asia/Tokyo"])
def test_local_midnights_that_were_stored_in_utc(zone):
    new = outbreak("2024-03-15", "D")
    table = long(new)
    table["date"] = table["date"].dt.tz_localize(zone).dt.tz_convert("UTC")
    same(read(table, time_zone=zone)[0], new)
    if zone != "Asia/Tokyo":  # nothing shows that 15:00 is not just the time of the report
        same(read(table)[0], new)


def test_a_stray_report_between_two_weeks_is_never_added():
    table = long(outbreak())
    with pytest.raises(sc.InputError, match="Arlen on 2023-11-07 lies between two weeks"):
        read(pd.concat([table, table[:1].assign(date=pd.Timestamp("2023-11-07"))]))


@pytest.mark.parametrize(
    ("codes", "ends"),
    [
        (["2024WedW1", "2024WedW2", "2024WedW3"], ["2024-01-09", "2024-01-16", "2024-01-23"]),
        (["2024BiW1", "2024BiW2", "2024BiW3"], ["2024-01-14", "2024-01-28", "2024-02-11"]),
        (["202305B", "202306B", "202401B"], ["2023-10-31", "2023-12-31", "2024-02-29"]),
        (["2023Q4", "2024Q1", "2024Q2"], ["2023-12-31", "2024-03-31", "2024-06-30"]),
        (["2023S1", "2023S2", "2024S1"], ["2023-06-30", "2023-12-31", "2024-06-30"]),
        (["2024S1", "2024S2", "2024S3"], ["2024-01-07", "2024-01-14", "2024-01-21"]),  # semana, or semaine
    ],
)
def test_period_codes(codes, ends):
    found, _ = read(pd.DataFrame({"pe": codes, "new_cases": [5, np.inf, 7]}))
    assert list(found.index) == list(pd.to_datetime(ends)) and list(found["new_cases"].fillna(0)) == [5, 0, 7]


def test_one_column_a_year_of_months():
    new = outbreak("2021-01-31", "ME", 30, ["value"])
    table = new.assign(Monat=new.index.strftime("%B"), year=new.index.year)
    table = table.pivot(index="Monat", columns="year", values="value").reindex(table["Monat"].unique())
    same(read(table, counts="new")[0], new)


def test_totals_at_several_levels_are_left_out_and_nothing_else():
    new = outbreak(periods=60, names=[f"District {number}" for number in range(12)])
    sums = {"East": new.iloc[:, :3].sum(axis=1), "West": new.iloc[:, 3:8].sum(axis=1), "Realm": new.sum(axis=1)}
    sums["Inland"] = sums["East"] + sums["West"]
    for kind, table in (("new", new.assign(**sums)), ("cumulative", new.assign(**sums).cumsum())):
        status = regions.select(Counts.of(table, kind), None, "", Changes())
        assert set(status["region"][status["status"] == "left out"]) == set(sums)
    in_proportion = new.iloc[:, [0] * 6].set_axis(list("abcdef"), axis=1) * [1, 2, 3, 5, 8, 9]
    assert (regions.select(Counts.of(in_proportion, "new"), None, "", Changes())["status"] == "fitted").all()


def test_a_subtotal_among_strata_is_not_added():
    parts = outbreak(names=["h1", "h3", "b"])
    table = long(parts.assign(a=parts["h1"] + parts["h3"])).rename(columns={"region": "typ"}).assign(region="Arlen")
    with pytest.raises(sc.InputError, match="'a' is the total"):
        read(table, duplicates="sum")


def test_a_running_total_or_a_sum_explains_a_column_called_total():
    new = outbreak()
    table = long(new).assign(total=long(new.cumsum() + 100)["new_cases"])
    same(read(table, sc.read_cases)[0], new.cumsum() + 100)
    same(read(table.assign(total=9 * table["new_cases"]))[0], new)


@pytest.mark.parametrize(("frequency", "periods", "frozen"), [("W-SAT", 1, False), ("D", 1, False), ("W-SAT", 2, True)])
def test_a_region_that_stalls_is_flagged_at_once(frequency, periods, frozen):
    new = outbreak(frequency=frequency, periods=60)
    assert not read(long(new))[1]
    new.iloc[-periods:, 1] = new.iloc[-periods - 1, 1] if frozen else 0
    assert "Brova for" in read(long(new))[1]
    assert list(read(long(new), incomplete="drop")[0].isna().sum()) == [0, periods, 0]


def triangle():
    """Return increments by date, region and delay, as they stand on the last date."""
    new = outbreak(periods=24)
    parts = np.random.default_rng(0).multinomial(new.to_numpy(int), [0.5, 0.3, 0.15, 0.05, 0, 0])
    index = pd.MultiIndex.from_product([new.index, new.columns, range(6)], names=["date", "region", "delay"])
    table = pd.Series(parts.ravel(), index, name="new_cases").reset_index()
    table["reported"] = table["date"] + pd.to_timedelta(7 * table["delay"], unit="D")
    return table[table["reported"] <= new.index[-1]]


def running(table):
    return table.assign(new_cases=table.groupby(["date", "region"])["new_cases"].cumsum())


def by_delay(table):
    return table.pivot(index=["date", "region"], columns="delay", values="new_cases").add_prefix("d")


def by_case(table):
    cases = table.loc[table.index.repeat(table["new_cases"]), ["date", "region", "reported"]]
    return cases.assign(case_id=range(len(cases)))


TRIANGLES = {
    "increments by report date": lambda table: table.drop(columns="delay"),
    "increments by delay": lambda table: table.drop(columns="reported"),
    "increments, one column a delay": by_delay,
    "running values by report date": lambda table: running(table).drop(columns="delay"),
    "running values, one column a delay": lambda table: by_delay(running(table)),
    "line list": by_case,
}


@pytest.mark.parametrize("shape", TRIANGLES)
def test_every_shape_of_triangle_gives_the_same_versions(shape):
    table = triangle()
    for as_of in (None, "2024-01-06"):
        known = table[table["reported"] <= (as_of or "2100")].groupby(["date", "region"])["new_cases"].sum().unstack()
        found, said = read(TRIANGLES[shape](table), as_of=as_of)
        same(found, known.astype(float).set_axis(known.index.as_unit("s")))
        assert not said


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_an_archive_that_does_not_fit_in_memory_is_refused(tmp_path):
    path = tmp_path / "large.csv.gz"
    path.write_bytes(gzip.compress(b"date,region,cases\n") + 30 * gzip.compress(b"2020-01-01,A,1\n" * 3_000_000))
    code = f"""
import resource, spreadcurves as sc
read = sc.read_cases
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, 2 * (in_use + 300_000_000,))
try:
    read({str(path)!r})
except sc.InputError as error:
    print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT / "workflow", check=True
    )
    assert "large.csv.gz is too large for the memory" in done.stdout
