"""The only file that uses what Snakemake does not document.

Each part keeps a promise of the docs for which Snakemake has no setting. On an untested Snakemake, or if one of the
internals has changed, this file steps aside: it changes nothing in Snakemake, and the run is a plain one.

To admit a new Snakemake, compare its source with what is used here, change `TESTED` and the pins, and run .ci/run.
"""

import atexit
import contextlib
import fcntl
import functools
import inspect
import itertools
import json
import logging
import multiprocessing.connection
import multiprocessing.forkserver
import operator
import os
import pkgutil
import re
import runpy
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import snakemake
import threadpoolctl
from snakemake_interface_common.exceptions import WorkflowError

TESTED = "9.27"  # with its patch releases
ROOT = Path(__file__).resolve().parents[2]  # the folder of our Snakefile

# The methods that are replaced, with all their parameters.
_REPLACED = {
    "snakemake.script:PythonScript.execute_script": ["self", "fname", "edit"],
    "snakemake.persistence.file:FilePersistence.lock": ["self"],
    "snakemake.persistence.file:FilePersistence._write_locks": ["self", "lock_type", "keys"],
}
# The classes and functions that are only used, with the parameters that matter.
_OTHER_SOFTWARE = ["conda_env", "container_img", "env_modules", "shadow_dir"]
_USED = {
    "snakemake.script:PythonScript": ["rulename", "threads", "resources", "bench_record", *_OTHER_SOFTWARE],
    "snakemake.benchmark:benchmarked": ["pid", "benchmark_record"],
    "snakemake.shell:shell": ["cmd", "read"],
    "snakemake.settings.types:Batch": ["rulename", "idx", "batches"],
    "snakemake.settings.types:DAGSettings": ["batch"],
    "snakemake.settings.types:SchedulingSettings": ["max_jobs_per_timespan"],
}
_WORKFLOW_ATTRIBUTES = [
    "basedir",
    "dag_settings",
    "default_target",
    "overwrite_configfiles",
    "scheduler",
    "touch",
    "output_settings.dryrun",
    "output_settings.quiet",
    "output_settings.verbose",
    "resource_settings.default_resources",
]
_MISSING = object()

_BATCH_RULE = "score_backtest"
_DEFAULT_RATE_LIMIT = 100, 1  # jobs and seconds


class Batch(NamedTuple):
    """Part `number` of `parts`, counted from 1."""

    number: int
    parts: int


class Internals:
    """What the rules need from Snakemake's `workflow` object. Make it before the first rule.

    Three things are read on any Snakemake, with a safe answer if they are gone: whether another workflow imports
    this one, the names of the config files, and whether a batch was asked for.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._obstacle = _obstacle(workflow)
        self._outer_target = self._read("default_target", None)
        self._batch: Batch | None = None
        self.standalone = Path(str(self._read("basedir", ROOT))).resolve() == ROOT
        # A workflow that imports this one has config files of its own.
        self.config_files = list(self._read("overwrite_configfiles", None) or []) if self.standalone else []
        self.dry_run = not self._obstacle and workflow.output_settings.dryrun

        if self._obstacle:
            self._step_aside()
        elif self.standalone:  # the jobs of an importing workflow run and print as they would without this one
            _shorten_console(workflow.output_settings)
            _recover_from_killed_runs(workflow)
            if sys.platform == "linux" and not os.getenv("SPREADCURVES_NO_FORK"):
                _fork_jobs()

    def _read(self, attribute: str, fallback: Any) -> Any:
        return _attribute(self._workflow, attribute, fallback)

    def _step_aside(self) -> None:
        if any(re.search(rf"{_BATCH_RULE}=\d+/\d+$", argument) for argument in sys.argv):
            raise self._batch_refusal()
        if self.standalone:
            effect = "this is a plain run: it is slower, prints more, and needs --unlock if it is killed"
        else:
            effect = "a default target that follows the module needs `default_target: True`"
        print(f"spreadcurves: {self._obstacle}, so {effect}. Snakemake {TESTED} is tested.", file=sys.stderr)

    def _batch_refusal(self) -> WorkflowError:
        return WorkflowError(
            f"{self._obstacle}, so --batch could skip fits. Run without --batch, or install Snakemake {TESTED}."
        )

    def refuse_batch_in_plain_run(self) -> None:
        """Refuse a batch that the command line did not show, such as a profile's. Call this from an input function."""
        if self._obstacle and self.standalone and self._read("dag_settings.batch", None):
            raise self._batch_refusal()

    def take_over_batch(self) -> Batch | None:
        """Return the --batch of a backtest, and hide it from Snakemake, which would skip the jobs after a checkpoint.

        Call this from an input function: Snakemake knows the batch only once the rules have been read.
        """
        asked = self._read("dag_settings.batch", None)
        if asked is not None and not self._obstacle and asked.rulename == _BATCH_RULE:
            self._batch = Batch(asked.idx, asked.batches)
            self._workflow.dag_settings.batch = None
        return self._batch

    def named_default_resources(self) -> set[str]:
        """Return the resources that the user names in --default-resources. A rule's own would override them."""
        defaults = None if self._obstacle else self._read("resource_settings.default_resources", None)
        return {setting.partition("=")[0] for setting in getattr(defaults, "args", [])}

    def leave_default_target_to_importer(self) -> None:
        """Let the importing workflow's first rule be the default target, even if it follows the module."""
        if not (self._obstacle or self.standalone or self._outer_target) and self._workflow.default_target:
            self._workflow.default_target = _UnlessAnotherFollows(self._workflow.default_target)

    def drop_default_rate_limit(self) -> None:
        """Remove the default limit on the rate of jobs, which no run comes near and no setting turns off.

        Under a limit, each job that ends makes the scheduler wake once more a second for the rest of the run.
        After some hundred jobs, that takes a whole core.
        """
        limit = tuple(self._read(f"scheduler.job_rate_limiter.{name}", None) for name in ("max_jobs", "timespan"))
        if not self._obstacle and limit == _DEFAULT_RATE_LIMIT:
            self._workflow.scheduler.job_rate_limiter = None


