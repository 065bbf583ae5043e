"""Tabulate the convergence of every parameter of every main fit."""

from _job import Job, run, write_table
from _results import fits_by_model

from spreadcurves import tables
from spreadcurves.results.diagnostics import diagnose, worst_traces


def main(job: Job) -> None:
    diagnostics, traces = {}, {}
    for label, fits in fits_by_model(job):
        for outcome, fit in fits.items():
            diagnostics[label, outcome] = diagnose(fit)
            traces[label, outcome] = worst_traces(fit, diagnostics[label, outcome])
    write_table(job, tables.join_fits(diagnostics), job.output.diagnostics)
    write_table(job, tables.join_fits(traces), job.output.traces)


if __name__ == "__main__":
    run(main, globals())
