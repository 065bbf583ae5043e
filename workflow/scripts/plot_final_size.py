"""Draw figure 5."""

from _job import Job, run, study_of, write_figure

from spreadcurves import tables
from spreadcurves.plots.forests import final_sizes


def main(job: Job) -> None:
    study = study_of(job)
    write_figure(job, final_sizes(tables.read(job.input.table), study.levels, study.outcome), job.output)


if __name__ == "__main__":
    run(main, globals())
