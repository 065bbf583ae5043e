"""Learn the prior of `wave` from past epidemics."""

import numpy as np
import pandas as pd

from ..arrays import Array
from ..models.chains import Chains
from ..models.inputs.steps import Steps
from ..models.wave.model import run_chains
from ..models.wave.setup import VAGUE, Past
from ..models.wave.units import cut
from ..sampler.wave.state import POOLED
from ..settings import Sampling

_CHAINS = Sampling(chains=2, warmup=600, draws=200, thin=2, target_ess=0)  # only rough means are wanted
_MOST_REGIONS = 24
_ASPECTS = ["log_size", "log_rate", "peak_day", "log_floor", "log_xi"]
_SHAPE = 6.0  # a variance's prior counts as twelve observations
_FLOOR_SD, _XI_SD = 2.0, 0.5
_WIDER = 1.5  # a new epidemic may lie outside the few that have been seen


def describe_waves(steps: Steps, seed: int) -> pd.DataFrame:
    """Fit one epidemic under the vague prior, and return its means, one row for each field of `Past`.

    Of many regions, an even sample by size stands in. A rate's size says nothing of a count's.
    """
    order = np.argsort(-np.nansum(steps.values, axis=0), kind="stable")
    steps = steps.of_regions(order[:: -(-len(order) // _MOST_REGIONS)])
    regions = steps.values.shape[1]
    data = cut(steps, np.full(regions, np.nan))
    traces, _ = run_chains(data, np.empty((regions, 0)), VAGUE, Chains(_CHAINS, seed, regions, progress=lambda _: None))
    centre = np.append(traces.alpha.mean(axis=(0, 1)), traces.current[:, :, POOLED:].mean(axis=(0, 1, 3)))
    centre[0] = centre[0] if steps.whole else np.nan
    sds = np.exp(np.log(traces.variances).mean(axis=(0, 1)) / 2)
    fields: list[Array] = [centre, np.empty(0), *sds, traces.errors.mean(axis=(0, 1))]
    rows = pd.DataFrame([dict(zip(_ASPECTS, values, strict=False)) for values in fields], Past._fields)
    return rows.assign(seasonal=data.seasonal).reset_index(names="field")


def pool(epidemics: list[pd.DataFrame]) -> Array:
    """Return two `Past`s as one array: the prior for data without seasons, and that for seasonal data.

    Only the centres differ, since there are too few epidemics to learn two sets of spreads.
    """
    fields = np.array([table[_ASPECTS].to_numpy(dtype=float) for table in epidemics])
    seasonal = np.array([table["seasonal"].iloc[0] for table in epidemics])
    centres, errors = fields[:, 0], fields[:, 5, :3]
    between = np.append(_WIDER * np.nanstd(centres[:, :POOLED], axis=0, ddof=1), [_FLOOR_SD, _XI_SD])
    sds = np.nan_to_num(np.sqrt((fields[:, 2:5] ** 2).mean(axis=0)))
    about_errors = [*errors.mean(axis=0), errors.std(axis=0, ddof=1).mean(), _SHAPE]
    return np.array(
        [[np.nanmean(centres[seasonal == kind], axis=0), between, *sds, about_errors] for kind in (False, True)]
    )
