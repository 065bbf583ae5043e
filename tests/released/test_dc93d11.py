"""What users stored with the release dc93d11 still opens, and its settings and outputs remain."""

import inspect
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

import spreadcurves as sc
from released import SECOND, assert_outputs_remain
from simulated_hub import ROUNDS, counts_hub
from spreadcurves.studies.fits.backtest_files import load_batch
from spreadcurves.studies.fits.plan import read_plan
from spreadcurves.studies.rounds.plan import read_rounds_plan
from support import simulated_seasons, snakemake

CONFIG = yaml.safe_load((SECOND / "config.yaml").read_bytes())
SUBMISSION = f"results/submitted/model-output/sim-pinned/{ROUNDS[2]}-sim-pinned.csv"
FORECASTS = pd.read_csv(SECOND / "forecasts.csv", parse_dates=["date"])
OUTLOOKS = pd.read_csv(SECOND / "outlooks.csv")


@pytest.mark.parametrize("path", sorted(SECOND.glob("fits/*.nc")), ids=lambda path: path.stem)
def test_a_stored_fit_opens_whole(path, tmp_path):
    sc.save(sc.load(path), tmp_path / "again.nc")
    for fit in (sc.load(path), sc.load(tmp_path / "again.nc")):
        with xr.open_datatree(path) as stored:
            xr.testing.assert_equal(fit.posterior, stored["posterior"].to_dataset())
            np.testing.assert_allclose(fit.cases, stored["observed_data"]["cumulative"], rtol=1e-10)
            if "unknown" in stored["observed_data"]:
                np.testing.assert_array_equal(fit.unknown, stored["observed_data"]["unknown"])
            for name, values in stored["state"].items():
                np.testing.assert_array_equal(fit.state[name], values)
        assert fit.model == path.stem.split("_")[0] and fit.settings["simulated"] and fit.checksums["weights"]


@pytest.mark.parametrize("name", FORECASTS["model"].unique())
def test_a_stored_fit_forecasts_as_it_did(name, tmp_path):
    sc.save(sc.load(SECOND / f"fits/{name}.nc"), tmp_path / "again.nc")
    for path in (SECOND / f"fits/{name}.nc", tmp_path / "again.nc"):
        fit, expected = sc.load(path), FORECASTS.query("model == @name")
        both = expected.merge(fit.forecast(14), on=["region", "date", "quantile"])
        assert len(both) == len(expected) > 0
        np.testing.assert_allclose(both["value_y"], both["value_x"], rtol=1e-6)  # the networks have single precision


@pytest.mark.parametrize("name", OUTLOOKS["model"].unique())
def test_a_stored_fit_keeps_its_outlook(name):
    expected = OUTLOOKS.query("model == @name")
    both = expected.merge(sc.load(SECOND / f"fits/{name}.nc").outlook(), on=["region", "quantity", "quantile"])
    assert len(both) == len(expected) > 0
    np.testing.assert_allclose(both["value_y"], both["value_x"], rtol=1e-3)


def test_stored_weights_make_the_same_of_the_same_data():
    stored = sc.load(SECOND / "fits/learned_monthly_counts.nc")
    new = stored.cases.diff().fillna(stored.cases)
    fit = sc.fit(new, model="learned", counts="new", weights=SECOND / "weights.npz", chains=2, draws=20)
    assert fit.checksums["weights"] == stored.checksums["weights"]
    for name, values in stored.state.items():
        np.testing.assert_allclose(fit.state[name], values, rtol=1e-3, atol=1e-4, err_msg=name)


def test_a_stored_backtest_file_opens_whole():
    batch = load_batch(SECOND / "backtest.npz")
    with np.load(SECOND / "backtest.npz") as stored:
        for name in set(stored) - {"format_version"}:
            np.testing.assert_array_equal(getattr(batch, name), stored[name])
    assert batch.quantiles.shape == batch.new.shape == (4, 28, 23)


@pytest.fixture(scope="module")
def rerun(run_once):
    """The stored config, run in a folder that holds the release's plans, as an upgrade finds it."""

    def run(folder):
        shutil.copytree(SECOND, folder, dirs_exist_ok=True)
        counts_hub(folder / "hub")
        for study, plan in (("pinned", "plan.json"), ("submitted", "rounds.json")):
            (folder / "results" / study).mkdir(parents=True)
            shutil.copy(SECOND / plan, folder / "results" / study)
        return snakemake(folder, "pinned", SUBMISSION, "results/replayed/figures/replay.png", config=CONFIG)

    return run_once("dc93d11", run)


def test_a_stored_config_gives_the_same_data_tasks_and_outputs(rerun):
    fit, stored = sc.load(rerun / "results/pinned/fits/learned.nc"), sc.load(SECOND / "fits/learned.nc")
    pd.testing.assert_frame_equal(fit.cases, stored.cases)
    pd.testing.assert_frame_equal(fit.unknown, stored.unknown)
    assert fit.checksums.keys() == stored.checksums.keys() == {"cases", "weights", "population", "history", "revisions"}
    np.testing.assert_allclose(fit.state["quantiles"], stored.state["quantiles"], atol=1e-4)

    now, then = read_plan(rerun / "results/pinned/plan.json"), read_plan(SECOND / "plan.json")
    assert list(now.tasks.values()) == list(then.tasks.values()) and now.horizons == then.horizons
    assert_outputs_remain(rerun, "pinned")
    assert_outputs_remain(rerun, "replay")


def test_a_stored_config_submits_the_same_tasks(rerun):
    """It names no weights, so its values are those of today's forecaster."""
    now, then = (
        pd.read_csv(path, dtype=str, na_filter=False) for path in (rerun / SUBMISSION, SECOND / "submission.csv")
    )
    pd.testing.assert_frame_equal(now.drop(columns="value"), then.drop(columns="value"))
    ours, theirs = now["value"].astype(float), then["value"].astype(float)
    quartiles = (now["output_type"] == "quantile") & now["output_type_id"].isin(["0.25", "0.5", "0.75"])
    assert np.median(np.abs(ours[quartiles] / theirs[quartiles] - 1)) < 0.08
    chances = now["output_type"] == "pmf"
    assert np.abs(ours[chances] - theirs[chances]).mean() < 0.08

    plans = read_rounds_plan(rerun / "results/submitted/rounds.json"), read_rounds_plan(SECOND / "rounds.json")
    assert replace(plans[0], digests={}, inputs={}, submitted=None) == replace(plans[1], digests={})


@pytest.mark.slow
def test_a_default_run_on_weekly_data_keeps_its_outputs(tmp_path):
    new = simulated_seasons(3, 80).stack().astype(int).rename("new_cases").reset_index()
    new.to_csv(tmp_path / "weekly.csv", index=False)
    snakemake(tmp_path, config={"cases": "weekly.csv"})
    assert_outputs_remain(tmp_path, "weekly")


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        (sc.fit, "cases covariates model curve chains seed", "counts population history revisions weights"),
        (sc.read_new_cases, "path", ""),
        (sc.read_revisions, "path", ""),
        (sc.to_arviz, "fit draws", ""),
        (sc.Fit.outlook, "self start end gamma levels", ""),
    ],
)
def test_arguments_keep_their_names_and_places(function, positional, keywords):
    names = list(inspect.signature(function).parameters)
    assert names[: len(positional.split())] == positional.split() and set(keywords.split()) <= set(names)
