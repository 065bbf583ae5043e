"""What several test files use: simulated data, the optional real data, a loopback server and workflow runs."""

import contextlib
import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from spreadcurves.cases.cleaning.changes import Changes
from spreadcurves.cases.counts import Counts
from spreadcurves.cases.places import Places
from spreadcurves.cases.regions import select
from spreadcurves.curves import richards
from spreadcurves.models.inputs.seasons import Window
from spreadcurves.models.inputs.steps import in_steps
from spreadcurves.results.briefing.coming_periods import coming_periods
from spreadcurves.results.briefing.sums import Sums
from spreadcurves.results.briefing.thresholds import Thresholds
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.data.known_data import Reported

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
MIRROR = SHARED / "mirror"
needs_shared = pytest.mark.skipif(not MIRROR.is_dir(), reason="the publishers' files in ../shared are absent")

QUICK = {"warmup": 100, "draws": 100, "thin": 1, "target_ess": 0, "chains": 2}
AWKWARD = [
    "</script><script>document.title='broken'</script>",
    "=1+1",
    "$x^$",
    "Korea, South",
    "Taiwan*",
    "Côte d'Ivoire",
    "NA",
    "../up",
]
CODES = {"06": "Sim Ash", "12": "Sim Bay", "36": "Sim Cove", "48": "Sim Dale"}
WEEKLY_SETTINGS = {
    "cases": "flu.csv",
    "outcome": "admissions",
    "simulated": True,
    "regions": [*CODES, "US"],
    "feature": ["Sim Bay"],
    "thresholds": {"Sim Bay": 150, "06": 100_000},
    "forecast_days": 21,
    "evaluation": {"dates": ["2021-10-30", "2021-11-06", "2021-11-13", "2021-11-20"]},
}


def simulated_cases(regions=12, days=60, seed=0):
    """Return simulated whole counts that never fall."""
    rng = np.random.default_rng(seed)
    theta = rng.uniform(3e3, 3e4, regions), rng.uniform(0.1, 0.2, regions), rng.uniform(25, 45, regions)
    daily = rng.poisson(np.diff(richards(np.arange(days + 1)[:, None], *theta, 0.6), axis=0))
    dates = pd.date_range("2021-01-01", periods=days, name="date", unit="s")
    return pd.DataFrame(
        daily.cumsum(axis=0).astype(float), dates, pd.Index([f"Sim {k:02}" for k in range(regions)], name="region")
    )


