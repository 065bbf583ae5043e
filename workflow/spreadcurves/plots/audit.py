"""How far the rebuilt covariates agree with the published ones."""

import pandas as pd
from matplotlib.figure import Figure

from . import style


def audit(table: pd.DataFrame) -> Figure:
    """Draw, for each covariate, the countries that agree, the cells filled and the correlation."""
    table = table.sort_values(["agree", "correlation"], ignore_index=True)
    figure, (agree, filled, correlation) = style.canvas(
        1.2 + 0.16 * len(table), 1, 3, sharey=True, width_ratios=[2, 1, 1]
    )
    agree.barh(table.index, table["agree"], color=style.BLUE)
    agree.barh(table.index, table["countries"] - table["agree"], left=table["agree"], color=style.ORANGE)
    agree.set(xlabel="Countries that agree (blue) and differ (orange)", xlim=(0, table["countries"].max()))
    filled.barh(table.index, table["cells_filled"], color=style.GREY)
    filled.set_xlabel("Cells filled")
    correlation.plot(table["correlation"], table.index, "o", color=style.BLUE, markersize=3)
    correlation.set_xlabel("Correlation")
    correlation.grid(True)
    style.row_labels(agree, table["covariate"])
    return figure
