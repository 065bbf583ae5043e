"""Compile a sampler once, before the jobs that need it start."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...models.fitting import fit
from ...models.registry import MODELS
from ...sampler.jit import cache_folder
from ...settings import SAMPLERS, Sampling


def compile_kernels(name: str) -> Path:
    """Compile the kernels of this name, by a tiny fit of a model that runs them; return the cache's folder."""
    model, sampler = next(
        (model, sampler)
        for model in MODELS.values()
        for sampler in SAMPLERS
        if model.kernels(Sampling(sampler)) == name
    )
    cases = pd.DataFrame(np.arange(60.0).reshape(30, 2) ** 2, pd.date_range("2000-01-01", periods=30))
    covariates = pd.DataFrame({"x": [0.0, 1.0]}) if model.covariates else None
    shortest: dict[str, Any] = {"chains": 1, "warmup": 0, "draws": 8, "target_ess": 0}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit(cases, covariates, model.name, sampler=sampler, progress=lambda message: None, **shortest)
    return cache_folder()
