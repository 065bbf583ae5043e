"""Fill the page's template."""

import base64
import io
import json
import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from PIL import Image

from .. import __version__
from ..cases.counts import Counts
from ..studies.study import Study
from .answers import answers
from .findings import curve_warnings, findings
from .payload import region_data, table_data

_FOLDER = Path(__file__).parent
_IMAGE_WIDTH = 1500
_PACKAGES = ("snakemake", "numpy", "numba", "pandas", "xarray", "arviz-stats", "matplotlib")
# Each section's figures and tables, in order; a study shows those that it has.
_WAVES = "wave_sizes outlook_hindsight wave_top_covariates wave_power wave_covariates"
_COVARIATES = "top_covariates coefficients covariates audit covariate_audit provenance"
_FIGURES = "fan_charts 7_first_region 8_further_regions 9_grand_average largest_regions 3_anatomy 6_flat_time"
_PAPER_SECTIONS = {
    "Final sizes": "5_final_size final_size",
    "Regions": "picker curve flat_times",
    "Backtest": "4_backtest backtest_summary m1_box",
    "Forecast skill": "relative_skill coverage skill what_followed",
    "Covariates": _COVARIATES,
    "Data and cleaning": "reading 1_trajectories 2_totals cleaning regions",
    "Comparison with the paper": "comparison",
    "Outlook": f"outlook outlook_panels {_WAVES}",
    "More figures": _FIGURES,
    "Convergence": "diagnostics",
    "Provenance": "fits sources",
}
_SECTIONS = {
    "All regions": "overview",
    "One region": "picker",
    "Late reports": "nowcast",
    "Outlook": "outlook_panels outlook",
    "How the file was read": "reading cleaning regions",
    "Past forecasts": "relative_skill coverage skill_new skill what_followed",
    "If there is a single wave": "cautions curve 5_final_size final_size flat_times 4_backtest backtest_summary m1_box",
    "Wave by wave": _WAVES,
    "Covariates": _COVARIATES,
    "More figures": f"1_trajectories 2_totals {_FIGURES}",
    "Diagnostics": "findings diagnostics",
    "Provenance": "fits sources",
}
_SAYS_NOTHING = 0.95  # the share of draws without a flat time, from which its row is hidden


def _embed(path: str) -> str:
    with Image.open(path) as file:
        image = file.convert("RGB")
    image.thumbnail((_IMAGE_WIDTH, 10 * _IMAGE_WIDTH), Image.Resampling.HAMMING)
    content = io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(content, "PNG")
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()


def render(
    study: Study,
    tables: Mapping[str, pd.DataFrame],
    cases: Counts,
    attention: Sequence[str],
    account: Sequence[str],
    figures: Sequence[str],
    captions: Mapping[str, str],
    credits: Sequence[Mapping[str, Any]],
) -> str:
    """Return the page. All text from the data is escaped by the template or set as text by the script."""
    is_credited = any(source["file"] == study.source for source in credits)
    own = [] if is_credited else tables["source"].to_dict("records")
    shown = dict(tables) | {
        "sources": pd.DataFrame([*own, *credits]).drop(columns="bytes", errors="ignore"),
        "diagnostics": tables["diagnostics"].sort_values("rhat", ascending=False),
    }
    if tables["nowcast"].empty:
        del shown["nowcast"]
    if "flat_times" in tables:
        shown["flat_times"] = tables["flat_times"].query("share_undefined < @_SAYS_NOTHING")
    if study.sets:
        shown["provenance"] = pd.concat([tables[f"provenance_{name}"].assign(set=name) for name in study.sets])
    images = {Path(path).stem: _embed(path) for path in figures}
    parts = {
        *images,
        *shown,
        "overview",
        "picker",
        "reading",
        "findings",
        *(("curve", "cautions") if study.main_model else ()),
    }
    layout = _PAPER_SECTIONS if study.edition else _SECTIONS
    sections = {title: [name for name in names.split() if name in parts] for title, names in layout.items()}
    listed = {name for names in sections.values() for name in names} & shown.keys() - images.keys()
    data = region_data(tables, study, cases) | {"tables": {name: table_data(shown[name]) for name in sorted(listed)}}
    cautions = curve_warnings(tables, study, cases)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html").render(
        study=study,
        findings=findings(tables, study),
        answers={} if study.edition else answers(tables, study, cases),
        attention=[note for note in attention if study.edition or note not in cautions],
        cautions=cautions,
        has_nowcast="nowcast" in shown,
        period=cases.period.drawn,
        account=account,
        sections={title: names for title, names in sections.items() if names},
        images=images,
        captions=captions,
        data=data,
        settings=json.dumps(asdict(study), indent=1, ensure_ascii=False),
        versions={"spreadcurves": __version__, "Python": platform.python_version()}
        | {name: metadata.version(name) for name in _PACKAGES},
    )
