"""The target `forecast`, week after week."""

import shutil

from spreadcurves import tables
from support import WEEKLY_SETTINGS, snakemake


def test_it_builds_the_forecast_and_nothing_else(two_weeks):
    log = (two_weeks.parents[1] / "run.log").read_text()
    assert [path.name for path in two_weeks.glob("fits/*.nc")] == ["ensemble.nc"]
    assert not list(two_weeks.glob(".compiled*")) and not (two_weeks / "figures").exists() and "M2" not in log
    coming = tables.read(two_weeks / "tables/next.csv")
    assert coming["date"].nunique() == 3 and set(coming["outcome"]) == {"admissions"}
    assert tables.read(two_weeks / "tables/skill_new.csv")["relative_wis_seasonal"].notna().all()


def test_a_new_week_refits_no_earlier_date_and_names_the_stale_region(two_weeks):
    log = (two_weeks.parents[1] / "run.log").read_text()
    assert "1 of 13 fits are still to run" in log
    assert "stale, and end on the date shown: Sim Dale (27 November 2021)" in log
    assert not [
        line for line in log.splitlines() if line.lstrip().startswith(("Data", "Needs", "Unk")) and " 48" in line
    ]


def test_an_issued_forecast_is_kept_and_scored(two_weeks):
    before = two_weeks.parents[1] / "a week before"
    (first,) = before.glob("issued/*.csv")
    assert (two_weeks / "issued" / first.name).read_bytes() == first.read_bytes()
    assert tables.read(before / "tables/issued.csv").empty
    issued, then = tables.read(two_weeks / "tables/issued.csv"), tables.read(before / "tables/next.csv")
    assert list(issued["median"]) == list(then["median"])
    reported = tables.read(two_weeks / "data/cases.csv").query("date == date.max()").set_index("region")["new"].dropna()
    scored = issued.dropna(subset="observed").set_index("region")
    assert scored["observed"].to_dict() == reported.to_dict() and not scored["coverage_95"].any()
    page = (two_weeks / "report.html").read_text(encoding="utf-8")
    assert "The last forecast was made from data to 27 November 2021. For Sim Bay, it gave about" in page


def test_neither_a_rerun_nor_prune_changes_an_issued_forecast(two_weeks, tmp_path):
    folder = shutil.copytree(two_weeks.parents[1], tmp_path / "copy")
    issued = folder / "results/flu/issued"
    kept = {path: path.read_bytes() for path in issued.rglob("*.csv")}
    other_model = folder / "results/flu/fits/store/M2/2021-12-04-0123456789ab.nc"
    other_model.parent.mkdir()
    other_model.touch()
    (issued / "notes.csv").write_text("my,own\n1,2\n")
    log = snakemake(folder, "forecast", config=WEEKLY_SETTINGS | {"forecast_days": 14}).log
    snakemake(folder, "prune", config=WEEKLY_SETTINGS)
    assert len(kept) == 4 and all(path.read_bytes() == content for path, content in kept.items())
    assert len(list(issued.glob("2*.csv"))) == 3 and other_model.exists() and "notes.csv is damaged or is no" in log


def test_it_needs_data(tmp_path):
    assert "`forecast` needs your data" in snakemake(tmp_path, "forecast", fails=True).log
