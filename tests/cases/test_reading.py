"""Case and covariate files as people save them."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.cases import case_file
from spreadcurves.cases.cleaning.changes import Changes
from spreadcurves.cases.formats import containers

pytestmark = pytest.mark.filterwarnings("ignore:.*(Windows-1252|can rise for this long|hide the gap)")
DATES = pd.DatetimeIndex(np.datetime64("2020-03-01") + np.arange(16), name="date")
CLEAN = pd.DataFrame(
    np.outer(np.arange(16.0) ** 2, [17, 26, 35, 44]),
    DATES,
    pd.Index(["Côte d'Ivoire", "Korea, South", "NA", "Taiwan*"], name="region"),
)
CLEAN.iloc[4, 1] = np.nan


def long(date="%Y-%m-%d", number="{:.0f}".format, header=("date", "region", "cases"), cases=CLEAN):
    rows = [
        (day.strftime(date), region, "" if np.isnan(value) else number(value))
        for (day, region), value in cases.stack().items()
    ]
    return pd.DataFrame(rows, columns=header)


def read(tmp_path, content, **options):
    path = tmp_path / "cases.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return sc.read_cases(path, **options)


TEXT = long().to_csv(index=False)
SAME = {
    "long": TEXT,
    "wide": CLEAN.to_csv(),
    "dates across": CLEAN.T.to_csv(),
    "wide, dates unnamed": CLEAN.rename_axis(index=None).to_csv(),
    "dates across, regions unnamed": CLEAN.T.rename_axis(index=None).to_csv(),
    "row numbers": long().to_csv(),
    **{encoding: TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "tabs and CRLF": long().to_csv(index=False, sep="\t", lineterminator="\r\n"),
    "semicolons, decimal commas": long("%d.%m.%Y", lambda value: f"{value:.1f}".replace(".", ",")).to_csv(
        index=False, sep=";"
    ),
    "thousands commas": long(number="{:,.0f}".format).to_csv(index=False),
    "thousands points": long(number=lambda value: f"{value:,.0f}".replace(",", ".")).to_csv(index=False, sep=";"),
    "thousands spaces": long(number=lambda value: f"{value:,.0f}".replace(",", "\u202f")).to_csv(index=False),
    "title, empty rows, footer": "Weekly bulletin,,\nExported,today,\n\n"
    + TEXT.replace("\n2020-03-09", "\n,,\n\n2020-03-09", 1)
    + "\nSource: the ministry\n",
    "header case": long(header=(" Date ", "COUNTRY", "Total Cases")).to_csv(index=False),
    "unusual names": long(header=("when", "where", "n")).to_csv(index=False),
    "newest first": long()[::-1].to_csv(index=False),
    "a repeated row": TEXT + TEXT.splitlines()[7],
    "one odd spelling": TEXT.replace("Côte d'Ivoire", "COTE D’IVOIRE", 1),
    **{
        date: long(date).to_csv(index=False)
        for date in ("%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%Y-%m-%dT18:00:00Z")
    },
}


@pytest.mark.parametrize("variant", SAME)
def test_same_result_as_the_clean_file(tmp_path, variant):
    pd.testing.assert_frame_equal(read(tmp_path, SAME[variant]), CLEAN)


def test_workbook(tmp_path):
    with pd.ExcelWriter(tmp_path / "cases.xlsx") as book:
        pd.DataFrame(["Notes"]).to_excel(book, sheet_name="About", index=False, header=False)
        CLEAN.to_excel(book, sheet_name="Data", startrow=2)
    pd.testing.assert_frame_equal(sc.read_cases(tmp_path / "cases.xlsx"), CLEAN)


def test_daily_counts_and_their_blanks(tmp_path):
    changes = Changes()
    cases = read(tmp_path, "date,region,new_cases\n2020-03-01,A,5\n2020-03-02,A,\n2020-03-03,A,2\n", changes=changes)
    np.testing.assert_array_equal(cases["A"], [5, np.nan, 7])
    assert "later totals do not include" in changes.table()["reason"].item()
    assert read(tmp_path, "date,n\n2020-03-01,5\n2020-03-02,6\n", counts="daily")["n"].tolist() == [5, 11]


def test_jhu_provinces_are_summed(tmp_path):
    text = (
        "Province/State,Country/Region,Lat,Long,3/1/20,3/2/20\nN,Simland,1,1,1,2\nS,Simland,1,1,10,20\n,Other,0,0,3,4\n"
    )
    cases = read(tmp_path, text)
    assert cases["Simland"].tolist() == [11, 22] and cases.index[1] == pd.Timestamp("2020-03-02")


def test_duplicates_and_renames_are_logged(tmp_path):
    changes = Changes()
    with pytest.warns(sc.DataWarning, match="line 3: New has more than one count"):
        cases = read(
            tmp_path,
            "date,region,cases\n2020-03-01,Old,1\n2020-03-02,New,2\n2020-03-02,New,3\n",
            rename={"Old": "New"},
            changes=changes,
        )
    assert cases["New"].tolist() == [1, 3] and changes.table()["action"].tolist() == ["renamed", "duplicate"]


AMBIGUOUS = [
    (
        long("%d/%m/%Y", cases=CLEAN[:9]).to_csv(index=False),
        "line 2, column 'date'.*`date_order`",
        {"date_order": "day_first"},
        CLEAN[:9],
    ),
    (
        long(header=("date", "region", "a")).assign(b=1).to_csv(index=False),
        r"holds the count \(a; b\).*`value`",
        {"value": "A"},
        CLEAN,
    ),
    (
        long(header=("date", "x", "cases")).assign(y=["p", "q"] * 32).to_csv(index=False),
        "`region`",
        {"region": "x"},
        CLEAN,
    ),
    (
        pd.concat([long(), long(number=lambda value: "0")]).to_csv(index=False),
        "`duplicates`",
        {"duplicates": "sum"},
        CLEAN,
    ),
    ("date;A\n2020-03-01;1.088\n2020-03-02;1.377\n", "line 2.*`decimal`", {"decimal": "comma"}, None),
    (
        "date,A\n" + "".join(f"2020-03-{day:02},{day % 2 + 5}\n" for day in range(1, 20)),
        "`counts`",
        {"counts": "daily"},
        None,
    ),
    (
        TEXT.replace("NA", "Москва").replace("ô", "o").encode("cp1251"),
        "line 4.*`encoding`",
        {"encoding": "cp1251"},
        None,
    ),
]


@pytest.mark.parametrize(("content", "message", "setting", "expected"), AMBIGUOUS, ids=lambda value: "")
def test_ambiguity_names_the_setting_that_settles_it(tmp_path, content, message, setting, expected):
    with pytest.raises(sc.InputError, match=rf"cases\.csv.*{message}"):
        read(tmp_path, content)
    cases = read(tmp_path, content, **setting)
    assert cases.iloc[-1].max() > 100
    if expected is not None:
        pd.testing.assert_frame_equal(cases, expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds nothing"),
        ("<html><body>503</body></html>", "web page"),
        ("date,region,cases\n", "no rows of data"),
        (TEXT.replace(",68\n", ",about 68\n"), "line 10, column 'cases': 'about 68' is not a number"),
        (TEXT.replace(",1088\n", ",1,088\n"), "line 34: '088' stands in a column without a name"),
        (TEXT + TEXT[18:] * 4 + "2020-04-01,NA,1,088\n", "line 322: too many cells"),
        (TEXT.replace("2020-03-03", "2020-02-31", 1), "line 10, column 'date'.*is not a date"),
        (TEXT.replace("2020-03-03", "1920-03-03", 1), "line 10.*days from the other dates"),
        (TEXT.replace("region,cases", "cases,cases"), "two columns are called"),
        (b"PK\x03\x04 cut short", "not a readable"),
    ],
    ids=lambda value: "",
)
def test_refusals_name_the_file_and_place(tmp_path, content, message):
    with pytest.raises(sc.InputError, match=rf"cases\.csv.*{message}"):
        read(tmp_path, content)


def test_limits(tmp_path, monkeypatch):
    assert case_file.MAX_REGIONS >= 5 * 3300 and case_file.MAX_CELLS >= 10 * 3300 * 1200
    monkeypatch.setattr(case_file, "MAX_REGIONS", 3)
    with pytest.raises(sc.InputError, match="4 regions"):
        read(tmp_path, TEXT)
    monkeypatch.setattr(containers, "MAX_BYTES", 100)
    with pytest.raises(sc.InputError, match="larger than the limit"):
        read(tmp_path, TEXT)


def test_covariate_file(tmp_path):
    (tmp_path / "x.csv").write_bytes(
        "Title\nLand;density;income;zone\nZürich;81,5;2.276;a\nNA;;31.846;b\n".encode("cp1252")
    )
    with pytest.warns(sc.DataWarning, match="text columns zone"):
        table = sc.read_covariates(tmp_path / "x.csv")
    assert list(table.index) == ["Zürich", "NA"]
    np.testing.assert_array_equal(table, [[81.5, 2276], [np.nan, 31846]])
