"""How a design collapses: its path, and where its walls have yielded."""

import numpy as np

from ..analysis import Analysis
from ..result import yielded_shares
from .charts import INK, Chart, Charts, Series, colour
from .checks import results_by_case
from .file_units import units_of
from .make_up import reference_of
from .words import axis_label, in_case

# A load over this many times the collapse load would flatten the path, and is not drawn with it.
_LEVEL_TOP = 3


def collapse_charts(analysis: Analysis) -> Charts:
    """In the load case that governs the collapse load."""
    if not (analysis.collapse_path and analysis.collapse_load):
        return {}
    case = (analysis.governing_cases or {}).get("collapse_load", "")
    return {"collapse": _path(analysis, case), "yielded": _yielded(analysis, case)}


def _path(analysis: Analysis, case: str) -> Chart:
    size, reference, own = units_of(analysis).size, reference_of(analysis, case), results_by_case(analysis)[case]
    unit, (moved, loads) = reference.unit, np.array(analysis.collapse_path).T / [[size.size], [1]]
    series = [Series("line", moved, loads / unit.size, "the imperfect member")]
    if 0 < (first := own.get("strength") or 0) < own["collapse_load"]:
        there = np.interp(first, np.maximum.accumulate(loads), moved)
        series.append(Series("points", [there], [unit.number(first)], f"first failure: {unit.show(first)}", colour(1)))
    peak = own["collapse_load"]
    series.append(Series("points", moved[-1:], [unit.number(peak)], f"collapse: {unit.show(peak)}", colour(4)))
    if (given := reference.size) < _LEVEL_TOP * peak:
        ends = [min(moved.min(), 0), moved.max()]
        series.append(Series("line", ends, [unit.number(given)] * 2, f"as given: {unit.show(given)}", INK, 1))
    return Chart(
        f"Load against deflection, up to collapse{in_case(case)}",
        axis_label("movement of the point that moves most", size),
        axis_label("load", unit),
        series,
        y_range=(0, 1.08 * max(float(np.max(line.y)) for line in series)),
    )


def _yielded(analysis: Analysis, case: str) -> Chart:
    unit, series = units_of(analysis).length, list[Series]()
    for index, (wall, shares) in enumerate(yielded_shares(analysis).items()):
        edges = np.linspace(0, unit.number(analysis.member["length"]), len(shares) + 1)
        series.append(Series("line", edges.repeat(2)[1:-1], 100 * np.repeat(shares, 2), wall, colour(index)))
    title = f"Where the walls have yielded or cracked at collapse{in_case(case)}"
    return Chart(title, axis_label("x", unit), "share of the wall's area (%)", series, y_range=(0, 104))
