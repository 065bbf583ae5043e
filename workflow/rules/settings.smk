# Find the library, read and check the settings, and name the files that several stages share.

import gc
import os
import re
import sys
from pathlib import Path

from snakemake_interface_common.exceptions import WorkflowError
from snakemake_internals import ROOT, Internals  # the file beside this one

gc.freeze()  # Snakemake's own modules hold no garbage, and need not be searched for it again and again

if (ROOT / "workflow/spreadcurves").is_dir():  # a checkout uses its own library, in jobs too
    sys.path.insert(0, str(ROOT / "workflow"))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")])))

from spreadcurves.downloads.registry import read_registry
from spreadcurves.errors import InputError
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.config.input_files import require_inputs
from spreadcurves.studies.study import DATA_FILES

INTERNALS = Internals(workflow)
STANDALONE = INTERNALS.standalone  # or else imported by another workflow, which may make the input files itself

if STANDALONE:
    # Without these, glibc hands every large array back to the system, and a tenth of a job goes in asking for it again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))
    # Without this, the idle threads of OpenBLAS spin, which can double the CPU time of a short fit.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")

try:
    CONFIG = load_config(ROOT, config, INTERNALS.config_files)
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
REGIONS = "results/{study}/data/regions.csv"
POPULATION = "results/{study}/data/population.csv"
SOURCE = "results/{study}/data/source.csv"
PLAN = "results/{study}/plan.json"


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    label=r"\w[\w.+]*",
    set=r"[a-z]+",
    fit=r"[\d-]+-[0-9a-f]+",
