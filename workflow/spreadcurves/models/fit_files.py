"""Fits on disk: NetCDF in ArviZ's layout, with a format version, the settings and the inputs' checksums."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import __version__
from ..cases.counts import Counts, mostly_whole, values_of_totals
from ..errors import InputError
from ..files import PathLike, atomic, stored
from .posterior import Fit

FORMAT_VERSION = 3  # version 2 lacks `value`, and version 1 also `unknown` and `state`
_RECORDS = ("settings", "convergence", "checksums")


def _as_dataset(table: pd.DataFrame, name: str, axes: tuple[str, str]) -> xr.Dataset:
    labels = [
        index.to_numpy() if isinstance(index, pd.DatetimeIndex) else np.array(index, dtype=object)
        for index in table.axes
    ]
    return xr.Dataset({name: (axes, table.to_numpy())}, dict(zip(axes, labels, strict=True)))


def save(fit: Fit, path: PathLike) -> None:
    """Write a fit to a NetCDF file, such as "fit.nc", for `load` or ArviZ to read.

    The file holds the draws, the data and the settings, so the fit forecasts the same when it is loaded. An existing
    file is replaced only once the new one is complete.
    """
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
    if fit.counts.by_period:
        groups["observed_data"]["value"] = ("date", "region"), fit.counts.values.to_numpy()
        groups["observed_data"]["unknown"] = ("date", "region"), fit.counts.unknown.to_numpy(dtype=np.int8)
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
    """Read a fit that `save` or the workflow wrote, such as "results/plos2020/fits/M3.nc".

    Files of earlier releases open too. A missing or damaged file raises `InputError`.
    """
    with stored(path, "fit") as stream, xr.open_datatree(stream, engine="h5netcdf") as tree:
        if tree.attrs["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has format version {tree.attrs['format_version']}; this spreadcurves reads up to "
                f"{FORMAT_VERSION}. Upgrade it."
            )
        tree.load()
        records = {name: json.loads(tree.attrs[name]) for name in _RECORDS}
        data = {str(name): values.to_pandas() for name, values in tree["observed_data"].items()}
        data = {name: table.set_axis(table.index.as_unit("s")) for name, table in data.items()}
        design = tree["constant_data"]["design"].to_pandas() if "constant_data" in tree else None
        arrays = tree["state"].to_dataset() if "state" in tree else {}
        state = {str(name): values.to_numpy() for name, values in arrays.items()}
        counts = _counts(data, records["settings"])
        fit = Fit(tree["posterior"].to_dataset(), counts, data["cumulative"], design, **records, state=state)
        return _upgraded(fit) if tree.attrs["format_version"] < 3 else fit


def _counts(data: dict[str, pd.DataFrame], settings: dict[str, Any]) -> Counts:
    if "unknown" not in data:
        return Counts(data["cumulative"], "cumulative")
    if "value" in data:
        return Counts(data["value"], settings["counts"], settings.get("maximum"))
    whole = mostly_whole(data["cumulative"])  # version 2 kept only the running totals
    return Counts(values_of_totals(data["cumulative"], data["unknown"] > 0, whole), settings["counts"])


def _upgraded(fit: Fit) -> Fit:
    """Add what a fit of version 1 or 2 left unsaid. Those added rates up over each week's days."""
    counts, model, added = fit.counts, fit.definition, {}
    if model.borrows and counts.are_rates and counts.period.days < 7:
        added["rate_factor"] = counts.period.days / 7
    if "level" in fit.posterior:  # of `dynamic`, in a unit that any fraction among the totals made small
        has_fractions = counts.are_rates or (fit.cases % 1 > 0).any(axis=None)
        added["unit"] = min(1.0, fit.cases.max(axis=None) / 1e6) if has_fractions else 1.0
        if counts.are_rates and not counts.rows_are_steps:
            added["unit"] *= counts.period.days
    if model.reference and counts.are_rates and counts.period.days < 7:
        added["step_factor"] = counts.period.days / 7
    return replace(fit, state=fit.state | {name: np.array([value]) for name, value in added.items()})
