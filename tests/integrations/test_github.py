"""The steps of the weekly GitHub workflow, against local repositories. `gh` and `date` are stand-ins."""

import os
import shutil
import subprocess
import sys

import pytest
import yaml

from simulated_hub import ROUNDS, counts_hub
from support import ROOT

PATH = ROOT / "integrations/github/forecast.yml"
WORKFLOW = yaml.safe_load(PATH.read_bytes())
SCHEMA = '{"properties": {"team_name": {"type": "string"}}, "required": ["team_name"]}'


def git(folder, *arguments):
    command = ["git", "-C", folder, "-c", "user.name=Sim", "-c", "user.email=sim@example.org", *arguments]
    return subprocess.run(command, check=True, text=True, capture_output=True).stdout


def executable(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def run_steps(root, today):
    """Run the workflow's own commands in a fresh checkout, until one fails."""
    checkout, server = root / "checkout", root / "server"
    shutil.rmtree(checkout, ignore_errors=True)
    executable(checkout / "run", f'shift; exec "{sys.executable}" -m snakemake --snakefile "{ROOT}/Snakefile" "$@"')
    executable(root / "bin/date", f"echo {today}")
    executable(root / "bin/gh", f'echo "$@" >>"{root}/gh.log"')
    variables = WORKFLOW["env"] | {"HUB": "agency/hub", "FORK": "team/hub", "GITHUB_ACTOR": "sim"}
    variables |= {"GITHUB_SERVER_URL": server.as_uri(), "PATH": f"{root / 'bin'}:{os.environ['PATH']}"}
    for step in (step for step in WORKFLOW["jobs"]["forecast"]["steps"] if "run" in step):
        command = ["bash", "-e", "-o", "pipefail", "-c", step["run"]]
        done = subprocess.run(command, cwd=checkout, env=os.environ | variables, text=True, capture_output=True)
        if done.returncode:
            return f"{step['name']} failed: {done.stdout}{done.stderr}"
    return "done"


@pytest.mark.slow
def test_it_opens_a_pull_request_with_one_file_but_not_without_metadata_or_on_stale_data(tmp_path):
    hub, fork = counts_hub(tmp_path / "server/agency/hub.git", last=126), tmp_path / "server/team/hub.git"
    (hub / "hub-config/model-metadata-schema.json").write_text(SCHEMA)
    git(hub, "init")
    git(hub, "add", ".")
    git(hub, "commit", "-m", "The hub")
    git(tmp_path, "clone", "--bare", hub, fork)
    assert "Add model-metadata/team-model.yml to the hub first" in run_steps(tmp_path, "2021-12-01")

    (hub / "model-metadata").mkdir()
    (hub / "model-metadata/team-model.yml").write_text("team_name: Sim\n")
    git(hub, "add", ".")
    git(hub, "commit", "-m", "Metadata")
    assert "are stale" in run_steps(tmp_path, "2021-12-22") and not (tmp_path / "gh.log").exists()

    assert run_steps(tmp_path, "2021-12-01") == "done"
    branch = f"{ROUNDS[0]}-team-model"
    assert git(fork, "diff", "--name-only", f"{branch}~", branch).split() == [f"model-output/team-model/{branch}.csv"]
    assert f"pr create --repo agency/hub --head team:{branch}" in (tmp_path / "gh.log").read_text()
    assert "- wk inc sim hosp: 7 series" in (tmp_path / "checkout/notes.md").read_text()


@pytest.mark.skipif(not shutil.which("actionlint"), reason="actionlint is not on the PATH")
def test_it_passes_actionlint():
    done = subprocess.run(["actionlint", PATH], text=True, capture_output=True)
    assert done.returncode == 0, done.stdout
