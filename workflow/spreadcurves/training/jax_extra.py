"""JAX and optax are an extra, which only training needs."""

import importlib.util
import os

from ..errors import InputError


def require_jax() -> None:
    """Say how to install the extra if it is missing. Otherwise keep JAX to one thread, as a job has one core."""
    if not all(map(importlib.util.find_spec, ("jax", "optax"))):
        raise InputError(
            'Training needs JAX and optax. Install them with `pip install ".[train]"`, or with '
            "`./run snakemake --dry-run learn`."
        )
    os.environ.setdefault("XLA_FLAGS", "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1")
    os.environ.setdefault("PJRT_NPROC", "1")  # idle threads of its pool would spin, and double the CPU time
