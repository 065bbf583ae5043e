"""Put several studies' overall skill in one table."""

from pathlib import Path

from _job import Job, run
from spreadcurves import tables


def main(job: Job) -> None:
    skill = tables.stack({Path(path).parts[-3]: tables.read(path) for path in job.input.skill}, "study")
    tables.write(skill.query("by == 'all'").drop(columns=["by", "group"]), job.output[0])


if __name__ == "__main__":
    run(main, globals())
