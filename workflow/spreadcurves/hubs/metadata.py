"""The model's metadata file, from the hub's own schema for it."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from .. import __version__
from ..errors import InputError
from .config_files import read_config
from .settings import Hub

_SCHEMA = "model-metadata-schema.json"
_METHODS = (
    "A neural network trained on past and simulated epidemics forecasts quantiles from recent data, earlier seasons "
    "and other regions. Its errors on the hub's own past correct it."
)
_METHODS_LONG = (
    f"{_METHODS} The newest reports are first nowcast from their past revisions. Other series are used as leading "
    "indicators only where they helped on past dates. Intervals are calibrated last. Samples are joint over weeks and "
    "locations, and a national count is the sum of the locations' samples."
)


def metadata_text(hub: Hub, model: str, is_main_forecaster: bool) -> str:
    """Return the hub's own copy, if it has one. Otherwise fill in what we know, and leave the team's details blank."""
    for suffix in ("yml", "yaml"):
        if (path := Path(hub.folder, "model-metadata", f"{hub.model_id}.{suffix}")).is_file():
            return path.read_text(encoding="utf-8")
    team, short_name = hub.model_id.split("-")
    known: dict[str, Any] = {
        "schema_version": read_config(hub.folder, "tasks.json").value.get("schema_version"),
        "team_abbr": team,
        "model_abbr": short_name,
        "model_name": f"spreadcurves {model}",
        "model_version": __version__,
        "data_inputs": "The hub's target data and table of locations",
        "ensemble_of_models": bool(hub.blend),
        "ensemble_of_hub_models": False,
    }
    if is_main_forecaster and not hub.blend:  # any other method is the team's to describe
        known |= {"methods": _METHODS, "methods_long": _METHODS_LONG}
    schema = read_config(hub.folder, _SCHEMA).value or {"properties": {key: {} for key in known}}
    lines = ["# Fill in the blank values. No run changes this file.", *_lines(schema, known)]
    return "".join(f"{line}\n" for line in lines)


def _lines(schema: dict[str, Any], known: dict[str, Any]) -> Iterator[str]:
    """Yield the keys that we know, and a blank for each other required one, under the schema's description of it."""
    properties = {key: own for key, own in schema.get("properties", {}).items() if isinstance(own, dict)}
    required = schema.get("required") or ([] if known else list(properties)[:1])
    for key, own in properties.items():
        if known.get(key) is not None:
            yield from yaml.safe_dump({key: known[key]}, width=110).splitlines()
        elif key in required:
            about = f"{own['description'].rstrip('.')}." if own.get("description") else ""
            choices = f" One of: {', '.join(map(str, own['enum']))}." if "enum" in own else ""
            choices = " Write true or false." if own.get("type") == "boolean" else choices
            yield from (f"# {line}" for line in textwrap.wrap(f"{about}{choices}".strip(), 110))
            yield yaml.safe_dump({key: None}).removesuffix(" null\n")
            if own.get("type") == "object":
                yield from (f"  {line}" for line in _lines(own, known))
            elif own.get("type") == "array" and isinstance(own.get("items"), dict):
                fields = [line for line in _lines(own["items"], {}) if not line.startswith("#")]
                yield from (f"  {'-' if place == 0 else ' '} {line}" for place, line in enumerate(fields))


def metadata_problems(path: Path, hub: Hub) -> list[str] | None:
    """Return the keys that the hub's schema would refuse, with why unless they are blank; None without a schema."""
    schema = read_config(hub.folder, _SCHEMA).value
    try:
        content = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not YAML ({error}). Correct it; or delete it, and a run writes it anew.") from None
    if not schema:
        return None
    found = []
    for fault in jsonschema.Draft202012Validator(schema).iter_errors(content):
        key = ".".join(str(part) for part in fault.absolute_path if not isinstance(part, int))
        found.append(key if key and fault.instance is None else f"{key} ({fault.message[:80]})".strip())
    return list(dict.fromkeys(found))
