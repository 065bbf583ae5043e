"""Readers of the corpus's respiratory surveillance. Each takes its source's files, and yields its panels."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .panels import Panel, by_period, nearest_saturdays, read_r, week_ends

_CANADA = {
    "influenza": ["flua", "flub"],
    "rsv": ["rsv"],
    "parainfluenza": ["hpiv1", "hpiv2", "hpiv3", "hpiv4", "hpivother"],
    "adenovirus": ["adv"],
    "metapneumovirus": ["hmpv"],
    "rhinovirus": ["evrv"],
    "coronavirus": ["hcov"],
}


def _iso_weeks(labels: pd.Series) -> pd.DatetimeIndex:
    """Read 2012-W40, 2012-40 or 201240."""
    text = labels.astype(str)
    return week_ends(text.str[:4], text.str[-2:], "iso")


def canada_laboratories(*seasons: Path) -> Iterator[Panel]:
    """Positive tests in six regions; the number of tests is the predictor."""
    rows = pd.concat(map(pd.read_csv, seasons)).query("geo_type == 'region'").sort_values("issue")
    dates = nearest_saturdays(rows["time_value"])
    for disease, viruses in _CANADA.items():
        positive = rows[[f"{virus}_positive_tests" for virus in viruses]].sum(axis=1, min_count=1)
        tests = rows[{"flua": "flu", "hpiv1": "hpiv"}.get(viruses[0], viruses[0]) + "_tests"]
        yield Panel(disease, disease, *(by_period(dates, rows["geo_value"], column) for column in (positive, tests)))


def brazil_sari(path: Path) -> Iterator[Panel]:
    """Severe acute respiratory illness, which in these years was mostly COVID-19."""
    rows = pd.read_csv(path, sep=";", decimal=",").query("escala == 'casos' and DS_UF_SIGLA != 'BR'")
    dates = week_ends(rows["Ano epidemiológico"], rows["Semana epidemiológica"])
    reported = rows["Casos semanais reportados até a última atualização"]
    yield Panel("sari", "covid", by_period(dates, rows["DS_UF_SIGLA"], reported))


def germany_consultations(consultations: Path, survey: Path) -> Iterator[Panel]:
    """Consultations for acute respiratory illness, and GrippeWeb's self-reported illness."""
    reported = pd.read_csv(survey, sep="\t").query("Altersgruppe == '00+'")
    by_illness = {
        illness: by_period(_iso_weeks(rows["Kalenderwoche"]), rows["Region"], rows["Inzidenz"], "rates")
        for illness, rows in reported.groupby("Erkrankung")
    }
    rows = pd.read_csv(consultations, sep="\t").query("Altersgruppe == '00+'")
    visits = by_period(
        _iso_weeks(rows["Kalenderwoche"]), rows["Bundesland"], rows["ARE_Konsultationsinzidenz"], "rates"
    )
    yield Panel("consultations", "influenza", visits, by_illness["ARE"].of_regions(["Bundesweit"]))
    yield Panel("survey_ili", "influenza", by_illness["ILI"], by_illness["ARE"])


def germany_districts(path: Path) -> Iterator[Panel]:
    """Influenza in 140 districts, by week from 2001."""
    table = pd.read_csv(path, sep=" ")
    rows = table.set_axis(pd.date_range("2001-01-07", periods=len(table), freq="7D")).stack()
    yield Panel(
        "influenza", "influenza", by_period(rows.index.get_level_values(0), rows.index.get_level_values(1), rows)
    )


def germany_influenza_triangle(path: Path) -> Iterator[Panel]:
    """Influenza by state, with the reports of the first four weeks."""
    rows = pd.read_csv(path).query("age_group == '00+' and location != 'DE'")
    early = rows[[f"value_{delay}w" for delay in range(-1, 5)]].sum(axis=1)
    yield Panel("influenza", "influenza", by_period(rows["date"], rows["location"], early))


