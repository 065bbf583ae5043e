"""Whatever is dated or issued after a forecast's date, in any input, cannot change that forecast."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves.files import sha256
from spreadcurves.hubs.tasks import HubTask, Round, Target
from spreadcurves.models.fitting import fit
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data import prepare_cases
from spreadcurves.studies.data.data_files import read_reported, write_reported
from spreadcurves.studies.fits.plan import write_plan
from spreadcurves.studies.fits.planning import make_plan
from spreadcurves.studies.fits.run_task import PlannedFit
from spreadcurves.studies.rounds.run_round import data_of
from spreadcurves.studies.study import DATA_FILES
from support import ROOT, simulated_seasons

WEEKS, SHORT = 90, {"chains": 1, "draws": 20, "warmup": 50, "target_ess": 0}


def as_rows(values, versioned, rng):
    """Return a long table. Each version is issued four days after its last week, and revises the last three."""
    rows = values.stack().rename("value").reset_index()
    if not versioned:
        return rows
    copies = []
    for last in values.index[-20:]:
        copy = rows[rows["date"] <= last].assign(as_of=last + pd.Timedelta(days=4))
        unsettled = copy["date"] > last - pd.Timedelta(days=21)
        copies.append(copy.assign(value=copy["value"] - unsettled * rng.integers(0, 3, len(copy))))
    return pd.concat(copies, ignore_index=True)


def with_another_future(rows, date, rng):
    """Scale, negate, blank and drop what is dated or issued after the date, and add a region that begins then."""
    later = rows.get("as_of", rows["date"]) > date
    factors = rng.choice([0, 1, 7, -3, np.nan], len(rows), p=[0.1, 0.1, 0.7, 0.05, 0.05])
    changed = rows.assign(value=rows["value"].where(~later, rows["value"] * factors))
    newcomer = rows[later & (rows["region"] == rows["region"].iloc[0])].assign(region="Sim late")
    return pd.concat([changed[~later | (rng.random(len(rows)) < 0.9)], newcomer])


def forecast(folder, inputs, kind, date, use):
    """Read the files as a study does, and return the samples of its backtest or of its hub round on the date."""
    for name, rows in inputs.items():
        rows.to_csv(folder / f"{name}.csv", index=False)
    reading = {"counts": kind, "value": "value", "absent": "missing"}
    keys = reading | {"models": ["ensemble"], "sampling": SHORT, "backtest": {"test_days": [], "sampling": SHORT}}
    keys |= {"evaluation": {"dates": [f"{date:%F}"]}, "history": reading | {"cases": str(folder / "history.csv")}}
    keys |= {"predictors": {"early": reading | {"cases": str(folder / "early.csv")}}}
    study = load_config(ROOT, {"cases": "cases.csv"} | keys).studies["cases"]
    paths = [folder / f"tidy_{name}" for name in DATA_FILES]
    write_reported({"": prepare_cases.prepare(folder / "cases.csv", study).reported}, paths)
    reported = read_reported(paths)
    if use == "round":
        task = HubTask({}, {}, [Target("cases", {}, "", False, "week")])
        one = Round("", f"{date + pd.Timedelta(days=1):%F}", None, [task], None, None, [], [], {})
        counts, extras = data_of(one, "cases", 0, reported, study)
        return fit(counts, model="ensemble", **vars(extras), **SHORT).samples()
    plan = make_plan({"": reported}, {}, study)
    write_plan(plan, folder / "plan.json")
    return PlannedFit(folder / "plan.json", plan.evaluation[0], {"": reported}).run(1).samples()


@settings(max_examples=12)
@example(seed=0, kind="new", versioned=(True, True), use="round", weeks_before_the_end=4)
@example(seed=0, kind="new", versioned=(False, True), use="round", weeks_before_the_end=4)
@given(
    seed=st.integers(0, 1000),
    kind=st.sampled_from(["new", "rates", "cumulative"]),
    versioned=st.tuples(st.booleans(), st.booleans()),
    use=st.sampled_from(["backtest", "round"]),
    weeks_before_the_end=st.integers(3, 8),
)
@pytest.mark.slow
def test_the_future_cannot_change_a_forecast(tmp_path_factory, seed, kind, versioned, use, weeks_before_the_end):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("future")
    new = simulated_seasons(3, WEEKS, seed) * [9, 1, 1] + 5
    values = {"new": new, "rates": new / 7, "cumulative": new.cumsum()}[kind]
    older = values.rename(columns={"Sim 00": "Sim known by its size"})
    inputs = {"cases": as_rows(values.iloc[40:], versioned[0], rng), "history": as_rows(older, versioned[1], rng)}
    inputs["early"] = as_rows(values.shift(-2).dropna(), versioned[1], rng)
    date = new.index[-1 - weeks_before_the_end]
    changed = {name: with_another_future(rows, date, rng) for name, rows in inputs.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        first, second = (forecast(folder, files, kind, date, use) for files in (inputs, changed))
    assert first.identical(second)


def test_an_earlier_version_of_the_cases_gets_no_later_version_of_the_history(tmp_path):
    new, rng = simulated_seasons(3, WEEKS), np.random.default_rng(0)
    as_rows(new, True, rng).to_csv(tmp_path / "c.csv", index=False)
    as_of = f"{new.index[-5]:%F}"
    keys = {
        "cases": "c.csv",
        "counts": "new",
        "as_of": as_of,
        "history": {"cases": str(tmp_path / "c.csv"), "counts": "new"},
    }
    reported = prepare_cases.prepare(tmp_path / "c.csv", load_config(ROOT, keys).studies["c"]).reported
    pd.testing.assert_frame_equal(reported.history.counts.values, reported.counts.values, check_freq=False)


def test_the_checksum_is_that_of_the_bytes_that_were_read(tmp_path, monkeypatch):
    path, study = tmp_path / "c.csv", load_config(ROOT, {"cases": "c.csv", "counts": "new"}).studies["c"]
    as_rows(simulated_seasons(3, 20), False, None).to_csv(path, index=False)
    assert prepare_cases.prepare(path, study).source["sha256"].item() == sha256(path)
    read = prepare_cases.CaseFile

    def read_and_overwrite(*arguments):
        file = read(*arguments)
        path.write_text("date,region,value\n")
        return file

    monkeypatch.setattr(prepare_cases, "CaseFile", read_and_overwrite)
    with pytest.raises(sc.InputError, match=r"c\.csv changed while it was being read"):
        prepare_cases.prepare(path, study)
