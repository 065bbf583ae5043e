"""Check that the files which a config names exist, before a run starts."""

import re
from collections.abc import Collection
from pathlib import Path

from ...errors import InputError, did_you_mean
from ..study import NAMED_SETS, SIMULATED
from .loading import Config

MADE_BY_A_RUN = re.compile(r"results/(learn/weights\w*\.npz|demo\w*/simulated/\w+\.\w+)")


def require_inputs(config: Config, registry: Collection[str]) -> None:
    """Refuse a study whose files are neither on disk nor in the registry."""
    for name, study in config.studies.items():
        for key, file in (
            ("source", study.source),
            ("hindsight", study.hindsight),
            *(("history`, `predictors` or `outcomes", other.source) for other in study.other_files()),
        ):
            if file not in (None, *SIMULATED, *registry):
                raise InputError(
                    f"Study `{name}`: the registry lacks `{key}`, {file!r}.{did_you_mean(file, registry)} For a file "
                    "of yours, use `cases`."
                )
        for key in ("cases", "population", "weights", "map"):
            _require_file(f"Study `{name}`: `{key}`", getattr(study, key))
        for file in study.threshold_files:
            _require_file(f"Study `{name}`: `thresholds`", file)
        for other in study.other_files():
            _require_file(f"Study `{name}`: a file of `history`, `predictors` or `outcomes`", other.cases)
        _require_file(f"Study `{name}`: `covariates`", study.covariates, NAMED_SETS)
    _require_file("`indicator_table`", config.indicator_table)
    _require_file("`station_table`", config.station_table)
    if table := config.indicator_table:
        from ...covariates.indicators import read_indicators  # it brings in pandas, which planning usually does without

        for wanted in {study.indicators for study in config.studies.values()}:
            for file in {file for row in read_indicators(table, wanted) for file in row.files} - set(registry):
                raise InputError(f"{table} names {file}, which the registry lacks. Add it through `sources`.")


def _require_file(setting: str, path: str | None, names: Collection[str] = ()) -> None:
    if path and path not in names and not MADE_BY_A_RUN.fullmatch(path) and not Path(path).exists():
        hint = did_you_mean(path, [*names, *Path(path).parent.glob("*.*")])
        raise InputError(f"{setting} is {path!r}, but there is no such file.{hint} Paths start from {Path.cwd()}.")
    if path and "{" in path:
        raise InputError(f"{setting} is {path!r}, but Snakemake cannot use a path with braces. Rename the file.")
