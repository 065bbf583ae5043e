"""Assemble one covariate set for the study's regions."""

from pathlib import Path

from _job import Job, run, study_of, write_table

from spreadcurves import tables
from spreadcurves.covariates import assemble
from spreadcurves.covariates.indicators import choose_indicators


def main(job: Job) -> None:
    study = study_of(job)
    regions = sorted(tables.read(job.input.regions).query("status != 'left out'")["region"])
    if job.input.get("file"):
        reading = study.reading
        built = assemble.from_file(
            job.input.file, regions, reading.rename, decimal=reading.decimal, encoding=reading.encoding
        )
    elif job.input.get("matrix"):
        built = assemble.from_authors(job.input.matrix, regions)
    else:
        chosen = choose_indicators(
            job.input.table, job.wildcards.set, study.indicators, study.indicator_years, study.temperature
        )
        indicators = [indicator for indicator, _ in chosen]
        replies = {Path(path).stem: path for path in job.input.get("replies") or []}
        built = assemble.from_indicators(
            indicators, regions, job.params.folder, set(tables.read(job.input.missing)["file"]), replies
        )
    tables.write_by_region(built.values, job.output["values"])
    write_table(job, built.provenance, job.output.provenance)
    write_table(job, built.filled, job.output.filled)


if __name__ == "__main__":
    run(main, globals())
