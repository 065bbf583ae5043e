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
from ..files import sha256
from ..studies.study import Study
from .findings import findings
from .payload import region_data, table_data

_FOLDER = Path(__file__).parent
_IMAGE_WIDTH = 1500
_PACKAGES = ("snakemake", "numpy", "numba", "pandas", "xarray", "arviz-stats", "matplotlib")
# Each section's figures and tables, in order; a study shows those that it has.
_SECTIONS = {
    "Final sizes": "5_final_size final_size",
    "Regions": "picker flat_times",
    "Backtest": "4_backtest backtest_summary m1_box",
    "Forecast skill": "relative_skill coverage skill what_followed",
    "Covariates": "top_covariates coefficients covariates audit covariate_audit provenance",
    "Data and cleaning": "1_trajectories 2_totals cleaning regions",
    "Comparison with the paper": "comparison",
    "More figures": "fan_charts 7_first_region 8_further_regions 9_grand_average largest_regions 3_anatomy 6_flat_time",
    "Convergence": "diagnostics",
    "Provenance": "fits sources",
}


def _embed(path: str) -> str:
    with Image.open(path) as image:
        image.thumbnail((_IMAGE_WIDTH, 10 * _IMAGE_WIDTH))
        content = io.BytesIO()
        image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(content, "PNG")
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()


def render(
    study: Study,
    tables: Mapping[str, pd.DataFrame],
    attention: Sequence[str],
    account: Sequence[str],
    figures: Sequence[str],
    captions: Mapping[str, str],
    raw_path: str,
    credits: Sequence[Mapping[str, Any]],
) -> str:
    """Return the page. All text from the data is escaped by the template or set as text by the script."""
    own = (
        []
        if any(source["file"] == study.source for source in credits)
        else [{"file": Path(raw_path).name, "sha256": sha256(raw_path)}]
    )
    shown = dict(tables) | {
        "sources": pd.DataFrame([*own, *credits]).drop(columns="bytes", errors="ignore"),
        "diagnostics": tables["diagnostics"].sort_values("rhat", ascending=False),
    }
    if study.sets:
        shown["provenance"] = pd.concat([tables[f"provenance_{name}"].assign(set=name) for name in study.sets])
    images = {Path(path).stem: _embed(path) for path in figures}
    sections = {
        title: [name for name in names.split() if name in {*images, *shown, "picker"}]
        for title, names in _SECTIONS.items()
    }
    data = region_data(tables, study) | {
        "tables": {name: table_data(shown[name]) for names in sections.values() for name in names if name in shown}
    }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html").render(
        study=study,
        findings=findings(tables, study),
        attention=attention,
        account=account,
        sections={title: names for title, names in sections.items() if names},
        images=images,
        captions=captions,
        data=data,
        settings=json.dumps(asdict(study), indent=1, ensure_ascii=False),
        versions={"spreadcurves": __version__, "Python": platform.python_version()}
        | {name: metadata.version(name) for name in _PACKAGES},
    )
