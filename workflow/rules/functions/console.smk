# What a run prints. The log file under .snakemake/log keeps everything.

import logging
import time

from snakemake.logging import logger
from snakemake.settings.enums import Quietness

PROGRESS_SECONDS = 20
ROUTINE_EVENTS = ("workflow_started", "job_started", "job_finished", "run_info", "resources_info")
ROUTINE_WORDS = re.compile(
    "Select jobs|DAG of jobs will|Updating checkpoint|Building DAG|Using shell|Provided |Rules claiming"
    "|Conda environments: ignored|Assuming unrestricted"
)
# A job that exits with 1 has said why. Snakemake would add the line of its own code that noticed.
ALREADY_EXPLAINED = re.compile(r"RuleException:\nCalledProcessError .* non-zero exit status 1\.", re.DOTALL)


class FewLines(logging.Filter):
    """Hold back the scheduler's routine, and pass the progress only now and then."""

    def __init__(self):
        super().__init__()
        self.last_progress = time.monotonic()

    def filter(self, record):
        if getattr(record, "event", None) == "progress":
            if record.done < record.total and time.monotonic() - self.last_progress < PROGRESS_SECONDS:
                return False
            self.last_progress = time.monotonic()
            return True
        if ALREADY_EXPLAINED.match(str(record.msg)):
            return False
        routine = getattr(record, "event", None) in ROUTINE_EVENTS or ROUTINE_WORDS.match(str(record.msg))
        return record.levelno > logging.WARNING or not routine


def shorten_console():
    """Only under the default profile's `quiet`, so that --quiet host, --verbose and a dry run show all."""
    settings = workflow.output_settings
    if set(settings.quiet or ()) == {Quietness.RULES} and not (settings.verbose or settings.dryrun):
        for handler in logger.handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(FewLines())


if STANDALONE:
    shorten_console()
