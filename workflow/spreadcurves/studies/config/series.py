"""The settings that name further series: a history, predictors, outcomes, their sums, and thresholds."""

from collections.abc import Collection, Mapping
from typing import Any

from ...cases.options import Reading
from ...errors import InputError, did_you_mean, listing
from ..study import ENDEMIC_CHANNEL, PER_100K, SOLE_OUTCOME, OtherFile, Outcome, Threshold
from .schema import fields_of, merge


def _file(keys: Mapping[str, Any], what: str) -> OtherFile:
    if keys.get("cases") and keys.get("source"):
        raise InputError(f"{what} has both `cases` and `source`. Keep one.")
    return OtherFile(keys.get("cases"), keys.get("source"), Reading(**fields_of(Reading, keys)))


def history_of(keys: str | Mapping[str, Any] | None, place: str) -> OtherFile | None:
    """Return the history, which is a file's name or its settings."""
    if not keys:
        return None
    keys = {"cases": keys} if isinstance(keys, str) else keys
    if bool(keys.get("cases")) == bool(keys.get("source")):
        raise InputError(f"{place}: give `history` a file, as in history: {{cases: older.csv, value: admissions}}.")
    return _file(keys, place)


def predictors_of(study: Mapping[str, Any], place: str) -> dict[str, OtherFile] | None:
    """A predictor in the study's own file is read as the study is, but for its column and its kind."""
    given = study["predictors"]
    if given is None:
        return None
    predictors = {}
    for name, keys in (given if isinstance(given, Mapping) else dict.fromkeys(given)).items():
        keys = {"cases": keys} if isinstance(keys, str) else dict(keys or {"value": name})
        if not (keys.get("cases") or keys.get("source")):
            keys = merge(fields_of(Reading, study) | {"counts": None}, keys)
        predictors[name] = _file(keys, f"{place}: the predictor `{name}`")
    return predictors


def outcomes_of(study: Mapping[str, Any], place: str) -> dict[str, Outcome]:
    """An outcome is read as the study is, but for its own settings. With none, it is the column of its name."""
    given = study["outcomes"] or {}
    if given and study["history"]:
        raise InputError(
            f"{place}: with several outcomes, `history` must say whose it is. Move it, as in "
            f"outcomes: {{{next(iter(given))}: {{history: FILE}}}}."
        )
    outcomes = {}
    for name, keys in (given if isinstance(given, Mapping) else dict.fromkeys(given)).items():
        own: dict[str, Any] = {"cases": keys} if isinstance(keys, str) else dict(keys or {})
        if not (study["hub"] or own.keys() - {"history", "maximum"}):
            own["value"] = name
        what = f"{place}: the outcome `{name}`"
        file = _file(merge(fields_of(Reading, study), own), what)
        if not (name and (file.path or study["cases"] or study["source"])):
            raise InputError(f"{what} needs a name and a file. Set `cases`, for it or for the whole study.")
        outcomes[name] = Outcome(file, history_of(own.get("history"), what), own.get("maximum") or study["maximum"])
    return outcomes


def checked_sums(sums: Mapping[str, list[str]], outcomes: Collection[str], place: str) -> dict[str, list[str]]:
    """Refuse a sum of anything but outcomes."""
    for name, parts in sums.items():
        if name in outcomes:
            raise InputError(f"{place}: `{name}` is both an outcome and one of `sums`. Rename the sum.")
        for part in parts:
            if part not in outcomes:
                remedy = f"Choose among: {listing(outcomes, 20)}." if outcomes else "List it under `outcomes`."
                raise InputError(
                    f"{place}: the sum `{name}` lists {part!r}, which is no outcome.{did_you_mean(part, outcomes)} "
                    f"{remedy}"
                )
    return dict(sums)


def thresholds_of(given: Any, names: list[str], word: str, place: str) -> dict[str, Threshold]:
    """Return the rule of each outcome or sum that has one. `word` may stand for a study's sole outcome."""
    if given is None or given == {}:
        return {}
    keys = {name: name for name in names} or {word: SOLE_OUTCOME}
    if not (isinstance(given, Mapping) and given.keys() & keys.keys()):
        return dict.fromkeys(keys.values(), _rule(given, f"{place}, `thresholds`", keys))
    for name in given.keys() - keys.keys():
        raise InputError(
            f"{place}: `thresholds` lists {name!r}, which is no outcome or sum.{did_you_mean(name, keys)} Choose "
            f"among: {listing(keys, 20)}."
        )
    rules = {name: rule for name, rule in given.items() if rule is not None}
    return {keys[name]: _rule(rule, f"{place}, `thresholds.{name}`", ()) for name, rule in rules.items()}


def _rule(given: Any, setting: str, outcomes: Collection[str]) -> Threshold:
    if isinstance(given, Mapping):
        if PER_100K in given and len(given) > 1:
            raise InputError(f"{setting} mixes `{PER_100K}` with regions. Keep one kind.")
        return {key: _number(value, f"{setting}, {key}{did_you_mean(key, outcomes)}") for key, value in given.items()}
    is_file = isinstance(given, str) and given.rpartition(".")[2].isalpha() and "." in given
    return str(given) if given == ENDEMIC_CHANNEL or is_file else _number(given, setting)


def _number(given: Any, setting: str) -> float:
    try:
        if not isinstance(given, bool) and 0 <= float(given) < float("inf"):
            return float(given)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{setting}: {given!r} is no threshold. Give a number such as 150, a table such as {{North: 150, South: 90}}, "
        f"a CSV file of regions and numbers, {{{PER_100K}: 5}}, or {ENDEMIC_CHANNEL} for the endemic channel."
    )
