"""Which fits a change gives new names, and so reruns."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest

import spreadcurves as sc
from released import SECOND
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.fits import store
from spreadcurves.studies.fits.plan import write_plan
from spreadcurves.studies.fits.planning import make_plan
from spreadcurves.studies.fits.run_task import PlannedFit
from spreadcurves.studies.fits.store import cost
from spreadcurves.studies.source_files import ROUND_JOB, source_checksum
from support import ROOT, as_reported, python, simulated_cases, simulated_seasons

CASES = simulated_cases(10, 62)
DESIGN = pd.DataFrame({"x": range(10)}, CASES.columns, dtype=float)
MODELS = ["M1", "M2", "M3", "dynamic"]


def plan(cases=CASES, design=DESIGN, **settings):
    keys = {"cases": "s.csv", "covariates": "x.csv", "models": MODELS, "evaluation": {"dates": []}}
    keys |= {"backtest": {"test_days": [2, 4]}} | settings
    return make_plan({"": as_reported(cases)}, {"own": design}, load_config(ROOT, keys).studies["s"])


def new_fits(before, after):
    """Return the label and the days of data of each fit that only the later plan names."""
    new = (task for name, task in after.tasks.items() if name not in before.tasks)
    return {(task.label, CASES.index.get_loc(task.date) + 1) for task in new}


def each(models, *days):
    return {(model, day) for model in models for day in days}


def test_the_same_data_and_other_summaries_refit_nothing():
    assert plan(CASES.copy(), gamma=[0.5], epsilon=[5], levels=[7]) == plan()
    assert len(plan().tasks) == 3 * len(MODELS)


def test_many_covariates_raise_the_time_asked_for_m3_alone():
    few, many = plan(), plan(design=DESIGN.assign(**{f"x{k}": DESIGN["x"] + k for k in range(200)}))
    for label, slower in (("M2", False), ("M3", True)):
        before, after = (cost(one, one.fits[label], 1)["runtime"] for one in (few, many))
        assert (after > 2 * before) == slower


def test_two_more_days_refit_the_main_models_and_one_cut_off():
    assert new_fits(plan(CASES[:60]), plan()) == each(MODELS, 60, 62)


def test_a_revised_value_refits_only_the_cut_offs_that_contain_it():
    revised = CASES.copy()
    revised.iloc[58, 3] += 1
    assert new_fits(plan(), plan(revised)) == each(MODELS, 60, 62)


def test_new_covariates_leave_the_other_models_alone():
    assert new_fits(plan(), plan(design=DESIGN**2)) == each(["M3"], 58, 60, 62)


def test_more_replicates_keep_the_names():
    more = plan(replicates=5)
    assert not new_fits(plan(), more)
    assert {more.tasks[name].label: more.tasks[name].replicates for name in more.backtest} == dict(
        zip(MODELS, (5, 5, 5, 3), strict=True)
    )


def test_a_setting_refits_all_that_read_it():
    assert new_fits(plan(), plan(priors={"spread": "proper"})) == each(["M2", "M3"], 58, 60, 62)
    assert new_fits(plan(), plan(priors={"m1_size_factor": 50})) == each(["M1"], 58, 60, 62)
    assert new_fits(plan(), plan(sampling={"sampler": "paper"})) == each(["M1", "M2", "M3"], 58, 60, 62)


def test_by_default_a_single_curve_is_not_backtested_on_many_waves():
    def backtested(cases, **settings):
        made = make_plan({"": as_reported(cases)}, {}, load_config(ROOT, {"cases": "s.csv"} | settings).studies["s"])
        assert "M2" in made.fits
        return {made.tasks[name].model for name in made.backtest + made.evaluation}

    seasons = simulated_seasons(3).cumsum()
    assert backtested(seasons) == {"dynamic", "ensemble", "baseline", "seasonal_baseline"}
    assert "M2" in backtested(CASES) & backtested(seasons, models=["M2"]) & backtested(
        seasons, backtest={"test_days": [7]}
    )


def test_by_default_a_single_curve_is_not_lengthened_for_long_on_much_data_of_many_waves():
    def caps(cases, **settings):
        study = load_config(ROOT, {"cases": "s.csv", "evaluation": {"dates": []}} | settings).studies["s"]
        made = make_plan({"": as_reported(cases)}, {}, study)
        return [made.tasks[made.fits[model]].sampling.max_sweeps for model in ("M2", "dynamic")]

    much = simulated_seasons(250, 200).cumsum()
    assert caps(much) == [10_000, 64_000] and caps(much.iloc[:, :3]) == [64_000, 64_000]
    assert caps(much, sampling={"max_sweeps": 128_000}) == [128_000, 128_000]


def test_only_the_models_that_borrow_are_refitted_for_new_populations_or_history():
    study = load_config(
        ROOT, {"cases": "s.csv", "backtest": {"test_days": [2, 4]}, "evaluation": {"dates": []}}
    ).studies["s"]
    plain = as_reported(CASES)
    with_people = replace(plain, population=pd.Series(1e6, CASES.columns))
    assert new_fits(make_plan({"": plain}, {}, study), make_plan({"": with_people}, {}, study)) == each(
        ["ensemble"], 58, 60, 62
    )
    shorter, longer = (
        make_plan({"": replace(plain, history=as_reported(CASES[:days]))}, {}, study) for days in (60, 61)
    )
    assert new_fits(shorter, longer) == each(["ensemble"], 62)


def test_batches_reuse_what_is_on_disk(tmp_path):
    def names(replicates, per_job):
        return [path.split("replicates_")[-1][:-4] for path in store.batch_files(tmp_path, "M2/x", replicates, per_job)]

    assert names(7, 3) == ["1-3", "4-6", "7-7"]
    (tmp_path / "backtest/M2/x").mkdir(parents=True)
    for span in ("1-2", "5-5"):
        (tmp_path / f"backtest/M2/x/replicates_{span}.npz").touch()
    assert names(12, 10) == ["1-2", "3-4", "5-5", "6-10", "11-12"] and names(1, 10) == ["1-2"]


NAMES = """
import spreadcurves
from spreadcurves.studies.source_files import ROUND_JOB, source_checksum
from studies.test_plans import plan
print(*plan().tasks, "round/" + source_checksum("ensemble", ROUND_JOB))
"""


@pytest.mark.parametrize(
    ("modules", "refitted"),
    [
        (["plots/forests.py", "models/registry.py", "cases/layout/wide.py", "evaluation/replay.py"], []),
        (["sampler/growth/newton.py"], ["M1", "M2", "M3"]),
        (["studies/fits/run_task.py"], MODELS),
        (["hubs/output_types.py"], ["round"]),
        (["models/forecasts/outlook.py"], [*MODELS, "round"]),
        (["__init__.py"], [*MODELS, "round"]),
    ],
)
def test_a_change_to_the_code_renames_the_results_that_it_decides(tmp_path, modules, refitted):
    package = shutil.copytree(ROOT / "workflow/spreadcurves", tmp_path / "hubs/spreadcurves")  # any path will do
    for module in modules:
        with (package / module).open("a") as stream:
            stream.write("# edited\n")
    names = set(python(NAMES, package.parent).communicate()[0].split())
    unedited = {*plan().tasks, "round/" + source_checksum("ensemble", ROUND_JOB)}
    assert len(names) == len(unedited)
    assert {name.split("/")[0] for name in names - unedited} == set(refitted)


def test_a_job_refuses_to_store_a_fit_of_other_data_than_were_planned(tmp_path):
    weights = shutil.copy(SHIPPED_WEIGHTS, tmp_path / "w.npz")
    made = plan(models=["learned"], weights=str(weights), sampling={"draws": 20})
    write_plan(made, tmp_path / "plan.json")

    def run(cases):
        return PlannedFit(tmp_path / "plan.json", made.fits["learned"], {"": as_reported(cases)}).run()

    assert run(CASES).model == "learned"
    with pytest.raises(sc.InputError, match="changed during this run"):
        run(CASES + 1)
    shutil.copy(SECOND / "weights.npz", weights)
    with pytest.raises(sc.InputError, match="changed during this run"):
        run(CASES)
