"""What a fit says of itself: its settings, convergence and checksums, and its notes."""

import pandas as pd

from ..models.posterior import Fit


def record_of(fit: Fit) -> pd.DataFrame:
    """Return one row, with all that shows whether the fit can be trusted and repeated."""
    sampling = fit.settings["sampling"]
    about = {"curve": fit.settings["curve"], "sampler": sampling["sampler"]} if fit.definition.curve else {}
    about |= {"chains": sampling["chains"], "draws": sampling["draws"], **fit.convergence}
    checksums = {f"{name}_sha256": value for name, value in fit.checksums.items() if " " not in name}
    return pd.DataFrame([about | {"seed": str(fit.settings["seed"])} | checksums])


def notes_of(fit: Fit) -> pd.DataFrame:
    """Return a row for each note."""
    return pd.DataFrame({"note": fit.notes}, dtype=str)
