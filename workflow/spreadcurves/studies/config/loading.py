"""Turn the built-in config and a user's overrides into complete, checked studies."""

import datetime
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from ...cases.options import Reading
from ...covariates.providers.registry import SERVICES
from ...errors import InputError, listing
from ...hubs.folder import blended_files, choose_targets, chosen_rounds, output_folder, submission_name, target_data
from ...hubs.settings import ALL_TARGETS, Hub
from ...models.registry import MODELS, REFERENCE, among
from ...settings import Priors, Sampling
from ..study import NAMED_SETS, SIMULATED, Backtest, Evaluation, Selection, Study
from .schema import coerce, fields_of, load_schema, merge, refuse_repeated_keys, validate
from .series import checked_sums, history_of, outcomes_of, predictors_of, thresholds_of

_PAPER = "plos2020"
_OTHER_TARGETS = ("all", "editions", "evaluate", "mirror", "prune", "validate")
_NOT_IN_NAMES = re.compile(r"[^\w ()+.-]|^[. -]|[. ]$")


@dataclass(frozen=True)
class Config:
    """The general settings, and every study."""

    mirrors: list[str]
    offline: bool
    replicates_per_job: int
    sources: str | None
    indicator_table: str | None
    station_table: str | None
    services: dict[str, str]
    validation_replicates: int
    studies: dict[str, Study]
    default_studies: list[str]  # run when no target is named
    own_studies: list[str]  # those that the user's settings name
    targets: list[str]  # the studies that can be named
    replays: list[str]  # the studies of `evaluate` whose hubs are in the folder `hubs`


def load_config(root: Path, overrides: Mapping[str, Any], files: Sequence[Path] = ()) -> Config:
    """Lay the overrides over config.yaml. `files` are the config files that they came from."""
    schema = load_schema(root)
    built_in = coerce(yaml.safe_load((root / "config.yaml").read_bytes()), schema)
    validate(built_in, schema, "config.yaml")
    for path in files:
        refuse_repeated_keys(path)
    source = ", ".join(map(str, files)) + " or --config" if files else "--config"

    given, default_study = dict(overrides), None
    if given.get("cases") is not None or given.get("hub") is not None:
        default_study = _name_of(given)
        own = {key: given.pop(key) for key in list(given) if key not in schema["properties"]}
        given = merge(given, {"studies": {default_study: own}})
        built_in["studies"].pop(default_study, None)
    given = coerce(given, schema)
    validate(given, schema, source)
    for name, study in given.get("studies", {}).items():
        if study.get("cases") and name in built_in["studies"]:
            built_in["studies"][name]["source"] = None

    settings = merge(built_in, given)
    replays = _replays(settings)
    settings["studies"] = merge(replays, settings["studies"])
    studies = {
        name: _make_study(name, merge(settings["defaults"], study), settings["replicates"], source)
        for name, study in settings["studies"].items()
    }
    targets = [name for name in studies if name != default_study or not overrides.get("cases") or studies[name].hub]
    for name in set(targets) & set(_OTHER_TARGETS):
        raise InputError(f"{source}: a study cannot be called `{name}`, which is a built-in target. Rename it.")
    own_studies = list(given.get("studies") or [])
    with_hubs = [name for name in own_studies if studies[name].hub and name not in replays]
    derived: dict[str, Any] = {
        "services": SERVICES | settings["services"],
        "validation_replicates": settings["validation"]["replicates"],
        "studies": studies,
        "default_studies": [default_study] if default_study else with_hubs or [_PAPER],
        "own_studies": own_studies,
        "targets": targets,
        "replays": list(replays),
    }
    return Config(**fields_of(Config, settings) | derived)


def _name_of(given: Mapping[str, Any]) -> str:
    """Return the name of the study that top-level settings describe: that of its hub's folder, or of its file."""
    if given.get("hub") is not None:
        name = Path(os.path.abspath(str(given["hub"]))).name
    else:
        name = Path(str(given["cases"]).removesuffix(".gz")).stem
    return _NOT_IN_NAMES.sub("_", name) or "cases"


def _replays(settings: Mapping[str, Any]) -> dict[str, Any]:
    if not settings["hubs"]:
        return {}
    studies = {
        name: keys | {"hub": str(Path(settings["hubs"], keys["hub"]))} for name, keys in settings["replays"].items()
    }
    present = {name: keys for name, keys in studies.items() if Path(keys["hub"]).is_dir()}
    if not present:
        wanted = sorted({keys["hub"] for keys in settings["replays"].values()})
        raise InputError(
            f"`hubs` is {settings['hubs']!r}, which holds none of the folders {', '.join(wanted)}. Unpack them there."
        )
    return present


