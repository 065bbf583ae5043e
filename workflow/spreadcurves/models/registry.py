"""Every model, with what it needs and what it gives. Nothing else in the project tests a model's name.

Snakemake imports this file to plan a run, so it must import no model, nor numba or pandas.
"""

import importlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from ..settings import FEWEST_DATES, Sampling

SHIPPED_WEIGHTS = Path(__file__).parent / "learned/weights.npz"


@dataclass(frozen=True)
class Model:
    """One line of the registry."""

    name: str
    home: str  # its module in this folder, which has `sample` and `simulate` (see interface.py)
    colour: str = field(repr=False)  # in every figure; the repr enters the digests of its fits

    # What it needs
    covariates: bool = False  # a design matrix; it then gives `beta`
    may_use_covariates: bool = False  # the same, if it is given one
    priors: tuple[str, ...] = ()  # the fields of `Priors` that it reads
    compiled: bool = True  # numba kernels, which a run compiles before its fits start
    borrows: bool = False  # it reads the `Extras`: populations, history and learnt weights
    predictors: bool = False  # it reads the predictors among them too
    learns_from_file: bool = False  # it corrects itself by its errors on the file's own past
    frozen_home: str | None = None  # its module for the fits and weights of an earlier method
    fewest_dates: int = FEWEST_DATES

    # What it gives
    curve: bool = False  # one growth curve a region, hence final sizes and flat times; it reads `curves` and `sampler`
    pooled: bool = False  # a curve of the intercepts, and one noise level for all regions
    waves: bool = False  # a growth curve for each wave, of which the current one is reported
    forecaster: bool = False  # forecasts that are fit for use; they start from a nowcast where the data have versions

    # Its place in a study
    default: bool = False  # fitted where a study lists no models, if its needs are met
    main_forecaster: bool = False  # the forecaster that we recommend, and whose parts the evaluation weighs
    reference: bool = False  # what every other model's scores are divided by
    seasonal_reference: bool = False  # and what they are also divided by where the data have seasons

    @property
    def boxed(self) -> bool:
        """Whether its prior is flat on a box, whose effect a backtest can show."""
        return "m1_size_factor" in self.priors

    @property
    def takes_covariates(self) -> bool:
        """Whether a study's covariates are for it."""
        return self.covariates or self.may_use_covariates

    def code(self, frozen: bool = False) -> ModuleType:
        """Import its module, or that of its earlier method."""
        return importlib.import_module(f"{__package__}.{(frozen and self.frozen_home) or self.home}")

    def kernels(self, sampling: Sampling) -> str | None:
        """Return the name of the kernels that it runs with these settings."""
        if not self.compiled:
            return None
        return sampling.sampler if self.curve else self.name


_BOX = ("m1_size_factor", "m1_max_rate", "m1_margin_days")
_SPREAD = ("spread",)
_LEARNED: dict[str, Any] = {
    "compiled": False,
    "borrows": True,
    "predictors": True,
    "fewest_dates": 2,
    "forecaster": True,
}

# Where several of a study's models could fill a role, the one listed last here does.
_LINES = (
    Model("M1", "growth.model", "#E69F00", priors=_BOX, curve=True),
    Model("M2", "growth.model", "#56B4E9", priors=_SPREAD, curve=True, pooled=True, default=True),
    Model("M3", "growth.model", "#0072B2", covariates=True, priors=_SPREAD, curve=True, pooled=True, default=True),
    Model("dynamic", "dynamic.model", "#D55E00", forecaster=True, default=True),
    Model(
        "wave",
        "wave.model",
        "#999933",
        may_use_covariates=True,
        borrows=True,
        predictors=True,
        waves=True,
        forecaster=True,
    ),
    Model("learned", "learned.model", "#CC79A7", frozen_home="frozen.learned.model", **_LEARNED),
    Model(
        "ensemble",
        "learned.model",
        "#009E73",
        frozen_home="frozen.ensemble.model",
        learns_from_file=True,
        default=True,
        main_forecaster=True,
        **_LEARNED,
    ),
    Model("seasonal_baseline", "baseline.seasonal", "#AAAAAA", compiled=False, seasonal_reference=True),
    Model("baseline", "baseline.model", "#666666", compiled=False, reference=True),
)
MODELS = {model.name: model for model in _LINES}
REFERENCE = next(model.name for model in _LINES if model.reference)
SEASONAL_REFERENCE = next(model.name for model in _LINES if model.seasonal_reference)
MAIN_FORECASTER = next(model.name for model in _LINES if model.main_forecaster)


def among(names: Iterable[str]) -> list[Model]:
    """Return the named models, in the registry's order."""
    wanted = set(names)
    return [model for model in MODELS.values() if model.name in wanted]
