"""Figures 3 and 6: what the curve's parameters and its flat time mean."""

import numpy as np
from matplotlib.figure import Figure

from ..curves import flat_time, richards
from . import style

_SIZE, _RATE, _LAG, _XI = 10_000, 0.2, 40, 0.5
_DAYS = np.linspace(0, 80, 321)
_TITLE = f"θ₁ = {_SIZE:,}, θ₂ = {_RATE}, θ₃ = {_LAG}"


def anatomy() -> Figure:
    """Draw the effect of xi, and the roles of the three thetas."""
    figure, (shapes, roles) = style.canvas(3.1, 1, 2, sharey=True)
    for (xi, name), colour in zip(
        {1e-13: "10⁻¹³ (Gompertz)", 0.5: "0.5", 1.0: "1 (logistic)"}.items(), style.COLOURS, strict=False
    ):
        shapes.plot(_DAYS, richards(_DAYS, _SIZE, _RATE, _LAG, xi), color=colour, label=f"ξ = {name}")
    shapes.legend(loc="upper left")
    shapes.set(title=_TITLE, xlabel="Day", ylabel="Cumulative count")
    height, near = float(richards(_LAG, _SIZE, _RATE, _LAG, 1.0)), np.array([-8, 8])
    roles.plot(_DAYS, richards(_DAYS, _SIZE, _RATE, _LAG, 1.0), color=style.GREEN)
    roles.axhline(_SIZE, color=style.GREY, linestyle="--")
    roles.plot([_LAG, _LAG], [0, height], color=style.GREY, linestyle="--")
    roles.plot(_LAG + near, height * (1 + near * _RATE / 2), color="black")
    roles.text(1, 0.94 * _SIZE, "θ₁: final size")
    roles.text(_LAG + 1.5, 0.05 * _SIZE, "θ₃: lag, the day\nof fastest growth")
    roles.text(_LAG - 2, 1.1 * height, "θ₂: rate; the curve\ngrows here by\nθ₂ / (1 + ξ) a day", ha="right")
    roles.set(title="The three parameters, with ξ = 1", xlabel="Day")
    style.count_axis(shapes.yaxis)
    return figure


def flat_time_illustration(kind: str) -> Figure:
    """Draw the flat time at gamma = 0.9, or at epsilon = 100."""
    share, name = (0.9, "γ = 0.9") if kind == "gamma" else (1 - 100 / _SIZE, "ε = 100")
    day = float(flat_time(_RATE, _LAG, _XI, share))
    figure, (axes,) = style.canvas(3.3)
    axes.plot(_DAYS, richards(_DAYS, _SIZE, _RATE, _LAG, _XI), color=style.BLUE)
    axes.axhline(_SIZE, color=style.GREY, linestyle="--")
    axes.plot([0, day, day], [share * _SIZE, share * _SIZE, 0], color=style.RED, linestyle="--")
    axes.text(1, 1.015 * _SIZE, "Final size θ₁")
    axes.text(
        1, (share - 0.05) * _SIZE, f"{share:.0%} of θ₁: {(1 - share) * _SIZE:,.0f} still to come", color=style.RED
    )
    axes.text(day + 1, 0.08 * _SIZE, f"Flat time at {name}:\nday {day:.1f}", color=style.RED)
    axes.set(
        title=f"{_TITLE}, ξ = {_XI}", xlabel="Day", ylabel="Cumulative count", xlim=(0, 80), ylim=(0, 1.08 * _SIZE)
    )
    style.count_axis(axes.yaxis)
    return figure
