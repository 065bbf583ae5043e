"""Scores of outlooks and of rolling forecasts, on simulated epidemics."""

import datetime

import numpy as np
import pandas as pd
import pytest

from spreadcurves.cases.counts import Counts
from spreadcurves.evaluation import held_out
from spreadcurves.evaluation.outlook_scores import from_earlier_seasons, score_outlooks, summarise_outlooks
from spreadcurves.evaluation.outlook_sets import OutlookSet
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from spreadcurves.settings import Sampling
from spreadcurves.studies.data.known_data import Reported
from spreadcurves.training.corpus.panels import Panel
from support import simulated_seasons, window

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning", "ignore::spreadcurves.DataWarning")
SEASONS = simulated_seasons()


def test_the_rival_is_log_normal_around_what_remained_of_earlier_seasons():
    known = SEASONS.iloc[:126]
    _, summed = next(from_earlier_seasons(Counts.of(known, "new"), window("2021-07-01", "2022-06-30")))
    logs = np.log1p(summed.total - known.loc["2021-07-01":, "Sim 00"].sum())
    remained = [SEASONS.iloc[first : first + 30, 0].sum() for first in (126 - 52, 126 - 104)]
    assert logs.mean() == pytest.approx(np.log1p(remained).mean(), abs=0.08) and logs.std() == pytest.approx(
        0.8, abs=0.06
    )


def test_an_outlook_is_scored_from_its_dates_against_the_whole_window():
    spec = OutlookSet("seasons", [[datetime.date(2021, 7, 1), datetime.date(2022, 6, 30)]], [150, 330])
    reported = Reported(Counts.of(SEASONS, "new"))
    parts = [
        score_outlooks(reported, spec, model, None, Sampling(draws=100)).assign(set="s", model=model)
        for model in ("seasons", "learned")
    ]
    late = parts[1][parts[1]["reference_date"] == "2022-05-21"].set_index(["quantity", "region"]).sort_index()
    season = SEASONS.loc["2021-07-01":"2022-06-30"]
    assert (late.loc["total", "observed"] == season.sum()).all()
    assert (late.loc["peak_date", "observed"] == (season.idxmax() - pd.Timestamp("2022-05-21")).dt.days).all()
    assert not late.loc["peak_date", "absolute_error"].any()
    summary = summarise_outlooks(pd.concat(parts), {"s": "seasons"}).set_index(["model", "quantity"])
    assert summary.loc[("learned", "total"), "to_rival"] == pytest.approx(
        parts[1].query("quantity == 'total'")["log_wis"].mean()
        / parts[0].query("quantity == 'total'")["log_wis"].mean()
    )


def test_an_epidemic_is_scored_against_the_baseline_with_borrowing_withheld(monkeypatch):
    monkeypatch.setattr(held_out, "_FIRST_DATE", 120)
    monkeypatch.setattr(held_out, "_ALONE", 1)
    scores = held_out.score_panel(Panel("e", "d", Counts.of(SEASONS, "new")), 4, str(SHIPPED_WEIGHTS), {})
    first = scores.query("model == 'ensemble' and region == 'Sim 03'").iloc[:4]
    assert first["observed"].tolist() == SEASONS.iloc[121:125, 3].tolist()
    overall = (
        held_out.summarise_epidemics(scores.assign(epidemic="e", disease="d"))
        .query("disease == 'all'")
        .set_index("model")
    )
    assert overall["forecasts"].to_dict() == dict.fromkeys(overall.index, 128) | {"without other regions": 16}
    assert (
        overall.loc["ensemble", "wis_to_baseline"] < 0.6
        and overall.loc["without earlier seasons", "wis_to_ensemble"] > 1
    )


def test_a_first_wave_is_scored_only_where_the_count_has_just_doubled():
    days = np.arange(70)
    means = pd.DataFrame({"Sim doubling": 5 * 2 ** (days / 5), "Sim steady": 50.0}).set_axis(
        pd.date_range("2021-01-01", periods=70)
    )
    scores = held_out.score_first_wave(Panel("e", "d", Counts.of(means.round(), "new")), 4, None)
    assert set(scores["region"]) == {"Sim doubling"} and set(scores["model"]) == {"baseline", "ensemble"}
    first = scores.iloc[0]
    assert first["observed"] == means.round().loc[first["reference_date"] :, "Sim doubling"].iloc[1:8].sum()
