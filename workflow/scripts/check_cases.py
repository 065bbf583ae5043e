"""Say how each study's file is read. It writes and fits nothing."""

from _job import Job, run

from spreadcurves.studies.data.prepare_cases import prepare
from spreadcurves.studies.study import Study


def main(job: Job) -> None:
    for path, fields in zip(job.input.raw, job.params.studies, strict=True):
        print(prepare(path, Study.part(fields)).describe(path))


if __name__ == "__main__":
    run(main, globals())
