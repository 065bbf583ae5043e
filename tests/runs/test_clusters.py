"""What a cluster's user needs: a plan and its cost, batches, resources, conda, and file systems without locks."""

import errno
import fcntl
import re
import shutil

import pytest
import yaml

import spreadcurves as sc
from spreadcurves import files
from spreadcurves.studies.fits.backtest_files import load_batch
from support import QUICK, ROOT, simulated_cases, snakemake, write_long

STUDY = {
    "cases": "cases.csv",
    "models": ["M2"],
    "sampling": QUICK,
    "backtest": {"test_days": [2, 4, 6], "replicates": 6, "sampling": QUICK},
    "evaluation": {"dates": []},
}
CONFIG = {"studies": {"s": STUDY}, "replicates_per_job": 2}
RELEASED = ROOT / "tests/released/8645797"


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planned")
    write_long(simulated_cases(4, 40), folder / "cases.csv")
    before = snakemake(folder, "s", "--dry-run", config=CONFIG)
    return folder, before, snakemake(folder, "s", "--until", "plan_fits", config=CONFIG)


@pytest.mark.slow
def test_a_dry_run_says_how_to_see_the_whole_plan(planned):
    folder, before, planning = planned
    assert not before.backtest_fits and "`--until plan_fits`" in before.log
    assert "results/s: 19 of 19 fits are still to run" in planning.log and not planning.backtest_fits
    after = snakemake(folder, "s", "--dry-run", config=CONFIG)
    assert len(after.backtest_fits) == 9 and "--until" not in after.log


@pytest.mark.slow
def test_batches_share_out_the_fits_and_the_last_one_scores_them(planned, tmp_path):
    folder = shutil.copytree(planned[0], tmp_path / "copy")
    runs = [snakemake(folder, "s", "--batch", f"score_backtest={k}/3", config=CONFIG) for k in (1, 2)]
    runs.append(snakemake(folder, "s", "--dry-run", "--batch", "score_backtest=3/3", config=CONFIG))
    assert [len(run.backtest_fits) for run in runs] == [3, 3, 3]
    assert len({fit for run in runs for fit in run.backtest_fits}) == 9
    assert [bool(run.outputs("score_backtest")) for run in runs] == [False, False, True]
    assert len(list(folder.glob("logs/s/fit_backtest/M2/*.tsv"))) == 6


@pytest.mark.slow
def test_a_sites_own_default_resources_leave_memory_and_time(planned):
    log = snakemake(planned[0], "s", "--dry-run", "--default-resources", "slurm_account=ours", config=CONFIG).log
    needs = re.search(r"^rule plot_cases:\n(?:    .*\n)*?    resources: (.*)", log, re.MULTILINE)[1]
    assert "slurm_account=ours" in needs and "runtime=15" in needs and re.search(r"mem_mb=15\d\d\b", needs)


@pytest.mark.slow
def test_default_resources_that_name_memory_set_it_for_all_but_the_fits(planned):
    log = snakemake(planned[0], "s", "--dry-run", "--default-resources", "mem_mb=7777", config=CONFIG).log
    needs = dict(re.findall(r"^rule (\w+):\n(?:    .*\n)*?    resources: (.*)", log, re.MULTILINE))
    assert "mem_mb=7777" in needs["plot_cases"] and "runtime=15" in needs["plot_cases"]
    assert "mem_mb=7777" not in needs["fit_backtest"]


def test_every_rule_that_a_cluster_runs_has_resources():
    text = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    rules = [rule for rule in re.split(r"(?m)^ *(?:rule|checkpoint) (?=\w+:)", text) if "script:" in rule]
    lacking = [rule for rule in rules if not re.search(r"localrule: True|default_resources\(|mem_mb=", rule)]
    assert len(rules) > 40 and not [rule.partition(":")[0] for rule in lacking]


def test_the_conda_environment_stands_alone_with_the_same_pins():
    environment = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())
    pins = [(ROOT / f"envs/{name}.txt").read_text().splitlines()[1:] for name in ("requirements", "extras")]
    assert sorted(environment["dependencies"][-1]["pip"]) == sorted(pins[0] + pins[1])


def test_a_fit_opens_where_it_cannot_be_locked(tmp_path):
    path = shutil.copy(RELEASED / "fits/M2.nc", tmp_path)
    with open(path) as held:
        fcntl.flock(held, fcntl.LOCK_EX)  # HDF5's own lock now fails, as it does on NFS without a lock daemon
        assert sc.load(path).model == "M2"


@pytest.mark.parametrize(("load", "name"), [(sc.load, "fits/M2.nc"), (load_batch, "backtest.npz")])
def test_a_file_that_cannot_be_read_is_not_called_damaged(monkeypatch, load, name):
    def refuse(*arguments):
        raise OSError(errno.ESTALE, "Stale file handle")

    monkeypatch.setattr(files, "open", refuse, raising=False)
    with pytest.raises(sc.InputError, match=r"Stale file handle.*may well be sound") as caught:
        load(RELEASED / name)
    assert "elete" not in str(caught.value)


@pytest.mark.slow
@pytest.mark.parametrize(("before", "after", "planned"), [(1, 0, "mine"), (0, 1, "mine"), (0, 0, "curves_all")])
def test_a_workflow_that_imports_ours_keeps_its_default_target(tmp_path, before, after, planned):
    module = f"module curves:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {{}}\n\n"
    module += "use rule * from curves as curves_*\n\n"
    mine = "rule mine:\n    output: 'n.txt'\n    shell: 'touch {output}'\n\n"
    (tmp_path / "Snakefile").write_text(before * mine + module + after * mine)
    log = snakemake(tmp_path, "--dry-run", root=tmp_path).log
    assert set(re.findall(r"^(mine|curves_all) +1$", log, re.MULTILINE)) == {planned}


@pytest.mark.slow
def test_the_scheduler_wakes_only_when_a_job_has_ended(planned, tmp_path):
    folder = shutil.copytree(planned[0], tmp_path / "copy")
    run = snakemake(folder, "s", "--verbose", "--resources", "turns=1", "--batch", "score_backtest=1/3", config=CONFIG)
    assert 3 <= run.log.count("Ready jobs:") <= run.log.count("Finished jobid")
