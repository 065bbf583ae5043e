"""M3 in PyMC, sampled by nutpie, with a non-centred horseshoe, rescaled data and sensible starts.

PyMC pins its own numba, so this runs in an environment of its own:
    python peer.py PROBLEM.npz ADAPTATION
It prints one line of JSON. Compilation is not counted against it.
"""

import json
import sys
import time
from typing import Any

import arviz
import numpy as np
import nutpie
import pymc as pm
import pytensor.tensor as pt

CHAINS, TUNE, DRAWS = 4, 600, 800


def build(counts: Any, design: Any) -> Any:
    """Return the model, with each theta in a unit that makes its posterior spread about 1."""
    days, regions = counts.shape
    t = np.arange(1.0, days + 1)[:, None]
    size = counts.max(axis=0)
    early, middle, late = (1.0 + (counts >= share * size).argmax(axis=0) for share in (0.25, 0.5, 0.75))
    start = np.array([1.2 * size, 1.8 / np.maximum(late - early, 3.0), middle])
    unit = np.array([size.max() / 5, 0.03, 20.0])
    with pm.Model() as model:
        # Each final size is sampled in units of its own region's count: a linear map, so no Jacobian.
        theta1 = pm.Deterministic("theta1", size * pm.Flat("size", shape=regions, initval=start[0] / size))
        theta2 = pm.Deterministic("theta2", start[1] + 0.01 * pm.Flat("rate", shape=regions))
        theta3 = pm.Deterministic("theta3", start[2] + 2.0 * pm.Flat("lag", shape=regions))
        log_xi = pm.Normal("log_xi", shape=regions)
        alpha = start.mean(axis=1) / unit + pm.Flat("alpha", shape=3)
        spread = pt.exp(pm.Flat("log_spread", shape=3))
        tau = pm.HalfCauchy("tau", 1.0, shape=3, initval=np.full(3, 0.1))
        local = pm.HalfCauchy("local", 1.0, shape=(3, design.shape[1]))
        beta = (spread * tau)[:, None] * local * pm.Normal("z", shape=(3, design.shape[1]))
        theta = pt.stack([theta1, theta2, theta3]) / unit[:, None]
        pm.Potential(
            "regressions", pm.logp(pm.Normal.dist(alpha[:, None] + beta @ design.T, spread[:, None]), theta).sum()
        )
        curve = theta1 * pt.exp(-pt.softplus(log_xi - theta2 * (t - theta3)) * pt.exp(-log_xi))
        noise = size.max() / 1000
        pm.Normal("y", curve / noise, pt.exp(pm.Flat("log_noise")), observed=counts / noise)
    return model


def main() -> None:
    """Sample, and print the CPU seconds and the smallest bulk ESS."""
    problem = np.load(sys.argv[1])
    model = build(problem["counts"], problem["design"])
    compiled = nutpie.compile_pymc_model(model, jitter_rvs={model["rate"], model["lag"], model["z"]})
    began = time.process_time()
    trace = nutpie.sample(
        compiled,
        chains=CHAINS,
        tune=TUNE,
        draws=DRAWS,
        seed=1,
        cores=1,
        progress_bar=False,
        low_rank_modified_mass_matrix=sys.argv[2] == "low_rank",
    )
    seconds = time.process_time() - began
    watched = trace.posterior[["theta1", "theta2", "theta3", "log_xi"]]
    ess, rhat = (measure(watched).to_array() for measure in (arviz.ess, arviz.rhat))
    print(json.dumps({"seconds": seconds, "ess": float(ess.min()), "rhat": float(rhat.max())}))


if __name__ == "__main__":
    main()
