"""A replay: our forecasts beside the hub's own."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from . import style

_MOST_MODELS, _MOST_LOCATIONS = 6, 55
_ROLE_COLOURS = {"ours": style.GREEN, "ensemble": "#000000", "baseline": style.GREY}


def replay(skill: pd.DataFrame) -> Figure:
    """Draw each target below the one before."""
    targets = skill.groupby("target", sort=False)
    figure = Figure((style.WIDTH, 8.0 * len(targets)), layout="constrained")
    for part, (target, rows) in zip(figure.subfigures(len(targets), squeeze=False)[:, 0], targets, strict=True):
        part.suptitle(style.short(str(target), 60))
        _draw_target(part, rows)
    return figure


def _draw_target(figure: Any, skill: pd.DataFrame) -> None:
    """Draw WIS relative to the hub's ensemble, or else its baseline, by horizon, date and location; and coverage."""
    reference = next((word for word in ("ensemble", "baseline") if skill[f"wis_to_{word}"].notna().any()), None)
    plain, logged = (f"{name}_to_{reference}" if reference else name for name in ("wis", "log_wis"))
    label = f"WIS / the hub {reference}'s" if reference else "WIS"
    overall = skill[skill["by"] == "all"].set_index("model").sort_values(plain)
    shown = pd.concat([overall[overall["role"].notna()], overall[overall["role"].isna()]]).head(_MOST_MODELS)
    spare = iter((style.BLUE, style.ORANGE, style.PURPLE, style.SKY, style.RED))

    layout: Any = [["plain", "logged", "location"], ["date", "date", "location"], ["coverage", "coverage", "location"]]
    panels = figure.subplot_mosaic(layout, width_ratios=[1, 1, 1.1])
    ours = skill[(skill["role"] == "ours") & (skill["by"] == "location")]
    locations = ours.nlargest(_MOST_LOCATIONS, "wis").sort_values(plain)["group"]
    for model, row in shown.iterrows():
        own = skill[skill["model"] == model].set_index(["by", "group"])
        marks: dict[str, Any] = {
            "color": _ROLE_COLOURS.get(row["role"]) or next(spare),
            "marker": "o",
            "markersize": 2.5,
        }
        by_horizon, by_date = own.loc["horizon"].rename(int).sort_index(), own.loc["date"].rename(pd.Timestamp)
        name = "The blend" if row["role"] == "blend" else style.short(str(model))
        name += f": {row[plain]:.2f}, log {row[logged]:.2f}, rank {row['rank']:.0f}"
        panels["plain"].plot(by_horizon[plain], label=name, **marks)
        panels["logged"].plot(by_horizon[logged], **marks)
        panels["date"].plot(by_date[plain], **marks)
        panels["coverage"].plot(by_date["coverage_95"], **marks)
        panels["location"].plot(
            own.loc["location", plain].reindex(locations), range(len(locations)), linestyle="", **marks
        )

    for name, title in (("plain", "By horizon"), ("logged", "On the log scale"), ("date", "By round")):
        panels[name].set(yscale="log", title=title, ylabel=label)
        style.count_axis(panels[name].yaxis)
    for name in ("plain", "logged"):
        panels[name].set(xlabel="Horizon", xticks=by_horizon.index)
    panels["coverage"].axhline(0.95, color=style.GREY, linestyle="--", linewidth=0.8)
    panels["coverage"].set(ylim=(0, 1.03), title="Coverage of the 95% interval")
    for name in ("date", "coverage"):
        style.date_axis(panels[name])
    panels["location"].set(xscale="log", title="By location", xlabel=label)
    style.count_axis(panels["location"].xaxis)
    style.row_labels(panels["location"], locations)
    style.legend_below(figure, panels["plain"], 2)
