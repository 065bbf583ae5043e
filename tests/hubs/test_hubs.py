"""Submissions to hubs, their check against tasks.json, and replays."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import spreadcurves as sc
from simulated_hub import (
    NEW,
    PLACES,
    ROUNDS,
    TARGET,
    counts_hub,
    data_by_target,
    optional,
    output,
    rates_hub,
    study_of,
    submit,
    task,
    write_hub,
)
from spreadcurves import tables
from spreadcurves.evaluation.scoring import weighted_interval_score
from spreadcurves.hubs.calendar import horizon_shift
from spreadcurves.hubs.folder import chosen_rounds, submission_name
from spreadcurves.hubs.submission_files import publish_submission
from spreadcurves.hubs.validation import as_text, problems
from spreadcurves.studies.data.known_data import known_extras
from spreadcurves.studies.data.prepare_cases import prepare
from spreadcurves.studies.rounds.plan import RoundsPlan, write_rounds
from spreadcurves.studies.rounds.planning import plan_rounds
from spreadcurves.studies.rounds.run_round import data_of
from support import snakemake

TRENDS = [
    {"from": "2020-01-01", "categories": ["large_decrease", "decrease", "stable", "increase", "large_increase"]}
    | {"per": 1e5, "least": 10, "stable": [1] * 4, "large": [6] * 4}
]


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    return counts_hub(tmp_path_factory.mktemp("hubs") / "sim")


@pytest.fixture(scope="module")
def submitted(hub):
    return submit(study_of(hub, target=TARGET, round=ROUNDS[0], trends=TRENDS))


def test_a_submission_answers_every_task_that_it_can_and_names_the_rest(submitted):
    one, (table, notes) = submitted
    assert problems(as_text(table), one) == []
    sizes = table.groupby(["target", "output_type"]).size() / 7
    assert sizes.to_dict() == {
        (TARGET, "quantile"): 5 * 23,
        (TARGET, "sample"): 5 * 30,
        ("wk sim hosp rate change", "pmf"): 4 * 5,
        ("peak inc sim hosp", "quantile"): 23,
        ("peak week inc sim hosp", "pmf"): 26,
    }
    assert "to 2021-11-27, as last changed on 2021-12-01. Horizon 0 is the week to 2021-12-04" in notes[0]
    assert "99" in notes[1] and "'wk inc sim deaths'" in notes[2] and len(notes) == 3

    medians = table.query("target == @TARGET and output_type == 'quantile' and output_type_id == 0.5")
    medians = medians.pivot(index="target_end_date", columns="location", values="value")[PLACES].astype(float)
    assert list(medians.index) == [f"{date:%Y-%m-%d}" for date in NEW.index[125:130]]
    assert (medians.iloc[0] == NEW.iloc[125]).all()  # horizon -1 is reported, and this hub never revises
    np.testing.assert_allclose(medians.iloc[1], NEW.iloc[126], rtol=0.55)
    assert all(isinstance(value, int) for value in table.query("output_type != 'pmf'")["value"])


def test_trends_and_peaks_agree_with_the_weekly_forecast(submitted):
    table = submitted[1].table.query("location == '01'")
    quantiles = table.query("target == @TARGET and output_type == 'quantile' and horizon == 1")
    below = np.interp(
        NEW.iloc[125, 0] + 60, quantiles["value"].astype(float), quantiles["output_type_id"].astype(float)
    )
    large = table.query("horizon == 1 and output_type_id == 'large_increase'")["value"].item()
    assert 0.05 < large < 0.95 and large == pytest.approx(1 - below, abs=0.04)
    peak = table.query("target == 'peak inc sim hosp' and output_type_id == 0.5")["value"].item()
    weeks = table.query("target == 'peak week inc sim hosp'").set_index("output_type_id")["value"]
    assert peak > quantiles["value"].iloc[11] and weeks[: f"{NEW.index[124]:%Y-%m-%d}"].sum() < 0.01 and weeks.min() > 0


def test_a_national_total_without_data_is_the_sum_of_the_paths(hub):
    _, (table, _) = submit(study_of(hub, target=TARGET, round=ROUNDS[0], regions=PLACES))
    samples = table.query("output_type == 'sample' and horizon == 2").groupby("location")["value"].agg(list)
    np.testing.assert_allclose(np.sum(list(samples[PLACES]), axis=0), samples["ALL"])


def set_cell(column, value, where="output_type == 'quantile'"):
    def change(table):
        table.loc[table.query(where).index[3], column] = value
        return table

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (set_cell("location", "XX"), "no task takes"),
        (set_cell("reference_date", ROUNDS[1]), "no task takes"),
        (set_cell("output_type_id", "0.11"), "not among"),
        (set_cell("value", "99999"), "values fall"),
        (set_cell("value", "-1"), "not a number from 0"),
        (set_cell("value", "0.5", "output_type == 'pmf'"), "add up"),
        (set_cell("value", "0.5", "output_type == 'sample'"), "whole number"),
        (set_cell("output_type_id", "100", "output_type == 'sample'"), "shared between"),
        (lambda table: table.drop(index=2), "lacks a required"),
        (lambda table: table.query("output_type != 'quantile'"), "required output type"),
        (lambda table: table.query("output_type != 'sample' or output_type_id.str.len() == 1"), "20 to 30 samples"),
        (lambda table: pd.concat([table, table.iloc[:1]], ignore_index=True), "repeat"),
        (lambda table: table.drop(columns="horizon"), "columns"),
    ],
)
def test_the_check_finds_each_fault(submitted, change, words):
    one, submission = submitted
    assert words in " ".join(problems(change(as_text(submission.table)), one))


def test_a_hub_with_other_conventions(tmp_path):
    study = study_of(rates_hub(tmp_path / "eu"), round="2021-12-07")
    with pytest.raises(sc.InputError, match="ends on 2021-12-04, set `horizon_shift: -10`; ends on 2021-12-11, set"):
        submit(study)
    one, submission = submit(replace(study, hub=replace(study.hub, horizon_shift=-10)))
    assert submission_name(study.hub, one).endswith("2021-12-07-spreadcurves-ensemble.parquet")
    publish_submission(as_text(submission.table), one, tmp_path / "r.parquet", "r.csv")
    table = pd.read_parquet(tmp_path / "r.parquet")
    assert len(table) == 2 * 2 * 2 * 4
    first = table.query("horizon == 1 and output_type == 'median' and location == '01'").set_index("age_group")
    assert set(map(str, first["target_end_date"])) == {"2021-12-04"} and first["output_type_id"].isna().all()
    np.testing.assert_allclose(first["value"][["young", "old"]], NEW.iloc[126, 0] / np.array([50, 500]), rtol=0.45)

    (tmp_path / "eu/weeks.csv").write_text("origin_date,horizon,target_end_date\n2021-12-07,1,2021-12-11\n")
    assert horizon_shift(study.hub, chosen_rounds(study.hub), "visits", NEW.index[-1]) == -3
    young = as_text(submission.table.query("age_group == 'young'"))
    with pytest.raises(sc.InputError, match="required age_group old"):
        publish_submission(young, one, tmp_path / "again.parquet", "r.csv")


def test_a_round_sees_only_its_version_and_keeps_its_digest_when_later_ones_come(hub, tmp_path):
    def planned(folder):
        study = study_of(folder, target=TARGET)
        data, one = data_by_target(study), chosen_rounds(study.hub)[ROUNDS[1]]
        return plan_rounds(data, study), data_of(one, TARGET, 0, data[TARGET], study)

    (now, (counts, extras)), (then, _) = planned(hub), planned(counts_hub(tmp_path / "sim", last=127))
    assert counts.totals.index[-1] == NEW.index[126] and extras.revisions["as_of"].max() < pd.Timestamp(ROUNDS[1])
    assert [now.digests[name] == then.digests[name] for name in ROUNDS] == [True, True, False, False]


@pytest.mark.parametrize(("other", "is_clear"), [("rsv", True), ("week", True), ("sim_icu", False)])
def test_a_table_with_a_column_for_each_target(other, is_clear, tmp_path):
    folder = counts_hub(tmp_path / "wide")
    table = NEW.stack().rename("sim").reset_index().assign(covid=7, **{other: 3})
    table.to_csv(folder / "target-data/time-series.csv", index=False)
    study = study_of(folder, target=TARGET)
    if is_clear:
        np.testing.assert_array_equal(prepare(study.cases, study).reported.counts.new()[PLACES], NEW)
    else:
        with pytest.raises(sc.InputError, match="Set `value`"):
            prepare(study.cases, study)


def test_a_folder_of_snapshots_gives_the_target_and_its_versions(tmp_path):
    folder = counts_hub(tmp_path / "sim")
    table = pd.read_csv(folder / "target-data/time-series.csv", dtype=str, keep_default_na=False)
    table = pd.concat([table, table.assign(target="wk inc sim deaths", observation="1")])
    (folder / "copies").mkdir()
    for date, rows in table.groupby("as_of"):
        rows.drop(columns="as_of").to_csv(folder / f"copies/{date}-values.csv", index=False)

    def digests(**settings):
        study = study_of(folder, target=TARGET, **settings)
        return plan_rounds(data_by_target(study), study).digests

    copies = str(folder / "copies")  # they alone hold a second target, which is a predictor by default
    assert digests(cases=copies, predictors=[]) == digests() != digests(cases=copies)


def test_tables_of_one_name_are_told_apart_by_their_folders(tmp_path):
    folder = counts_hub(tmp_path / "sim")
    (folder / "target-data/time-series.csv").unlink()
    for season in ("first", "second"):
        (folder / "target-data" / season).mkdir()
        (folder / "target-data" / season / "data.csv").touch()
    with pytest.raises(sc.InputError, match=r"first/data\.csv; second/data\.csv.*Set `cases`"):
        study_of(folder, target=TARGET)


@pytest.mark.parametrize(("units", "is_bounded"), [("percentage", True), ("cases per 100,000", False)])
def test_a_percentage_stays_within_100_though_the_hub_states_no_maximum(units, is_bounded, tmp_path):
    ids = {"reference_date": optional(ROUNDS), "location": optional(PLACES), "horizon": optional([0, 1, 2, 3])}
    values = (80 * NEW / NEW.iloc[:126].max()).clip(upper=95).iloc[:126]
    values.iloc[-3:] = np.array([[40.5], [60.5], [80.5]])
    tasks = [task(ids, {"quantile": output([0.025, 0.975])}, "positive", units)]
    write_hub(tmp_path / "lab", tasks, "reference_date", values.stack().rename("observation").reset_index())
    table = submit(study_of(tmp_path / "lab", round=ROUNDS[0]))[1].table
    assert table["value"].min() < 80 and (table["value"].max() <= 100) == is_bounded


@pytest.mark.slow
def test_prune_keeps_the_current_forecasts_and_the_rounds_outside_the_plan(tmp_path):
    old, new = "a" * 12, "b" * 12
    kept = [f"{ROUNDS[0]}-{new}.csv", f"{ROUNDS[0]}-{new}.txt", f"{ROUNDS[0]}-mine.csv", f"{ROUNDS[1]}-{old}.csv"]
    (tmp_path / "results/sim/rounds").mkdir(parents=True)
    for name in [*kept, f"{ROUNDS[0]}-{old}.csv", f"{ROUNDS[0]}-{old}.txt"]:
        (tmp_path / "results/sim/rounds" / name).write_text("x")
    write_rounds(RoundsPlan({TARGET: 0}, {ROUNDS[0]: new}, [], {}), tmp_path / "results/sim/rounds.json")
    snakemake(tmp_path, "prune")
    assert sorted(path.name for path in (tmp_path / "results/sim/rounds").iterdir()) == kept


def test_a_history_is_matched_by_the_hubs_other_names(hub, tmp_path):
    older = NEW.assign(Everywhere=NEW.sum(axis=1), Abroad=7.0).rename(columns=lambda code: f"Sim {code}")
    older.stack().rename("admissions").reset_index().assign(tests=9).to_csv(tmp_path / "older.csv", index=False)
    study = study_of(
        hub,
        target=TARGET,
        start="2021-11-01",
        history={"cases": str(tmp_path / "older.csv"), "value": "admissions", "counts": "new"},
    )
    prepared = prepare(study.cases, study)
    assert set(known_extras(prepared.reported, NEW.index[-1], None).history.regions) == {*PLACES, "ALL", "Sim Abroad"}
    assert "7 continue a region" in prepared.account[-1] and prepared.reported.population["ALL"] == 6e6
    with pytest.raises(sc.InputError, match="study's history"):
        prepare(
            study.cases,
            replace(study, history=replace(study.history, reading=replace(study.history.reading, value="x"))),
        )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"target": [TARGET, "wk inc sim deaths"]}, "no rows of 'wk inc sim deaths'"),
        ({"target": "wk inc sim hsop"}, "Did you mean 'wk inc sim hosp'"),
        ({"target": TARGET, "round": "2021-12-05"}, "no round 2021-12-05.*2021-12-04"),
        ({"target": TARGET, "model_id": "../x"}, "model_id"),
        ({"target": "wk inc sim deaths"}, "no rows of 'wk inc sim deaths'"),
    ],
)
def test_bad_settings_name_their_remedy(hub, settings, words):
    with pytest.raises(sc.InputError, match=words):
        study = study_of(hub, **settings)
        data_by_target(study)


@pytest.mark.slow
def test_a_round_is_submitted_then_replayed_without_being_forecast_again(tmp_path):
    hub = counts_hub(tmp_path / "sim")
    given = "--config", "hub=sim", f"target={TARGET}", "model_id=team-model"
    run = snakemake(tmp_path, *given, f"round={ROUNDS[0]}")
    assert "Not forecast: the target 'wk inc sim deaths'" in run.log
    path = tmp_path / f"results/sim/model-output/team-model/{ROUNDS[0]}-team-model.csv"
    metadata = tmp_path / "results/sim/model-metadata/team-model.yml"
    metadata.write_text("team_name: Sim\n")
    assert snakemake(tmp_path, "--forcerun", "write_metadata", *given, f"round={ROUNDS[0]}").outputs("write_metadata")
    assert metadata.read_text() == "team_name: Sim\n" and "This is not hubValidations" in run.log
    ours = pd.read_csv(path, dtype={"location": str}, keep_default_na=False).query(
        "target == @TARGET and output_type == 'quantile'"
    )
    for name, factor in (("hub-ensemble", 1), ("hub-baseline", 3)):
        (hub / "model-output" / name).mkdir(parents=True)
        ours.assign(value=ours["value"] * factor).to_csv(
            hub / f"model-output/{name}/{ROUNDS[0]}-{name}.csv", index=False
        )

    (tmp_path / "mine").mkdir()
    ours.assign(value=ours["value"] * 2).to_csv(tmp_path / f"mine/{ROUNDS[0]}-mine.csv", index=False)
    run = snakemake(tmp_path, "replay", *given, f"rounds={{last: {ROUNDS[1]}}}", "blend=mine")
    assert "team-model ranks 1 of 5" in run.log and "The blend is no better" in run.log
    assert [name.split("/")[-1][:10] for name in run.outputs("forecast_round")] == [ROUNDS[1]]
    skill = tables.read(tmp_path / "results/sim/tables/replay.csv").query("by == 'all'").set_index("model")
    assert skill.loc["team-model", "forecasts"] == 6 * 4 and skill.loc["team-model", "wis_to_ensemble"] == 1
    assert skill.loc["team-model", "wis_to_baseline"] < 0.5 and (tmp_path / "results/sim/figures/replay.png").is_file()
    assert 1 < skill.loc["team-model + mine", "wis_to_ours"] < skill.loc["mine", "wis_to_ours"]
    assert len(list(tmp_path.glob("results/sim/issued/submissions/*.csv"))) == 1
    scores = tables.read(tmp_path / "results/sim/tables/replay_scores.csv").query("location == 'NA' and horizon == 2")
    expected = weighted_interval_score(ours.query("location == 'NA' and horizon == '2'")["value"], NEW.iloc[128, -1])
    assert scores["wis"].iloc[0] == pytest.approx(expected, rel=1e-6)
