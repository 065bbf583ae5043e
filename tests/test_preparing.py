"""Cleaning, the choice of regions, settings, and the project's own files."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves import tables
from spreadcurves.cases import regions
from spreadcurves.cases.changes import Changes
from spreadcurves.cases.cleaning import clean, flag_dumps
from spreadcurves.cases.counts import Counts
from spreadcurves.cases.handovers import flag_handovers
from spreadcurves.cases.options import Reading
from spreadcurves.files import atomic, file_stem
from spreadcurves.settings import Priors, Sampling
from spreadcurves.studies import store
from spreadcurves.studies.config import load_config
from spreadcurves.studies.study import Study
from support import ROOT, simulated_cases

NAN = np.nan


def series(values):
    return pd.DataFrame({"A": values}, pd.date_range("2020-01-01", periods=len(values)), dtype=float)


@pytest.mark.parametrize(
    ("policy", "reported", "cleaned"),
    [
        ("authors", [10, 20, 15, 35], [10, 20, 35, 55]),
        ("standard", [10, 20, 15, 30], [10, 20, NAN, 30]),
        ("standard", [10, 20, 900, 30, 40], [10, 20, NAN, 30, 40]),
        ("standard", [10, 20, 30, 0, 0, 40], [10, 20, 30, NAN, NAN, 40]),
        ("standard", [10, 20, 30, 0], [10, 20, 30, NAN]),
        ("standard", [50, 90, 100, 80, 85], [40, 72, 80, 80, 85]),
        ("standard", [10, NAN, -1, 20], [10, NAN, NAN, 20]),
        ("none", [10, 5], [10, 5]),
    ],
)
def test_falling_totals(policy, reported, cleaned):
    np.testing.assert_array_equal(clean(series(reported), policy)["A"], cleaned)


@given(
    st.lists(st.one_of(st.integers(-5, 500), st.just(NAN)), min_size=1, max_size=25),
    st.sampled_from(["standard", "authors"]),
)
def test_cleaned_totals_never_fall_and_every_change_is_logged(values, policy):
    changes, reported = Changes(), series(values)
    cleaned = clean(reported, policy, changes)["A"]
    assert cleaned.dropna().is_monotonic_increasing and not (cleaned < 0).any()
    assert list(changes.table()["date"]) == list(reported.index[reported["A"].notna() & (cleaned != reported["A"])])


def test_a_dump_is_flagged():
    changes = Changes()
    flag_dumps(series(np.cumsum([20] * 10 + [900] + [20] * 10)), changes)
    assert list(changes.table()["date"].dt.day) == [11]


def test_every_region_gets_a_status():
    cases = simulated_cases(4) * [10, 10, 1, 0.1]
    cases = cases.assign(World=1e9, Nation=cases.sum(axis=1), Silent=NAN)
    cases["Sim 03"] += 500  # the largest at first, the smallest at the end
    cases["Nation"] += 500
    changes = Changes()
    table = regions.select(Counts.of(cases, "cumulative"), 2, "f.csv", changes).set_index("region")
    assert len(table) == 7 and (table["reason"][table["status"] != "fitted"] != "").all()
    assert (
        sorted(table.index[table["status"] == "fitted"]) == ["Sim 00", "Sim 01"]
        and table.loc["Sim 03", "status"] == "backtest only"
    )
    assert set(changes.table()["region"]) == {"World", "Nation", "Silent"}
    with pytest.raises(sc.InputError, match="Did you mean 'Silent'"):
        regions.select(Counts.of(cases, "cumulative"), ["Silnet"], "f.csv", changes)


def test_a_likely_rename_is_flagged():
    changes = Changes()
    flag_handovers(Counts.of(series([50, 90, NAN, NAN]).assign(B=[NAN, NAN, 110, 140]), "cumulative"), changes)
    assert "B begins where A ends" in changes.table()["reason"].item()


def test_counties_that_come_and_go_are_no_renames():
    rng, changes = np.random.default_rng(0), Changes()
    first, last = rng.integers(0, 60, 900), np.where(np.arange(900) < 90, rng.integers(5, 60, 900), 99)
    day = np.arange(80)[:, None]
    totals = np.where(
        (day >= first) & (day <= last), 1 + (rng.poisson(1, (80, 900)) * (day > first)).cumsum(axis=0), NAN
    )
    table = pd.DataFrame(totals, pd.date_range("2020-03-01", periods=80)).add_prefix("Sim ")
    flag_handovers(Counts.of(table, "cumulative"), changes)
    assert changes.table().empty


@given(
    st.text(st.characters(exclude_categories=["Cs", "Cc"]), min_size=1)
    | st.sampled_from(["=1+1", "'=x", "NA", "-5", "@a", "007"])
)
def test_any_name_survives_a_csv_file_and_makes_a_file_name(tmp_path_factory, name):
    path = tmp_path_factory.getbasetemp() / "table.csv"
    tables.write(pd.DataFrame({"region": [name], "value": [-1.5]}), path)
    assert tables.read(path)["region"].item() == name
    assert not path.read_text(encoding="utf-8").split("\n")[1].lstrip('"').startswith(("=", "+", "@"))
    assert (
        file_stem(name).isascii()
        and not set(file_stem(name)) & set("/\\.*?<>|:\"'")
        and file_stem(name) != file_stem(name + "*")
    )


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(sc.InputError, match="No space left"), atomic(tmp_path / "a") as temporary:
        temporary.write_text("ne")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_batches_reuse_what_is_on_disk(tmp_path):
    def names(replicates, per_job):
        return [path.split("replicates_")[-1][:-4] for path in store.batch_files(tmp_path, "M2/x", replicates, per_job)]

    assert names(7, 3) == ["1-3", "4-6", "7-7"]
    (tmp_path / "backtest/M2/x").mkdir(parents=True)
    for span in ("1-2", "5-5"):
        (tmp_path / f"backtest/M2/x/replicates_{span}.npz").touch()
    assert names(12, 10) == ["1-2", "3-4", "5-5", "6-10", "11-12"] and names(1, 10) == ["1-2"]


def test_the_config_and_the_library_share_their_defaults():
    study = load_config(ROOT, {"cases": "a.csv"}).studies["a"]
    assert (study.sampling, study.priors, study.reading) == (Sampling(), Priors(), Reading())


def test_a_job_cannot_read_a_setting_that_its_rule_does_not_declare():
    study = Study.part({"levels": [10]})
    assert study.levels == [10]
    with pytest.raises(AttributeError, match="gamma"):
        study.gamma  # noqa: B018


def test_command_line_text_is_converted():
    settings = load_config(
        ROOT,
        {
            "offline": "true",
            "replicates": "3",
            "cases": "in/my {file}.csv",
            "regions": "5",
            "models": "M1",
            "gamma": ["0.5"],
        },
    )
    study = settings.studies[settings.default_study]
    assert settings.offline is True and settings.default_study == "my _file_"
    assert (study.selection.regions, study.models, study.gamma, study.backtest.replicates) == (5, ["M1"], [0.5], 3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"replicate": 2}, "unknown setting `replicate`. Did you mean 'replicates'"),
        (
            {"studies": {"demo": {"backtest": {"test_day": [2]}}}},
            "`studies.demo.backtest.test_day`. Did you mean 'test_days'",
        ),
        ({"cases": "a.csv", "curves": ["gomperz"]}, "Did you mean 'gompertz'"),
        ({"cases": "a.csv", "regions": [False]}, "in quotes"),
        ({"cases": "a.csv", "start": "1/2/2020"}, "2020-03-31"),
        ({"cases": "a.csv", "models": ["M3"]}, "M3 needs `covariates`"),
        ({"studies": {"../up": {"cases": "a.csv"}}}, "becomes a folder"),
        ({"studies": {"mine": {}}}, "set either `cases`"),
        ({"gamma": [0.9]}, "belongs under `studies.NAME`"),
    ],
)
def test_bad_settings_are_named(overrides, message):
    with pytest.raises(sc.InputError, match=message):
        load_config(ROOT, overrides)


def test_a_key_set_twice_is_refused(tmp_path):
    (tmp_path / "c.yaml").write_text("studies:\n  a:\n    seed: 1\n    seed: 2\n")
    with pytest.raises(sc.InputError, match="line 4: `seed` is set twice"):
        load_config(ROOT, {}, [tmp_path / "c.yaml"])
