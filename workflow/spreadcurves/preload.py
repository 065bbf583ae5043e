"""Imported once by the process that a run's jobs are forked from (rules/snakemake_internals.py), and by no other."""

import contextlib
import gc
import importlib
import os
import pkgutil
import sys
from pathlib import Path

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# What the libraries would import on first use.
_FOR_FITS, _FOR_FIGURES = ("h5netcdf", "h5py"), ("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf")
_RARELY_USED = ("validation", "providers", "training")
# With what they import, all that the target `forecast` needs. It does without numba, matplotlib and ArviZ.
_OF_A_FORECAST = ("prepare_cases", "fits.planning", "run_task", "fit_files", "models.learned", "rolling", "page.render")


def _modules() -> list[str]:
    own = [module.name for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}.")]
    if os.getenv("SPREADCURVES_FORECAST_ONLY"):
        return [*_FOR_FITS, *(name for name in own if any(word in name for word in _OF_A_FORECAST))]
    used = [name for name in own if name != __name__ and not any(word in name for word in _RARELY_USED)]
    return [*_FOR_FITS, *_FOR_FIGURES, *used]


def _load() -> None:
    os.environ.update(dict.fromkeys(_THREADS, "1"))  # threads do not survive a fork; each job sets its own number
    gc.disable()
    for name in _modules():
        with contextlib.suppress(Exception):  # the job that needs the module will report its error
            importlib.import_module(name)
    with contextlib.suppress(KeyError, AttributeError):  # an internal of numba, which only saves time
        sys.modules["numba.core.registry"].cpu_target.target_context.refresh()
    gc.freeze()


_load()
