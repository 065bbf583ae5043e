"""From a source's raw files to its panels, and to as many training examples as they are worth."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.cleaning.clean import clean
from ..files import PathLike
from ..models.inputs.predictors import on_steps
from ..models.inputs.steps import in_steps
from ..settings import LAST_TRAINING_DATE
from .corpus import notifiable, respiratory, tropical
from .corpus.panels import Panel
from .corpus.surveillance import read_epidemic
from .epidemics import SIMULATED, SIMULATED_SOURCES, Source
from .examples import Examples, joined, make_examples
from .simulator import simulate
from .views import View

_FEWEST_DATES, _FEWEST_EXAMPLES = 8, 200
_EXAMPLES_BY_WORTH = 220
_SIMULATED_EPIDEMICS, _FIRST_WAVE_EXAMPLES, _CYCLE_EXAMPLES = 800, 160, 170
_SMALL_COUNT = 5  # a count of this size tells half as much as a large one


def seed_of(name: str) -> int:
    """Return a seed that depends on a name alone."""
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:6])


def read_panels(source: Source, downloads: PathLike) -> list[Panel]:
    """Return a real source's panels, to their last dates."""
    if source.epidemic:
        return [Panel(source.name, source.epidemic.disease, read_epidemic(source.epidemic, downloads).counts)]
    module = next(module for module in (respiratory, notifiable, tropical) if hasattr(module, source.name))
    return list(getattr(module, source.name)(*(Path(downloads, file) for file in source.files)))


def views_of(panel: Panel) -> list[View]:
    """Return a panel's steps up to the last training date. Daily data give weeks to each weekday."""
    dates, views = panel.counts.dates[panel.counts.dates <= LAST_TRAINING_DATE], []
    for dropped in range(7 if panel.counts.period.days < 7 and panel.disease != SIMULATED else 1):
        counts = panel.counts.on_dates(dates[: len(dates) - dropped])
        counts = counts.of_regions(counts.regions[(counts.values > 0).any()])
        if len(counts.dates) < _FEWEST_DATES or counts.regions.empty:
            continue
        counts = clean(counts, "standard")
        steps = in_steps(counts)
        views.append(View(steps, np.nan * steps.values))
        if panel.predictor and len(known := panel.predictor.dates[panel.predictor.dates <= counts.dates[-1]]) > 1:
            views[-1] = View(steps, on_steps(panel.predictor.on_dates(known), steps, counts))
    return views


def _worth(view: View) -> float:
    """Return a measure that grows slowly with a panel's years and regions, so that none drowns the others."""
    values = view.steps.values
    informative = np.nansum(values / (values + _SMALL_COUNT) if view.steps.whole else values > 0)
    return float(np.sqrt(informative / np.sqrt(values.shape[1] * view.steps.length / 7)))


def examples_of(source: Source, downloads: PathLike) -> tuple[Examples, Array]:
    """Return a source's examples, and the disease of each. A source of many diseases gives fewer for each."""
    rng = np.random.default_rng(seed_of(source.name))
    if source.name in SIMULATED_SOURCES:
        first_wave = source.name == SIMULATED_SOURCES[0]
        panels = simulate(_SIMULATED_EPIDEMICS, first_wave, rng)
    else:
        panels = read_panels(source, downloads)
    usable = [(panel, views) for panel in panels if (views := views_of(panel))]
    if source.name in SIMULATED_SOURCES:
        sizes = np.full(len(usable), _FIRST_WAVE_EXAMPLES if first_wave else _CYCLE_EXAMPLES)
    else:
        worths = np.array([_worth(views[0]) for _, views in usable])
        sizes = _EXAMPLES_BY_WORTH * worths / np.sqrt(worths.sum() / worths.max())
    parts = [
        (make_examples(views, round(size), rng), panel.disease)
        for (panel, views), size in zip(usable, sizes, strict=True)
        if size >= min(_FEWEST_EXAMPLES, sizes.max())
    ]
    diseases = pd.Series([disease for _, disease in parts]).repeat([len(examples.weight) for examples, _ in parts])
    return joined([examples for examples, _ in parts]), diseases.to_numpy(dtype=bytes)
