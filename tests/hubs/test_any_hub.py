"""Hubs of every version of the hubverse's schema, generated; and the layouts and faults that a folder may have."""

import json
import shutil

import jsonschema
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import spreadcurves as sc
from simulated_hub import NEW, PLACES, ROUNDS, TARGET, counts_hub, data_by_target, spelt, study_of, submit
from spreadcurves.evaluation.ranking import pairwise
from spreadcurves.hubs.blending import blend
from spreadcurves.hubs.config_files import read_rounds
from spreadcurves.hubs.folder import submission_name
from spreadcurves.hubs.metadata import metadata_problems, metadata_text
from spreadcurves.hubs.submission_files import publish_submission
from spreadcurves.hubs.validation import as_text, problems
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.prepare_cases import prepare
from spreadcurves.studies.rounds.planning import plan_rounds
from support import ROOT, SHARED

VERSIONS = ["v2.0.1", "v3.0.1", "v4.0.0", "v5.1.0", "v6.0.0"]


@pytest.fixture(scope="module")
def schemas(tmp_path_factory):
    """The hubverse's own schemas, where ../shared has them, to show that what is generated is valid."""
    if not (SHARED / "hubs/others.tar.xz").exists():
        return {}
    folder = tmp_path_factory.mktemp("schemas")
    shutil.unpack_archive(SHARED / "hubs/others.tar.xz", folder, filter="data")
    return {one: json.loads((folder / f"others/schemas/{one}/tasks-schema.json").read_bytes()) for one in VERSIONS}


@st.composite
def allowed(draw, values):
    cut = draw(st.integers(0, len(values)))
    return {"required": values[:cut] or None, "optional": values[cut:] or None}


@st.composite
def output_types(draw, major, task_ids):
    types = {}
    for kind in draw(
        st.lists(st.sampled_from(["quantile", "mean", "median", "cdf", "sample"]), min_size=1, unique=True)
    ):
        required, value = draw(st.booleans()), {"type": draw(st.sampled_from(["double", "integer"])), "minimum": 0}
        ids = {"quantile": [0.025, 0.25, 0.5, 0.975], "cdf": [10, 100.5, 1000], "sample": [1, 2, 3]}.get(kind)
        entry = {"value": {"type": "double", "minimum": 0, "maximum": 1} if kind == "cdf" else value}
        if kind == "sample" and major > 2:
            own = {"type": draw(st.sampled_from(["integer", "character"])), "min_samples_per_task": 2}
            own |= {"max_samples_per_task": draw(st.integers(2, 12))}
            own |= {"max_length": draw(st.sampled_from([3, 15]))} if own["type"] == "character" else {}
            if unit := draw(st.lists(st.sampled_from(task_ids), unique=True, max_size=2)):
                own["compound_taskid_set"] = unit
            entry["output_type_id_params"] = own | ({"is_required": required} if major == 3 else {})
        elif major < 4:
            listed = ids or ["NA"]
            entry["output_type_id"] = {
                "required": listed if required else None,
                "optional": None if required else listed,
            }
        else:
            entry["output_type_id"] = {"required": ids}
        types[kind] = entry | ({"is_required": required} if major >= 4 else {})
    return types


@st.composite
def hub_configs(draw):
    version = draw(st.sampled_from(VERSIONS))
    major, column = int(version[1]), draw(st.sampled_from(["origin_date", "reference_date"]))
    horizons, from_variable = draw(st.sampled_from([[1, 2], [0, 1, 2], [-1, 0]])), draw(st.booleans())
    shared = {
        column: {"required": None, "optional": ROUNDS[:2] if from_variable else ROUNDS[:1]},
        "horizon": draw(allowed(horizons)),
        "location": draw(allowed(["01", "NA"])),
    }
    if draw(st.booleans()):
        shared["age_group"] = draw(allowed(["young", "old"]))
    if has_end := draw(st.booleans()):
        shared["target_end_date"] = {"required": None, "optional": spelt(NEW.index[124:])}
    names = draw(st.sampled_from([[["inc a"]], [["inc a"], ["inc b"]], [["inc a", "inc b"]]]))
    tasks = [
        {
            "task_ids": shared | {"target": draw(allowed(own))},
            "output_type": draw(output_types(major, ["location", "target", column])),
            "target_metadata": [
                {"target_id": name, "target_name": name, "target_units": "count", "target_keys": {"target": name}}
                | {"target_type": "discrete", "is_step_ahead": True, "time_unit": "week"}
                for name in own
            ],
        }
        for own in names
    ]
    block = {"round_id_from_variable": from_variable, "round_id": column if from_variable else "round_1"}
    block |= {"model_tasks": tasks, "submissions_due": {"relative_to": column, "start": -6, "end": -3}}
    if formats := draw(st.sampled_from([None, ["parquet"], ["arrow"]])):
        block["file_format"] = formats
    config = {"schema_version": f"https://example.org/{version}/tasks-schema.json", "rounds": [block]}
    if major >= 4:
        config |= {"derived_task_ids": ["target_end_date"]} if has_end else {}
    if major >= 3:
        config["output_type_id_datatype"] = draw(st.sampled_from(["auto", "character"]))
    return version, config


