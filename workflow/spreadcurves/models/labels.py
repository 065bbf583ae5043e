"""How a variant of a model is named in files, tables and figures: M2, M2_gompertz, M3_rebuilt, M1_box10."""

import hashlib
import re

from .registry import MODELS, Model

LAST_WEEK = "last_week"  # the backtest's rule of thumb, which is no model
_BOX = "box"


def variant_label(model: str, variant: str) -> str:
    """Return the label of a model with a further curve or covariate set."""
    return f"{model}_{variant}"


def outcome_label(label: str, outcome: str) -> str:
    """Return the label of a model's fit to one of a study's several outcomes, such as ensemble.influenza."""
    if not outcome:
        return label
    plain = re.sub(r"\W", "_", outcome, flags=re.ASCII)[:40]
    digest = "" if plain == outcome else f"_{hashlib.sha256(outcome.encode()).hexdigest()[:6]}"  # keeps it distinct
    return f"{label}.{plain}{digest}"


def box_label(model: str, size_factor: float) -> str:
    """Return the label of a model with another bound on the final size."""
    return variant_label(model, f"{_BOX}{size_factor:g}")


def model_of(label: str) -> Model | None:
    """Return the model that a label is, or is a variant of."""
    return MODELS.get(label) or MODELS.get(label.rpartition("_")[0])


def box_of(label: str) -> float | None:
    """Undo `box_label`; None for any other label."""
    name, _, variant = label.rpartition("_")
    if name in MODELS and MODELS[name].boxed and variant.startswith(_BOX):
        return float(variant.removeprefix(_BOX))
    return None
