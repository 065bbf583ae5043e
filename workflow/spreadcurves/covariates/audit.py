"""Hold rebuilt covariates against the authors' published ones, cell by cell."""

import numpy as np
import pandas as pd

from .indicators import Indicator

_FILLED = "Filled cells take the median of this study's countries; the authors took that of an earlier list of 50."


def audit(
    indicators: list[Indicator],
    published: pd.DataFrame,
    rebuilt: pd.DataFrame,
    provenance: pd.DataFrame,
    filled: pd.DataFrame,
) -> pd.DataFrame:
    """Return, for each published covariate, its source, how many countries agree, and why the others do not."""
    defined, rows = {indicator.name: indicator for indicator in indicators}, []
    for record in provenance[provenance["covariate"].isin(published.columns)].to_dict("records"):
        name = record["covariate"]
        row = {key: record[key] for key in ("covariate", "source", "years", "cells_filled")} | {
            "countries": len(published),
            "agree": 0,
        }
        if name in rebuilt:
            gap = (rebuilt[name] - published[name]).abs()
            differs = gap > defined[name].tolerance + 1e-9 * published[name].abs()
            imputed = gap.index.isin(filled["region"][filled["covariate"] == name])
            reasons = []
            if (differs & ~imputed).any():
                reasons.append(defined[name].difference or "Unexplained.")
            if (differs & imputed).any():
                reasons.append(_FILLED)
            if record["source"].startswith("authors/"):
                reasons = ["Copied from the published column, so its agreement shows nothing."]
            row |= {
                "agree": int((~differs).sum()),
                "largest_gap": gap.max(),
                "correlation": np.corrcoef(rebuilt[name], published[name])[0, 1],
            }
        else:
            reasons = [f"Left out: {record['reason']}."]
        rows.append(row | {"reason": " ".join(reasons)})
    return pd.DataFrame(
        rows,
        columns=[
            "covariate",
            "source",
            "years",
            "cells_filled",
            "countries",
            "agree",
            "largest_gap",
            "correlation",
            "reason",
        ],
    )