def _make_study(name: str, keys: Mapping[str, Any], replicates: int | None, source: str) -> Study:
    place = f"{source}, study `{name}`"
    if _NOT_IN_NAMES.search(name) or not name:
        raise InputError(f"{place}: a study's name becomes a folder. Use letters, digits, spaces and _ . + - ( ).")
    hub = _hub(keys, place)
    if hub:
        hub, keys = _with_target_data(hub, keys, place)
    outcomes = outcomes_of(keys, place)
    if outcomes and not (keys["cases"] or keys["source"]):
        first = next(iter(outcomes.values())).file
        keys = {**keys, "cases": first.cases, "source": first.source}
    if bool(keys["cases"]) == bool(keys["source"]):
        raise InputError(f"{place}: set either `cases`, a file of yours, or `source`, a file of the registry.")
    if keys["start"] and keys["end"] and keys["start"] > keys["end"]:
        raise InputError(f"{place}: `start` is after `end`. Swap them.")

    models = keys["models"] or _default_models(bool(keys["covariates"]))
    if hub and not keys["models"]:
        models = [_roles(models)["forecast_model"]]
    if outcomes and len(keys["models"] or []) > 1:
        raise InputError(f"{place}: a study of several outcomes has one model. Keep one of `models`, or remove it.")
    scored = list(dict.fromkeys([*(keys["evaluation"]["models"] or models), REFERENCE]))
    backtest = keys["backtest"] | {
        "sampling": Sampling(**keys["sampling"] | keys["backtest"]["sampling"]),
        "replicates": replicates or keys["backtest"]["replicates"],
    }
    derived: dict[str, Any] = {
        "title": keys["title"] or name,
        "simulated": keys["simulated"] or keys["source"] in SIMULATED,
        "reading": Reading(**fields_of(Reading, keys)),
        "selection": Selection(**fields_of(Selection, keys)),
        "history": history_of(keys["history"], place),
        "predictors": predictors_of(keys, place),
        "hub": hub,
        "outcomes": outcomes,
        "sums": checked_sums(keys["sums"], outcomes, place),
        "thresholds": thresholds_of(keys["thresholds"], [*outcomes, *keys["sums"]], keys["outcome"], place),
        "has_sums_or_alerts": bool(keys["sums"] or keys["groups"] or keys["thresholds"] not in (None, {})),
        "sets": _covariate_sets(keys, models + scored, place),
        "models": models,
        "default_models": not (keys["models"] or keys["evaluation"]["models"]),
        "priors": Priors(**keys["priors"]),
        "sampling": Sampling(**keys["sampling"]),
        "backtest": Backtest(**backtest),
        "evaluation": Evaluation(_spell_out(keys["evaluation"]["dates"]), keys["evaluation"]["horizons"], scored),
    }
    study = Study(**fields_of(Study, keys) | derived | _roles(models))
    return study.for_forecast() if outcomes else study


def _hub(keys: Mapping[str, Any], place: str) -> Hub | None:
    if keys["hub"]:
        targets = choose_targets(keys["hub"], keys["target"])
        derived = {"folder": keys["hub"], "targets": targets, "all_targets": keys["target"] in (None, ALL_TARGETS)}
        return Hub(**fields_of(Hub, keys) | derived)
    for key in ("target", "round", "rounds", "blend"):
        if keys[key]:
            raise InputError(f"{place}: `{key}` needs `hub`. Set that to the hub's folder, or remove `{key}`.")
    return None


def _with_target_data(hub: Hub, keys: Mapping[str, Any], place: str) -> tuple[Hub, Mapping[str, Any]]:
    """Find each target's data. Several targets become outcomes, to whose settings `outcomes` may add."""
    given = keys["outcomes"] or {}
    given = given if isinstance(given, Mapping) else dict.fromkeys(given)
    for name in given.keys() - set(hub.targets):
        raise InputError(f"{place}: `outcomes` has {name!r}, which is none of its targets: {listing(hub.targets, 20)}.")
    rounds = chosen_rounds(hub).values()
    output_folder(hub.folder)  # these calls report a fault now, before the run starts
    blended_files(hub, [])
    for one in rounds if hub.round else []:
        submission_name(hub, one)
    outcomes = {}
    for name in (name for name in hub.targets if not rounds or any(one.find(name) for one in rounds)):
        own = {"cases": given[name]} if isinstance(given.get(name), str) else dict(given.get(name) or {})
        if not (own.get("cases") or own.get("source") or keys["cases"] or keys["source"]):
            own["cases"] = target_data(hub.folder, name)
            if not own["cases"] and hub.all_targets:
                continue
            if not own["cases"]:
                raise InputError(f"{place}: {hub.folder} has no table of {name!r}. Set `cases` to a file of it.")
        outcomes[name] = own
    if not outcomes:
        raise InputError(f"{place}: {hub.folder} has no table of any of its targets. Set `cases` to a file of them.")
    hub = replace(hub, targets=list(outcomes))
    if len(outcomes) > 1:
        return hub, {**keys, "outcomes": outcomes}
    return hub, merge(keys, {**outcomes[hub.targets[0]], "outcomes": None})


def _default_models(has_covariates: bool) -> list[str]:
    return [name for name, model in MODELS.items() if model.default and (has_covariates or not model.covariates)]


def _roles(names: list[str]) -> dict[str, Any]:
    """Give each role to the last of the models, in the registry's order, that can fill it."""
    models = among(names)[::-1]
    main = next((model.name for model in models if model.curve), None)
    return {
        "main_model": main,
        "forecast_model": next((model.name for model in models if model.forecaster), main or models[0].name),
        "wave_model": next((model.name for model in models if model.waves), None),
        "fewest_dates": max(model.fewest_dates for model in models),
        "covariate_model": next((model.name for model in models if model.covariates), None),
    }


def _covariate_sets(keys: Mapping[str, Any], models: list[str], place: str) -> list[str]:
    needy = [model.name for model in among(models) if model.covariates]
    if not needy and not (keys["covariates"] and any(model.takes_covariates for model in among(models))):
        return []
    if not keys["covariates"]:
        raise InputError(
            f"{place}: {needy[0]} needs `covariates`. Set it to a file, or leave {needy[0]} out of `models`."
        )
    main_set = keys["covariates"] if keys["covariates"] in NAMED_SETS else "own"
    return list(dict.fromkeys([main_set, *keys["compare_covariates"]]))


def _spell_out(dates: Any) -> list[str] | str:
    """Turn {first, last, every} into a list of dates."""
    if not isinstance(dates, Mapping):
        return dates
    first, last = (datetime.date.fromisoformat(dates[end]) for end in ("first", "last"))
    return [str(first + datetime.timedelta(days)) for days in range(0, (last - first).days + 1, dates["every"])]
