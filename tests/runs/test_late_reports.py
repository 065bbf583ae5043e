"""A whole run on a SIMULATED reporting triangle."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from spreadcurves import tables
from support import QUICK, snakemake, steady


@pytest.mark.slow
def test_an_incomplete_last_week_does_not_look_like_a_decline(tmp_path):
    final = steady("W-SAT", periods=60)
    parts = np.random.default_rng(0).multinomial(final.to_numpy(int), [0.4, 0.35, 0.25])
    index = pd.MultiIndex.from_product([final.index, final.columns, range(3)], names=["date", "region", "delay"])
    triangle = pd.Series(parts.ravel(), index, name="cases").reset_index()
    reported = triangle["date"] + pd.to_timedelta(7 * triangle["delay"], unit="D")
    triangle[reported <= final.index[-1]].to_csv(tmp_path / "late.csv", index=False)
    config = {"cases": "late.csv", "counts": "increments", "models": ["ensemble"], "sampling": QUICK, "simulated": True}
    assert "may be incomplete" not in snakemake(tmp_path, config=config).log

    folder = tmp_path / "results/late"
    nowcast = tables.read(folder / "tables/nowcast.csv")
    assert list(nowcast)[:6] == ["region", "date", "reported", "median", "lower", "upper"]
    assert set(nowcast["date"]) == set(final.index[-2:])
    np.testing.assert_allclose(nowcast["median"], final.iloc[-2:].T.stack(), rtol=0.12)
    coming = tables.read(folder / "tables/next.csv").query("region == 'A'")
    np.testing.assert_allclose(coming[["median", "latest"]], 700, rtol=0.15)
    assert tables.read(folder / "tables/scores_new.csv")["date"].max() == final.index[-3]
    page = (folder / "report.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert (
        all(len(series["nowcast"]) == 2 for _, series in data["outcomes"][0]["series"])
        and "starts from a nowcast" in page
    )
