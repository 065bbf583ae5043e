"""One simulated outbreak, written in many layouts, reads back as the same counts; and what must not be added is not."""

import gzip
import warnings
import zipfile

import epiweeks
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.cases import case_file
from spreadcurves.cases.formats import containers

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.DataWarning")
REGIONS = ["01", "Côte Verte", "Sim, North"]


def outbreak(seed=0, frequency="W-SAT", periods=16, first="2020-11-01"):
    """Return simulated new counts. The weeks cross 2020's week 53."""
    dates = pd.date_range(first, periods=periods, freq=frequency, name="date", unit="s")
    wave = 3 + 25 * np.sin(np.linspace(0, 3, periods))[:, None] * [1.0, 2.3, 0.6]
    return pd.DataFrame(np.random.default_rng(seed).poisson(wave) + 1.0, dates, pd.Index(REGIONS, name="region"))


def long(new):
    return new.stack().astype(int).rename("new_cases").reset_index()


def numbered(system, spell):
    def respell(table):
        weeks = [epiweeks.Week.fromdate(date.date(), "cdc" if system == "mmwr" else "iso") for date in table["date"]]
        return table.drop(columns="date").join(pd.DataFrame([spell(week) for week in weeks], table.index))

    return respell


def days_before(table, days):
    return (table["date"] - pd.Timedelta(days=days)).dt.strftime("%Y-%m-%d")


# name: frequency, how the date is written, and the settings that it needs
TIMINGS = {
    "days": ("D", lambda table: table, {}),
    "week ending": ("W-SAT", lambda table: table.rename(columns={"date": "week_ending"}), {}),
    "week starting": ("W-SAT", lambda t: t.drop(columns="date").assign(week_start=days_before(t, 6)), {}),
    "both ends": (
        "2W-SAT",
        lambda t: t.drop(columns="date").assign(start=days_before(t, 13), end=days_before(t, 0)),
        {},
    ),
    "ranges": (
        "W-SUN",
        lambda t: t.drop(columns="date").assign(period=days_before(t, 6) + "/" + days_before(t, 0)),
        {},
    ),
    "2021W1": ("W-SUN", numbered("iso", lambda week: {"period": f"{week.year}W{week.week}"}), {}),
    "202101": ("W-SAT", numbered("mmwr", lambda week: {"yearweek": week.cdcformat()}), {"weeks": "mmwr"}),
    "year and week": (
        "W-SAT",
        numbered("mmwr", lambda week: {"Year": week.year, "Week": week.week}),
        {"weeks": "mmwr"},
    ),
    "2021-01": ("ME", lambda t: t.drop(columns="date").assign(time_period=t["date"].dt.strftime("%Y-%m")), {}),
    "Jan 2021": ("ME", lambda t: t.drop(columns="date").assign(month=t["date"].dt.strftime("%b %Y")), {}),
    "first of the month": ("ME", lambda t: t.assign(date=t["date"].dt.strftime("%Y-%m-01")), {}),
    "year and month": (
        "ME",
        lambda t: t.drop(columns="date").assign(year=t["date"].dt.year, month=t["date"].dt.month),
        {},
    ),
}


def by_age(table):
    young = table["new_cases"] // 3
    return pd.concat(
        [table.assign(age="0-17", new_cases=young), table.assign(age="18+", new_cases=table["new_cases"] - young)]
    )


