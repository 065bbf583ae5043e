"""The sentences with which a report on a user's data opens, and where its warnings go."""

import json

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves.cases.cleaning.changes import Changes
from spreadcurves.cases.counts import long_table
from spreadcurves.cases.regions import select
from spreadcurves.models.forecasts.outlook import choose_window
from spreadcurves.page.answers import answers, direction
from spreadcurves.page.attention import attention, curve_warnings
from spreadcurves.page.region_map import read_map
from spreadcurves.page.study_results import Results
from spreadcurves.page.trust import doubts
from spreadcurves.page.wording import chance, with_interval
from spreadcurves.results.fit_records import record_of
from spreadcurves.results.outlooks import outlook_tables
from spreadcurves.studies.config.loading import load_config
from support import ROOT, coming, simulated_seasons


def results_of(new, more=None, **settings):
    fit = sc.fit(new, model="learned", counts="new", draws=100)
    made = coming(fit, **settings)._asdict() | {
        "outlook": outlook_tables(fit, choose_window(fit.counts, None, None), 0.9, [1000]).outlook,
        "notes": pd.DataFrame({"note": []}),
        "fits": record_of(fit),
    }
    tables = {name: table.assign(model="learned") for name, table in made.items()} | {
        "cases": long_table(fit.counts),
        "regions": select(fit.counts, list(new), "own.csv", Changes()),
        "population": pd.DataFrame(),
        "nowcast": fit.nowcast(),
        "cleaning": pd.DataFrame(columns=["region", "action", "reason"]),
    }
    study = load_config(ROOT, {"cases": "own.csv", "models": ["M2", "learned"]} | settings).studies["own"]
    return Results(study, tables | (more or {}))


@pytest.mark.parametrize(
    ("weeks", "rising", "passed"),
    [(176, "in 8 of the 8 regions", "under 5%"), (193, "in none of the 8 regions", "over 95%")],
)
def test_it_says_where_counts_rise_and_whether_the_peak_has_passed(weeks, rising, passed):
    new = simulated_seasons(weeks=weeks)
    said = answers(results_of(new.assign(US=new.sum(axis=1))), "")
    assert rising in said["Where it is rising"] and passed in said["The peak"]
    assert said["What comes next"].startswith("For US,") and "US" not in said["Where it is rising"]
    assert "Nothing here shows it" in said["How far to trust this"]
    assert "nan" not in " ".join(said.values())


def test_a_region_counts_as_rising_just_when_its_chance_reads_70_per_cent_or_more():
    for share in np.linspace(0.5, 0.9, 81):
        assert (direction(2, 1, share) == "rising") == (int(chance(share).rstrip("%")) >= 70)


def test_the_headlines_are_about_the_first_of_feature():
    said = answers(results_of(simulated_seasons(3, 126), feature=["Sim 02", "Sim 00"], thresholds=1), "")
    assert all("Sim 02" in said[heading] for heading in ("What comes next", "The peak"))
    assert "Sim 02 will pass 1 by 25 December 2021 is over 95%" in said["The threshold"]


def test_the_latest_month_is_as_reported_whatever_its_length():
    dates = pd.date_range("2020-01-31", "2023-02-28", freq="ME")
    new = pd.DataFrame({"cases": np.random.default_rng(0).poisson(500, len(dates))}, dates)
    said = answers(results_of(new), "")["What comes next"]
    assert f"month to 31 March 2023, after {new['cases'].iloc[-1]} in" in said and "For the series cases" in said


def test_a_good_record_does_not_hide_a_bad_month():
    new = simulated_seasons(3, 126)
    scores = new.tail(50).stack().rename("observed").reset_index().assign(model="learned", coverage_95=True)
    recent = scores["date"] > new.index[-5]
    scores["median"] = scores["observed"] * np.where(recent, 0.5, 1.0)
    scores.loc[recent & (scores["region"] == "Sim 01"), "coverage_95"] = False
    skill = pd.DataFrame({"by": ["all", "date"], "group": ["all", "2024"], "relative_wis": 0.7, "coverage_95": 0.97})
    results = results_of(new, {"scores_new": scores, "skill_new": skill})
    said = answers(results, "")["How far to trust this"]
    assert "held 97%" in said and "12 of 12 medians were too low, and the intervals held 67%" in said
    assert attention(results) == ["The forecast has lately run too low: 12 of the last 12 medians did."]
    assert list(doubts(results, "")) == ["Sim 01"]


def test_a_curves_troubles_are_left_to_the_section_on_single_waves():
    fits = pd.DataFrame({"model": ["M2", "dynamic"], "converged": False, "min_ess": 9.0, "max_rhat": 1.5})
    backtest = pd.DataFrame({"model": ["M2"], "replicates": 4, "converged": 1})
    results = results_of(simulated_seasons(weeks=130), {"fits": fits, "backtest_summary": backtest})
    assert [note.split()[0] for note in attention(results)] == ["dynamic"]
    assert [note.split()[0] for note in curve_warnings(results)][:2] == ["M2", "Some"]


def test_a_map_is_matched_by_any_property_and_kept_whole_across_the_date_line(tmp_path):
    def write(*rings):
        shapes = ({"type": "Polygon", "coordinates": [ring]} for ring in rings)
        features = [{"properties": {"n": k, "who": f"sim 0{k}"}, "geometry": one} for k, one in enumerate(shapes)]
        (tmp_path / "m.json").write_text(json.dumps({"features": features}))
        return str(tmp_path / "m.json")

    places = results_of(simulated_seasons(3, 30)).places
    drawn = read_map(write([[178, 0], [180, 0], [180, 2]], [[-180, 0], [-180, 2], [-178, 0]]), places)["features"]
    assert [one["id"] for one in drawn] == ["Sim 00", "Sim 01"]
    for x, y in (np.array(one["geometry"]["coordinates"][0][0]).T for one in drawn):
        assert np.abs(x).max() <= 2 and (x[:-1] * y[1:] - x[1:] * y[:-1]).sum() < 0  # clockwise
    with pytest.raises(sc.InputError, match="WGS 84"):
        read_map(write([[5e5, 0], [6e5, 0], [6e5, 1e5]]), places)
    with pytest.raises(sc.InputError, match="no polygon for any of the regions"):
        read_map(write(), places)
    with pytest.raises(sc.InputError, match="no GeoJSON"):
        read_map(__file__, places)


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