def simulated_seasons(regions=8, weeks=170, seed=0):
    """Return simulated weekly counts with a peak each January, from July 2019."""
    rng = np.random.default_rng(seed)
    dates = pd.date_range("2019-07-06", periods=weeks, freq="7D", name="date", unit="s")
    week, season = np.arange(weeks)[:, None] % 52.18, (np.arange(weeks) // 52.18).astype(int)
    heights = rng.lognormal(6.0, 0.6, regions) * rng.lognormal(0.0, 0.25, (season[-1] + 1, 1))
    peaks = rng.normal(28.0, 1.0, heights.shape)
    means = heights[season] * (0.02 + np.exp(-0.5 * ((week - peaks[season]) / 5.0) ** 2))
    names = pd.Index([f"Sim {k:02}" for k in range(regions)], name="region")
    return pd.DataFrame(rng.poisson(means * rng.lognormal(0.0, 0.08, means.shape)), dates, names, dtype=float)


def totals(daily):
    daily = np.asarray(daily, dtype=float).reshape(len(daily), -1)
    return pd.DataFrame(daily.cumsum(axis=0), pd.date_range("2021-01-04", periods=len(daily))).add_prefix("Sim ")


def steady(frequency, level=700, periods=30):
    dates = pd.date_range("2021-01-01", periods=periods, freq=frequency, name="date", unit="s")
    return pd.DataFrame(np.random.default_rng(0).poisson(level, (periods, 4)), dates, list("ABCD"), dtype=float)


def steps_of(new):
    return in_steps(Counts.of(new, "new"))


def weekly(fit, weeks=4):
    """Return simulated new counts, shaped (regions, draws, weeks)."""
    return fit.samples(weeks).transpose("region", "draw", "date").to_numpy()


def briefing_parts(cases, population=None, **settings):
    """Return a study of these outcomes' counts, its sums and its thresholds."""
    named = {} if list(cases) == [""] else {"outcomes": list(cases)}
    study = load_config(ROOT, {"cases": "own.csv"} | named | settings).studies["own"]
    regions = pd.concat([select(counts, list(counts.regions), "own.csv", Changes()) for counts in cases.values()])
    sums = Sums(study, Places(regions, population), cases)
    return study, sums, Thresholds(study, sums, cases)


def coming(fits, steps=4, population=None, **settings):
    """Return the tables of the coming periods, for one fit or for a fit of each outcome."""
    fits = fits if isinstance(fits, dict) else {"": fits}
    _, sums, thresholds = briefing_parts({name: fit.counts for name, fit in fits.items()}, population, **settings)
    return coming_periods(fits, steps, sums, thresholds)


def window(start, end):
    return Window(pd.Timestamp(start), pd.Timestamp(end), "")


def as_reported(totals):
    return Reported(Counts.of(totals, "cumulative"))


def write_long(cases, path):
    cases.stack().dropna().rename("cumulative").reset_index().to_csv(path, index=False)


@contextlib.contextmanager
def server(respond):
    """Serve on loopback. `respond(path)` returns status, body and perhaps headers; a callable body writes itself."""
    paths = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            status, body, *headers = respond(self.path)
            self.send_response(status)
            for name, value in (headers[0] if headers else {"Content-Length": len(body)}).items():
                self.send_header(name, str(value))
            self.end_headers()
            with contextlib.suppress(ConnectionError):
                body(self.wfile) if callable(body) else self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as service:
        threading.Thread(target=service.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{service.server_port}", paths
        finally:
            service.shutdown()


@dataclass
class Run:
    code: int
    log: str

    def outputs(self, rule):
        """Return the first output of each job of a rule that ran."""
        return re.findall(rf"^(?:local)?rule {rule}:\n(?:    input:.*\n)?    output: ([^,\n]+)", self.log, re.MULTILINE)

    @property
    def replans(self):
        return bool(re.search(r"^(?:local)?checkpoint plan_fits:", self.log, re.MULTILINE))

    @property
    def main_fits(self):
        return sorted(Path(path).parent.name for path in self.outputs("fit_model"))

    @property
    def backtest_fits(self):
        """Return model, last training date and replicates of each backtest job that ran."""
        parts = (Path(path).parts[-3:] for path in self.outputs("fit_backtest"))
        return sorted(
            (model, fit[:10], file.removeprefix("replicates_").removesuffix(".npz")) for model, fit, file in parts
        )


def command(folder, *arguments, root=ROOT, config=None):
    """Return the Snakemake command for a folder. Unless the config says otherwise, it is offline without mirrors."""
    (folder / "settings.yaml").write_text(yaml.safe_dump({"offline": True, "mirrors": []} | (config or {})))
    fixed = [
        "--snakefile",
        root / "Snakefile",
        "--directory",
        folder,
        "--configfile",
        folder / "settings.yaml",
        "--cores",
        "2",
    ]
    return [sys.executable, "-m", "snakemake", *map(str, arguments), "--quiet", "host", *map(str, fixed)]


def snakemake(folder, *arguments, root=ROOT, config=None, fails=False, **options):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command(folder, *arguments, root=root, config=config),
        cwd=folder,
        env=environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=900,
        **options,
    )
    assert (done.returncode != 0) == fails, done.stdout[-5000:]
    assert "Traceback" not in done.stdout, done.stdout[-5000:]
    return Run(done.returncode, done.stdout)


def copy_of_project(root):
    """Return a copy of the workflow and its library, for a test to edit."""
    root.mkdir()
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, root)
    for name in ("workflow", "profiles", "envs"):
        shutil.copytree(ROOT / name, root / name)
    shutil.copytree(ROOT / "resources", root / "resources", ignore=shutil.ignore_patterns("downloads", "mirror"))
    return root


def python(code, library=ROOT / "workflow", **environment):
    """Start Python on a copy of the library."""
    variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(library), str(ROOT / "tests")])} | environment
    return subprocess.Popen([sys.executable, "-c", code], env=variables, text=True, stdout=subprocess.PIPE)
