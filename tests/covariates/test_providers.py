"""The providers of covariates, on a server on loopback and on saved replies."""

import hashlib
import json
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.covariates import assemble, live
from spreadcurves.covariates.indicators import read_indicators
from spreadcurves.covariates.providers.session import UnavailableError
from support import ROOT, SHARED, needs_shared, server, snakemake

INDICATORS = {row.name: row for row in read_indicators(ROOT / "resources/indicators.tsv", "april")}
BANK, WHO, NOAA = (INDICATORS[name] for name in ("Total_over_65", "Insuf_phy_act", "Tempe_avg"))
WHO_LIST = 200, b'{"value": [{"IndicatorCode": "OTHER"}]}'
SAMPLES = SHARED / "samples/services"


def query(path):
    return {name: values[0] for name, values in parse_qs(urlsplit(path).query).items()}


def who_page(*rows):
    fixed = {"SpatialDimType": "COUNTRY", "SpatialDim": "FRA", "Value": "", "Dim1Type": "SEX", "Dim1": "SEX_BTSX"}
    return 200, json.dumps({"value": [fixed | row | {"Id": k} for k, row in enumerate(rows)]}).encode()


def test_the_latest_year_is_no_projection(tmp_path):
    latest = read_indicators(ROOT / "resources/indicators.tsv", "journal", "latest")
    tobacco = next(row for row in latest if row.name == "Tobacco_smoke")
    rows = [
        {"SpatialDim": code, "TimeDim": year, "NumericValue": year + k, "Date": "2024-01-16T15:00:00+01:00"}
        for k, code in enumerate(["FRA", "PER"])
        for year in (2020, 2022, 2025, 2030)
    ]
    with server(lambda path: who_page(*rows)) as (address, _):
        live.retrieve(tobacco, address, {}, False, tmp_path / "x.json")
        asked_for = live.fetch(tobacco._replace(first_year=2030, last_year=2030), address, {})
    built = assemble.from_indicators([tobacco], ["France", "Peru"], tmp_path, [], {tobacco.name: tmp_path / "x.json"})
    assert built.values[tobacco.name].tolist() == [2022, 2023] and built.provenance["years"].tolist() == ["2022"]
    assert len(asked_for["rows"]) == 2


def test_deaths_from_air_pollution_are_found_under_todays_causes():
    causes = {"GHECAUSE_GHE000000": 10, "GHECAUSE_GHE001140": 3}
    rows = [{"TimeDim": 2016, "NumericValue": n, "Dim2Type": "GHECAUSE", "Dim2": cause} for cause, n in causes.items()]
    with server(lambda path: who_page(*rows)) as (address, _):
        assert live.fetch(INDICATORS["Air_pollution_death"], address, {})["rows"] == [["FRA", 2016, 10]]


def test_the_world_bank_is_sent_the_filters():
    with server(lambda path: bank_page(1, 1, 1, [("FRA", 1.0)])) as (address, requests):
        live.fetch(BANK._replace(filters={"source": "57"}), address, {})
    assert query(requests[0])["source"] == "57"


def bank_page(page, pages, total, rows):
    rows = [{"countryiso3code": code, "date": "2018", "value": value} for code, value in rows]
    return 200, json.dumps([{"page": page, "pages": str(pages), "total": total}, rows or None]).encode()


def test_world_bank_paging_nulls_and_aggregates(tmp_path):
    pages = {"1": [("WLD", 9.0), ("NAM", 4.0), ("", 1.0)], "2": [("FRA", 20.0), ("PER", None), ("JPN", 27.0)]}
    with server(lambda path: bank_page(query(path)["page"], 2, 6, pages[query(path)["page"]])) as (address, _):
        live.retrieve(BANK, address, {}, False, tmp_path / "x.json")
    built = assemble.from_indicators(
        [BANK], ["Namibia", "France", "Peru", "Japan"], tmp_path, [], {BANK.name: tmp_path / "x.json"}
    )
    assert built.values[BANK.name].tolist() == [4, 20, 20, 27]
    assert built.filled.to_numpy().tolist() == [["Peru", BANK.name, 20]]
    for reply in json.loads((tmp_path / "x.json").read_text())["replies"]:
        assert reply["sha256"] == hashlib.sha256(reply["body"].encode()).hexdigest() and reply["retrieved"][:2] == "20"


