"""The nowcast on the corpus's three reporting triangles, which shaped it."""

import pytest

from spreadcurves.evaluation.nowcasts import read_triangle, replay_triangle, summarise_nowcasts
from support import MIRROR, needs_shared


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "most_error"),
    [
        ("germany_covid_hosp_triangle.rda", 0.6),
        ("puertorico_dengue_delays.RData", 0.6),
        ("germany_triangle_influenza.csv", 1.0),
    ],
)
def test_the_nowcast_beats_the_first_report_and_the_chain_ladder(file, most_error):
    scores = summarise_nowcasts(replay_triangle(read_triangle(MIRROR / "corpus" / file)))
    assert scores["error_to_first_report"] <= min(most_error, scores["chain_ladder_to_first_report"])
    assert 0.88 <= scores["coverage_95"] <= 0.98
