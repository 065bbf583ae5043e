"""Draw figure 5."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.cases.places import Places
from spreadcurves.plots.forests import final_sizes


def main(job: Job) -> None:
    study, sizes = study_of(job), Places(tables.read(job.input.regions)).named(tables.read(job.input.table))
    write_figure(job, final_sizes(sizes, study.levels, study.outcome), job.output)


if __name__ == "__main__":
    run(main, globals())
