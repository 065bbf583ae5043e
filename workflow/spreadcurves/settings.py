"""The settings of one fit. Their fields are the config keys under `sampling` and `priors`."""

from collections.abc import Collection
from dataclasses import dataclass

from .errors import InputError, did_you_mean

CURVES = ("richards", "gompertz", "logistic")
SAMPLERS = ("tuned", "paper")
HUB_LEVELS = (0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99)
BANDS = {"lower": 0.025, "lower_50": 0.25, "median": 0.5, "upper_50": 0.75, "upper": 0.975}
GRAND_AVERAGE = "grand average"
ALL_REGIONS = "all regions"
FEWEST_DATES = 7
STEPS_AHEAD = 4  # weeks, or longer periods, that are forecast unless a study sets `forecast_days`
LAST_TRAINING_DATE = "2023-06-30"  # the shipped weights have learnt from nothing later
ROUGH_SHARE = 0.01  # a mean is rough if its Monte Carlo error is above this share of it
FEW_REGIONS = 10  # with fewer sizeable regions than this, `spread: auto` takes the proper prior


def few_regions(sizes: Collection[float]) -> bool:
    """Return whether too few regions stand out of the noise, at 1% of the largest, for the paper's priors."""
    least = 0.01 * max(sizes)
    return bool(sum(size >= least for size in sizes) < FEW_REGIONS)


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not one of the choices."""
    if value not in choices:
        raise InputError(f"{name} is {value!r}; use one of {', '.join(choices)}.{did_you_mean(value, choices)}")


@dataclass(frozen=True)
class Sampling:
    """How long the chains run.

    After `warmup` sweeps each chain keeps `draws` draws, `thin` sweeps apart. Until every parameter has
    `target_ess` and `max_rhat`, the run doubles in length and in `thin`, within `max_sweeps` a chain.
    A `target_ess` of 0 never extends the run. `monitor="regions"` watches only the parameters that the
    regions' forecasts come from, and not the regressions above them.
    """

    sampler: str = "tuned"
    chains: int = 4
    warmup: int = 600
    draws: int = 1000
    thin: int = 2
    target_ess: float = 400
    max_rhat: float = 1.01
    max_sweeps: int = 64_000
    monitor: str = "all"

    def __post_init__(self) -> None:
        require_choice("sampler", self.sampler, SAMPLERS)
        require_choice("monitor", self.monitor, ("all", "regions"))
        least = {"chains": 1, "warmup": 0, "draws": 8, "thin": 1, "target_ess": 0, "max_rhat": 1, "max_sweeps": 1}
        for name, bound in least.items():
            if not getattr(self, name) >= bound:
                raise InputError(f"{name} is {getattr(self, name)}; it must be at least {bound}.")


@dataclass(frozen=True)
class Priors:
    """The priors of M1 to M3 that the paper leaves open. Pass one to `fit` as `priors`.

    spread: for M2 and M3, the prior of the variances between regions. `paper` is 1 / variance, `proper` is an inverse
        gamma on the data's scale, and `auto` takes the proper one when fewer than ten regions have sizeable counts.
    m1_size_factor: M1's final size is at most this many times the region's largest count so far.
    m1_max_rate: M1's rate is at most this much a day.
    m1_margin_days: M1's day of fastest growth lies within this many days of the data.
    """

    spread: str = "auto"
    m1_size_factor: float = 100.0
    m1_max_rate: float = 2.0
    m1_margin_days: float = 365.0

    def __post_init__(self) -> None:
        require_choice("priors.spread", self.spread, ("auto", "paper", "proper"))
        if not (self.m1_size_factor > 1 and self.m1_max_rate > 0 and self.m1_margin_days > 0):
            raise InputError(
                "M1's bounds allow no curve. Set m1_size_factor above 1, and m1_max_rate and m1_margin_days above 0."
            )
