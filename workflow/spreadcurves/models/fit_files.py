"""Fits on disk: NetCDF in ArviZ's layout, with a format version, the settings and the inputs' checksums."""

import json

import numpy as np
import pandas as pd
import xarray as xr

from .. import __version__
from ..errors import InputError
from ..files import PathLike, atomic, stored
from .posterior import Fit

FORMAT_VERSION = 2  # version 1 is the same without `unknown` and `state`
_RECORDS = ("settings", "convergence", "checksums")


def _as_dataset(table: pd.DataFrame, name: str, axes: tuple[str, str]) -> xr.Dataset:
    labels = [
        index.to_numpy() if isinstance(index, pd.DatetimeIndex) else np.array(index, dtype=object)
        for index in table.axes
    ]
    return xr.Dataset({name: (axes, table.to_numpy())}, dict(zip(axes, labels, strict=True)))


def save(fit: Fit, path: PathLike) -> None:
    """Write a fit atomically."""
    about = {
        "format_version": FORMAT_VERSION,
        "inference_library": "spreadcurves",
        "inference_library_version": __version__,
    }
    about |= {name: json.dumps(getattr(fit, name)) for name in _RECORDS}
    groups = {
        "posterior": fit.posterior.assign_attrs(about),
        "observed_data": _as_dataset(fit.cases, "cumulative", ("date", "region")),
    }
    if fit.unknown is not None:
        groups["observed_data"]["unknown"] = ("date", "region"), fit.unknown.to_numpy(dtype=np.int8)
    if fit.design is not None:
        groups["constant_data"] = _as_dataset(fit.design, "design", ("region", "covariate"))
    if fit.state:
        groups["state"] = xr.Dataset(
            {
                name: ([f"{name}_axis{axis}" for axis in range(values.ndim)], values)
                for name, values in fit.state.items()
            }
        )
    encoding = {f"/{group}": {name: {"fletcher32": True} for name in data} for group, data in groups.items()}
    # HDF5 does not recover from a full disk, so the file is built in memory.
    content = xr.DataTree.from_dict({"/": xr.Dataset(attrs=about), **groups}).to_netcdf(
        engine="h5netcdf", encoding=encoding
    )
    with atomic(path) as temporary:
        temporary.write_bytes(content)


def load(path: PathLike) -> Fit:
    """Read a stored fit whole."""
    with stored(path, "fit") as stream, xr.open_datatree(stream, engine="h5netcdf") as tree:
        if tree.attrs["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has format version {tree.attrs['format_version']}; this spreadcurves reads up to "
                f"{FORMAT_VERSION}. Upgrade it."
            )
        tree.load()
        cases = tree["observed_data"]["cumulative"].to_pandas()
        design = tree["constant_data"]["design"].to_pandas() if "constant_data" in tree else None
        records = {name: json.loads(tree.attrs[name]) for name in _RECORDS}
        cases, unknown = cases.set_axis(cases.index.as_unit("s")), None
        if "unknown" in tree["observed_data"]:
            unknown = pd.DataFrame(tree["observed_data"]["unknown"].to_numpy() > 0, cases.index, cases.columns)
        arrays = tree["state"].to_dataset() if "state" in tree else {}
        state = {str(name): values.to_numpy() for name, values in arrays.items()}
        return Fit(tree["posterior"].to_dataset(), cases, design, **records, unknown=unknown, state=state)