@pytest.mark.parametrize(
    ("indicator", "reply", "message"),
    [
        (BANK, (200, b'[{"message":[{"id":"175","key":"x","value":"The indicator was deleted"}]}]'), "was deleted"),
        (BANK, bank_page(0, 0, 0, []), "no values"),
        (WHO, (404, b""), "no longer lists"),
        (WHO, (200, b'{"value": []}'), "no values"),
    ],
)
def test_a_retired_indicator_is_left_out_with_its_reason(tmp_path, indicator, reply, message):
    with server(lambda path: WHO_LIST if path.startswith("/Indicator") else reply) as (address, _):
        live.retrieve(indicator, address, {}, False, tmp_path / "x.json")
    stored = json.loads((tmp_path / "x.json").read_text())
    assert message in stored["problem"] and "rows" not in stored


@pytest.mark.parametrize("indicator", [BANK, WHO, NOAA], ids=lambda row: row.provider)
@pytest.mark.parametrize(
    "reply",
    [
        (200, b""),
        (200, b"<?xml?><error/>"),
        (200, b'[{"page": 1'),
        (200, b'{"error": "bad"}'),
        (400, b"{}"),
        (404, b""),  # from a mistyped address
        (500, b""),
    ],
)
def test_a_bad_reply_is_an_error_and_leaves_no_file(tmp_path, indicator, reply):
    with (
        server(lambda path: reply) as (address, _),
        pytest.raises(sc.InputError, match=f"Cannot get {indicator.name}.*services"),
    ):
        live.retrieve(indicator, address, {"USA": "1"}, False, tmp_path / "x.json")
    assert not list(tmp_path.iterdir())


def station_file(temperature):
    days = [
        f'"1","2020-{month:02}-{day:02}","  {9999.9 if day == 5 else temperature + 90 * (month == 1)}"'
        for month in (1, 2, 3)
        for day in range(1, 21)
    ]
    return 200, "\n".join(['"STATION","DATE","TEMP"', *days]).encode()


def test_noaa_means_february_and_march():
    with server(lambda path: station_file(41.0) if path == "/2020/007.csv" else (404, b"")) as (address, _):
        assert live.fetch(NOAA, address, {"USA": "007", "FRA": "008"})["rows"] == [["USA", 2020, 41.0]]


def year_of_days(column, value_on):
    def respond(path):
        days = [f'"{day:%Y-%m-%d}","{value_on(day)}"' for day in pd.date_range(f"{path[1:5]}-01-01", periods=365)]
        return 200, "\n".join([f'"DATE","{column}"', *days]).encode()

    return respond


@pytest.mark.parametrize(
    ("column", "missing"), [("PRCP", 99.99), *((name, 999.9) for name in ("WDSP", "VISIB", "GUST", "MXSPD", "SNDP"))]
)
def test_each_of_noaas_columns_has_its_own_missing_code(column, missing):
    with server(year_of_days(column, lambda day: missing if day.day == 5 else 0.1)) as (address, _):
        assert live.fetch(NOAA._replace(code=column), address, {"USA": "1"})["rows"][0][2] == pytest.approx(0.1)


def test_noaas_months_may_span_the_new_year():
    with server(year_of_days("TEMP", lambda day: 100 * (day.year - 2019) + day.month)) as (address, _):
        rows = live.fetch(NOAA._replace(filters={"MONTHS": "12-1"}), address, {"USA": "1"})["rows"]
    assert rows == [["USA", 2020, (12 + 101) / 2]]