class _UnlessAnotherFollows(str):
    """A default target that Snakemake replaces with the next rule that it meets, since it tests as false."""

    def __bool__(self) -> bool:
        return False


def _obstacle(workflow: Any) -> str | None:
    """Return the reason to step aside, if there is one."""
    version = getattr(snakemake, "__version__", "of an unknown version")
    if version.split(".")[:2] != TESTED.split("."):
        return f"Snakemake {version} is untested"
    changed = [name for name, parameters in _REPLACED.items() if _parameters(name) != parameters]
    changed += [name for name, parameters in _USED.items() if not set(parameters) <= set(_parameters(name))]
    changed += [name for name in _WORKFLOW_ATTRIBUTES if _attribute(workflow, name, _MISSING) is _MISSING]
    return f"this Snakemake has changed `{changed[0].split(':')[-1]}`" if changed else None


def _parameters(name: str) -> list[str]:
    try:
        return list(inspect.signature(pkgutil.resolve_name(name)).parameters)
    except (ImportError, AttributeError, TypeError, ValueError):
        return []


def _attribute(owner: Any, dotted_name: str, fallback: Any) -> Any:
    try:
        return operator.attrgetter(dotted_name)(owner)
    except AttributeError:
        return fallback


# The console. `quiet` gives all of the progress or none of it. A logger plugin must be installed before Snakemake
# starts, which it is not when plain `snakemake` runs a checkout.

_PROGRESS_SECONDS = 20
_ROUTINE_EVENTS = ("workflow_started", "job_started", "job_finished", "run_info", "resources_info")
_ROUTINE_WORDS = re.compile(
    "Select jobs|DAG of jobs will|Updating checkpoint|Building DAG|Using shell|Provided |Rules claiming"
    "|Conda environments: ignored|Assuming unrestricted"
)
# A job that exits with 1 has said why. Snakemake would add the line of its own code that noticed.
_ALREADY_EXPLAINED = re.compile(r"RuleException:\nCalledProcessError .* non-zero exit status 1\.", re.DOTALL)


class _FewLines(logging.Filter):
    """Hold back the scheduler's routine, and pass the progress only now and then."""

    def __init__(self) -> None:
        super().__init__()
        self.last_progress = time.monotonic()

    def filter(self, record: logging.LogRecord) -> bool:
        event = getattr(record, "event", None)
        if event == "progress":
            finished = getattr(record, "done", None) == getattr(record, "total", None)
            if not finished and time.monotonic() - self.last_progress < _PROGRESS_SECONDS:
                return False
            self.last_progress = time.monotonic()
            return True
        if _ALREADY_EXPLAINED.match(str(record.msg)):
            return False
        routine = event in _ROUTINE_EVENTS or _ROUTINE_WORDS.match(str(record.msg))
        return record.levelno > logging.WARNING or not routine


def _shorten_console(output_settings: Any) -> None:
    """Act only under the default profile's `quiet`, so that --quiet host, --verbose and a dry run show all."""
    quiet = {str(topic) for topic in output_settings.quiet or ()}
    if quiet == {"rules"} and not (output_settings.verbose or output_settings.dryrun):
        for handler in logging.getLogger("snakemake.logging").handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(_FewLines())


# Killed runs. Snakemake's locks are lists of files, which do not say whose they are. So each run holds a file of its
# own under `flock`, which ends with the process, and names that file on the first line of its locks.

_LOCKS = Path(".snakemake/locks")
_RUNS = Path(".snakemake/spreadcurves")


