"""rules/snakemake_internals.py: it stands alone and steps aside, forked jobs match plain ones, and locks are safe."""

import json
import os
import re
import signal
import socket
import subprocess
import time
import tokenize

import pytest
from packaging.requirements import Requirement

from support import QUICK, ROOT, Run, command, copy_of_project, simulated_cases, snakemake, write_long

INTERNALS = ROOT / "workflow/rules/snakemake_internals.py"

# Each is run before Snakemake starts, to stand in for another release.
UNTESTED = "import snakemake; snakemake.__version__ = '9.99.0'"
CHANGED_METHOD = """
from snakemake.script import PythonScript
original = PythonScript.execute_script
PythonScript.execute_script = lambda self, fname, edit=False, retries=0: original(self, fname, edit)
"""
REMOVED_ATTRIBUTE = "from snakemake.api import Workflow; del Workflow.overwrite_configfiles"

PROBE_RULES = """
rule probe:
    output: "probes/{number}.json"
    threads: lambda wildcards: 2 if wildcards.number == "4" else 1
    resources: tmpdir=lambda wildcards: os.path.abspath(f"scratch{wildcards.number}")
    input: lambda wildcards: [f"probes/{k}.json" for k in range(1, int(wildcards.number))]
    script: "probe.py"

rule wait:
    output: "waited"
    shell: "touch waiting; while [ ! -e go ]; do sleep 0.05; done; touch {output}"
"""
PROBE_SCRIPT = """
import json, os, sys, tempfile
forked = "spreadcurves.preload" in sys.modules
import numpy, scipy.linalg, threadpoolctl
blas = threadpoolctl.ThreadpoolController().select(user_api="blas")
pools = {pool["filepath"]: pool["num_threads"] for pool in blas.info()}
job = {"forked": forked, "variables": dict(os.environ), "tmpdir": tempfile.gettempdir(), "pools": pools}
with open(snakemake.output[0], "w") as stream:
    json.dump(job, stream)
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The workflow, with a rule that describes its own process and one that waits."""
    root = copy_of_project(tmp_path_factory.mktemp("internals") / "code")
    with (root / "Snakefile").open("a") as stream:
        stream.write(PROBE_RULES)
    (root / "probe.py").write_text(PROBE_SCRIPT)
    return root


def run(folder, *arguments, release="", root=ROOT, config=None, fails=False, **variables):
    """Run with the default console, on a Snakemake that the code in `release` has changed."""
    python, _, _, *words = command(folder, *arguments, root=root, config=config)
    words = [word for word in words if word not in ("--quiet", "host")]
    code = f"{release}\nfrom snakemake.cli import main; main()"
    environment = os.environ | {"SPREADCURVES_NO_FORK": ""} | variables
    done = subprocess.run([python, "-c", code, *words], cwd=folder, env=environment, capture_output=True, text=True)
    assert bool(done.returncode) == fails, done.stderr[-5000:]
    return Run(done.returncode, done.stdout + done.stderr)


def probe(folder, project, **options):
    """Return a run's log, and what its third and fourth jobs saw. The first two are never forked."""
    for number in range(1, 5):
        (folder / f"scratch{number}").mkdir(exist_ok=True)
    log = run(folder, "probes/4.json", "--forceall", root=project, **options).log
    return log, [json.loads((folder / f"probes/{number}.json").read_text()) for number in (3, 4)]


def uses_of_internals(path):
    """Return the lines of code that reach into Snakemake, beyond `snakemake.utils` and a script's own object."""
    with tokenize.open(path) as stream:
        tokens = [token for token in tokenize.generate_tokens(stream.readline) if token.type != tokenize.COMMENT]
    pattern = r"^(from|import) snakemake\b(?!\.utils\b)|[\"']\.?snakemake[./]|\b(rules|checkpoints)\.\w+\.rule\b"
    lines = {token.line.strip() for token in tokens if re.search(pattern, token.line.strip())}
    if path.suffix != ".py":
        lines |= {token.line.strip() for token in tokens if token.string in ("workflow", "logger", "snakemake")}
    return lines - {"INTERNALS = Internals(workflow)", "from snakemake.utils import min_version"}


def test_only_one_file_touches_snakemakes_internals():
    paths = [ROOT / "Snakefile", *(ROOT / "workflow").rglob("*.smk"), *(ROOT / "workflow").rglob("*.py")]
    found = {path: lines for path in paths if (lines := uses_of_internals(path))}
    assert found.pop(INTERNALS) and found == {}


def test_the_pins_are_the_tested_snakemake_and_the_newest_numba_allowed():
    pins = dict(re.findall(r"^([\w-]+)==([\d.]+)", (ROOT / "envs/requirements.txt").read_text(), re.MULTILINE))
    assert f'TESTED = "{pins["snakemake"].rpartition(".")[0]}"' in INTERNALS.read_text()
    allowed = Requirement(re.search(r'"(numba[^"]*)"', (ROOT / "pyproject.toml").read_text())[1]).specifier
    major, minor, _ = pins["numba"].split(".")
    assert pins["numba"] in allowed and f"{major}.{int(minor) + 1}" not in allowed


