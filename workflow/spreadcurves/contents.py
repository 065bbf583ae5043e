"""Which results apply to a study."""

from collections.abc import Mapping
from typing import Any


def study_contents(study: Mapping[str, Any], plan: Mapping[str, Any]) -> dict[str, list[str]]:
    """Return the `tables` and `figures` that the report shows, and `others`, as paths in the study's folder."""
    curves, sets = study["main_model"], study["sets"]
    parts = [  # whether it applies, its tables, its figures
        (True, "fits diagnostics forecast", "1_trajectories 2_totals fan_charts"),
        (
            curves,
            "final_size flat_times trajectories",
            "3_anatomy 5_final_size 6_flat_time 7_first_region 8_further_regions largest_regions",
        ),
        (curves in ("M2", "M3"), "", "9_grand_average"),
        (curves == "M3", "covariates top_covariates", "coefficients"),
        (curves and study["edition"], "comparison", ""),
        ({"published", "rebuilt"} <= set(sets), "covariate_audit", "audit"),
        (plan["backtest"], "backtest_summary", "4_backtest"),
        (any(name.startswith("M1_box") for name in plan["backtest"]), "", "m1_box"),
        (plan["evaluation"], "skill", ""),
        (any(not name.startswith("baseline") for name in plan["evaluation"]), "", "relative_skill coverage"),
        (study["hindsight"] and study["forecast_model"] != "baseline", "hindsight", "what_followed"),
    ]
    data = ["cases", "cleaning", "regions", *(f"provenance_{name}" for name in sets)]
    data += [f"missing_archives_{name}" for name in sets if name in ("rebuilt", "live")]
    return {
        "tables": [f"data/{name}.csv" for name in data]
        + [f"tables/{name}.csv" for applies, names, _ in parts if applies for name in names.split()],
        "figures": [f"figures/{name}.png" for applies, _, names in parts if applies for name in names.split()],
        "others": ["figures/traces_by_model"],
    }
