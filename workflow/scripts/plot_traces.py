"""Draw each model's trace plots."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.files import figure_paths
from spreadcurves.plots.traces import traces


def main(job: Job) -> None:
    diagnostics = tables.read(job.input.diagnostics)
    for model, draws in tables.read(job.input.traces).groupby("model"):
        write_figure(job, traces(draws, diagnostics[diagnostics["model"] == model]), figure_paths(job.output[0], model))


if __name__ == "__main__":
    run(main, globals())
