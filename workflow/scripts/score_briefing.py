"""Score the sums and the alerts that earlier dates would have given."""

from _job import Job, run, study_of, write_table
from _results import sums_of, with_outcome_names

from spreadcurves import tables
from spreadcurves.evaluation.briefing import track_record
from spreadcurves.evaluation.truth import settled
from spreadcurves.results.briefing.thresholds import Thresholds
from spreadcurves.studies.data.data_files import cases_by_outcome, read_outcomes
from spreadcurves.studies.fits.plan import read_plan


def main(job: Job) -> None:
    truth = {name: settled(reported) for name, reported in read_outcomes(job.input.reported).items()}
    sums = sums_of(job, truth)
    thresholds = Thresholds(study_of(job), sums, cases_by_outcome(tables.read(job.input.cases)))
    record = track_record(job.input.batches, read_plan(job.input.plan), truth, sums, thresholds)
    for name, table in record._asdict().items():
        write_table(job, with_outcome_names(job, table), job.output[name])


if __name__ == "__main__":
    run(main, globals())