@pytest.mark.slow
def test_forked_jobs_get_the_environment_and_the_threads_of_plain_ones(tmp_path, project):
    log, forked_jobs = probe(tmp_path, project, OMP_NUM_THREADS="7")
    _, plain_jobs = probe(tmp_path, project, OMP_NUM_THREADS="7", SPREADCURVES_NO_FORK="1")
    assert "spreadcurves:" not in log
    for forked, plain, number, threads in zip(forked_jobs, plain_jobs, (3, 4), (1, 2), strict=True):
        assert forked["forked"] and not plain["forked"]
        assert forked["variables"] == plain["variables"] | {"SPREADCURVES_NO_FORK": ""}
        assert forked["variables"]["OMP_NUM_THREADS"] == str(threads)
        assert forked["tmpdir"] == plain["tmpdir"] == str(tmp_path / f"scratch{number}")
        assert set(forked["pools"].values()) == {threads} and forked["pools"].keys() == plain["pools"].keys()


@pytest.mark.slow
def test_jobs_run_plainly_where_the_fork_server_cannot_start(tmp_path, project):
    refusal = "import multiprocessing.connection as c; c.arbitrary_address = lambda family: 200 * 'too long '"
    assert not any(job["forked"] for job in probe(tmp_path, project, release=refusal)[1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "reason"),
    [(UNTESTED, "9.99.0 is untested"), (CHANGED_METHOD, "execute_script"), (REMOVED_ATTRIBUTE, "overwrite_config")],
    ids=["untested", "changed method", "removed attribute"],
)
def test_it_steps_aside_and_says_so_in_one_line(tmp_path, project, release, reason):
    log, jobs = probe(tmp_path, project, release=release)
    (notice,) = re.findall("^spreadcurves: .*", log, re.MULTILINE)
    assert reason in notice and "plain run" in notice
    assert not any(job["forked"] for job in jobs) and "Select jobs" in log
    assert not (tmp_path / ".snakemake/spreadcurves").exists()


@pytest.mark.slow
def test_a_study_gives_the_same_results_both_ways(tmp_path):
    settings = {"cases": "c.csv", "models": ["dynamic"], "sampling": QUICK, "evaluation": {"dates": []}}
    settings["backtest"] = {"test_days": [3], "sampling": QUICK}
    targets = [f"results/c/tables/{name}.csv" for name in ("forecast", "backtest")]
    logs, results = {}, {}
    for way, release in (("forked", ""), ("plain", UNTESTED)):
        (folder := tmp_path / way).mkdir()
        write_long(simulated_cases(3, 40), folder / "c.csv")
        logs[way] = run(folder, *targets, release=release, config=settings).log
        results[way] = [(folder / target).read_bytes() for target in targets]
    assert results["forked"] == results["plain"]
    assert len(logs["forked"].splitlines()) < 20 and "(100%) done" in logs["forked"]
    assert "Select jobs" not in logs["forked"] and "plain run" in logs["plain"]


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [("--batch", "score_backtest=1/2"), ("--profile", "site")])
def test_a_plain_run_refuses_a_batch(tmp_path, arguments):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/config.yaml").write_text("batch: score_backtest=1/2\n")
    log = run(tmp_path, "results/demo/tables/backtest.csv", *arguments, release=UNTESTED, fails=True).log
    assert "--batch could skip fits" in log and not (tmp_path / "results").exists()


def start_waiting(folder, project):
    process = subprocess.Popen(command(folder, "wait", root=project), stderr=subprocess.DEVNULL, start_new_session=True)
    while not (folder / "waiting").exists():
        assert process.poll() is None
        time.sleep(0.02)
    return process


def kill(process):
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def locks(folder):
    paths = [*folder.glob(".snakemake/locks/*"), *folder.glob(".snakemake/spreadcurves/*")]
    return {path: path.read_bytes() for path in paths}


@pytest.mark.slow
def test_only_a_run_that_executes_jobs_clears_a_stale_lock(tmp_path, project):
    kill(start_waiting(tmp_path, project))
    (tmp_path / "go").touch()
    stale = locks(tmp_path)
    assert any(path.suffix == ".lock" for path in stale)
    for option in ("--list-target-rules", "--dry-run", "--summary"):
        snakemake(tmp_path, "wait", option, root=project)
        assert locks(tmp_path) == stale, option
    for option in ("--lint", "--touch", "--containerize"):  # the added rules have lints; the others take the lock
        snakemake(tmp_path, "wait", option, root=project, fails=True)
        assert locks(tmp_path) == stale, option
    snakemake(tmp_path, "wait", root=project)
    assert (tmp_path / "waited").exists() and not locks(tmp_path)


@pytest.mark.slow
def test_a_live_runs_lock_stays(tmp_path, project):
    process = start_waiting(tmp_path, project)
    try:
        held = locks(tmp_path)
        assert "cannot be locked" in snakemake(tmp_path, "wait", root=project, fails=True).log
        assert locks(tmp_path) == held
    finally:
        kill(process)


@pytest.mark.slow
def test_the_locks_of_other_workflows_and_hosts_stay_beside_a_killed_runs(tmp_path, project):
    killed, elsewhere = f".snakemake/spreadcurves/1@{socket.gethostname()}", ".snakemake/spreadcurves/1@another-host"
    ours = {killed: "", ".snakemake/locks/0.output.lock": f"{killed}\nwaited\n"}
    theirs = {
        elsewhere: "",
        ".snakemake/locks/1.output.lock": f"{elsewhere}\nwaited\n",
        ".snakemake/locks/2.output.lock": "waited\n",  # as another workflow or an older release writes it
    }
    for name, text in (ours | theirs).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "go").touch()
    assert "cannot be locked" in snakemake(tmp_path, "wait", root=project, fails=True).log
    assert set(locks(tmp_path)) == {tmp_path / name for name in theirs}
