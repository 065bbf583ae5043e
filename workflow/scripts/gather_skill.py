"""Put several studies' overall skill in one table."""

from pathlib import Path

from _job import Job, run

from spreadcurves import tables


def main(job: Job) -> None:
    skill = tables.stack({Path(path).parts[-3]: tables.read(path) for path in job.input.skill}, "study")
    if "by" in skill:
        skill = skill[skill["by"].isin(["all", "peak"])].drop(columns="group")
        skill = skill if job.wildcards.gathered == "replays" else skill.drop(columns="by")
    tables.write(skill, job.output[0])


if __name__ == "__main__":
    run(main, globals())
