"""Training data, the networks' training and the prior of `wave`."""

import itertools
import runpy
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from spreadcurves import tables
from spreadcurves.cases.counts import Counts
from spreadcurves.models.inputs.steps import in_steps
from spreadcurves.models.learned.features import Features, Inputs
from spreadcurves.models.learned.logs import Logs
from spreadcurves.models.learned.network import MEDIAN, predict
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from spreadcurves.models.weights import load_weights
from spreadcurves.training import wave_prior
from spreadcurves.training.corpus.panels import Panel
from spreadcurves.training.epidemics import read_sources
from spreadcurves.training.examples import make_examples, save_examples
from spreadcurves.training.simulator import simulate
from spreadcurves.training.sources import read_panels, views_of
from support import MIRROR, ROOT, needs_shared, simulated_seasons, steps_of

SEASONS = simulated_seasons()
SOURCES = read_sources(ROOT / "resources")


def views(new):
    return views_of(Panel("simulated", "simulated", Counts.of(new, "new")))


@pytest.mark.parametrize(("kind", "unit"), [("new", 1), ("rates", 37)])
def test_a_dates_features_do_not_depend_on_what_follows(kind, unit):
    gappy = SEASONS.mask(np.random.default_rng(1).random(SEASONS.shape) < 0.1) / unit
    steps, predictor = in_steps(Counts.of(gappy, kind)), simulated_seasons(seed=3).to_numpy()

    def inputs(row, later_factor):
        factors = np.where(np.arange(len(predictor)) > row, later_factor, 1)[:, None]
        logs = Logs(steps._replace(values=steps.values * factors))
        features = Features(logs, np.array([row])).with_predictor(predictor * factors)
        return features.inputs(np.zeros(8, int), np.arange(8), np.arange(1, 53)[None])

    for row, later_factor in itertools.product([3, 51, 52, 60, 125], [50, np.nan]):
        for first, second in zip(inputs(row, 1), inputs(row, later_factor), strict=True):
            np.testing.assert_allclose(first, second, atol=1e-5)


def test_training_ends_in_june_2023_and_takes_no_jhu_data_after_january_2021():
    later = SEASONS.set_axis(pd.date_range("2022-01-01", periods=len(SEASONS), freq="7D"))
    assert [view.steps.last_date for view in views(later)] == [pd.Timestamp("2023-06-24")]
    ends = [str(source.epidemic.reading.end) for source in SOURCES.values() if "jhu/" in "".join(source.files[:1])]
    assert ends and max(ends) <= "2021-01-31"


@needs_shared
def test_only_files_that_the_corpus_marks_for_training_are_trained_on():
    listed = pd.read_csv(MIRROR / "corpus/CONTENTS.tsv", sep="\t")
    for_tests = {f"corpus/{file}" for file in listed.query("use == 'test'")["file"]}
    trained = {file for source in SOURCES.values() if source.trained for file in source.files}
    scored = {file for source in SOURCES.values() if not source.trained for file in source.files}
    assert for_tests & scored and not for_tests & trained


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("name", ["canada_laboratories", "thailand_dengue", "germany_covid"])
def test_a_source_gives_panels_to_learn_from(name):
    panels = read_panels(SOURCES[name], MIRROR)
    steps = [view.steps for panel in panels for view in views_of(panel)]
    assert steps and all(one.last_date <= pd.Timestamp("2023-06-30") and np.nanmin(one.values) >= 0 for one in steps)


def test_simulated_first_waves_start_small_and_some_predictors_lead():
    panels = simulate(30, True, np.random.default_rng(0))
    totals = [panel.counts.values.sum(axis=1) for panel in panels]
    assert np.median([total.iloc[:7].mean() / total.max() for total in totals]) < 0.05
    leads = [
        (total.rolling(7).sum().idxmax() - panel.predictor.values.sum(axis=1).rolling(7).sum().idxmax()).days
        for total, panel in zip(totals, panels, strict=True)
    ]
    assert min(leads) < -4 and sum(5 <= lead <= 25 for lead in leads) >= 4
    assert {panel.disease for panel in panels} == {"simulated"}


