"""The tables that are made from a fit's samples."""

import numpy as np
import pytest

import spreadcurves as sc
from spreadcurves.results.forecasts import forecast_tables
from spreadcurves.settings import HUB_LEVELS
from support import QUICK, simulated_cases

pytestmark = pytest.mark.filterwarnings("ignore::spreadcurves.ConvergenceWarning")
LEVELS = np.array(HUB_LEVELS)


def test_hubverse_sums_each_path_first():
    fit = sc.fit(simulated_cases(3, 40), model="dynamic", **QUICK)
    table = forecast_tables(fit).hubverse
    assert list(table) == [
        "reference_date",
        "target",
        "horizon",
        "target_end_date",
        "location",
        "output_type",
        "output_type_id",
        "value",
    ]
    assert ((table["target_end_date"] - table["reference_date"]).dt.days == 7 * table["horizon"]).all()
    region, paths = next(fit.paths())
    values = table[(table["location"] == region) & (table["horizon"] == 3)].groupby("target")["value"]
    np.testing.assert_allclose(values.get_group("wk inc cases"), np.quantile(paths[:, 21] - paths[:, 14], LEVELS))
    np.testing.assert_allclose(values.get_group("cum cases"), fit.quantiles()[0, 20])
