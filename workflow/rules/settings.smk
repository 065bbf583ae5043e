# Find the library, read and check the settings, and name the files that several stages share.

import gc
import os
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

gc.freeze()  # Snakemake's own modules hold no garbage, and need not be searched for it again and again

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
if (ROOT / "workflow/spreadcurves").is_dir():  # a checkout uses its own library, in jobs too
    sys.path.insert(0, str(ROOT / "workflow"))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")])))

from spreadcurves.downloads.registry import read_registry
from spreadcurves.errors import InputError
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.config.input_files import require_inputs
from spreadcurves.studies.study import DATA_FILES

# A workflow that imports this one has config files of its own, and may make the input files itself.
STANDALONE = Path(workflow.main_snakefile).resolve().parent == ROOT
OUTER_TARGET, OUTER_RULES = workflow.default_target, {rule.name for rule in workflow.rules}


class UnlessAnotherFollows(str):
    """A default target that Snakemake replaces with the next rule that it meets, since it tests as false."""

    def __bool__(self):
        return False


try:
    CONFIG = load_config(ROOT, config, workflow.overwrite_configfiles if STANDALONE else [])
    REGISTRY = read_registry(ROOT / "resources/sources.tsv", *filter(None, [CONFIG.sources]))
    if STANDALONE:
        require_inputs(CONFIG, REGISTRY)
except InputError as error:
    raise WorkflowError(str(error)) from None

STUDIES = CONFIG.studies
# Scripts read these two from the config, not from params: where a file came from is no reason to fetch it again.
config.update(mirrors=CONFIG.mirrors, offline=CONFIG.offline)

ENVIRONMENT = str(ROOT / "envs/environment.yaml")
INDICATOR_TABLE = CONFIG.indicator_table or str(ROOT / "resources/indicators.tsv")
STATION_TABLE = CONFIG.station_table or str(ROOT / "resources/stations.tsv")
PUBLISHED = str(ROOT / "resources/published.csv")
AUTHORS_MATRIX = "authors/design_matrix.RData"
DATA = [f"results/{{study}}/data/{name}" for name in DATA_FILES]
ACCOUNT = "results/{study}/data/reading.txt"
CASES = "results/{study}/data/cases.csv"
PLAN = "results/{study}/plan.json"


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    label=r"\w[\w.+]*",
    set=r"[a-z]+",
    fit=r"[\d-]+-[0-9a-f]+",
