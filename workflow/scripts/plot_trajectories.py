"""Draw figures 7 and 8, and the panels of appendix S4."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.cases.places import Places
from spreadcurves.cases.regions import largest_first
from spreadcurves.files import figure_paths
from spreadcurves.plots.trajectories import Trajectories


def main(job: Job) -> None:
    places, study = Places(tables.read(job.input.regions)), study_of(job)
    by_code = tables.read_cases(job.input.cases)
    cases = by_code.rename(columns=places.names)
    curves, flat = (places.named(tables.read(path)) for path in (job.input.curves, job.input.flat))
    panels = Trajectories(cases, curves, flat, study.flat_time, study.outcome)
    featured = [places.name(region) for region in places.find(study.feature or [], "feature", study.groups)]
    featured = [name for name in featured if name in cases] or largest_first(cases, 4)
    write_figure(job, panels.large(featured[:1]), job.output.first_region)
    write_figure(job, panels.large(featured[1:] or featured), job.output.further_regions)
    write_figure(job, panels.small(largest_first(cases, 20)), job.output.largest_regions)
    for region in largest_first(by_code, study.panels):
        write_figure(job, panels.large([places.name(region)]), figure_paths(job.output.each, region))


if __name__ == "__main__":
    run(main, globals())