@pytest.mark.slow
def test_a_live_set_in_the_workflow(tmp_path):
    rows = [
        "name\tprovider\tcode\tyears\tfilters",
        "Old\tworldbank\tA\t2018\t",
        "Same\tworldbank\tB\t2018\t",
        "Gone\twho\tC\t2018\t",
        "Warm\tnoaa\tTEMP\t2020\tMONTHS=2-3",
    ]
    (tmp_path / "table.tsv").write_text("\n".join(rows))
    (tmp_path / "c.csv").write_text(
        "date,France,Peru,Japan\n" + "".join(f"2020-03-{day:02},{day},{day * 5},{day * 9}\n" for day in range(1, 9))
    )

    def respond(path):
        if "indicator" in path:
            return bank_page(
                1, 1, 3, [(code, value if "/A?" in path else 1) for value, code in enumerate(["FRA", "PER", "JPN"])]
            )
        if path.startswith("/Indicator"):
            return WHO_LIST
        return station_file(float(path[6:8])) if path.endswith(".csv") else (404, b"")

    with server(respond) as (address, _):
        config = {
            "offline": False,
            "services": dict.fromkeys(["worldbank", "who", "noaa"], address),
            "indicator_table": "table.tsv",
            "cases": "c.csv",
            "covariates": "live",
        }
        run = snakemake(tmp_path, "results/c/data/design_live.csv", config=config)
    assert (
        tmp_path / "results/c/data/covariates_live.csv"
    ).read_text() == "region,Old,Warm\nFrance,0,7\nJapan,2,47\nPeru,1,84\n"
    assert (
        "constant: Same" in run.log
        and "no longer lists C" in (tmp_path / "results/c/data/provenance_live.csv").read_text()
    )


@needs_shared
@pytest.mark.parametrize("paged", [True, False])
def test_the_real_who_reply(paged):
    whole = json.loads((SAMPLES / "who/NCD_PAA.json").read_bytes())

    def respond(path):
        skip = int(query(path)["$skip"])
        return 200, json.dumps(
            {"@odata.count": len(whole["value"]), "value": whole["value"][skip : skip + 1000]} if paged else whole
        ).encode()

    with server(respond) as (address, requests):
        rows = live.fetch(WHO, address, {})["rows"]
    assert len(requests) == (5 if paged else 1)
    expected = {
        row["SpatialDim"]: row["NumericValue"]
        for row in whole["value"]
        if (row["SpatialDimType"], row["Dim1"], row["TimeDim"]) == ("COUNTRY", "SEX_BTSX", 2016)
    }
    assert len(rows) == len(expected) > 20 and {code: value for code, _, value in rows} == expected


@needs_shared
def test_the_real_world_bank_reply():
    with server(lambda path: (200, (SAMPLES / "worldbank/SP.DYN.LE00.IN_sample.json").read_bytes())) as (address, _):
        assert ["ARG", 2022, 75.806] in live.fetch(BANK._replace(first_year=2022, last_year=2022), address, {})["rows"]


@needs_shared
@pytest.mark.parametrize(
    ("indicator", "sample", "message"),
    [
        (WHO, "who/cloudfront504.html", "HTML"),
        (WHO, "who/http503.html", "HTML"),
        (WHO, "who/zero_bytes.csv", "empty"),
        (BANK, "worldbank/SP.POP.65UP.TO.ZS_page1of2.json", "asked for page 2 and got page 1"),
        (NOAA, "noaa/gsom_USW00094728.csv", "not laid out"),
        (NOAA, "noaa/ghcnd_CHM00054511.csv", "not laid out"),
    ],
)
def test_real_bad_replies(tmp_path, indicator, sample, message):
    with (
        server(lambda path: (200, (SAMPLES / sample).read_bytes())) as (address, _),
        pytest.raises(sc.InputError, match=message),
    ):
        live.retrieve(indicator, address, {"USA": "1"}, False, tmp_path / "x.json")
    assert not list(tmp_path.iterdir())


@needs_shared
def test_the_real_empty_reply():
    with (
        server(lambda path: (200, (SAMPLES / "who/NCD_GLUC_01_empty.json").read_bytes())) as (address, _),
        pytest.raises(UnavailableError, match="no values"),
    ):
        live.fetch(WHO, address, {})
