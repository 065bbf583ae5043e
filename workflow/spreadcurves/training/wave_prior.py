"""Learn the prior of `wave` from past epidemics."""

import numpy as np
import pandas as pd

from ..arrays import Array
from ..models.chains import Chains
from ..models.inputs.steps import Steps
from ..models.wave.model import run_chains
from ..models.wave.setup import LOG_USUAL_SIZE, VAGUE, Past
from ..models.wave.units import cut
from ..sampler.wave.state import POOLED
from ..settings import Sampling

_CHAINS = Sampling(chains=2, warmup=600, draws=200, thin=2, target_ess=0)  # only rough means are wanted
_MOST_REGIONS = 24
_ASPECTS = ["log_size", "log_rate", "peak_day", "log_floor", "log_xi"]
_FLOOR_SD, _XI_SD = 2.0, 0.5


def describe_waves(steps: Steps, seed: int) -> pd.DataFrame:
    """Fit one epidemic under the vague prior, and return its means, one row for each field of `Past`.

    Of many regions, an even sample by size stands in. A rate's size says nothing of a count's.
    """
    order = np.argsort(-np.nansum(steps.values, axis=0), kind="stable")
    steps = steps.of_regions(order[:: -(-len(order) // _MOST_REGIONS)])
    regions = steps.values.shape[1]
    data = cut(steps, np.full(regions, np.nan))
    chains = Chains(_CHAINS, seed, regions, progress=lambda _: None)
    traces = run_chains(data, np.empty((regions, 0)), VAGUE, chains).traces
    centre = np.append(traces.alpha.mean(axis=(0, 1)), traces.current[:, :, POOLED:].mean(axis=(0, 1, 3)))
    centre[3] -= LOG_USUAL_SIZE
    centre[0] = centre[0] if steps.whole else np.nan
    sds = np.exp(np.log(traces.variances).mean(axis=(0, 1)) / 2)
    fields: list[Array] = [centre, np.empty(0), *sds, traces.errors.mean(axis=(0, 1))]
    rows = pd.DataFrame([dict(zip(_ASPECTS, values, strict=False)) for values in fields], Past._fields)
    return rows.assign(seasonal=data.seasonal).reset_index(names="field")


def _predictive_sd(values: Array) -> Array:
    """Return the standard deviation of each column's next value, which is that of a Student t."""
    count = len(values)
    return np.asarray(np.nanstd(values, axis=0, ddof=1) * np.sqrt((1 + 1 / count) * (count - 1) / max(count - 3, 1)))


def pool(epidemics: list[pd.DataFrame]) -> Array:
    """Return two `Past`s as one array: the prior for data without seasons, and that for seasonal data.

    Only the centres differ, since there are too few epidemics to learn two sets of spreads.
    """
    past = Past(*np.stack([table[_ASPECTS].to_numpy(dtype=float) for table in epidemics], axis=1))
    seasonal = np.array([table["seasonal"].iloc[0] for table in epidemics])
    errors = past.errors[:, :3]
    between_epidemics = np.append(_predictive_sd(past.centre[:, :POOLED]), [_FLOOR_SD, _XI_SD])
    # The gamma prior of each precision gets the epidemics' mean, and a shape that gives their usual variance.
    precisions = np.array([past.between_regions, past.between_seasons, past.within]) ** -2.0
    means = precisions.mean(axis=1)
    spreads, shape = np.nan_to_num(means**-0.5), np.nanmedian(means**2 / precisions.var(axis=1, ddof=1))

    def prior_from(chosen: Array) -> list[Array]:
        of_errors = np.array([*errors[chosen].mean(axis=0), errors.std(axis=0, ddof=1).mean(), shape])
        return [np.nanmedian(past.centre[chosen], axis=0), between_epidemics, *spreads, of_errors]

    return np.array([prior_from(~seasonal), prior_from(seasonal)])