@settings(max_examples=30, suppress_health_check=list(HealthCheck))
@given(hub_configs())
def test_a_submission_has_all_that_a_generated_hub_asks_for(schemas, tmp_path_factory, generated):
    (version, config), folder = generated, tmp_path_factory.mktemp("hub")
    block = config["rounds"][0]
    if schemas:
        jsonschema.validate(config, schemas[version])
    ids = block["model_tasks"][0]["task_ids"]
    rows = NEW.iloc[100:, [0, -1]].stack().rename("observation").reset_index()
    rows = rows.merge(pd.DataFrame({"target": ["inc a", "inc b"]}), how="cross")
    rows = rows.merge(pd.DataFrame({"age_group": ["young", "old"]}), how="cross") if "age_group" in ids else rows
    for name in ("hub-config", "target-data"):
        (folder / name).mkdir()
    (folder / "hub-config/tasks.json").write_text(f"// generated\n{json.dumps(config)}")
    rows.to_csv(folder / "target-data/time-series.csv", index=False)

    name = ROUNDS[0] if block["round_id_from_variable"] else "round_1"
    study = study_of(folder, round=name, models=["learned"], predictors=[], sampling={"draws": 25})
    one, submission = submit(study)
    path = folder / submission_name(study.hub, one)
    publish_submission(as_text(submission.table), one, path, "kept.csv")
    assert path.suffix[1:] == block.get("file_format", ["csv"])[0]
    read = {".csv": lambda path: pd.read_csv(path, dtype={"location": str}, keep_default_na=False)}
    table = (read | {".parquet": pd.read_parquet, ".arrow": pd.read_feather})[path.suffix](path)

    def values(entry):
        return (entry["required"] or []) + (entry["optional"] or [])

    sample_ids = []
    for task in block["model_tasks"]:
        own = table[table["target"].isin(values(task["task_ids"]["target"]))]
        free = [name for name in task["task_ids"] if not name.endswith("date")]
        expected = set(pd.MultiIndex.from_product([values(task["task_ids"][name]) for name in free]))
        for kind, output in task["output_type"].items():
            of_kind = own[own["output_type"] == kind]
            sizes = of_kind.groupby(free).size()
            samples = output.get("output_type_id_params")
            each = samples["max_samples_per_task"] if samples else {"quantile": 4, "cdf": 3, "sample": 3}.get(kind, 1)
            assert set(sizes.index) == expected and set(sizes) == {each}
            assert output["value"]["type"] == "double" or (of_kind["value"] % 1 == 0).all()
            if samples:
                sample_ids += list(of_kind["output_type_id"].unique())
                by_id = of_kind.groupby("output_type_id")
                assert all((by_id[name].nunique() == 1).all() for name in samples.get("compound_taskid_set", []))
    assert len(set(sample_ids)) == len(sample_ids)
    if "target_end_date" in table:
        assert (
            pd.to_datetime(table["target_end_date"]) == NEW.index[126] + pd.to_timedelta(7 * table["horizon"], "D")
        ).all()
    if path.suffix == ".parquet" and config.get("output_type_id_datatype") == "character":
        assert pyarrow.parquet.read_schema(path).field("output_type_id").type == "string"


def keys_of(value, path=()):
    """Yield the path of every entry of a JSON value; of a list, only its first."""
    items = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    for key, inner in items:
        yield (*path, key)
        yield from keys_of(inner, (*path, key))


