"""Assemble one covariate set for the study's regions."""

from pathlib import Path

from _job import Job, run, write_table
from spreadcurves import tables
from spreadcurves.data import covariates
from spreadcurves.data.indicators import choose_indicators


def main(job: Job) -> None:
    study = job.params.study
    regions = sorted(tables.read(job.input.regions).query("status != 'left out'")["region"])
    if job.input.get("file"):
        built = covariates.from_file(
            job.input.file, regions, study["rename"], decimal=study["decimal"], encoding=study["encoding"]
        )
    elif job.input.get("matrix"):
        built = covariates.from_authors(job.input.matrix, regions)
    else:
        indicators = [indicator for indicator, _ in choose_indicators(job.input.table, study, job.wildcards.set)]
        replies = {Path(path).stem: path for path in job.input.get("replies") or []}
        built = covariates.from_indicators(
            indicators, regions, job.params.folder, set(tables.read(job.input.missing)["file"]), replies
        )
    tables.write_by_region(built.values, job.output["values"])
    write_table(job, built.provenance, job.output.provenance)
    write_table(job, built.filled, job.output.filled)


if __name__ == "__main__":
    run(main, globals())
