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
from .answers import answers, on_alert
from .attention import curve_warnings
from .findings import findings
from .payload import briefing_data, table_data
from .region_map import read_map
from .study_results import Results
from .wording import day

_FOLDER = Path(__file__).parent
_IMAGE_WIDTH = 1500
_PACKAGES = ("snakemake", "numpy", "numba", "pandas", "xarray", "arviz-stats", "matplotlib", "plotly")
# Each section's figures and tables, in order; a study shows those that it has.
_WAVES = "wave_effects wave_predictors wave_sizes outlook_hindsight wave_top_covariates wave_power wave_covariates"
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
    "One region": "picker",
    "All regions": "overview",
    "Past alerts": "alert_record",
    "Issued forecasts": "issued",
    "Late reports": "nowcast",
    "Outlook": "outlook_panels outlook",
    "How the file was read": "reading cleaning regions",
    "Past forecasts": "relative_skill coverage skill_new skill_sums skill what_followed",
    "If there is a single wave": "cautions curve 5_final_size final_size flat_times 4_backtest backtest_summary m1_box",
    "Wave by wave": _WAVES,
    "Covariates": _COVARIATES,
    "More figures": f"1_trajectories 2_totals {_FIGURES}",
    "Diagnostics": "findings diagnostics",
    "Provenance": "fits sources",
}
_DRAWN = ("outlook",)  # tables that a figure of the same name stands for
_SAYS_NOTHING = 0.95  # the share of draws without a flat time, from which its row is hidden


def _embed(path: str) -> str:
    with Image.open(path) as file:
        image = file.convert("RGB")
    image.thumbnail((_IMAGE_WIDTH, 10 * _IMAGE_WIDTH), Image.Resampling.HAMMING)
    content = io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(content, "PNG")
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()


def _plotly_script() -> str:
    """Return the charting library from the installed package, without importing that."""
    script = Path(str(metadata.distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
    return script.read_text(encoding="utf-8")


def _tables_shown(results: Results, credits: Sequence[Mapping[str, Any]]) -> dict[str, pd.DataFrame]:
    """Return the tables as the page lists them: with names for codes, and what matters most first."""
    study, places, tables = results.study, results.places, dict(results.tables)
    credited = {Path(source["file"]).name for source in credits}
    own = [source for source in tables["source"].to_dict("records") if source["file"] not in credited]
    tables["sources"] = pd.DataFrame([*own, *credits]).drop(columns="bytes", errors="ignore")
    if "diagnostics" in tables:
        tables["diagnostics"] = places.named(tables["diagnostics"].sort_values("rhat", ascending=False), "of")
    if "flat_times" in tables:
        tables["flat_times"] = tables["flat_times"].query("share_undefined < @_SAYS_NOTHING")
    if "issued" in tables:
        newest_first = tables["issued"].sort_values("issued", ascending=False, kind="stable")
        tables["issued"] = newest_first.drop(columns=["measure", "lower_50", "upper_50", "latest", "coverage_50"])
    if study.sets:
        tables["provenance"] = pd.concat([tables[f"provenance_{name}"].assign(set=name) for name in study.sets])
    for name in tables.keys() & {"skill", "skill_new"}:
        named = places.named(tables[name], "group")["group"].where(
            tables[name]["by"] == "region", tables[name]["group"]
        )
        tables[name] = tables[name].assign(group=named)
    listed = {name for layout in (_SECTIONS, _PAPER_SECTIONS) for names in layout.values() for name in names.split()}
    return {
        name: table if name == "regions" else places.named(table)
        for name, table in tables.items()
        if name in listed and (len(table) or name == "cleaning")
    }


def render(
    results: Results,
    attention: Sequence[str],
    account: Sequence[str],
    figures: Sequence[str],
    captions: Mapping[str, str],
    credits: Sequence[Mapping[str, Any]],
) -> str:
    """Return the page. All text from the data is escaped by the template or set as text by the script."""
    study, images = results.study, {Path(path).stem: _embed(path) for path in figures}
    tables = {name: table for name, table in _tables_shown(results, credits).items() if name not in _DRAWN}
    parts = {*images, *tables, "picker", "reading", "findings"}
    parts |= {"overview"} if len(results.places.fitted) > 1 else set()
    parts |= {"curve", "cautions"} if study.main_model else set()
    layout = _PAPER_SECTIONS if study.edition else _SECTIONS
    sections = {title: [name for name in names.split() if name in parts] for title, names in layout.items()}
    listed = {name for names in sections.values() for name in names} & tables.keys() - images.keys()
    data = briefing_data(results) | {"tables": {name: table_data(tables[name]) for name in sorted(listed)}}
    data["map"] = read_map(study.map, results.places) if study.map and not study.edition else None
    briefings = [
        {
            "name": study.name_of(outcome),
            "title": results.title(outcome),
            "alerts": len(on_alert(results, outcome)),
            "answers": answers(results, outcome),
        }
        for outcome in ([] if study.edition else results.outcomes)
    ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html").render(
        study=study,
        last_date=day(results.last_date),
        findings=findings({**results.tables, **tables}, study),
        briefings=briefings,
        attention=attention,
        cautions=curve_warnings(results),
        account=account,
        sections={title: names for title, names in sections.items() if names},
        images=images,
        captions=captions,
        data=data,
        plotly=_plotly_script(),
        settings=json.dumps(asdict(study), indent=1, ensure_ascii=False),
        versions={"spreadcurves": __version__, "Python": platform.python_version()}
        | {name: metadata.version(name) for name in _PACKAGES},
    )