def test_a_malformed_tasks_json_is_refused_by_its_key_or_is_harmless(tmp_path):
    path = counts_hub(tmp_path / "sim") / "hub-config/tasks.json"
    text, refused = path.read_text(), 0
    for *parents, key in list(keys_of(json.loads(text))):
        for wrong in (None, [[]], {"x": 1}, "text"):
            entry = config = json.loads(text)
            for parent in parents:
                entry = entry[parent]
            entry[key] = wrong
            path.write_text(json.dumps(config))
            try:
                assert list(read_rounds(tmp_path / "sim")) == ROUNDS
            except sc.InputError as error:
                assert f"{path}: rounds" in str(error)
                refused += 1
    assert refused > 150
    path.write_text(text.replace('"optional": [-1', '"optinal": [-1'))
    with pytest.raises(
        sc.InputError, match=r"rounds\[0\].model_tasks\[0\].task_ids.horizon has the unknown key 'optinal'"
    ):
        read_rounds(tmp_path / "sim")


def long_data(folder):
    return pd.read_csv(folder / "target-data/time-series.csv", dtype=str, keep_default_na=False)


def digests(folder, **settings):
    study = study_of(folder, target=TARGET, predictors=[], **settings)
    return plan_rounds(data_by_target(study), study).digests


@pytest.mark.parametrize("layout", ["partitions", "snapshots"])
def test_other_layouts_give_the_same_rounds(layout, tmp_path):
    folder = counts_hub(tmp_path / "sim")
    expected, table = digests(folder), long_data(folder)
    (folder / "target-data/time-series.csv").unlink()
    for date, rows in table.groupby("as_of"):
        rows = rows.drop(columns="as_of")
        if layout == "partitions":
            (part := folder / f"target-data/time-series/as_of={date}").mkdir(parents=True)
            rows.to_parquet(part / "part-0.parquet", index=False)
            continue
        (copies := folder / "target-data/agency/snapshots").mkdir(parents=True, exist_ok=True)
        rows.drop(columns="target").to_csv(copies / f"{date}-wk_inc_sim_hosp.csv", index=False)
        rows.drop(columns="target").assign(observation=3).to_csv(copies / f"{date}-wk_inc_sim_deaths.csv", index=False)
        rows.to_csv(folder / "target-data/latest-wk_inc_sim_hosp.csv", index=False)
    assert digests(folder) == expected


def test_next_is_the_first_round_that_may_use_the_newest_data_and_stale_data_stop_it(tmp_path):
    folder = counts_hub(tmp_path / "sim", last=126)
    assert list(digests(folder, round="next")) == ROUNDS[:1]
    assert list(digests(folder, round="next", as_of="2021-12-08")) == ROUNDS[1:2]
    with pytest.raises(sc.InputError, match=r"stale: they end on 2021-11-27, 21 days before.*`stale_days: 21`"):
        digests(folder, round="next", as_of="2021-12-15")
    assert list(digests(folder, round=ROUNDS[2], stale_days=21)) == ROUNDS[2:3]
    with pytest.raises(sc.InputError, match="no round after its newest data"):
        digests(counts_hub(tmp_path / "later"), round="next")


@pytest.mark.parametrize("is_required", [False, True])
def test_a_silent_location_is_left_out_if_the_hub_allows_it(is_required, tmp_path):
    folder = counts_hub(tmp_path / "sim")
    table, path = long_data(folder), folder / "hub-config/tasks.json"
    table[(table["location"] != "02") | (table["target_end_date"] < "2021-09-01")].to_csv(
        folder / "target-data/time-series.csv", index=False
    )
    if is_required:
        path.write_text(
            path.read_text().replace('null, "optional": ["ALL", "01", "02", ', '["02"], "optional": ["ALL", "01", ')
        )
    one, (table, notes) = submit(study_of(folder, target=TARGET, round=ROUNDS[0]))
    said = (
        "requires a forecast for 02, despite no report" if is_required else "no forecast for 02: no report in the last"
    )
    assert ("02" in set(table["location"])) == is_required and said in " ".join(notes)
    assert problems(as_text(table), one) == []


