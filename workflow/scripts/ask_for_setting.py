"""Say which setting a target needs."""

from _job import Job, run

from spreadcurves.errors import InputError

MESSAGES = {
    "cases": "`forecast` needs your data. Add --config cases=FILE, or --configfile with your studies.",
    "hub": "`replay` needs a hub. Add --config hub=FOLDER.",
}


def main(job: Job) -> None:
    raise InputError(MESSAGES[job.wildcards.setting])


if __name__ == "__main__":
    run(main, globals())
