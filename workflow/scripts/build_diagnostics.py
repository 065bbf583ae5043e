"""Tabulate the convergence of every parameter of every main fit."""

from pathlib import Path

from _job import Job, run, write_table

from spreadcurves import tables
from spreadcurves.models.fit_files import load
from spreadcurves.results.diagnostics import check


def main(job: Job) -> None:
    checks = {Path(path).stem: check(load(path))._asdict() for path in job.input.fits}
    for name, path in job.output.items():
        write_table(job, tables.stack({label: parts[name] for label, parts in checks.items()}, "model"), path)


if __name__ == "__main__":
    run(main, globals())
