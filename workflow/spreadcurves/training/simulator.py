"""SIMULATED epidemics, of the kinds that real data hold too few of: first waves, clean cycles, and leading signals.

Each region follows an SIRS model. Transmission varies with the season, drifts, and answers to interventions and to
the epidemic itself. What is reported is a noisy share of the infections.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit

from ..arrays import Array
from ..cases.counts import Counts
from .corpus.panels import Panel
from .epidemics import SIMULATED

_REGIONS, _YEAR = 12, 365.25
_FIRST_WAVE_DAYS, _BURN_IN_YEARS, _KEPT_YEARS = 420, 6, 9


class Disease(NamedTuple):
    """The parameters of many epidemics, each shaped (epidemics, 1) or (epidemics, regions). Rates are per day."""

    recovery: Array
    reproduction: Array
    forcing: Array  # the amplitude of the yearly change in the log of transmission
    phase: Array
    waning: Array  # of immunity, births included
    escape: Array  # the mean share of the immune that a new variant makes susceptible; one comes about once a year
    drift: Array  # the standard deviation of the log of transmission
    memory: Array  # the days over which that drift persists
    alarm_at: Array  # the recent prevalence from which people cut their contacts
    caution: Array  # the power of that prevalence by which they cut them, so that growth slows long before the peak
    recall: Array  # the days over which they average it
    imports: Array
    intervention_at: Array  # the share ever infected at which measures begin
    reproduction_under_measures: Array


def _between(low: float, high: float, rng: Generator, shape: tuple[int, ...] | None = None) -> Array:
    """Draw evenly on the log scale."""
    return np.asarray(np.exp(rng.uniform(np.log(low), np.log(high), shape)))


def _diseases(count: int, first_wave: bool, rng: Generator) -> Disease:
    one, each = (count, 1), (count, _REGIONS)
    childhood = (rng.random(one) < 0.25) & (not first_wave)  # lifelong immunity, and so cycles of several years
    regular = (rng.random(one) < 0.45) | (childhood & (rng.random(one) < 0.5))
    unlike = _between(0.02, 0.15, rng, one)
    reproduction = np.where(childhood, rng.uniform(6, 18, one), 1 + _between(0.2, 3.5 if first_wave else 1.5, rng, one))
    return Disease(
        recovery=1 / np.where(childhood, rng.uniform(10, 18, one), _between(2.5, 14, rng, one)),
        reproduction=reproduction ** np.exp(unlike * rng.standard_normal(each)),
        forcing=rng.uniform(0.0, 0.15, one) if first_wave else rng.uniform(0.04, 0.3, one),
        phase=rng.uniform(0, 2 * np.pi, one) + 2 * unlike * rng.standard_normal(each),
        waning=1 / (_YEAR * np.where(childhood, rng.uniform(30, 70, one), _between(0.5, 8, rng, one))),
        escape=np.where(regular | childhood, 0.0, _between(0.02, 0.3, rng, one)),
        drift=np.where(regular, _between(0.0005, 0.015, rng, one), _between(0.03, 0.2, rng, one)),
        memory=_between(10, 90, rng, one),
        alarm_at=_between(1e-7, 1e-3, rng, one) if first_wave else _between(3e-4, 0.1, rng, one),
        caution=np.where(rng.random(one) < (0.5 if first_wave else 0.2), _between(0.1, 1, rng, one), 0.0),
        recall=_between(3, 60, rng, one),
        imports=_between(1e-11, 1e-8, rng, one) if first_wave else _between(2e-8, 1e-5, rng, one),
        intervention_at=np.where(rng.random(one) < 0.35 * first_wave, _between(1e-5, 0.1, rng, one), np.inf),
        reproduction_under_measures=rng.uniform(0.6, 1.25, one) * np.exp(0.08 * rng.standard_normal(each)),
    )


def _infections(disease: Disease, days: int, first_wave: bool, rng: Generator) -> Array:
    """Return the share of each region infected on each day, shaped (epidemics, days, regions)."""
    shape = disease.reproduction.shape
    susceptible = np.ones(shape) if first_wave else 1 / disease.reproduction
    infectious = _between(1e-9, 1e-7, rng, shape) if first_wave else np.full(shape, 1e-4)
    drift, measures, recent = np.zeros((3, *shape))
    kept = np.exp(-1 / disease.memory)
    new = np.empty((days, *shape), dtype=np.float32)
    for day in range(days):
        shocks = 0.8 * rng.standard_normal((shape[0], 1)) + 0.6 * rng.standard_normal(shape)
        drift = kept * drift + np.sqrt(1 - kept**2) * disease.drift * shocks
        in_force = (1 - susceptible).mean(axis=1, keepdims=True) > disease.intervention_at
        measures += (in_force - measures) / 7
        reproduction = disease.reproduction ** (1 - measures) * disease.reproduction_under_measures**measures
        reproduction *= np.exp(drift + disease.forcing * np.cos(2 * np.pi * day / _YEAR + disease.phase))
        contacts = 0.998 * infectious + 0.002 * infectious.mean(axis=1, keepdims=True)
        recent += ((infectious + infectious.mean(axis=1, keepdims=True)) / 2 - recent) / disease.recall
        contacts /= (1 + recent / disease.alarm_at) ** disease.caution
        force = disease.recovery * reproduction * contacts + disease.imports
        new[day] = -susceptible * np.expm1(-force)
        variant = (rng.random((shape[0], 1)) < 1 / _YEAR) * disease.escape * rng.uniform(0, 2, (shape[0], 1))
        susceptible += (disease.waning + variant) * (1 - susceptible - infectious) - new[day]
        infectious += new[day] - disease.recovery * infectious
    return new.transpose(1, 0, 2)


def _reported(expected: Array, mean: float, noise: float, rng: Generator) -> Array:
    """Return overdispersed counts around expected values, in regions of unlike size."""
    sizes = mean * rng.lognormal(0.0, 0.9, expected.shape[1]) / expected.mean(axis=0)
    shocks = rng.standard_normal(expected.shape) + rng.uniform(0, 0.7) * rng.standard_normal((len(expected), 1))
    return rng.poisson((expected * sizes * np.exp(noise * shocks)).clip(max=1e9)).astype(float)


def _predictor(expected: Array, week: int, rng: Generator) -> Array:
    """Return a signal that leads the cases, goes with them, lags them, or means nothing. `week` is in rows."""
    kind = rng.choice(["leads", "level", "lags", "nothing"], p=[0.35, 0.3, 0.1, 0.25])
    lead = week * {"leads": int(rng.integers(1, 4)), "lags": -int(rng.integers(1, 3))}.get(kind, 0)
    signal = expected[(np.arange(len(expected)) + lead).clip(0, len(expected) - 1)] ** rng.uniform(0.7, 1.2)
    if kind == "nothing":
        signal = np.roll(signal[::-1], rng.integers(len(signal)), axis=0) ** rng.uniform(0, 1)
    return _reported(signal, float(_between(30, 1e4, rng)), float(_between(0.02, 0.4, rng)), rng)


def _other_causes(rng: Generator) -> float:
    """Return the cases with other causes, over the disease's mean: none, some, or so many that the series is flat."""
    low, high = [(1e-6, 1e-5), (0.01, 1), (1, 100)][rng.choice(3, p=[0.25, 0.63, 0.12])]
    return float(_between(low, high, rng))


