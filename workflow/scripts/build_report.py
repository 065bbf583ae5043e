"""Write the study's page, and the list of what needs attention."""

from pathlib import Path

from _job import Job, run, study_of

from spreadcurves import tables
from spreadcurves.files import write_text
from spreadcurves.page.attention import attention
from spreadcurves.page.render import render
from spreadcurves.page.study_results import Results


def main(job: Job) -> None:
    results = Results(study_of(job), {Path(path).stem: tables.read(path) for path in job.input.tables})
    captions = {Path(path).stem: Path(path).read_text(encoding="utf-8") for path in job.input.captions}
    account = Path(job.input.account).read_text(encoding="utf-8").splitlines()
    warnings = attention(results)
    write_text(render(results, warnings, account, job.input.figures, captions, job.params.credits), job.output.page)
    write_text("".join(f"{line}\n" for line in warnings), job.output.attention)


if __name__ == "__main__":
    run(main, globals())
