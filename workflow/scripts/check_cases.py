"""Say how each study's file is read. It writes and fits nothing."""

from _job import Job, run

from spreadcurves.studies.data.prepare_cases import prepare_outcomes
from spreadcurves.studies.study import Study


def main(job: Job) -> None:
    for path, fields in zip(job.input.raw, job.params.studies, strict=True):
        for name, prepared in prepare_outcomes(path, Study.part(fields)).items():
            print(prepared.describe(name))


if __name__ == "__main__":
    run(main, globals())
