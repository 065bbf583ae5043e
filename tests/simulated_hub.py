"""An invented forecast hub on simulated data, in either of two unlike conventions; and a submission to any hub."""

import json

import pandas as pd

from spreadcurves.hubs.config_files import read_rounds
from spreadcurves.settings import HUB_LEVELS
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.prepare_cases import prepare_outcomes
from spreadcurves.studies.rounds.planning import plan_rounds
from spreadcurves.studies.rounds.run_round import data_of, forecast_round
from support import ROOT, simulated_seasons

TARGET = "wk inc sim hosp"
PLACES = ["01", "02", "03", "04", "05", "NA"]
NEW = simulated_seasons(6, 134).set_axis(PLACES, axis=1).rename_axis(columns="location")
ROUNDS = [f"{date:%Y-%m-%d}" for date in NEW.index[126:130]]
TRENDS = ["large_decrease", "decrease", "stable", "increase", "large_increase"]


def study_of(folder, **settings):
    return load_config(ROOT, {"hub": str(folder), "sampling": {"draws": 100}} | settings).studies[folder.name]


def data_by_target(study):
    return {name or study.hub.targets[0]: one.reported for name, one in prepare_outcomes(study.cases, study).items()}


def submit(study):
    data = data_by_target(study)
    plan = plan_rounds(data, study)
    one = read_rounds(study.hub.folder)[plan.submitted]
    known = {name: data_of(one, name, plan.shifts[name], data[name], study) for name in plan.last_dates[one.name]}
    return one, forecast_round(one, plan.shifts, known, study)


def optional(values):
    return {"required": None, "optional": values}


def spelt(dates):
    return [f"{date:%Y-%m-%d}" for date in dates]


def task(ids, outputs, name, units="count", step_ahead=True):
    about = {"target_id": name, "target_units": units, "target_keys": {"target": name}, "is_step_ahead": step_ahead}
    return {
        "task_ids": ids | {"target": optional([name])},
        "output_type": outputs,
        "target_metadata": [about | {"time_unit": "week"}],
    }


def output(ids, **value):
    return {"output_type_id": {"required": ids}, "is_required": True, "value": {"type": "double", "minimum": 0} | value}


def write_hub(folder, tasks, column, data, formats=("csv",)):
    for name in ("hub-config", "target-data", "auxiliary-data"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    rounds = [{"round_id_from_variable": True, "round_id": column, "model_tasks": tasks}]
    (folder / "hub-config/tasks.json").write_text(json.dumps({"rounds": rounds}))
    (folder / "hub-config/admin.json").write_text(json.dumps({"file_format": list(formats)}))
    data.to_csv(folder / "target-data/time-series.csv", index=False)
    return folder


def versions(values, last, days_later):
    """Return complete copies of a long table, each issued some days after its last week."""
    copies = [
        values[values["date"] <= date].assign(as_of=date + pd.Timedelta(days=days_later))
        for date in NEW.index[124:last]
    ]
    return pd.concat(copies).rename(columns={"date": "target_end_date"})


def counts_hub(folder, last=134):
    """Saturdays name rounds and weeks. It has a national total, samples, peaks, trends, and a target without data."""
    dates = {"reference_date": optional(ROUNDS), "location": optional(["ALL", *PLACES, "99"])}
    weekly = dates | {"horizon": optional([-1, 0, 1, 2, 3]), "target_end_date": optional(spelt(NEW.index[125:]))}
    undated = dates | {"horizon": optional(None), "target_end_date": optional(None)}
    samples = {
        "type": "integer",
        "min_samples_per_task": 20,
        "max_samples_per_task": 30,
        "compound_taskid_set": ["location"],
    }
    sample = {"output_type_id_params": samples, "is_required": False, "value": {"type": "integer", "minimum": 0}}
    season = spelt(pd.date_range(NEW.index[120], periods=26, freq="7D"))
    tasks = [
        task(weekly, {"quantile": output(HUB_LEVELS), "sample": sample}, "wk inc sim hosp"),
        task(weekly, {"pmf": output(TRENDS, maximum=1)}, "wk sim hosp rate change"),
        task(undated, {"quantile": output(HUB_LEVELS)}, "peak inc sim hosp", step_ahead=False),
        task(undated, {"pmf": output(season, maximum=1)}, "peak week inc sim hosp", step_ahead=False),
        task(weekly, {"quantile": output(HUB_LEVELS)}, "wk inc sim deaths"),
    ]
    values = NEW.assign(ALL=NEW.sum(axis=1)).stack().astype(int).rename("observation").reset_index()
    write_hub(folder, tasks, "reference_date", versions(values.assign(target="wk inc sim hosp"), last, 4))
    places = {"location": ["ALL", *PLACES], "name": ["Nation", *(f"Sim {code}" for code in PLACES)]}
    pd.DataFrame(places | {"population": [6e6] + [1e6] * 6}).to_csv(
        folder / "auxiliary-data/locations.csv", index=False
    )
    return folder


def rates_hub(folder):
    """Tuesdays name rounds, and horizon 1 ended three days before. It has age groups and medians, and takes Parquet."""
    ids = {
        "origin_date": optional(spelt(pd.to_datetime(ROUNDS) + pd.Timedelta(days=3))),
        "location": optional(PLACES[:2]),
        "age_group": {"required": ["young", "old"], "optional": None},
        "horizon": {"required": [1, 2], "optional": None},
        "target_end_date": optional(spelt(NEW.index[125:])),
    }
    outputs = {"quantile": output([0.1, 0.5, 0.9], maximum=100), "median": output(None, maximum=100)}
    values = (NEW / 50).stack().rename("observation").reset_index()
    values = pd.concat(
        [values.assign(age_group="young"), values.assign(age_group="old", observation=values["observation"] / 10)]
    )
    return write_hub(
        folder, [task(ids, outputs, "visits", "percent")], "origin_date", versions(values, 134, 6), ["parquet"]
    )