def germany_admissions_triangle(path: Path) -> Iterator[Panel]:
    """Daily admissions with COVID-19. The series are age groups."""
    (rows,) = read_r(path).values()
    days = rows[rows["age_group"] != "00+"].groupby(["reference_date", "age_group"])["count"].sum().reset_index()
    dates = pd.to_datetime(days["reference_date"].astype(int), unit="D")
    yield Panel("admissions", "covid", by_period(dates, days["age_group"], days["count"]))


def hong_kong_influenza(path: Path) -> Iterator[Panel]:
    """Detections and admissions, with positivity and emergency visits as their predictors."""
    rows = pd.read_csv(path)
    dates = pd.to_datetime(rows["To"], dayfirst=True)
    for name, kind, predictor in (("AandB", "new", "ILI_AED"), ("Adm_All", "rates", "AandB_proportion")):
        values, signal = by_period(dates, "HK", rows[name], kind), by_period(dates, "HK", rows[predictor], "rates")
        yield Panel(name.lower(), "influenza", values, signal)


def italy_ili(path: Path) -> Iterator[Panel]:
    """Incidence by region, in winters only."""
    rows = pd.read_csv(path)
    yield Panel(
        "ili", "influenza", by_period(_iso_weeks(rows["year_week"]), rows["region"], rows["incidence"], "rates")
    )


def new_zealand_covid(cases: Path, wastewater: Path) -> Iterator[Panel]:
    """Cases by region, with wastewater as their predictor."""
    rows, samples = pd.read_csv(cases), pd.read_csv(wastewater)
    copies = by_period(samples["week_end_date"], samples["Region"], samples["copies_per_day_per_person"], "rates")
    yield Panel("cases", "covid", by_period(rows["week_end_date"], rows["Region"], 7 * rows["case_7d_avg"]), copies)


def us_laboratories(*files: Path) -> Iterator[Panel]:
    """Positive tests for influenza by state, and the share that were positive."""
    rows = pd.concat(pd.read_csv(path, skiprows=1, na_values="X") for path in files)
    dates, tests, percent = week_ends(rows["YEAR"], rows["WEEK"]), rows["TOTAL SPECIMENS"], rows["PERCENT POSITIVE"]
    positivity = by_period(dates, rows["REGION"], percent, "rates")
    yield Panel("positive", "influenza", by_period(dates, rows["REGION"], (tests * percent / 100).round()), positivity)
    yield Panel("positivity", "influenza", positivity, by_period(dates, rows["REGION"], tests))


def us_emergency_visits(influenza: Path, rsv: Path) -> Iterator[Panel]:
    """The share of emergency visits for influenza and for RSV, each the other's predictor."""
    tables = (
        pd.read_csv(influenza, dtype={"location": str}),
        pd.read_parquet(rsv).query("target == 'wk inc rsv prop ed visits'").sort_values("as_of"),
    )
    of_influenza, of_rsv = (
        by_period(rows["date"], rows["location"], 100 * rows[column], "rates")
        for rows, column in zip(tables, ("value", "observation"), strict=True)
    )
    yield Panel("influenza", "influenza", of_influenza, of_rsv)
    yield Panel("rsv", "rsv", of_rsv, of_influenza)


def flunet(*files: Path) -> Iterator[Panel]:
    """Positive tests for influenza by country, a panel for each of WHO's regions; the tests are the predictor."""
    rows = pd.concat(pd.read_csv(path, skiprows=3) for path in files).dropna(subset="Year")
    for region, own in rows.groupby("WHOREGION"):
        dates = week_ends(own["Year"], own["Week"], "iso")
        name = str(region).lower().replace("region of the ", "").split()[0]
        yield Panel(
            name, "influenza", *(by_period(dates, own["Country"], own[x]) for x in ("ALL_INF", "SPEC_PROCESSED_NB"))
        )


def france_sentinelles(*files: Path) -> Iterator[Panel]:
    """Estimated cases by region, a file for each illness."""
    for path in files:
        rows, name = pd.read_csv(path, sep=";"), path.stem.removeprefix("france_")
        disease = "influenza" if name == "ili" else name
        yield Panel(name, disease, by_period(_iso_weeks(rows["week"]), rows["geo_insee"], rows["inc"]))
