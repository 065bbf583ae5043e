"""Tabulate final sizes, flat times and trajectories."""

from _job import Job, run, study_of, write_table

from spreadcurves.models.fit_files import load
from spreadcurves.results import summaries


def main(job: Job) -> None:
    fit, study = load(job.input.fit), study_of(job)
    flat = summaries.flat_times(fit, study.gamma, study.epsilon)
    write_table(job, summaries.final_sizes(fit, study.levels), job.output.final_size)
    write_table(job, flat, job.output.flat_times)
    write_table(job, summaries.trajectories(fit, flat[flat["kind"] == study.flat_time]), job.output.trajectories)


if __name__ == "__main__":
    run(main, globals())
