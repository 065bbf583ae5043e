"""Readers of the corpus's notifiable diseases. Each takes its source's files, and yields its panels."""

import calendar
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ...cases.counts import Counts
from .panels import Panel, by_period, month_ends, nearest_saturdays, read_r, week_ends

# The diseases that several sources share, by a part of their names there.
_SHARED = {
    "influenza": "influenza|^ili$",
    "rsv": "syncytial",
    "covid": "covid",
    "hfmd": "hfmd|hand.*foot",
    "chickenpox": "chickenpox|varicella",
    "pertussis": "pertussis|whooping",
    "diphtheria": "diph",
    "diarrhoea": "diarrh|gastroenteritis$",
    "scarlet_fever": "scarlet|streptococcal",
}
_ONTARIO = ("WHOOPING COUGH", "SCARLET FEVER", "MEASLES", "MUMPS", "INFLUENZA", "RUBELLA", "CHICKENPOX")


def _panel(label: str, counts: Counts) -> Panel:
    name = re.sub(r"\W+", "_", label.lower()).strip("_")
    disease = next((disease for disease, words in _SHARED.items() if re.search(words, label.lower())), name)
    return Panel(name, disease, counts)


def japan_sentinel(path: Path) -> Iterator[Panel]:
    """Twenty diseases by prefecture. The file's counts run up within each year."""
    rows = pd.read_parquet(path).replace({"disease": {"Varicella": "Chickenpox"}}).sort_values("date")
    earlier = rows.groupby(["disease", "prefecture", "year"])[["count", "week"]].shift()
    after_last_week = (rows["count"] - earlier["count"]).where(rows["week"] == earlier["week"] + 1)
    rows["new"] = rows["count"].where(rows["week"] == 1, after_last_week)
    for label, own in rows.groupby("disease"):
        yield _panel(str(label), by_period(own["date"], own["prefecture"], own["new"]))


def china_national(path: Path) -> Iterator[Panel]:
    """Monthly national counts. Each disease is a panel of one series."""
    for label, rows in pd.read_csv(path).query("Diseases not in ['Total', 'Hepatitis']").groupby("Diseases"):
        if (rows["Cases"] >= 0).sum() > 12:
            yield _panel(str(label), by_period(rows["Date"], "China", rows["Cases"]))


def china_hfmd(path: Path) -> Iterator[Panel]:
    """Hand, foot and mouth disease by province and serotype."""
    rows = pd.read_csv(path)
    for serotype in ("EVA71", "CVA16", "OTHER"):
        counts = by_period(week_ends(rows["YEAR"], rows["WEEK"]), rows["PROV_ID"], rows[serotype].round())
        yield Panel(serotype.lower(), "hfmd", counts)


def vietnam_yearbooks(path: Path) -> Iterator[Panel]:
    """Monthly counts by province, a table for each disease. Dysentery repeats two of the others."""
    months = {name: number for number, name in enumerate(calendar.month_name)}
    for label, rows in read_r(path).items():
        if isinstance(rows, pd.DataFrame) and "incidence" in rows and label != "dysenteria":
            dates = month_ends(rows["year"], rows["month"].astype(str).map(months))
            yield _panel(str(label), by_period(dates, rows["province"], rows["incidence"]))


def us_tycho(path: Path) -> Iterator[Panel]:
    """Eight diseases by state or city, through the twentieth century."""
    with zipfile.ZipFile(path) as archive, archive.open("ProjectTycho_Level1_v1.0.0.csv") as stream:
        table = pd.read_csv(stream, na_values="\\N")
    for label, rows in table.groupby("disease"):
        dates = week_ends(rows["epi_week"] // 100, rows["epi_week"] % 100)
        yield _panel(str(label), by_period(dates, rows["state"] + " " + rows["loc"], rows["cases"]))


def us_cities_measles(path: Path) -> Iterator[Panel]:
    """Forty cities by fortnight. The file has 26 in each year, and here they follow each other evenly."""
    (rows,) = read_r(path).values()
    fortnights = (26 * (rows["year"] - rows["year"].min()) + rows["biweek"]).astype(int)
    dates = pd.Timestamp("1906-01-27") + pd.to_timedelta(14 * fortnights, unit="D")
    yield Panel("measles", "measles", by_period(dates, rows["loc"], rows["cases"]))


def england_measles_to_1994(path: Path) -> Iterator[Panel]:
    """Towns by week. The years to 1966 are another source's, so these are the years of vaccination."""
    (content,) = read_r(path).values()
    cases = np.asarray(content["measles"]).T
    dates = pd.date_range("1944-01-08", periods=len(cases), freq="7D", name="date", unit="s")
    towns = pd.DataFrame(cases, dates).rename(columns=str).loc["1967":]
    yield Panel("measles", "measles", Counts.of(towns[towns.sum().nlargest(100).index], "new"))


def copenhagen_pertussis(path: Path) -> Iterator[Panel]:
    """One city by week."""
    (rows,) = read_r(path).values()
    dates = nearest_saturdays(pd.to_datetime(rows[["year", "month", "day"]].astype(int)))
    yield Panel("pertussis", "pertussis", by_period(dates, "Copenhagen", rows["cases"]))


def philadelphia_scarlet_fever(path: Path) -> Iterator[Panel]:
    """One city by week."""
    (rows,) = read_r(path).values()
    yield _panel(
        "scarlet fever", by_period(week_ends(rows["YEAR"], rows["WEEK"]), "Philadelphia", rows["PHILADELPHIA"])
    )


def london(pertussis: Path, deaths: Path) -> Iterator[Panel]:
    """Weekly cases of pertussis, and deaths from influenza and from pneumonia."""
    rows = pd.read_csv(pertussis, skiprows=5)
    dates = nearest_saturdays(pd.to_datetime(rows[["year", "month", "day"]], errors="coerce"))
    yield Panel("pertussis", "pertussis", by_period(dates, "London", rows["cases"]))
    rows = pd.read_csv(deaths, skiprows=5)
    parts = rows[["year.to", "month.to", "day.to"]].rename(columns=lambda name: name.removesuffix(".to"))
    dates = nearest_saturdays(pd.to_datetime(parts, errors="coerce"))
    for cause in ("influenza", "pneumonia"):
        yield Panel(f"{cause}_deaths", "influenza", by_period(dates, "London", rows[cause]))


def ontario_notifications(path: Path) -> Iterator[Panel]:
    """The seven commonest epidemic diseases of one province. The third row names them, and C marks their cases."""
    table = pd.read_excel(path, header=None)
    rows = table.iloc[4:]
    dates = nearest_saturdays(pd.to_datetime(rows[2], errors="coerce"))
    for column in table:
        if table.iloc[2, column] in _ONTARIO and str(table.iloc[3, column]).strip() == "C":
            yield _panel(table.iloc[2, column], by_period(dates, "Ontario", rows[column]))
