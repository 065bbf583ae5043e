"""Compiled kernels are shared between jobs, with or without locks."""

import fcntl

import pytest

from spreadcurves.sampler import jit
from support import python

ONE_KERNEL = """
import errno, fcntl, sys, numpy as np
def no_locks(*arguments): raise OSError(errno.ENOLCK, 'No locks available')
fcntl.flock, sys.stderr = no_locks, sys.stdout
from spreadcurves.sampler import jit, monitor
monitor.ess_and_rhat(np.random.default_rng(1).random((2, 20, 1)))
print(jit.cache_folder(), len(list(jit.cache_folder().rglob('*.nbc'))))
"""


@pytest.mark.slow
def test_without_locks_or_a_writable_cache_jobs_compile_once_and_say_so(tmp_path):
    (tmp_path / "file").touch()
    places = {"SPREADCURVES_CACHE": str(tmp_path / "file/cache"), "TMPDIR": str(tmp_path)}
    first, second = (python(ONE_KERNEL, **places).communicate()[0].splitlines() for _ in range(2))
    assert "cannot write to" in first[0] and "SPREADCURVES_CACHE" in first[0]
    assert second == first[1:] and second[0].startswith(str(tmp_path)) and second[0].endswith(" 1")


def test_a_suspended_job_does_not_keep_others_from_compiling(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(jit, "_LONGEST_WAIT", 0.1)

    @jit.entry
    def double(value):
        return 2 * value

    with open(tmp_path / f"{__name__}.double.lock", "w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert double(21) == 42
    assert [path.name for path in tmp_path.glob("*.lock")] == [f"{__name__}.double.lock"]


FIT = (
    "import warnings, spreadcurves as sc; from support import *; warnings.simplefilter('ignore');"
    "print(float(sc.fit(simulated_cases(), model='dynamic', **QUICK).posterior['level'].mean()))"
)


@pytest.mark.slow
def test_many_jobs_on_a_cold_cache_and_on_two_kinds_of_processor(tmp_path):
    cache = {"SPREADCURVES_CACHE": str(tmp_path)}
    jobs = [python(FIT, **cache) for _ in range(5)] + [python(FIT, NUMBA_CPU_NAME="generic", **cache)]
    *same, generic = (float(job.communicate()[0]) for job in jobs)
    assert len(set(same)) == 1 and generic == pytest.approx(same[0], abs=0.02)
    assert len(list(tmp_path.iterdir())) == 2
