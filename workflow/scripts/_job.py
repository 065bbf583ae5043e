"""How every script runs: bad input ends in one message, warnings go to the log once, results carry their labels."""

import gc
import re
import shlex
import sys
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spreadcurves.errors import ConvergenceWarning, DataWarning, InputError
from spreadcurves.studies.study import Study

Job = Any  # the object that Snakemake hands to a script

# Most jobs are short, and a third of one went in searching the imported modules for garbage. `run` resumes the search.
gc.disable()
_COLLECT_EVERY = 20_000  # new objects


def run(main: Callable[[Job], None], script_globals: dict[str, Any]) -> None:
    """Run a script's `main`."""
    gc.freeze()
    gc.set_threshold(_COLLECT_EVERY)
    gc.enable()
    job, failure = script_globals["snakemake"], []
    with warnings.catch_warnings(record=True) as caught:
        try:
            main(job)
        except InputError as error:
            failure = [f"spreadcurves: {error}", *_for_the_command_line(str(error))]
    notes = {f"{warning.category.__name__}: {warning.message}": warning.category for warning in caught}
    for line in [note for note, kind in notes.items() if kind in (ConvergenceWarning, DataWarning)] + failure:
        print(line, file=sys.stderr)
    try:
        Path(job.log[0]).write_text("".join(f"{line}\n" for line in [*notes, *failure]), encoding="utf-8")
    except OSError as error:  # a full disk must not hide the message above, nor undo finished work
        print(f"spreadcurves: could not write {job.log[0]}: {error.strerror}", file=sys.stderr)
    gc.freeze()  # nor is it needed on the way out
    if failure:
        sys.exit(1)


def _for_the_command_line(message: str) -> list[str]:
    """Return the config lines that a message offers as they are written after --config."""
    settings = [shlex.quote(f"{key}={value}") for key, value in re.findall(r"`(\w+): ([^`]+)`", message)]
    return [f"  After --config cases=FILE, that is: {' or '.join(settings)}"] if settings else []


def study_of(job: Job) -> Study:
    """Return the study, with the fields that the job's rule declares."""
    return Study.part(job.params.study)


def write_table(job: Job, table: Any, path: str) -> None:
    """Write a result table, marked if the study's data are simulated."""
    from spreadcurves import tables

    tables.write(table.assign(simulated=True) if study_of(job).simulated else table, path)


def write_figure(job: Job, figure: Any, paths: Iterable[Any]) -> None:
    """Write a figure, marked if the study's data are simulated."""
    from spreadcurves.plots import style

    style.save(figure, list(paths), study_of(job).simulated)
