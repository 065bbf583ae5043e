"""Draw relative skill and calibration."""

from _job import Job, run, write_figure

from spreadcurves import tables
from spreadcurves.cases.places import Places
from spreadcurves.plots.skill import calibration, skill


def main(job: Job) -> None:
    table = tables.read(job.input.skill)
    table.update(Places(tables.read(job.input.regions)).named(table[table["by"] == "region"], "group"))
    write_figure(job, skill(table), job.output.relative_skill)
    write_figure(job, calibration(tables.read(job.input.calibration), table), job.output.coverage)


if __name__ == "__main__":
    run(main, globals())
