"""Turn the built-in config and a user's overrides into complete, checked studies."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from .errors import InputError, did_you_mean
from .schema import coerce, refuse_repeated_keys, validate
from .settings import GROWTH_MODELS

Study = dict[str, Any]

NAMED_SETS = ("published", "rebuilt", "live", "simulated")
_OTHER_TARGETS = ("all", "editions", "evaluate", "mirror", "prune", "validate")
_NOT_IN_NAMES = re.compile(r"[^\w ()+.-]|^[. -]|[. ]$")


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` with `changes` laid over it, table by table."""
    merged = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = merge(merged[key], value) if both else value
    return merged


def load_settings(root: Path, overrides: Mapping[str, Any], files: Sequence[Path] = ()) -> dict[str, Any]:
    """Return the settings with every study complete.

    `default_study` runs when none is named, and `targets` are the studies that can be.
    `files` are the config files that the overrides came from.
    """
    schema = yaml.safe_load((root / "workflow/schemas/config.schema.yaml").read_bytes())
    built_in = coerce(yaml.safe_load((root / "config.yaml").read_bytes()), schema)
    validate(built_in, schema, "config.yaml")
    for path in files:
        refuse_repeated_keys(path)
    source = ", ".join(map(str, files)) + " or --config" if files else "--config"

    given, default_study = dict(overrides), "plos2020"
    if given.get("cases") is not None:
        default_study = _NOT_IN_NAMES.sub("_", Path(str(given["cases"])).stem) or "cases"
        own = {key: given.pop(key) for key in list(given) if key not in schema["properties"]}
        given = merge(given, {"studies": {default_study: own}})
        built_in["studies"].pop(default_study, None)
    given = coerce(given, schema)
    validate(given, schema, source)
    for name, study in given.get("studies", {}).items():
        if study.get("cases") and name in built_in["studies"]:
            built_in["studies"][name]["source"] = None

    settings = merge(built_in, given)
    studies = {
        name: _complete(name, merge(settings["defaults"], study), settings, source)
        for name, study in settings["studies"].items()
    }
    targets = [name for name in studies if name != default_study or not overrides.get("cases")]
    for name in set(targets) & set(_OTHER_TARGETS):
        raise InputError(f"{source}: a study cannot be called `{name}`, which is a built-in target. Rename it.")
    return settings | {"studies": studies, "default_study": default_study, "targets": targets}


def _complete(name: str, study: Study, settings: Mapping[str, Any], source: str) -> Study:
    place = f"{source}, study `{name}`"
    if _NOT_IN_NAMES.search(name) or not name:
        raise InputError(f"{place}: a study's name becomes a folder. Use letters, digits, spaces and _ . + - ( ).")
    if bool(study["cases"]) == bool(study["source"]):
        raise InputError(f"{place}: set either `cases`, a file of yours, or `source`, a file of the registry.")
    models = study["models"] or ["M2", *["M3"] * bool(study["covariates"]), "dynamic"]
    scored = list(dict.fromkeys([*(study["evaluation"]["models"] or models), "baseline"]))
    if "M3" in models + scored and not study["covariates"]:
        raise InputError(f"{place}: M3 needs `covariates`. Set it to a file, or leave M3 out of `models`.")
    if study["start"] and study["end"] and study["start"] > study["end"]:
        raise InputError(f"{place}: `start` is after `end`. Swap them.")
    main_set = study["covariates"] if study["covariates"] in NAMED_SETS else "own"
    backtest = {
        "sampling": study["sampling"] | study["backtest"]["sampling"],
        "replicates": settings["replicates"] or study["backtest"]["replicates"],
    }
    main_model = next((model for model in reversed(GROWTH_MODELS) if model in models), None)
    derived = {
        "title": study["title"] or name,
        "simulated": study["simulated"] or study["source"] == "simulated",
        "models": models,
        "main_model": main_model,
        "forecast_model": "dynamic" if "dynamic" in models else main_model or "baseline",
        "sets": list(dict.fromkeys([main_set, *study["compare_covariates"]])) if "M3" in models + scored else [],
        "backtest": backtest,
        "evaluation": {"models": scored},
    }
    return merge(study, derived)


def require_inputs(settings: Mapping[str, Any], registry: Collection[str]) -> None:
    """Refuse a study whose files are neither on disk nor in the registry."""
    for name, study in settings["studies"].items():
        for key in ("source", "hindsight"):
            if study[key] not in (None, "simulated", *registry):
                hint = did_you_mean(study[key], registry)
                raise InputError(
                    f"Study `{name}`: the registry lacks `{key}`, {study[key]!r}.{hint} For a file of yours, use "
                    "`cases`."
                )
        _require_file(f"Study `{name}`: `cases`", study["cases"])
        _require_file(f"Study `{name}`: `covariates`", study["covariates"], NAMED_SETS)
    for key in ("indicator_table", "station_table"):
        _require_file(f"`{key}`", settings[key])
    if table := settings["indicator_table"]:
        from .data.indicators import read_indicators  # it brings in pandas, which planning can usually do without

        for wanted in {study["indicators"] for study in settings["studies"].values()}:
            for file in {file for row in read_indicators(table, wanted) for file in row.files} - set(registry):
                raise InputError(f"{table} names {file}, which the registry lacks. Add it through `sources`.")


def _require_file(setting: str, path: str | None, names: Collection[str] = ()) -> None:
    if path and path not in names and not Path(path).is_file():
        hint = did_you_mean(path, [*names, *Path(path).parent.glob("*.*")])
        raise InputError(f"{setting} is {path!r}, but there is no such file.{hint} Paths start from {Path.cwd()}.")
    if path and "{" in path:
        raise InputError(f"{setting} is {path!r}, and Snakemake takes braces for wildcards. Rename the file.")
