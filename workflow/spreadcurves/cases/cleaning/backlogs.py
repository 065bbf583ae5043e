"""Point out a backlog: many old cases that were reported on one day."""

import numpy as np
import pandas as pd

from .changes import Changes

_BACKLOG_FACTOR = 4
_LEAST_BACKLOG = 50
_NEARBY_REPORTS = 7


def flag_backlogs(cases: pd.DataFrame, changes: Changes) -> None:
    """Log reports that add far more a day than any within a week of them. They stay in the totals."""
    day = pd.DataFrame(
        np.where(cases.notna(), (cases.index - cases.index[0]).days.to_numpy()[:, None], np.nan),
        cases.index,
        cases.columns,
    )
    added = cases - cases.ffill().shift()
    rate = added / (day - day.ffill().shift())
    before = rate.rolling(_NEARBY_REPORTS, min_periods=1).max().shift()
    after = rate[::-1].rolling(_NEARBY_REPORTS, min_periods=1).max().shift()[::-1]
    around = np.fmax(before, after)
    columns, rows = np.nonzero(((rate > _BACKLOG_FACTOR * around) & (added >= _LEAST_BACKLOG)).to_numpy().T)
    values = cases.to_numpy()[rows, columns]
    reason = f"a likely backlog: over {_BACKLOG_FACTOR} times the rise of any nearby report; kept"
    changes.add("flagged", reason, cases.columns[columns], cases.index[rows], values, values)