def test_the_shipped_weights_are_small_plain_numbers_from_the_listed_sources():
    assert SHIPPED_WEIGHTS.stat().st_size < 1e6
    with np.load(SHIPPED_WEIGHTS, allow_pickle=False) as stored:
        assert all(np.isfinite(stored[name]).all() for name in set(stored) - {"about"})
    trained_on = [name for name, source in SOURCES.items() if source.trained]
    assert load_weights().about == f"Learnt from data to 2023-06-30 of: {', '.join(trained_on)}."


@pytest.fixture(scope="module")
def past_waves():
    """What three simulated epidemics' waves were like. The second counts as one without seasons."""
    small, large = (wave_prior.describe_waves(steps_of(factor * simulated_seasons(4, 150)), 1) for factor in (1, 100))
    return [small, small.assign(seasonal=False), large]


def run_script(name, **job):
    """Run a rule's script as Snakemake would. A table stands for named inputs, outputs, parameters or wildcards."""
    named = {key: SimpleNamespace(**value) if isinstance(value, dict) else value for key, value in job.items()}
    script = ROOT / f"workflow/scripts/{name}.py"
    runpy.run_path(str(script), {"snakemake": SimpleNamespace(log=[f"{name}.log"], **named)}, "__main__")


@pytest.mark.slow
def test_the_scripts_of_learn_give_weights_that_have_learnt_simulated_seasons(past_waves, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "workflow/scripts")
    rng = np.random.default_rng(0)
    taught, unseen = (make_examples(views(simulated_seasons(seed=seed)), 3000, rng) for seed in (1, 2))
    for name, examples in {"taught": taught, "unseen": unseen}.items():
        save_examples(examples, np.full(len(examples.followed), b"simulated"), f"{name}.npz")
    for number, table in enumerate(past_waves):
        tables.write(table, f"waves_{number}.csv")

    run_script(
        "train_network",
        input={"examples": ["taught.npz"], "validation": ["unseen.npz"]},
        output={"network": "network.npz", "losses": "losses.csv"},
        params={"without": "", "updates": 400},
        wildcards={"seed": "0"},
    )
    losses = tables.read("losses.csv")[["training_loss", "validation_loss"]]
    assert (losses.iloc[-1] < losses.iloc[0]).all()
    with pytest.raises(sc.InputError, match="no prior for waves"):
        sc.fit(SEASONS, model="wave", counts="new", weights="network.npz")
    run_script(
        "gather_weights",
        input={"networks": ["network.npz"], "waves": sorted(tmp_path.glob("waves_*.csv"))},
        output=["w.npz"],
        params={"without": "", "sources": ["simulated"]},
    )

    inputs = Inputs(unseen.context.astype(np.float32), unseen.by_horizon.astype(np.float32))
    quantiles = predict(load_weights(tmp_path / "w.npz").networks, inputs).quantiles[:, 3]
    followed = unseen.followed[:, 3].astype(float)
    known = ~np.isnan(followed)
    assert np.abs(quantiles[:, MEDIAN] - followed)[known].mean() < 0.7 * np.abs(followed[known]).mean()
    assert 0.7 < ((quantiles[:, 1] < followed) & (followed < quantiles[:, -2]))[known].mean() < 0.995

    errors = [
        np.abs(np.log1p(fit.samples(26).median("draw").to_numpy()) - np.log1p(SEASONS.iloc[126:152])).mean(axis=None)
        for fit in (
            sc.fit(SEASONS.iloc[:126], model=model, counts="new", weights=tmp_path / "w.npz")
            for model in ("learned", "baseline")
        )
    ]
    assert errors[0] < 0.6 * errors[1]


@pytest.mark.slow
def test_the_prior_follows_the_epidemics_that_it_is_learnt_from(past_waves):
    priors = wave_prior.pool(past_waves)
    assert priors[0, 0, 0] == pytest.approx(np.log(403 * 12.5), abs=1)  # the simulated seasons' usual size
    assert priors[1, 0, 0] - priors[0, 0, 0] == pytest.approx(np.log(100) / 2, abs=0.3)