def _found_late(expected: Array, rng: Generator) -> Array:
    """Return a first wave that spread unnoticed for a while, so that its reports rise faster than it does at first."""
    noticed = (expected.cumsum(axis=0) > expected.sum(axis=0) * _between(1e-5, 0.03, rng)).argmax(axis=0)
    days = np.arange(len(expected))[:, None] - noticed
    return np.asarray(expected * expit(days / _between(1, 6, rng)))


def _panel(infections: Array, first_wave: bool, rng: Generator) -> Panel:
    """First waves are reported by day, and the rest by week."""
    week = 7 if first_wave else 1
    expected = infections.astype(float)
    if not first_wave:
        expected = expected[: len(expected) // 7 * 7].reshape(-1, 7, _REGIONS).sum(axis=1)
    elif rng.random() < 0.3:
        expected = _found_late(expected, rng)
    if not first_wave or rng.random() < 0.3:  # a new disease may be counted within an old syndrome
        expected += expected.mean(axis=0) * _other_causes(rng)
    mean = _between(5, 3e4, rng) if first_wave else _between(0.5, 2e4, rng)
    values = _reported(
        expected, float(mean), float(_between(0.02, 0.4, rng) if first_wave else _between(0.004, 0.25, rng)), rng
    )
    first = int((values.sum(axis=1).cumsum() > _between(1, 200, rng)).argmax()) if first_wave else 0
    end = first + int(rng.integers(90, _FIRST_WAVE_DAYS)) if first_wave else len(values)
    start = pd.Timestamp("2000-01-01") + pd.Timedelta(days=int(rng.integers(365)))
    dates = pd.date_range(start, periods=len(values[first:end]), freq=f"{7 // week}D", unit="s")
    counts, predictor = (
        Counts(pd.DataFrame(table[first:end], dates), "new") for table in (values, _predictor(expected, week, rng))
    )
    return Panel("first_wave" if first_wave else "recurrent", SIMULATED, counts, predictor)


def simulate(count: int, first_wave: bool, rng: Generator) -> list[Panel]:
    """Return first waves from their first cases, or some years of diseases that have long been present."""
    burn_in = 0 if first_wave else round(_BURN_IN_YEARS * _YEAR)
    days = _FIRST_WAVE_DAYS if first_wave else burn_in + round(_KEPT_YEARS * _YEAR)
    infections = _infections(_diseases(count, first_wave, rng), days, first_wave, rng)
    return [_panel(own[burn_in:], first_wave, rng) for own in infections]
