"""Draw figures 1 and 2."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.cases.counts import read_counts
from spreadcurves.cases.places import Places
from spreadcurves.cases.regions import largest_first
from spreadcurves.plots.cases import totals, trajectories


def main(job: Job) -> None:
    places, study = Places(tables.read(job.input.regions)), study_of(job)
    cases = read_counts(job.input.cases).renamed(places.names)
    highlighted = map(places.name, places.find(study.highlight or [], "highlight"))
    regions = list(highlighted) or largest_first(cases.totals, 8)
    write_figure(job, trajectories(cases, regions, study.outcome), job.output.trajectories)
    write_figure(job, totals(cases.totals, study.outcome), job.output.totals)


if __name__ == "__main__":
    run(main, globals())