def test_longer_history_is_pointed_out_with_a_setting_that_works(tmp_path):
    folder = counts_hub(tmp_path / "sim")
    table = long_data(folder).query("as_of == as_of.max()").drop(columns="as_of")
    (folder / "target-data/time-series.csv").unlink()
    for season, rows in table.groupby(np.where(table["target_end_date"] < "2021-07-01", 2020, 2021)):
        (folder / f"target-data/season_{season}").mkdir()
        rows.to_csv(folder / f"target-data/season_{season}/data.csv", index=False)
    study = study_of(folder, target=TARGET)
    said = prepare(study.cases, study).describe()
    assert "season_2021" in study.cases and "seems to hold more, from 2019-07-06" in said
    study = study_of(folder, target=TARGET, **yaml.safe_load(said.split("set `")[-1].split("`")[0]))
    assert "7 continue a region backwards" in prepare(study.cases, study).describe()


def test_a_config_with_hubs_builds_those_and_each_in_its_own_folder(tmp_path):
    folder = counts_hub(tmp_path / "sim")
    (folder / "hub-config/admin.json").write_text('{"model_output_dir": "forecasts/"}')
    config = load_config(ROOT, {"studies": {"a": {"hub": str(folder), "round": ROUNDS[0]}, "b": {"cases": "b.csv"}}})
    name = submission_name(config.studies["a"].hub, read_rounds(folder)[ROUNDS[0]])
    assert config.default_studies == ["a"] and name.startswith("forecasts/spreadcurves-ensemble/")
    (folder / "hub-config/admin.json").write_text('{"model_output_dir": "../elsewhere"}')
    with pytest.raises(sc.InputError, match="model_output_dir"):
        study_of(folder)


def test_the_metadata_lack_only_the_teams_own_details(tmp_path):
    folder, path = counts_hub(tmp_path / "sim"), tmp_path / "team-model.yml"
    person = {"type": "object", "properties": {"name": {"type": "string"}}, "required": ["name"]}
    fields = {name: {"type": "string", "maxLength": 200} for name in ("team_name", "team_abbr", "methods")}
    fields |= {"license": {"enum": ["CC0-1.0"]}, "model_contributors": {"type": "array", "items": person}}
    schema = {"properties": fields, "required": list(fields), "additionalProperties": False}
    (folder / "hub-config/model-metadata-schema.json").write_text(json.dumps(schema))
    hub = study_of(folder, model_id="team-model").hub
    path.write_text(text := metadata_text(hub, "ensemble", True))
    assert metadata_problems(path, hub) == ["team_name", "license", "model_contributors.name"]
    path.write_text(text.replace("name:", "name: Sim").replace("license:", "license: CC0-1.0"))
    assert metadata_problems(path, hub) == [] and yaml.safe_load(text)["team_abbr"] == "team"


def test_a_blend_is_a_valid_submission_between_the_two(tmp_path):
    one, submission = submit(study_of(counts_hub(tmp_path / "sim"), target=TARGET, round=ROUNDS[0]))
    ours = as_text(submission.table)
    theirs = ours.query("output_type == 'quantile' and location != '01'")
    theirs = theirs.assign(value=3 * theirs["value"].astype(float), output_type_id=theirs["output_type_id"] + "0")
    blended, note = blend(ours, theirs, "theirs.csv", one, 0.25)
    assert problems(blended, one) == [] and "weight of 0.25" in note
    moved = (ours["location"] != "01") & (ours["output_type"] != "pmf")
    np.testing.assert_allclose(blended["value"][moved].astype(float), 1.5 * ours["value"][moved].astype(float), atol=2)
    pd.testing.assert_frame_equal(blended[~moved], ours[~moved])


def test_the_pairwise_score_does_not_reward_skipping_the_hard_tasks():
    tasks = pd.DataFrame({"reference_date": 0, "horizon": 1, "location": PLACES[:4], "wis": [1.0, 1, 100, 100]})
    parts = {"base": tasks.assign(wis=2 * tasks["wis"]), "good": tasks, "skips": tasks.assign(wis=1.5).head(2)}
    table = pairwise(pd.concat(parts, names=["model"]).reset_index(0), "base", "good")
    assert table["pairwise_wis"].to_dict() == pytest.approx({"base": 1, "good": 0.5, "skips": 0.75})
    assert table["rank"].to_dict() == {"base": 3, "good": 1, "skips": 2}
