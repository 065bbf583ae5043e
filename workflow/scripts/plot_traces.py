"""Draw each model's trace plots."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.cases.places import Places
from spreadcurves.files import figure_paths
from spreadcurves.plots.traces import traces


def main(job: Job) -> None:
    places = Places(tables.read(job.input.regions))
    diagnostics, worst = (places.named(tables.read(path), "of") for path in (job.input.diagnostics, job.input.traces))
    for model, draws in worst.groupby("model"):
        write_figure(job, traces(draws, diagnostics[diagnostics["model"] == model]), figure_paths(job.output[0], model))


if __name__ == "__main__":
    run(main, globals())
