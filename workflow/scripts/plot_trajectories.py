"""Draw figures 7 and 8, and the panels of appendix S4."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.cases.regions import chosen
from spreadcurves.files import figure_paths
from spreadcurves.plots.trajectories import Trajectories


def main(job: Job) -> None:
    cases, study = tables.read_cases(job.input.cases), study_of(job)
    panels = Trajectories(
        cases, tables.read(job.input.curves), tables.read(job.input.flat), study.flat_time, study.outcome
    )
    featured, largest = chosen(cases, 4, study.feature, "feature"), chosen(cases, study.panels)
    write_figure(job, panels.large(featured[:1]), job.output.first_region)
    write_figure(job, panels.large(featured[1:] or featured), job.output.further_regions)
    write_figure(job, panels.small(chosen(cases, 20)), job.output.largest_regions)
    for region in largest:
        write_figure(job, panels.large([region]), figure_paths(job.output.each, region))


if __name__ == "__main__":
    run(main, globals())
