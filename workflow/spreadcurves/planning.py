"""List a study's fits, each named by a digest of all that decides its result.

A fit whose name is on disk is never run again; one whose data, settings or code changed gets a new name.
"""

import functools
import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from .cutoffs import choose_cutoffs
from .fingerprints import checksum, source_checksum
from .settings import GROWTH_MODELS
from .training import training_data

Task = dict[str, Any]


def _variants(study: Mapping[str, Any], models: list[str]) -> Iterator[tuple[str, Task]]:
    """Yield each model with each curve, under its label, with only the settings that it uses."""
    for model in models:
        if model not in GROWTH_MODELS:
            yield model, {"model": model, "curve": "richards", "priors": {}, "set": None}
            continue
        priors = {key: value for key, value in study["priors"].items() if key.startswith("m1_") == (model == "M1")}
        for position, curve in enumerate(study["curves"]):
            task = {
                "model": model,
                "curve": curve,
                "priors": priors,
                "set": study["sets"][0] if model == "M3" else None,
            }
            yield f"{model}_{curve}" if position else model, task


def make_plan(reported: pd.DataFrame, designs: Mapping[str, pd.DataFrame], study: Mapping[str, Any]) -> dict[str, Any]:
    """Return `tasks` by name, and which of them are the main `fits`, the `backtest` and the `evaluation`."""
    cutoffs, settings = choose_cutoffs(reported, study), study["backtest"]
    tasks: dict[str, Task] = {}
    code = functools.cache(source_checksum)

    @functools.cache
    def data_checksums(date: pd.Timestamp, clean_first: bool) -> dict[str | None, list[str]]:
        cases = training_data(reported, study, date, clean_first)
        own = [checksum(cases)]
        return {None: own} | {name: [*own, checksum(design.loc[cases.columns])] for name, design in designs.items()}

    def add(
        label: str, task: Task, date: pd.Timestamp, sampling: Task, reach: int = 0, clean_first: bool = False
    ) -> str:
        sampling = {key: value for key, value in sampling.items() if key != "sampler" or task["model"] in GROWTH_MODELS}
        task = task | {"date": f"{date:%Y-%m-%d}", "sampling": sampling, "seed": study["seed"], "reach": reach}
        decisive = [task, data_checksums(date, clean_first)[task["set"]], code(task["model"])]
        name = (
            f"{label}/{task['date']}-{hashlib.sha256(json.dumps(decisive, sort_keys=True).encode()).hexdigest()[:12]}"
        )
        tasks.setdefault(name, task | {"label": label, "clean_first": clean_first, "replicates": 1})
        return name

    variants = dict(_variants(study, study["models"]))
    others = {f"M3_{name}": variants["M3"] | {"set": name} for name in study["sets"][1:] if "M3" in variants}
    fits = {
        label: add(label, task, reported.index[-1], study["sampling"]) for label, task in (variants | others).items()
    }

    boxes = {
        f"M1_box{factor:g}": variants["M1"] | {"priors": variants["M1"]["priors"] | {"m1_size_factor": factor}}
        for factor in settings["m1_size_factors"]
        if "M1" in variants
    }
    backtest = {}
    for label, task in (variants | boxes).items():
        few = label in boxes or task["model"] not in GROWTH_MODELS
        for date in cutoffs.backtest:
            name = add(label, task, date, settings["sampling"], cutoffs.reach, settings["clean_first"])
            backtest[name] = min(settings["replicates"], settings["few_replicates"]) if few else settings["replicates"]
            tasks[name]["replicates"] = backtest[name]
    evaluation = [
        add(label, task, date, settings["sampling"], cutoffs.reach)
        for label, task in _variants(study, study["evaluation"]["models"])
        for date in cutoffs.evaluation
    ]
    selection = {key: study[key] for key in ("regions", "cleaning")}
    return {
        "tasks": tasks,
        "fits": fits,
        "backtest": list(backtest),
        "evaluation": evaluation,
        "horizons": cutoffs.horizons,
        "selection": selection,
        "cells": reported.size,
        "regions": reported.shape[1],
    }
