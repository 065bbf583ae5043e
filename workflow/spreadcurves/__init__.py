"""Bayesian hierarchical growth curves and forecasts for epidemics in many regions at once.

    import spreadcurves as sc

    cases = sc.read_cases("outbreak.csv")    # running totals, dates x regions
    fit = sc.fit(cases)                      # a growth curve for each region
    fit.summary()                            # a table
    fit.plot("Texas")                        # a figure

`help(sc.fit)` describes the models, among them the forecaster, and `help(sc.Fit)` what a fit gives.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import ConvergenceWarning, DataWarning, InputError
from .settings import Priors

if TYPE_CHECKING:
    from .cases.read import read_cases, read_new_cases, read_revisions
    from .covariates.reading import read_covariates
    from .models.arviz_export import to_arviz
    from .models.fit_files import load, save
    from .models.fitting import fit
    from .models.posterior import Fit

__version__ = "1.0.0"
__all__ = [
    "ConvergenceWarning",
    "DataWarning",
    "Fit",
    "InputError",
    "Priors",
    "fit",
    "load",
    "read_cases",
    "read_covariates",
    "read_new_cases",
    "read_revisions",
    "save",
    "to_arviz",
]

# Imported on first use: planning a workflow or drawing a figure should not wait for numba.
_HOMES = {
    "read_cases": "cases.read",
    "read_new_cases": "cases.read",
    "read_revisions": "cases.read",
    "read_covariates": "covariates.reading",
    "fit": "models.fitting",
    "Fit": "models.posterior",
    "load": "models.fit_files",
    "save": "models.fit_files",
    "to_arviz": "models.arviz_export",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
