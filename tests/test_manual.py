"""The manual's worked examples run, and its links lead somewhere."""

import os
import re
import subprocess
import sys

import pytest

from spreadcurves import tables
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def follow(page, folder, monkeypatch):
    """Run a page's shell and Python blocks in order, and write its YAML files. Return what the commands printed."""
    (folder / "run").write_text(f'#!/bin/sh\nshift; exec "{sys.executable}" -m snakemake -s "{ROOT}/Snakefile" "$@"\n')
    (folder / "run").chmod(0o755)
    monkeypatch.chdir(folder)
    said, names = "", {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL):
        if language == "yaml":
            (folder / code.split()[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        else:
            done = subprocess.run(["bash", "-ec", code], env=os.environ, text=True, capture_output=True)
            assert done.returncode == 0, done.stderr
            said += done.stdout + done.stderr
    return said


@pytest.mark.slow
def test_the_briefing_tutorial(tmp_path, monkeypatch):
    said = follow("docs/briefing.md", tmp_path, monkeypatch)
    shown = re.search(
        r"    How reports.csv was read:\n(?:      .*\n)+", (ROOT / "docs/briefing.md").read_text("utf-8")
    )[0]
    assert all(line.strip() in said for line in shown.splitlines())
    page = (tmp_path / "results/reports/report.html").read_text(encoding="utf-8")
    assert "after an estimated 47 in the latest week" in page and "made from data to 14 December 2024" in page
    assert set(tables.read(tmp_path / "results/reports/tables/alert_record.csv")["outcome"]) == {"influenza", "both"}


@pytest.mark.slow
def test_the_python_example(tmp_path, monkeypatch, capsys):
    follow("docs/python.md", tmp_path, monkeypatch)
    printed = capsys.readouterr().out
    assert "with 4 covariates; converged" in printed and (tmp_path / "curve.png").is_file()
    assert float(re.search(r"sim_density +\S+ +(\S+)", printed)[1]) == pytest.approx(43_000, rel=0.03)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    assert page.name == "README.md" or f"docs/{page.name}" in (ROOT / "README.md").read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (file, anchor)
