"""Predictors, from a study's settings to its fit and its notes. All data are SIMULATED."""

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from simulated_hub import NEW, PLACES, ROUNDS, optional, output, spelt, task, versions, write_hub
from spreadcurves.settings import HUB_LEVELS
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.prepare_cases import prepare
from support import ROOT, snakemake

_WANDERING = pd.DataFrame(np.random.default_rng(0).normal(0, 2.5, (122, 6))).ewm(alpha=0.1).mean()
ERRATIC = (2000 * np.exp(_WANDERING)).round().set_axis(pd.date_range("2019-01-05", periods=122, freq="7D"))
ERRATIC = ERRATIC.add_prefix("Sim ").rename_axis(index="date", columns="region")
KNOWN, EARLY = ERRATIC.iloc[:120], ERRATIC.shift(-2).iloc[:120]


def notes_with(predictor, data=KNOWN):
    return " ".join(sc.fit(data, model="ensemble", counts="new", predictors={"signal": predictor}).notes)


@pytest.mark.parametrize(
    "predictor",
    [
        EARLY.iloc[-50:],
        EARLY.mask(np.random.default_rng(0).random(EARLY.shape) < 0.1),
        EARLY.iloc[:, :3] / 7.5,
        EARLY.resample("D").bfill() / 7,
        ERRATIC,
    ],
    ids=["shorter", "gaps", "some regions", "daily", "newer"],
)
def test_a_leading_signal_is_found_in_any_shape(predictor):
    assert "The predictor signal is used" in notes_with(predictor)


def test_one_series_serves_all_regions():
    alike = pd.DataFrame({f"Sim {size}": size * KNOWN["Sim 0"] for size in (1, 2, 3)})
    assert "The predictor signal is used" in notes_with(EARLY[["Sim 0"]].set_axis(["Nation"], axis=1), alike)


def test_a_signal_that_cannot_be_tested_is_not_used():
    assert "shares no past date" in notes_with(EARLY.set_axis(EARLY.index - pd.Timedelta(weeks=300)))


@pytest.mark.parametrize(
    ("model", "arguments", "word"),
    [
        ("baseline", {"predictors": {"signal": EARLY}}, "predictors"),
        ("ensemble", {"covariates": pd.DataFrame({"x": np.arange(6.0)}, KNOWN.columns)}, "covariates"),
    ],
)
def test_a_model_says_what_it_ignores(model, arguments, word):
    with pytest.warns(sc.DataWarning, match=f"{model}.*{word}"):
        sc.fit(KNOWN, model=model, counts="new", **arguments)


def test_a_column_that_is_missing_is_named_with_its_predictor(tmp_path):
    path = tmp_path / "c.csv"
    KNOWN.stack().rename("new_cases").reset_index().to_csv(path, index=False)
    study = load_config(ROOT, {"cases": str(path), "predictors": ["visits"]}).studies["c"]
    with pytest.raises(sc.InputError, match=r"(?s)c\.csv.*the predictor visits"):
        prepare(path, study)


@pytest.mark.slow
def test_the_report_says_what_a_column_was_worth_and_the_maximum_holds(tmp_path):
    columns = {"new_cases": KNOWN.stack(), "<visits>": EARLY.stack()}
    pd.DataFrame(columns).astype(int).reset_index().to_csv(tmp_path / "c.csv", index=False)
    highest = float(KNOWN.max(axis=None))
    keys = {"cases": "c.csv", "value": "new_cases", "predictors": ["<visits>"], "maximum": highest}
    snakemake(tmp_path, config=keys | {"models": ["ensemble"], "backtest": {"test_days": []}})
    assert "The predictor &lt;visits&gt; is used" in (tmp_path / "results/c/report.html").read_text(encoding="utf-8")
    assert sc.load(tmp_path / "results/c/fits/ensemble.nc").samples().max() == highest


@pytest.mark.slow
def test_a_hubs_other_target_is_a_predictor_unless_none_is_asked_for(tmp_path):
    ids = {"reference_date": optional(ROUNDS), "location": optional(PLACES), "horizon": optional([0, 1, 2, 3])}
    ids["target_end_date"] = optional(spelt(NEW.index[125:]))
    series = {"wk inc sim hosp": NEW, "wk inc sim visits": 3 * NEW}
    rows = pd.concat(
        new.stack().rename("observation").reset_index().assign(target=name) for name, new in series.items()
    )
    tasks = [task(ids, {"quantile": output(HUB_LEVELS)}, name) for name in series]
    write_hub(tmp_path / "hub", tasks, "reference_date", versions(rows, 134, 4))
    keys = {"hub": "hub", "target": "wk inc sim hosp", "round": ROUNDS[2]}
    assert "The predictor wk inc sim visits is" in snakemake_output(tmp_path, keys)
    assert "predictor" not in snakemake_output(tmp_path, keys | {"predictors": []})


def snakemake_output(folder, keys):
    snakemake(folder, config=keys)
    newest = max((folder / "results/hub/rounds").glob("*.txt"), key=lambda path: path.stat().st_mtime)
    return newest.read_text(encoding="utf-8")
