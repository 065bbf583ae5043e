"""The sentences with which a report on a user's data opens, and where its warnings go."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.models.forecasts.outlook import choose_window
from spreadcurves.page.answers import answers
from spreadcurves.page.findings import attention, curve_warnings
from spreadcurves.page.wording import with_interval
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.results.outlooks import outlook_tables
from spreadcurves.studies.config.loading import load_config
from support import ROOT, simulated_seasons

STUDY = load_config(ROOT, {"cases": "own.csv", "models": ["M2", "learned"]}).studies["own"]


def first_screen(new):
    fit = sc.fit(new, model="learned", counts="new", draws=100)
    made = {
        "next": forecast_tables(fit).next,
        "outlook": outlook_tables(fit, choose_window(fit.counts, None, None), 0.9, [1000]).outlook,
    }
    tables = {name: table.assign(model="learned") for name, table in made.items()}
    tables["regions"] = pd.DataFrame({"region": new.columns, "name": new.columns})
    return answers(tables, STUDY, fit.counts), tables


@pytest.mark.parametrize(
    ("weeks", "rising", "passed"),
    [(176, "in 8 of 8 regions", "under 5%"), (193, "In none of the 8 regions", "over 95%")],
)
def test_it_says_where_counts_rise_and_whether_the_peak_has_passed(weeks, rising, passed):
    said, _ = first_screen(simulated_seasons(weeks=weeks))
    assert rising in said["Where it is rising"] and passed in said["The peak"]
    assert "Nothing here shows it" in said["How far to trust this"]
    assert "nan" not in " ".join(said.values())


def test_the_latest_month_is_as_reported_whatever_its_length():
    dates = pd.date_range("2020-01-31", "2023-02-28", freq="ME")
    new = pd.DataFrame({"cases": np.random.default_rng(0).poisson(500, len(dates))}, dates)
    said, tables = first_screen(new)
    assert tables["next"]["latest"].iloc[0] == pytest.approx(new["cases"].iloc[-1])
    assert "For the series cases" in said["What comes next"] and "month to 31 March 2023" in said["What comes next"]


def test_only_a_curve_that_has_not_converged_is_left_to_the_section_on_single_waves():
    cases = sc.fit(simulated_seasons(weeks=50), model="baseline", counts="new").counts
    tables = {
        "fits": pd.DataFrame({"model": ["M2", "dynamic"], "converged": False, "min_ess": 9.0, "max_rhat": 1.5}),
        "cleaning": pd.DataFrame(columns=["action", "reason"]),
    }
    notes, doubts = attention(tables, STUDY, cases), curve_warnings(tables, STUDY, cases)
    assert [note.split()[0] for note in notes if "converged" in note] == ["dynamic", "M2"]
    assert [doubt.split()[0] for doubt in doubts if "converged" in doubt] == ["M2"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((1_760_400, 1_754_000, 1_767_200), "about 1,760,000 (1,750,000 to 1,770,000)"),
        ((334.2, 91.3, 2871.0), "about 330 (91 to 2,900)"),
        ((414.0, 414.0, 414.0), "about 410"),
    ],
)
def test_an_interval_is_round_but_keeps_its_width(values, words):
    assert with_interval(*values) == words