def revised(table):
    first = table[table["date"] < table["date"].max()]
    return pd.concat(
        [table.assign(as_of="2022-06-08"), first.assign(as_of="2022-06-01", new_cases=first["new_cases"] // 2)]
    )


def one_row_a_case(table):
    cases = table.loc[table.index.repeat(table["new_cases"])].drop(columns="new_cases")
    return cases.assign(case_id=[f"P{k}" for k in range(len(cases))], age=np.arange(len(cases)) % 90)


SHAPES = {
    "long": (lambda table: table, {}),
    "wide": (lambda t: t.pivot(index="date", columns="region", values="new_cases").reset_index(), {"counts": "new"}),
    "parts": (by_age, {"duplicates": "sum"}),
    "parts and total": (
        lambda table: pd.concat([by_age(table), table.assign(age="All ages")]),
        {"where": {"age": "all ages"}},
    ),
    "measures": (
        lambda t: pd.concat([t.assign(metric="cases"), t.assign(metric="tests", new_cases=9 * t["new_cases"])]),
        {"where": {"metric": "cases"}},
    ),
    "versions": (revised, {"duplicates": "sum"}),
    "stamped": (lambda table: table.assign(extracted_on="2022-06-08").iloc[:, ::-1], {}),
    "line list": (one_row_a_case, {}),
}


def write(table, folder, container):
    path, text = folder / f"cases.{container}", table.to_csv(index=False, sep=";" if container == "txt" else ",")
    if container == "parquet":
        table.rename(columns=str).to_parquet(path, index=False)
    elif container == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("data/cases.csv", text)
            archive.writestr("README.txt", "Simulated")
    else:
        path.write_bytes(gzip.compress(text.encode()) if container == "gz" else text.encode())
    return path


@settings(max_examples=120)
@given(
    st.integers(0, 1000),
    st.sampled_from(list(TIMINGS)),
    st.sampled_from(list(SHAPES)),
    st.sampled_from(["csv", "txt", "gz", "zip", "parquet"]),
)
def test_every_layout_gives_the_same_counts(tmp_path_factory, seed, timing, shape, container):
    (frequency, respell, date_options), (reshape, options) = TIMINGS[timing], SHAPES[shape]
    new = outbreak(seed, frequency)
    table = respell(reshape(long(new)).reset_index(drop=True)).sample(frac=1, random_state=seed)
    path = write(table, tmp_path_factory.getbasetemp(), container)
    pd.testing.assert_frame_equal(sc.read_new_cases(path, **options, **date_options), new, check_freq=False)
    pd.testing.assert_frame_equal(sc.read_cases(path, **options, **date_options), new.cumsum(), check_freq=False)


def read(tmp_path, table, **options):
    return sc.read_new_cases(write(table, tmp_path, "csv"), **options)


TABLE = long(outbreak())


def stacked(column, **parts):
    return pd.concat([table.assign(**{column: label}) for label, table in parts.items()])


def scaled(factor):
    return TABLE.assign(new_cases=TABLE["new_cases"] * factor)


@pytest.mark.parametrize("duplicates", [None, "sum", "last"])
@pytest.mark.parametrize(
    ("table", "message"),
    [
        (stacked("k", a=scaled(1), b=scaled(2), c=scaled(4), d=scaled(7)), "'d' is the total"),
        (stacked("Geschlecht", m=TABLE, w=scaled(2), Gesamt=scaled(4)), "'Gesamt' is the total"),
        (stacked("k", a=TABLE, b=scaled(0.013)), "different measures"),
        (stacked("k", Cases=TABLE, Deaths=scaled(2)), "different measures"),
        (stacked("indicator", a=TABLE, b=scaled(2)), "different measures"),
        (stacked("version", provisional=TABLE, final=scaled(2)), "different measures or versions"),
        (stacked("age", **{"65+": scaled(2), "75+": TABLE, "0-64": scaled(5)}), "overlap"),
    ],
    ids=lambda value: "",
)
def test_what_is_never_added(tmp_path, table, message, duplicates):
    with pytest.raises(sc.InputError, match=f"{message}.*`where: "):
        read(tmp_path, table, duplicates=duplicates)


def test_rates_are_not_added_even_over_true_parts(tmp_path):
    with pytest.raises(sc.InputError, match="sum of rates"):
        read(tmp_path, stacked("sex", f=scaled(0.013), m=scaled(0.017)), duplicates="sum")


def test_a_sum_is_unknown_where_a_large_part_is_blank_or_absent(tmp_path):
    table = stacked("sex", f=TABLE, m=scaled(2)).reset_index(drop=True)
    table.loc[9, "new_cases"] = np.nan
    sums = read(tmp_path, table.drop(index=21), duplicates="sum")
    assert list(np.flatnonzero(sums.isna())) == [9, 21] and sums.iloc[0, 0] == 3 * TABLE["new_cases"][0]


def test_dates_of_report_are_versions_or_parts_by_their_values(tmp_path):
    def later(days, factor):
        return scaled(factor).assign(reported=days_before(TABLE, -days))

    assert read(tmp_path, pd.concat([later(3, 4), later(10, 5)]), duplicates="sum").equals(5 * read(tmp_path, TABLE))
    assert read(tmp_path, pd.concat([later(3, 4), later(10, 1)]), duplicates="sum").equals(5 * read(tmp_path, TABLE))


def test_as_of_in_a_file_of_copies_in_a_file_of_changes_and_in_a_folder(tmp_path):
    first, second = TABLE[:-3], TABLE.copy()
    second.loc[40, "new_cases"] += 100
    copies = stacked("as_of", **{"2021-02-17": first, "2021-02-24": second})
    changes = stacked("issue", **{"2021-02-17": first, "2021-02-24": second.loc[[40, 45, 46, 47]]})
    (tmp_path / "snapshots").mkdir()
    first.to_csv(tmp_path / "snapshots/sim_2021-02-17.csv", index=False)
    second.to_parquet(tmp_path / "snapshots/sim_20210224.parquet")
    then, now = read(tmp_path, first), read(tmp_path, second)
    for path in (write(copies, tmp_path, "gz"), write(changes, tmp_path, "zip"), tmp_path / "snapshots"):
        assert sc.read_new_cases(path).equals(now) and sc.read_new_cases(path, as_of="2021-02-23").equals(then)
        with pytest.raises(sc.InputError, match="before its first version"):
            sc.read_new_cases(path, as_of="2021-02-16")
    with pytest.raises(sc.InputError, match="no versions"):
        read(tmp_path, first, as_of="2021-02-16")
    withdrawn = read(tmp_path, stacked("as_of", **{"2021-02-17": first, "2021-02-24": second.drop(index=30)}))
    assert list(np.flatnonzero(withdrawn.isna())) == [30]


def test_what_a_period_without_a_row_means(tmp_path):
    table = TABLE.drop(index=[9, 10, 11, 22])
    assert list(np.flatnonzero(read(tmp_path, table).isna())) == [9, 10, 11, 22]
    assert list(np.flatnonzero(read(tmp_path, table, absent="zero") == 0)) == [9, 10, 11, 22]


def test_a_weekly_report_among_daily_rows_covers_its_week(tmp_path):
    daily = outbreak(frequency="D", periods=70)
    daily.iloc[35:] = daily.rolling(7).sum().iloc[35:].where(np.arange(35)[:, None] % 7 == np.full(3, 6))
    table = daily.stack().dropna().rename("new_cases").reset_index()
    assert read(tmp_path, table).notna().all(axis=None)
    assert read(tmp_path, table, absent="missing").isna().sum(axis=None) == 3 * 30


def test_rolling_sums_are_found_by_their_values(tmp_path):
    daily = outbreak(frequency="D", periods=90) * 10
    table = long(daily.rolling(7).sum().dropna()).rename(columns={"new_cases": "cases"})
    with pytest.raises(sc.InputError, match="last seven days"):
        read(tmp_path, table)
    assert read(tmp_path, table, counts="rolling").sum().equals(daily[-84:].sum())
    assert read(tmp_path, long(daily).rename(columns={"new_cases": "cases"})).equals(daily)


def test_totals_that_restart_each_season_get_a_question(tmp_path):
    new = outbreak(periods=30, first="2021-06-01")
    table = long(new.groupby(new.index > "2021-10-01").cumsum()).rename(columns={"new_cases": "cumulative_cases"})
    with pytest.raises(sc.InputError, match=r"reset on 2021-10-02.*`counts: to_date`"):
        read(tmp_path, table)
    assert read(tmp_path, table, counts="to_date")[1:].equals(new[1:])


def test_limits_come_after_where_and_start_and_hold_for_archives(tmp_path, monkeypatch):
    monkeypatch.setattr(case_file, "MAX_REGIONS", 2)
    monkeypatch.setattr(case_file, "MAX_DAYS", 60)
    with pytest.raises(sc.InputError, match="limits are"):
        read(tmp_path, TABLE, where={"region": REGIONS[:2]})
    assert read(tmp_path, TABLE, where={"region": [1, "côte verte"]}, start="2021-01-01").shape == (8, 2)
    monkeypatch.setattr(containers, "MAX_BYTES", 20_000)
    for container in ("gz", "parquet"):
        with pytest.raises(sc.InputError, match="unpacks to more"):
            sc.read_cases(write(pd.concat([TABLE] * 50), tmp_path, container))
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("cases.csv", TABLE.to_csv() * 50)
    with pytest.raises(sc.InputError, match="unpacks to more"):
        sc.read_cases(tmp_path / "bomb.zip")


@pytest.mark.parametrize("frequency", ["D", "W-SAT"])
def test_a_wave_that_falls_is_not_called_incomplete(tmp_path, frequency):
    rng = np.random.default_rng(1)
    days = np.arange(90.0)[:, None] * (1 if frequency == "D" else 2.5)
    expected = 4000 * np.exp(-(((days - 0.55 * days[-1]) / 30) ** 2)) * [1, 2, 3] + 5
    weekday = np.resize([1.3, 1.2, 1.1, 1.1, 1.1, 0.8, 0.4] if frequency == "D" else [1], 90)[:, None]
    new = outbreak(frequency=frequency, periods=90) * 0 + rng.poisson(
        expected * weekday * rng.gamma(100, 0.01, (90, 3))
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for periods in range(30, 91, 3):
            read(tmp_path, long(new[:periods]), counts="new")
