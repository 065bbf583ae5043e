"""Every provider of covariates, with what it gives. The config's schema imports this, so it imports no provider."""

import importlib
from dataclasses import dataclass
from types import ModuleType


@dataclass(frozen=True)
class Provider:
    """One line of the registry."""

    home: str  # its module in this folder. With `read`, it reads the pinned files in the mirror's folder of that name
    kind: str | None = None  # what the indicator table's `provider` column calls its indicators
    address: str | None = None  # of its live service, which its `fetch` asks
    yearly: bool = False  # whether it publishes year after year, so that `indicator_years: latest` applies

    def code(self) -> ModuleType:
        """Import its module."""
        return importlib.import_module(f"{__package__}.{self.home}")


_LINES = (
    Provider("worldbank", "worldbank", "https://api.worldbank.org/v2", yearly=True),
    Provider("who", "who", "https://ghoapi.azureedge.net/api", yearly=True),
    Provider("noaa", "noaa", "https://www.ncei.noaa.gov/data/global-summary-of-the-day/access"),
    Provider("owid", "tests"),
    Provider("jhu", "distance"),
    Provider("authors"),
)
PROVIDERS = {provider.home: provider for provider in _LINES}
BY_KIND = {provider.kind: provider for provider in _LINES if provider.kind}
SERVICES = {kind: provider.address for kind, provider in BY_KIND.items() if provider.address}
