"""Imported once by the process that a run's jobs are forked from (rules/snakemake_internals.py), and by no other."""

import contextlib
import gc
import importlib
import os
import pkgutil
from pathlib import Path

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# What the libraries would import on first use.
_LATE = ("h5netcdf", "h5py", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf")
_RARELY_USED = ("validation", "providers", "training")


def _load() -> None:
    os.environ.update(dict.fromkeys(_THREADS, "1"))  # threads do not survive a fork; each job sets its own number
    gc.disable()
    modules = [module.name for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}.")]
    for name in [*_LATE, *modules]:
        if name != __name__ and not any(word in name for word in _RARELY_USED):
            with contextlib.suppress(Exception):  # the job that needs the module will report its error
                importlib.import_module(name)
    with contextlib.suppress(ImportError, AttributeError):  # an internal of numba, which only saves time
        importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()


_load()
