"""The real hubs of ../shared: their own models' known scores, and a complete submission to each."""

import tarfile

import pandas as pd
import pytest

from simulated_hub import data_by_target, study_of, submit
from spreadcurves.evaluation.replay import score_replay
from spreadcurves.hubs.calendar import horizon_shift
from spreadcurves.hubs.folder import chosen_rounds, model_files
from spreadcurves.hubs.validation import as_text, problems
from spreadcurves.studies.rounds.plan import RoundsPlan
from support import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.slow]


def unpacked(name, folder, keep=lambda path: True):
    with tarfile.open(SHARED / f"hubs/{name.split('/')[0]}.tar.xz", "r|xz") as archive:
        archive.extractall(
            folder, filter=lambda member, path: tarfile.data_filter(member, path) if keep(member.name) else None
        )
    return folder / name


@pytest.mark.parametrize(
    ("name", "target", "first", "last", "tasks", "ratio"),
    [
        ("flusight", "wk inc flu hosp", "2024-11-01", "2025-05-31", 5616, 0.669),
        ("covid", "wk inc covid hosp", "2024-11-23", "2025-06-07", 5824, 0.748),
        ("respicast", "ILI incidence", "2024-10-23", "2025-06-07", 2911, 0.881),
    ],
)
def test_the_hubs_ensemble_has_its_known_score(name, target, first, last, tasks, ratio, tmp_path):
    study = study_of(unpacked(name, tmp_path), target=target, rounds={"first": first, "last": last}, predictors=[])
    rounds, data = chosen_rounds(study.hub), data_by_target(study)
    shift = horizon_shift(study.hub, rounds, target, data[target].counts.dates[-1])
    theirs = {
        path.name[:10]: str(path) for path in model_files(study.hub.folder, list(rounds)) if "nsemble" in path.name
    }
    ends = {date: {target: f"{data[target].before(pd.Timestamp(date)).counts.dates[-1]:%F}"} for date in theirs}
    skill = score_replay(theirs, rounds, RoundsPlan({target: shift}, {}, [], ends), data, study.hub).skill
    row = skill.query("by == 'all' and role == 'ensemble'").iloc[0]
    assert (row["forecasts"], round(row["wis_to_baseline"], 3)) == (tasks, ratio)


@pytest.mark.parametrize(
    ("name", "settings", "targets", "rows", "said"),
    [
        ("flusight_2026", {"round": "next", "as_of": "2026-01-07"}, 5, 67_670, "Horizon 0 is the week to 2026-01-10"),
        ("covid", {"round": "next"}, 2, 113_960, "There are no samples for 29; 72"),
        ("respicast", {"round": "2025-01-08", "horizon_shift": -10}, 1, 3888, "no forecast for CY; ES; PT; SK"),
        ("others/ontario", {"round": "next"}, 3, 735, "Horizon 0 is the week to 2026-05-02"),
        ("others/hopkins", {"round": "next"}, 1, 17_342, "Horizon 1 is the week to 2023-10-21"),
        ("others/sandbox", {"round": "2018-01-06"}, 1, 1012, "to 2018-01-06, as last changed on 2018-01-06"),
        ("others/example", {"round": "2022-12-17"}, 3, 48_548, "wk inc flu hosp: 53 series"),
    ],
)
def test_one_file_has_every_target(name, settings, targets, rows, said, tmp_path):
    folder = unpacked(name, tmp_path, lambda path: "model-output" not in path)
    one, (table, notes) = submit(study_of(folder, target="all", **settings))
    assert problems(as_text(table), one) == [] and said in " ".join(notes)
    assert (table["target"].nunique(), len(table)) == (targets, rows)
    if name.endswith("example"):  # its categories change at 2.5 cases per 100,000
        own = table.query("location == 'US' and horizon == 3").set_index("output_type_id")["value"]
        assert own["low"] == pytest.approx(own[2.5], abs=0.01)
