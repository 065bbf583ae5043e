"""The files that CHAP gives a model and expects of it. tests/chap.sh runs CHAP itself."""

import runpy
import shlex
import shutil
import subprocess
import sys

import epiweeks
import numpy as np
import pandas as pd
import pytest
import yaml

from support import ROOT

FOLDER = ROOT / "integrations/chap"


def run(folder, entry, **files):
    command = yaml.safe_load((FOLDER / "MLproject").read_bytes())["entry_points"][entry]
    assert command["parameters"].keys() == files.keys()
    _, *arguments = shlex.split(command["command"].format(**files))
    return subprocess.run([sys.executable, *arguments], cwd=folder, text=True, capture_output=True)


@pytest.mark.parametrize("period", ["month", "week"])
def test_it_answers_each_future_row_with_samples(period, tmp_path):
    folder, rng = shutil.copytree(FOLDER, tmp_path / "copy"), np.random.default_rng(0)
    labels = [f"{date:%Y-%m}" for date in pd.date_range("2015-01-01", periods=63, freq="MS")]
    if period == "week":
        labels = [f"{date:%G-W%V}" for date in pd.date_range("2019-11-04", periods=63, freq="7D")]  # with a week 53
    table = pd.MultiIndex.from_product([labels, ["NA", "007", "silent"]], names=["time_period", "location"]).to_frame(
        False
    )
    level = table["location"].map({"NA": 50, "007": 500, "silent": np.nan})
    table = table.assign(rainfall=rng.random(len(table)), disease_cases=rng.poisson(level.fillna(0)) + 0 * level)
    table = table.assign(population=1000.5 * level.fillna(100), parent="-")
    table.loc[30, "disease_cases"] = np.nan
    table[:-9].to_csv(folder / "past.csv")
    future = table[-9:].drop(columns="disease_cases").sort_values("location")
    future.to_csv(folder / "future.csv")

    assert run(folder, "train", train_data="past.csv", model="model").returncode == 0 and (folder / "model").exists()
    done = run(folder, "predict", model="model", historic_data="past.csv", future_data="future.csv", out_file="out.csv")
    assert done.returncode == 0 and "The predictor rainfall is" in done.stderr, done.stderr
    out = pd.read_csv(folder / "out.csv", dtype={"location": str}, keep_default_na=False)
    assert list(out) == ["time_period", "location", *(f"sample_{number}" for number in range(500))]
    assert out.iloc[:, :2].to_numpy().tolist() == future.iloc[:, :2].to_numpy().tolist()
    assert np.isfinite(out.iloc[:, 2:]).all(axis=None)
    np.testing.assert_allclose(out.iloc[:, 2:].median(axis=1), np.repeat([500, 50, 100], 3), rtol=0.25)


def test_a_bad_period_is_named(tmp_path):
    (tmp_path / "bad.csv").write_text("time_period,location,disease_cases\n2020Q1,A,3\n")
    done = run(FOLDER, "train", train_data=tmp_path / "bad.csv", model=tmp_path / "model")
    assert done.returncode == 1 and "bad.csv: '2020Q1' is no month" in done.stderr and "Traceback" not in done.stderr


def test_weeks_end_as_the_iso_and_the_mmwr_calendars_say():
    last_day = runpy.run_path(str(FOLDER / "model.py"))["last_day"]
    for year in range(2014, 2027):
        for system, spellings in (("iso", ("-W", "W")), ("cdc", ("-S", "SunW"))):
            for week in epiweeks.Year(year, system).iterweeks():
                assert {last_day(f"{year}{one}{week.week:02}").date() for one in spellings} == {week.enddate()}
