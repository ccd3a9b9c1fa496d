"""Charts as Matplotlib figures, which save as PNG or SVG with no browser."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from .charts import SHADES, Chart, Series, Surfaces

_DASHES = ("-", "--", ":", "-.")


def figure(chart: Chart | Surfaces) -> Figure:
    made = Figure(figsize=(9, 3.6) if chart.wide else (7.5, 4.5), dpi=130, layout="constrained")
    made.suptitle(_text(chart.title))
    if isinstance(chart, Surfaces):
        _surfaces(made.add_subplot(projection="3d"), chart)
        return made
    axes = made.add_subplot(
        xlabel=_text(chart.x_label), ylabel=_text(chart.y_label), xscale="log" if chart.log_x else "linear"
    )
    for index, series in enumerate(chart.series):
        _draw(axes, series, index, len(chart.series))
    for x, y, text in chart.notes:
        axes.text(x, y, _text(text), va="bottom")
    if chart.categories:
        axes.set_yticks(range(len(chart.categories)), map(_text, chart.categories))
        axes.invert_yaxis()
    elif not chart.y_label:
        axes.set_yticks([])
    if chart.to_scale:
        axes.set_aspect("equal", adjustable="datalim")
    axes.set_axisbelow(True)
    axes.grid(color="#e8ebee")
    axes.spines[["top", "right"]].set_visible(False)
    if any(series.name for series in chart.series):
        made.legend(
            loc="outside lower center",
            ncols=2 if max(len(s.name) for s in chart.series) > 22 else 4,
            frameon=False,
            fontsize="small",
        )
    return made


def _text(text: str) -> str:
    # Matplotlib reads a pair of dollar signs as a formula.
    return text.replace("$", r"\$")


def _draw(axes: Axes, series: Series, index: int, count: int) -> None:
    style: dict[str, Any] = {"color": series.colour, "label": _text(series.name) or None}
    match series.kind:
        case "bars":
            axes.barh(np.arange(len(series.x)) + 0.8 * ((index + 0.5) / count - 0.5), series.x, 0.8 / count, **style)
        case "area":
            axes.fill(series.x, series.y, **style)[0].set(
                edgecolor="white" if series.name else series.colour, linewidth=0.5
            )
        case "points" | "dots":
            axes.plot(series.x, series.y, "o", markersize=6 if series.kind == "points" else 2, **style)
        case _:
            drawn = "steps-post" if series.kind == "steps" else "default"
            axes.plot(series.x, series.y, _DASHES[series.dash % 4], drawstyle=drawn, **style)


def _surfaces(axes: Any, chart: Surfaces) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    # One collection, so that the walls hide each other correctly.
    p = chart.points
    quads = np.stack([p[:, :-1, :-1], p[:, 1:, :-1], p[:, 1:, 1:], p[:, :-1, 1:]], axis=3).reshape(-1, 4, 3)
    colours = LinearSegmentedColormap.from_list("shades", SHADES)(
        (chart.shade[:, :-1, :-1] + chart.shade[:, 1:, 1:]).ravel() / 2
    )
    axes.add_collection3d(
        Poly3DCollection(quads, facecolors=colours, edgecolors=colours * [0.7, 0.7, 0.7, 1], linewidths=0.2)
    )
    low, high = p.min(axis=(0, 1, 2)), p.max(axis=(0, 1, 2))
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    axes.set_box_aspect((high - low) / (high - low).max(), zoom=1.7)
    axes.collections[0].set_clip_on(False)
    x, y, z = chart.eye
    axes.view_init(np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x)))
    axes.set_axis_off()
