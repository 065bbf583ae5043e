"""For installs.sh: use the declared packages that the demo does not, with the versions that were installed."""

import pandas as pd
import rdata

import spreadcurves as sc
from spreadcurves.covariates.countries import iso3
from spreadcurves.covariates.providers import jhu, who
from spreadcurves.downloads import fetch

table = pd.DataFrame({"epiweek": ["202401", "202402"], "region": "a", "new_cases": [5, 3]})
table.to_excel("cases.xlsx", index=False)
table.to_parquet("cases.parquet")
for path in ("cases.xlsx", "cases.parquet"):
    assert sc.read_new_cases(path, weeks="mmwr")["a"].to_dict() == {
        pd.Timestamp("2024-01-06"): 5,
        pd.Timestamp("2024-01-13"): 3,
    }
assert iso3(["Peru"]) == {"Peru": "PER"}
rdata.write_rda("table.rda", {"numbers": [1.0, 2.0]})
assert len(rdata.read_rda("table.rda")["numbers"]) == 2
print("Also imported:", jhu.__name__, who.__name__, fetch.__name__)
