"""The manual's commands and examples run, or say why they cannot; and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from simulated_hub import ROUNDS, counts_hub
from spreadcurves import tables
from support import ROOT, simulated_cases, simulated_seasons, write_long

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOT_RUN = "*Not run in the tests:*"
# The demo's fixture and .ci/run give the README's commands, test_structure.py adds the model of the architecture page,
# and tests/released runs the reference's examples.
RUN_ELSEWHERE = {"README.md", "architecture.md", "reference.md"}


class Block(NamedTuple):
    language: str
    code: str
    is_run: bool


def blocks(page):
    """Return a page's commands, Python and settings. Other blocks show output, or a diagram."""
    found = re.findall(r"```(sh|python|yaml)\n(.*?)```\s*([^`\n]*)", page.read_text(encoding="utf-8"), re.DOTALL)
    return [Block(language, code, not following.startswith(NOT_RUN)) for language, code, following in found]


def shell(code, folder, options=""):
    """Run commands in a folder in which ./run starts this checkout's workflow. Return what they printed."""
    start = shlex.join([sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")])
    (folder / "run").write_text(f'#!/bin/sh\nshift; exec {start} {options} "$@"\n')
    (folder / "run").chmod(0o755)
    done = subprocess.run(["bash", "-ec", code], cwd=folder, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def follow(request, tmp_path, monkeypatch, capsys):
    """Return a function that follows the page that the test is named for, and returns all that was printed."""
    monkeypatch.chdir(tmp_path)

    def run():
        said, names = "", {}
        for block in blocks(page_of(request.node.name)):
            if not block.is_run:
                continue
            if block.language == "yaml":  # its first line names the file
                (tmp_path / block.code.split()[1]).write_text(block.code, encoding="utf-8")
            elif block.language == "python":
                exec(block.code, names)
            else:
                said += shell(block.code, tmp_path)
        return said + capsys.readouterr().out

    return run


def page_of(test_name):
    return ROOT / "docs" / f"{test_name.removeprefix('test_page_').replace('_', '-')}.md"


def long_table(new, name):
    return new.stack().astype(int).rename(name).reset_index()


@pytest.mark.slow
def test_page_briefing(follow, tmp_path):
    said = follow()
    shown = re.search(r"```text\n(How reports.csv.*?)```", page_of("briefing").read_text("utf-8"), re.DOTALL)[1]
    assert all(line.strip() in said for line in shown.splitlines())
    page = (tmp_path / "results/reports/report.html").read_text(encoding="utf-8")
    assert "after an estimated 47 in the latest week" in page and "made from data to 14 December 2024" in page
    assert set(tables.read(tmp_path / "results/reports/tables/alert_record.csv")["outcome"]) == {"influenza", "both"}


@pytest.mark.slow
def test_page_python(follow, tmp_path):
    printed = follow()
    assert "with 4 covariates; converged" in printed and (tmp_path / "curve.png").is_file()
    assert float(re.search(r"sim_density +\S+ +(\S+)", printed)[1]) == pytest.approx(43_000, rel=0.03)


@pytest.mark.slow
def test_page_own_data(follow, tmp_path):
    new = simulated_seasons(3, 26).set_axis(pd.date_range("2023-09-09", periods=26, freq="7D", name="date"))
    rows = long_table(new, "new_cases")
    young = rows.assign(age_group="0-4", new_cases=rows["new_cases"] // 5)
    pd.concat([rows.assign(age_group="all"), young]).to_csv("outbreak.csv", index=False)
    follow()
    cases = tables.read(tmp_path / "results/mine/data/reported.csv")
    assert cases["new"].sum() == new.loc["2023-10-01":].sum(axis=None)
    assert (tmp_path / "results/mine/figures/5_final_size.png").is_file()


@pytest.mark.slow
def test_page_more_data(follow, tmp_path):
    new = simulated_seasons(3, 126)
    rows = long_table(new.iloc[100:], "admissions").assign(ed_visits=lambda rows: 9 * rows["admissions"])
    first_reports = rows.assign(as_of=rows["date"], admissions=rows["admissions"] * 3 // 4)
    final = rows.assign(as_of=rows["date"] + pd.Timedelta(days=7))
    versions = pd.concat([first_reports, final[final["as_of"] <= new.index[-1]]])
    versions.to_csv("admissions.csv", index=False)
    long_table(new.iloc[:104], "admissions").to_csv("older.csv", index=False)
    pd.DataFrame({"region": new.columns, "population": 1_000_000}).to_csv("people.csv", index=False)
    (new.sum(axis=1) / 7).rename("copies").to_csv("sewage.csv")
    said = follow()
    for words in ("3 continue a region backwards", "known for 3 of 3", "Predictor visits", "Predictor wastewater"):
        assert words in said
    newest = tables.read(tmp_path / "results/admissions/tables/nowcast.csv").groupby("region").last()
    np.testing.assert_allclose(newest["median"], new.iloc[-1], rtol=0.1)


@pytest.mark.slow
def test_page_outlook(follow):
    texts = follow(), page_of("outlook").read_text(encoding="utf-8")
    printed, shown = (np.array(re.search(r"^total(.*)", text, re.MULTILINE)[1].split(), float) for text in texts)
    np.testing.assert_allclose(printed, shown, rtol=0.15)


@pytest.mark.slow
def test_page_covariates(follow, tmp_path):
    cases, new = simulated_cases(), simulated_seasons(4, 45)
    write_long(cases, "totals.csv")
    pd.DataFrame({"size": cases.iloc[-1], "noise": np.arange(12) % 5}).to_csv("traits.csv")
    rows = long_table(new, "new_cases")
    rows.assign(tests=np.random.default_rng(0).integers(500, 2000, len(rows))).to_csv("weekly.csv", index=False)
    follow()
    effects = tables.read(tmp_path / "results/totals/tables/covariates.csv").set_index(["parameter", "covariate"])
    assert effects.loc[("theta1", "size"), "excludes_zero"] and not effects.loc[("theta1", "noise"), "excludes_zero"]
    of_tests = tables.read(tmp_path / "results/weekly/tables/wave_predictors.csv")
    assert set(of_tests["change"]) == {"doubling"} and of_tests["median"].abs().max() < 10


@pytest.mark.slow
def test_page_hubs(follow, tmp_path):
    counts_hub(tmp_path / "FluSight-forecast-hub", last=128)
    said, results = follow(), tmp_path / "results/FluSight-forecast-hub"
    assert (results / f"model-output/team-model/{ROUNDS[2]}-team-model.csv").is_file()
    assert "team-model ranks 1 of" in said and (results / "figures/replay.png").is_file()


@pytest.mark.slow
def test_page_clusters(follow, tmp_path):
    write_long(simulated_cases(3, 60), "totals.csv")
    said = follow()
    assert "42 of 42 fits are still to run" in said and "removed 0 unused files" in said
    assert len(tables.read(tmp_path / "results/totals/tables/backtest.csv").query("model in ['M1', 'M2']")) == 40


@pytest.mark.slow
def test_the_commands_that_are_not_run_can_be_planned(tmp_path):
    for name in ("outbreak.csv", "countries.csv"):
        write_long(simulated_cases(3, 20), tmp_path / name)
    (tmp_path / "workflow").mkdir()
    (tmp_path / "workflow/profiles").symlink_to(ROOT / "workflow/profiles")
    not_run = [block.code for page in PAGES for block in blocks(page) if not block.is_run or page.name == "README.md"]
    commands = {line.split("#")[0].strip() for code in not_run for line in code.splitlines()}
    planned = sorted(command for command in commands if command.startswith("./run snakemake"))
    assert shell("\n".join(planned), tmp_path, "--dry-run").count("This was a dry-run") == len(planned) > 8
    for path in re.findall(r"\b(?:benchmarks|integrations)/[\w./]+", "\n".join(commands)):
        assert (ROOT / path).exists(), path


def test_every_example_is_run_or_says_why_not():
    followed = {page_of(name).name for name in globals() if name.startswith("test_page_")}
    with_examples = {page.name for page in PAGES if any(block.is_run for block in blocks(page))}
    assert with_examples == followed | RUN_ELSEWHERE
    for page in PAGES:
        outside_blocks = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        assert not re.search(r"^ {4,}(\./run|python|pip|uv) ", outside_blocks, re.MULTILINE), page


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    assert page.name == "README.md" or f"docs/{page.name}" in (ROOT / "README.md").read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (file, anchor)
