"""Draw figures 3 and 6."""

from _job import Job, run, study_of, write_figure

from spreadcurves.plots.anatomy import anatomy, flat_time_illustration


def main(job: Job) -> None:
    write_figure(job, anatomy(), job.output.anatomy)
    write_figure(job, flat_time_illustration(study_of(job).flat_time), job.output.flat_time)


if __name__ == "__main__":
    run(main, globals())