def _recover_from_killed_runs(workflow: Any) -> None:
    """Clear stale locks at the moment that Snakemake takes its own. Dry runs and listings take none."""
    persistence = pkgutil.resolve_name("snakemake.persistence.file:FilePersistence")
    lock, write_locks = persistence.lock, persistence._write_locks
    signature: list[str] = []

    @contextlib.contextmanager
    def clear_and_lock(self: Any) -> Iterator[None]:
        executes_jobs = _attribute(workflow, "executor_plugin", None) is not None and not workflow.touch
        with contextlib.ExitStack() as held:
            with contextlib.suppress(OSError):  # no flock on this file system, or no room: leave it to --unlock
                if executes_jobs:  # and not, for example, --cleanup-shadow
                    _clear_locks_of_killed_runs()
                    signature[:] = [held.enter_context(_sign_in())]
            with lock(self):
                yield

    def write_signed_locks(self: Any, lock_type: str, keys: Iterable[str]) -> None:
        write_locks(self, lock_type, [*signature, *keys])

    persistence.lock, persistence._write_locks = clear_and_lock, write_signed_locks


@contextlib.contextmanager
def _sign_in() -> Iterator[str]:
    """Hold the file that shows this run to be alive, and yield its name."""
    _RUNS.mkdir(parents=True, exist_ok=True)
    run = _RUNS / f"{os.getpid()}@{socket.gethostname()}"
    with run.open("w") as stream:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        try:
            yield str(run)
        finally:
            run.unlink(missing_ok=True)


def _clear_locks_of_killed_runs() -> None:
    """Delete the locks that were signed by a run on this host which has died, and no others."""
    for run in _RUNS.glob(f"*@{socket.gethostname()}"):
        with contextlib.suppress(OSError), run.open("r+") as stream:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)  # this fails while the run is alive
            for lock in _LOCKS.glob("*.lock"):
                if lock.read_bytes().startswith(os.fsencode(f"{run}\n")):
                    lock.unlink()
            run.unlink()


# Forking. Most jobs take less time than their imports, so they are forked from a process that has done those.

_PLAIN_JOBS = 2  # a run with no more than these would lose by forking, unless it imports little, as `forecast` does


def _fork_jobs() -> None:
    python_script = pkgutil.resolve_name("snakemake.script:PythonScript")
    benchmarked = pkgutil.resolve_name("snakemake.benchmark:benchmarked")
    run_plainly = python_script.execute_script
    job_numbers = itertools.count()
    reading_exit_codes = threading.Lock()  # `start` and `join` both read them, and only one thread gets each
    forks = multiprocessing.get_context("forkserver")
    forks.set_forkserver_preload(["spreadcurves.preload", "snakemake.cli", __name__])

    def execute_script(self: Any, fname: str, edit: bool = False) -> None:
        """Run the file that Snakemake has written for a job."""
        is_early = next(job_numbers) < _PLAIN_JOBS and not os.getenv("SPREADCURVES_FORECAST_ONLY")
        if is_early or any(getattr(self, name, True) for name in _OTHER_SOFTWARE):
            return run_plainly(self, fname, edit)
        try:
            name, bench_record = self.rulename, self.bench_record
            environment = _plain_environment(self.threads, self.resources.get("tmpdir"))
            process = forks.Process(target=_run_forked, args=(fname, environment, self.threads), name=name)
            with reading_exit_codes:
                process.start()
        except (AttributeError, EOFError, OSError):  # for example, TMPDIR is too long a path for the server's socket
            return run_plainly(self, fname, edit)
        with benchmarked(process.pid, bench_record) if bench_record else contextlib.nullcontext():
            multiprocessing.connection.wait([process.sentinel])
        with reading_exit_codes:
            process.join()
        if process.exitcode:
            raise subprocess.CalledProcessError(process.exitcode, name)
        return None

    python_script.execute_script = execute_script
    # Unless the server is waited for, `time` misses the jobs' CPU time. Python has no public way to do that.
    atexit.register(_attribute(multiprocessing.forkserver, "_forkserver._stop", lambda: None))


@functools.cache
def _plain_environment(threads: int, tmpdir: str | None) -> dict[str, str]:
    """Return the variables that a plain job would see, by starting a Python as Snakemake starts one."""
    shell = pkgutil.resolve_name("snakemake.shell:shell")
    output = shell(
        "{python:q} -S -c {code:q}",
        python=sys.executable,
        code="import json, os; print(json.dumps(dict(os.environ)))",
        threads=threads,
        resources={"tmpdir": tmpdir},
        read=True,
    )
    return json.loads(output.splitlines()[-1])


def _run_forked(script: str, environment: dict[str, str], threads: int) -> None:
    """Run a job's script in the forked process, whose libraries read their variables before the job was known."""
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    if threads > 1:  # spreadcurves.preload loaded them with one thread
        threadpoolctl.threadpool_limits(threads)
    runpy.run_path(script, run_name="__main__")
