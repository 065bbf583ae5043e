"""Whole runs, as a user starts them: the demo, a file of one's own."""

import re
import subprocess
import zipfile

import pytest

import spreadcurves as sc
from spreadcurves import tables
from support import AWKWARD, QUICK, ROOT, command, simulated_cases, snakemake, write_long


def test_the_demo_finds_its_known_truth(demo):
    truth, sizes = (
        tables.read_by_region(demo / "simulated/truth.csv"),
        tables.read(demo / "tables/final_size.csv").set_index("region"),
    )
    assert (sizes["mean"] / truth["theta1"] - 1).abs().median() < 0.03
    largest = tables.read(demo / "tables/covariates.csv").query("rank == 1").set_index("parameter")["covariate"]
    assert (largest["theta1"], largest["theta3"]) == ("sim_density", "sim_distance")
    assert "Sim Brisa" in set(tables.read(demo / "data/cleaning.csv")["region"])
    assert tables.read(demo / "tables/fits.csv")["converged"].all()


def test_the_seasonal_demo_leads_with_its_forecast_and_outlook(demo):
    folder = demo.with_name("demo_seasons")
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert re.search(r"For all regions together, expect about [\d,]+ admissions in the week to 28 December 2024", page)
    assert "smaller than those of a flat line" in page and "the current season" in page and "Simulated data" in page
    outlook = tables.read(folder / "tables/outlook.csv")
    peaks = outlook.query("quantity == 'peak_date' and quantile == 0.5")["date"]
    assert len(peaks) == 12 and peaks.between("2025-01-01", "2025-03-01").all() and outlook["simulated"].all()


def test_the_briefing_demo_has_two_outcomes_a_predictor_a_nowcast_and_a_threshold(demo):
    folder = demo.with_name("demo_briefing")
    coming, nowcast, alerts, notes, sums = (
        tables.read(folder / f"tables/{name}.csv") for name in ("next", "nowcast", "alerts", "notes", "skill_sums")
    )
    assert list(coming["outcome"].unique()) == ["influenza", "RSV", "influenza and RSV"]
    assert (nowcast["median"] >= nowcast["reported"]).all() and nowcast["median"].sum() > nowcast["reported"].sum()
    assert set(alerts["outcome"]) == {"influenza and RSV"} and alerts["region"].nunique() == 12 + 2
    assert notes.query("outcome == 'influenza'")["note"].str.contains("emergency_visits is used").any()
    assert {"each region", "Sim Coast", "all regions"} == set(sums["region"]) and (sums["coverage_95"] > 0.7).all()


def test_the_demo_is_marked_as_simulated(demo):
    assert all(tables.read(path)["simulated"].all() for path in demo.glob("tables/*.csv"))
    assert sc.load(demo / "fits/M3.nc").settings["simulated"] and "Simulated data" in (demo / "report.html").read_text(
        encoding="utf-8"
    )
    figures = list(demo.glob("figures/*.png"))
    assert len(figures) >= 14 and all(path.with_suffix(".pdf").is_file() for path in figures)


def test_a_second_run_has_nothing_to_do_and_snakemakes_report_works(demo):
    folder = demo.parents[1]
    assert "Report: results/demo/report.html" in (folder / "run.log").read_text()
    assert "Nothing to be done" in snakemake(folder, "demo").log
    snakemake(folder, "demo", "--report", "report.zip")
    with zipfile.ZipFile(folder / "report.zip") as report:
        assert sum(name.endswith("5_final_size.png") for name in report.namelist()) == 1
        assert "Colours show the level of severity" in report.read("report/report.html").decode()


def test_awkward_names_stay_text(own):
    assert sorted(tables.read(own / "tables/final_size.csv")["region"]) == sorted(AWKWARD)
    assert sorted(sc.read_cases(own / "data/cases.csv")) == sorted(AWKWARD)
    assert len(list(own.glob("figures/by_region/*.png"))) == len(AWKWARD)
    for path in own.rglob("*.csv"):
        assert not re.search(r'(^|,)"?=1\+1', path.read_text(encoding="utf-8"), re.MULTILINE), path
    assert list(tables.read(own / "tables/next.csv")["model"].unique()) == ["ensemble", "M2", "dynamic"]
    assert {path.stem for path in own.glob("fits/*.nc")} == {"M2", "dynamic", "ensemble"}
    assert tables.read(own / "data/regions.csv").set_index("region").loc["World", "status"] == "left out"


def test_a_refused_file_gets_its_message_and_no_line_of_code(tmp_path):
    (tmp_path / "c.csv").write_text("date,cases\n", encoding="utf-8")
    arguments = [word for word in command(tmp_path, config={"cases": "c.csv"}) if word not in ("--quiet", "host")]
    done = subprocess.run(arguments, check=False, capture_output=True, text=True)
    assert done.returncode and "c.csv: no rows of data" in done.stderr and ", line " not in done.stderr


def test_without_data_there_is_one_message(tmp_path):
    log = snakemake(tmp_path, fails=True).log
    (message,) = re.findall("^spreadcurves: .*", log, re.MULTILINE)
    assert re.search(r"Cannot get \S+/\S+: .*`mirrors`.*`demo`", message) and not list(
        tmp_path.glob("results/**/*.csv")
    )


@pytest.mark.slow
def test_bad_settings_and_files_end_in_a_message(tmp_path):
    assert "unknown setting `replicate`" in snakemake(tmp_path, "--config", "replicate=2", fails=True).log
    write_long(simulated_cases(3, 5), tmp_path / "short.csv")
    assert "Did you mean 'short.csv'" in snakemake(tmp_path, "--config", "cases=shrot.csv", fails=True).log
    assert "a fit needs at least 7" in snakemake(tmp_path, "--config", "cases=short.csv", fails=True).log


@pytest.mark.slow
def test_another_workflow_imports_ours(tmp_path):
    write_long(simulated_cases(3, 40), tmp_path / "c.csv")
    settings = {"studies": {"s": {"cases": "c.csv", "models": ["dynamic"], "sampling": QUICK}}}
    (tmp_path / "Snakefile").write_text(
        f"module curves:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {settings!r}\n\n"
        "use rule * from curves as curves_*\n\n"
        "rule mine:\n    input: 'results/s/tables/forecast.csv'\n    output: 'n.txt'\n    "
        "shell: 'wc -l < {input} > {output}'\n"
    )
    snakemake(tmp_path, root=tmp_path, config={"their_own_setting": 1})
    assert int((tmp_path / "n.txt").read_text()) == 1 + 3 * 2 * 28
