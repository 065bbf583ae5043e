"""New counts through models, scores and a study: unknown stays unknown, and versions keep their dates."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves import tables
from spreadcurves.cases.counts import Counts, read_counts, write_counts
from spreadcurves.cases.doubts import second_waves
from spreadcurves.models.registry import MODELS
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.studies.config import load_config
from spreadcurves.studies.known_data import Reported, totals_that_followed, training_data
from spreadcurves.studies.planning import make_plan
from spreadcurves.studies.prepare_cases import prepare
from support import QUICK, ROOT, simulated_cases, snakemake

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
TOTALS = simulated_cases(days=80)
NEW = TOTALS.diff().fillna(TOTALS)
COVARIATES = pd.DataFrame({"x": range(12)}, NEW.columns)


def steady(frequency, level=700, periods=30):
    dates = pd.date_range("2021-01-01", periods=periods, freq=frequency, name="date", unit="s")
    return pd.DataFrame(np.random.default_rng(0).poisson(level, (periods, 4)), dates, list("ABCD"), dtype=float)


@pytest.mark.parametrize("sampler", ["tuned", "paper"])
@pytest.mark.parametrize("model", ["M1", "M2"])
@pytest.mark.slow
def test_a_curve_bridges_unknown_periods(model, sampler):
    gappy = NEW.copy()
    gappy.iloc[28:38, 0] = np.nan
    gappy.iloc[slice(20) if sampler == "tuned" else slice(40, 45), 1] = np.nan  # the paper's sampler needs the start
    fit = sc.fit(gappy, model=model, counts="new", sampler=sampler, warmup=3000, draws=200, target_ess=0, chains=2)
    assert gappy.iloc[:, 0].sum() < 0.9 * TOTALS.iloc[-1, 0] and not second_waves(fit.counts)
    np.testing.assert_allclose(fit.posterior["theta1"].mean(["chain", "draw"])[:2], TOTALS.iloc[-1, :2], rtol=0.04)
    np.testing.assert_allclose(fit.point_forecast(1).iloc[0, :2], gappy.sum()[:2], rtol=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_takes_new_counts_and_stores_their_gaps(model, tmp_path):
    fit = sc.fit(NEW.drop(NEW.index[50]), COVARIATES, model, counts="new", **QUICK)
    assert fit.unknown.sum(axis=None) == 12
    sc.save(fit, tmp_path / "fit.nc")
    pd.testing.assert_frame_equal(sc.load(tmp_path / "fit.nc").forecast(7), fit.forecast(7))
    np.testing.assert_allclose(fit.point_forecast(1).iloc[0], fit.cases.iloc[-1], rtol=0.05)


@pytest.mark.parametrize("model", [name for name, model in MODELS.items() if not model.curve])
@pytest.mark.parametrize(("frequency", "days"), [("D", 1), ("W-SAT", 7), ("2W-SAT", 14), ("ME", 31)])
def test_gaps_do_not_lower_a_steady_forecast(model, frequency, days):
    new = steady(frequency, periods=60)
    new.iloc[[-4, -2], 0] = new.iloc[-2:, 1] = new.iloc[:20, 2] = np.nan
    for region, paths in sc.fit(new, model=model, counts="new", draws=250, target_ess=0).paths(days):
        assert (paths[:, 0] == new[region].sum()).all()
        highest = 1.25 if MODELS[model].waves else 1.12  # it allows for a further wave
        assert 0.88 < np.median(paths[:, -1] - paths[:, 0]) / 700 < highest


def test_rates_get_no_poisson_noise():
    def width(values, counts):
        _, paths = next(sc.fit(values, model="dynamic", counts=counts, **QUICK).paths(7))
        return np.std(paths[:, 7] - paths[:, 0]) / values.iloc[-1, 0]

    whole = 0 * steady("W-SAT") + 3
    assert width(whole, "new") > 0.5 and width(whole, "rates") < 0.1 and width(whole + 0.25, "new") < 0.1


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

    plan, other = make_plan(reported, {}, study), make_plan(versioned(tmp_path, date)[2], {}, study)
    assert min(task.date for task in plan.tasks.values()) > "2021-03-03"
    assert (
        {name for name, task in plan.tasks.items() if task.date <= f"{date:%F}"}
        == plan.tasks.keys() & other.tasks.keys()
        != set()
    )


@pytest.mark.parametrize("frequency", ["QE", "YE"])
def test_long_periods_get_a_forecast_and_an_outlook(frequency):
    fit = sc.fit(steady(frequency, periods=9), model="ensemble", counts="new", **QUICK)
    assert forecast_tables(fit).next.query("region == 'A'")["median"].between(500, 900).all()
    assert fit.outlook().query("quantity == 'total'")["value"].min() > 0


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
