"""Read, select and clean the raw cases."""

import sys

from _job import Job, run, study_of, write_table

from spreadcurves import tables
from spreadcurves.cases.counts import long_table
from spreadcurves.files import write_text
from spreadcurves.studies.data.data_files import write_reported
from spreadcurves.studies.data.prepare_cases import prepare_outcomes


def main(job: Job) -> None:
    outcomes = prepare_outcomes(job.input.raw, study_of(job))
    for name, one in outcomes.items():
        # A hub's round says which version it used, and that need not be the newest.
        print(one.describe(name, columns_only=bool(study_of(job).hub)), file=sys.stderr)
    lines = [f"{name}: {line}" if name else line for name, one in outcomes.items() for line in one.account]
    write_text("".join(f"{line}\n" for line in lines), job.output.account)
    write_reported({name: one.reported for name, one in outcomes.items()}, job.output.reported)
    cases = tables.join_outcomes({name: long_table(one.cases) for name, one in outcomes.items()})
    tables.write(cases, job.output.cases, digits=17)
    tables.write(tables.join_outcomes({name: one.source for name, one in outcomes.items()}), job.output.source)
    for table in ("cleaning", "regions"):
        joined = tables.join_outcomes({name: getattr(one, table) for name, one in outcomes.items()})
        write_table(job, joined, job.output[table])


if __name__ == "__main__":
    run(main, globals())
