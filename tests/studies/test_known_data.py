"""What a fit on a given date may see."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves import tables
from spreadcurves.cases.counts import Counts, read_counts, write_counts
from spreadcurves.evaluation.truth import totals_that_followed
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.known_data import Reported, training_data
from spreadcurves.studies.data.prepare_cases import prepare
from spreadcurves.studies.fits.planning import make_plan
from spreadcurves.studies.study import Selection
from support import QUICK, ROOT, as_reported, simulated_cases, snakemake, steady, totals

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")


@pytest.mark.parametrize("model", ["M2", "dynamic", "baseline"])
@pytest.mark.parametrize("cleaning", ["standard", "authors"])
def test_later_data_cannot_change_a_forecast(model, cleaning):
    reported, study = simulated_cases(14), Selection(11, cleaning)
    date = reported.index[44]
    reported.iloc[44, 0] = reported.iloc[43, 0] - 50  # a fall on the very day, whose mending would like to see the next
    changed = reported.copy()
    changed.iloc[45:] = np.random.default_rng(0).integers(0, 10**6, (15, 14))
    one, two = (
        sc.fit(training_data(as_reported(data), study, date), model=model, **QUICK).forecast()
        for data in (reported, changed)
    )
    pd.testing.assert_frame_equal(one, two)


def test_the_papers_order_does_see_later_data():
    reported = totals([5, 5, 5, 5, -3, 9, 5])
    cleaned = [
        training_data(as_reported(reported), Selection(None, "authors"), reported.index[4], first).totals.iloc[-1, 0]
        for first in (False, True)
    ]
    assert cleaned == [25, 27]


def test_unknown_periods_survive_cleaning_and_the_tidy_file(tmp_path):
    new = steady("W-SAT")
    new.iloc[5] = new.iloc[9, 0] = np.nan
    new.iloc[12, 0] = -50
    study = load_config(ROOT, {"cases": "a.csv"}).studies["a"]
    cleaned = training_data(Reported(Counts.of(new, "new")), study.selection, new.index[-1])
    write_counts(cleaned, tmp_path / "cases.csv")
    again = read_counts(tmp_path / "cases.csv")
    np.testing.assert_array_equal(again.unknown, new.isna())
    np.testing.assert_array_equal(again.new().iloc[:, 1:], new.iloc[:, 1:])
    assert again.totals.iloc[-1, 0] == new["A"].sum() and not (again.new() < 0).any(axis=None)


def test_no_total_is_scored_after_an_unknown_period():
    new = steady("W-SAT")
    new.iloc[[3, 22], 0] = np.nan
    reported = Reported(Counts.of(new, "new"))
    assert totals_that_followed(reported.counts, reported, new.index[19]).count().tolist() == [2, 10, 10, 10]


def versioned(folder, tampered_after=None):
    """Write simulated weeks as first issued on Wednesdays, when the last is a tenth short."""
    new, copies = steady("W-SAT", periods=20), []
    for weeks in range(9, 21):
        known, as_of = new[:weeks].copy(), new.index[weeks - 1] + pd.Timedelta(days=4)
        known.iloc[-1] = (0.9 * known.iloc[-1]).round()
        if tampered_after and as_of > tampered_after:
            known += 1000
        copies.append(
            known.rename_axis(columns="location").stack().rename("new_cases").reset_index().assign(as_of=as_of)
        )
    pd.concat(copies).to_csv(folder / "v.csv", index=False)
    study = load_config(ROOT, {"cases": "v.csv", "models": ["dynamic"]}).studies["v"]
    return new, study, prepare(folder / "v.csv", study).reported


def test_a_backtest_sees_the_version_known_on_its_date(tmp_path):
    new, study, reported = versioned(tmp_path)
    date = new.index[15]
    seen = training_data(reported, study.selection, date).new()
    assert seen.index[-1] == date and seen.iloc[-1].isna().all()
    np.testing.assert_array_equal(seen.iloc[-3:-1], [new.iloc[13], (0.9 * new.iloc[14]).round()])
    np.testing.assert_array_equal(
        totals_that_followed(reported.counts, reported, date).iloc[6], seen.sum() + new.iloc[16]
    )

    plan, other = (make_plan({"": own}, {}, study) for own in (reported, versioned(tmp_path, date)[2]))
    assert min(task.date for task in plan.tasks.values()) > "2021-03-03"
    assert (
        {name for name, task in plan.tasks.items() if task.date <= f"{date:%F}"}
        == plan.tasks.keys() & other.tasks.keys()
        != set()
    )


@pytest.mark.slow
def test_check_says_how_the_file_is_read_and_fits_nothing(tmp_path):
    versioned(tmp_path)
    log = snakemake(tmp_path, "check", "--config", "cases=v.csv").log
    for words in (
        "regions in location; values in new_cases",
        "new counts, by week",
        "Version: 2021-05-19, of 12 in as_of",
        "696 kept",
        "in the week to 2021-05-15",
    ):
        assert words in log
    assert not (tmp_path / "results").exists()
    pd.concat([pd.read_csv(tmp_path / "v.csv").assign(target=name) for name in ("wk a", "wk b")]).to_csv(
        tmp_path / "w.csv"
    )
    assert "'where={target: wk a}'" in snakemake(tmp_path, "check", "--config", "cases=w.csv", fails=True).log
    assert "696 kept" in snakemake(tmp_path, "check", "--config", "cases=w.csv", "where={target: wk a}").log


@pytest.mark.slow
def test_a_folder_of_snapshots_with_gaps_runs_to_its_report(tmp_path):
    versioned(tmp_path)
    (tmp_path / "issued").mkdir()
    for as_of, rows in pd.read_csv(tmp_path / "v.csv").groupby("as_of"):
        rows.drop(columns="as_of").query("date != '2021-04-24' or location != 'A'").to_csv(
            tmp_path / f"issued/{as_of}.csv", index=False
        )
    settings = {
        "sampling": QUICK,
        "panels": 1,
        "simulated": True,
        "evaluation": {"dates": ["2021-04-10"]},
        "backtest": {"test_days": [14]},
    }
    log = snakemake(tmp_path, config={"cases": "issued"} | settings).log
    assert log.index("How issued was read") < log.index("rule fit_")
    assert "Unknown: 1 period, in A" in (tmp_path / "results/issued/report.html").read_text(encoding="utf-8")
    scores = tables.read(tmp_path / "results/issued/tables/scores.csv").query("model == 'baseline'")
    assert scores.groupby("region").size().tolist() == [1, 4, 4, 4]
    assert (scores["absolute_error"] < 120 * scores["horizon"] / 7).all()
