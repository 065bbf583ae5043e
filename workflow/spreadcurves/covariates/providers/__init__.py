"""One small reader a provider. Each returns the same tidy table: iso3, year, value.

`read(indicator, paths)` reads pinned files; `fetch(indicator, session)` asks a live service.
"""
