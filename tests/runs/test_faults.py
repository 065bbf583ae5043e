"""Killed runs, a full disk, damaged files and a cold compile cache."""

import contextlib
import hashlib
import resource
import shutil
import subprocess
import threading
import time

import psutil
import pytest

from support import QUICK, command, server, simulated_cases, snakemake, write_long

pytestmark = pytest.mark.slow
TABLES = ["results/s/tables/backtest.csv", "results/s/tables/final_size.csv"]
STUDY = {
    "cases": "cases.csv",
    "models": ["M2"],
    "sampling": QUICK | {"draws": 500},
    "backtest": {"test_days": [3, 6], "replicates": 12, "sampling": QUICK},
}
CONFIG = {"studies": {"s": STUDY}, "replicates_per_job": 6}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    write_long(simulated_cases(), folder / "cases.csv")
    snakemake(folder, *TABLES, config=CONFIG)
    return folder


def same_tables(folder, finished):
    return all((folder / path).read_bytes() == (finished / path).read_bytes() for path in TABLES)


def kill_when(ready, folder, *arguments, config):
    """Start a run, and kill it and all its jobs outright as soon as `ready()`."""
    process = psutil.Popen(
        command(folder, *arguments, config=config), cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    for _ in range(30_000):
        assert process.poll() is None, "the run ended before it could be killed"
        if ready():
            break
        time.sleep(0.01)
    process.suspend()
    for victim in [*process.children(recursive=True), process]:
        with contextlib.suppress(psutil.NoSuchProcess):
            victim.kill()
    process.wait()


def test_killed_in_the_middle_of_a_fit(tmp_path, finished):
    shutil.copy(finished / "cases.csv", tmp_path)

    def done():
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/s/backtest/*/*/*.npz")}

    kill_when(
        lambda: len(done()) in (1, 2, 3) and any(tmp_path.glob(".snakemake/scripts/*.fit_backtest.py")),
        tmp_path,
        *TABLES,
        config=CONFIG,
    )
    kept = done()
    run = snakemake(tmp_path, *TABLES, config=CONFIG)
    assert same_tables(tmp_path, finished)
    assert len(run.backtest_fits) == 4 - len(kept) and kept.items() <= done().items()


def test_killed_in_the_middle_of_a_download(tmp_path, finished):
    body, stalled, released = (finished / "cases.csv").read_bytes(), threading.Event(), threading.Event()

    def send(stream):
        stream.write(body[:1000])
        stalled.set()
        released.wait(120)
        stream.write(body[1000:])

    with server(lambda path: (200, send, {"Content-Length": len(body)})) as (address, _):
        (tmp_path / "sources.tsv").write_text(
            f"file\tsha256\tbytes\turl\tcredit\tlicence\nsim.csv\t{hashlib.sha256(body).hexdigest()}\t{len(body)}\t{address}/x\t\t\n"
        )
        config = {"offline": False, "sources": "sources.tsv", "studies": {"s": {"source": "sim.csv"}}}
        kill_when(stalled.is_set, tmp_path, "results/s/data/cases.csv", config=config)
        assert not (tmp_path / "resources/downloads/sim.csv").exists()
        released.set()
        snakemake(tmp_path, "results/s/data/cases.csv", config=config)
    assert (tmp_path / "results/s/data/cases.csv").read_bytes() == (finished / "results/s/data/cases.csv").read_bytes()


def test_no_room_for_a_fit(tmp_path, finished):
    shutil.copy(finished / "cases.csv", tmp_path)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    run = snakemake(tmp_path, *TABLES, "--keep-going", config=CONFIG, fails=True, preexec_fn=limit)
    assert "Could not write results/s/fits/store/M2/" in run.log and not list(tmp_path.rglob("*.part"))
    run = snakemake(tmp_path, *TABLES, config=CONFIG)
    assert same_tables(tmp_path, finished) and run.main_fits == ["M2"] and not run.backtest_fits


@pytest.mark.parametrize("pattern", ["backtest/M2/*/*.npz", "fits/store/M2/*.nc", "fits/M2.nc"])
def test_a_truncated_fit_is_named(tmp_path, finished, pattern):
    folder = shutil.copytree(finished, tmp_path / "copy")
    damaged = next((folder / "results/s").glob(pattern))
    damaged.write_bytes(damaged.read_bytes()[:3000])
    assert f"{damaged.relative_to(folder)} is damaged" in snakemake(folder, *TABLES, config=CONFIG, fails=True).log
    damaged.unlink()
    run = snakemake(folder, *TABLES, config=CONFIG)
    assert same_tables(folder, finished) and len(run.main_fits + run.backtest_fits) == pattern.startswith("backtest")
