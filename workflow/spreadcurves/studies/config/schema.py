"""Check settings against the JSON schema, and say what is wrong in a user's terms."""

import contextlib
import datetime
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from ...cases.options import Reading
from ...covariates.providers.registry import SERVICES
from ...errors import InputError, did_you_mean
from ...files import PathLike
from ...models.registry import MODELS

_WORDS = {"true": True, "yes": True, "false": False, "no": False}


def load_schema(root: Path) -> dict[str, Any]:
    """Return the schema, with the names of the models and the live services filled in from their registries."""
    schema = yaml.safe_load((root / "workflow/schemas/config.schema.yaml").read_bytes())
    parts = schema["$defs"]
    parts["models"]["items"]["enum"] = list(MODELS)
    study = parts["study"]["properties"]
    for_history = ["cases", "source", *(field.name for field in fields(Reading))]
    study["history"]["properties"] = {key: study[key] for key in for_history}
    study["predictors"]["additionalProperties"] = study["history"]
    for_outcome = [*for_history, "history", "maximum"]
    study["outcomes"]["additionalProperties"] = study["history"] | {"properties": {k: study[k] for k in for_outcome}}
    schema["properties"]["services"]["properties"] = dict.fromkeys(SERVICES, parts["address"])
    return dict(schema)


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` with `changes` laid over it, table by table."""
    merged = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = merge(merged[key], value) if both else value
    return merged


def fields_of(kind: type, keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config keys that are fields of a dataclass."""
    return {field.name: keys[field.name] for field in fields(kind) if field.name in keys}


def coerce(value: Any, schema: Mapping[str, Any]) -> Any:
    """Give values the types the schema expects: --config passes text, and YAML guesses at dates and codes."""
    types = schema.get("type", [])
    types = [types] if isinstance(types, str) else types
    if isinstance(value, Mapping):
        others = schema.get("additionalProperties") or {}
        keys = (coerce(key, {"type": "string"}) for key in value)
        return {
            key: coerce(item, schema.get("properties", {}).get(key, others))
            for key, item in zip(keys, value.values(), strict=True)
        }
    if isinstance(value, list | tuple):
        return [coerce(item, schema.get("items", {})) for item in value]
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if value is None and types == ["object"]:
        return {}
    if isinstance(value, str):
        if value in ("null", "None") and ("null" in types or None in schema.get("enum", [])):
            return None
        if "boolean" in types:
            return _WORDS.get(value.lower(), value)
        if {"integer", "number"} & set(types):
            with contextlib.suppress(ValueError):
                value = float(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and "string" in types and "integer" not in types:
        return str(value)
    if (
        "array" in types
        and "string" not in types
        and isinstance(value, str | int | float)
        and not ("integer" in types and isinstance(value, int))
    ):
        return [coerce(value, schema["items"])]
    return value


def validate(settings: Mapping[str, Any], schema: Mapping[str, Any], source: str) -> None:
    """Refuse the first setting that breaks the schema."""
    validator = jsonschema.Draft202012Validator(schema, format_checker=jsonschema.FormatChecker())
    for error in validator.iter_errors(settings):
        place = ".".join(str(part) for part in error.absolute_path)
        if error.validator == "additionalProperties":
            known = error.schema["properties"]
            unknown = next(key for key in error.instance if key not in known)
            study_key = not place and unknown in schema["properties"]["defaults"]["properties"]
            hint = (
                " It belongs under `studies.NAME`, or beside `cases=FILE`."
                if study_key
                else did_you_mean(unknown, known)
            )
            raise InputError(
                f"{source}: unknown setting `{f'{place}.{unknown}'.lstrip('.')}`.{hint} The settings there are: "
                f"{', '.join(known)}."
            )
        if error.validator == "enum":
            hint = did_you_mean(error.instance, error.validator_value)
        elif isinstance(error.instance, bool):
            hint = ' YAML reads no, yes, on and off as true or false: put a name such as "NO" in quotes.'
        else:
            hint = " Write dates as 2020-03-31." if error.validator == "format" else ""
        raise InputError(f"{source}, setting `{place}`: {error.message}.{hint} See docs/configuration.md.")


def refuse_repeated_keys(path: PathLike) -> None:
    """Refuse a YAML file that sets a key twice, of which YAML would silently keep the last."""
    with open(path, "rb") as stream:
        waiting = [yaml.compose(stream, yaml.SafeLoader)]
    while waiting:
        if isinstance(node := waiting.pop(), yaml.MappingNode):
            keys = set()
            for key, value in node.value:
                if key.value in keys:
                    raise InputError(f"{path}, line {key.start_mark.line + 1}: `{key.value}` is set twice. Remove one.")
                keys.add(key.value)
                waiting.append(value)
