# Most jobs take less time than their imports. So on one machine they are forked from a process that has done those.

import atexit
import contextlib
import itertools
import multiprocessing.connection
import multiprocessing.forkserver
import runpy
import subprocess
import threading

from snakemake.benchmark import benchmarked
from snakemake.script import PythonScript

PLAIN_JOBS = 2  # a run with no more than these would lose by it
FORKS, FORKING, JOB_NUMBERS = multiprocessing.get_context("forkserver"), threading.Lock(), itertools.count()
run_plainly = PythonScript.execute_script


def run_forked(script, fname, edit=False):
    """Run the file that Snakemake has written for a job, as it would itself."""
    elsewhere = script.conda_env or script.container_img or script.env_modules or script.shadow_dir
    if elsewhere or next(JOB_NUMBERS) < PLAIN_JOBS:
        return run_plainly(script, fname, edit)
    process = FORKS.Process(target=runpy.run_path, args=(fname, None, "__main__"), name=script.rulename)
    with FORKING:  # `start` and `join` both read the exit codes, and only one thread gets each
        process.start()
    with benchmarked(process.pid, script.bench_record) if script.bench_record else contextlib.nullcontext():
        multiprocessing.connection.wait([process.sentinel])
    with FORKING:
        process.join()
    if process.exitcode:
        raise subprocess.CalledProcessError(process.exitcode, script.rulename)


def fork_jobs():
    # Else glibc hands every large array back to the system, and a tenth of the time goes in asking for it again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))
    FORKS.set_forkserver_preload(["spreadcurves.preload"])
    PythonScript.execute_script = run_forked
    atexit.register(multiprocessing.forkserver._forkserver._stop)  # else `time` would miss the jobs' CPU time


if STANDALONE and sys.platform == "linux" and not os.getenv("SPREADCURVES_NO_FORK"):
    fork_jobs()
