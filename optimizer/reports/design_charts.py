"""The pictures of one design. `critload.plots` gives them by these names."""

import re

import numpy as np

from ..analysis import Analysis, model_of, origin
from ..exporting.ply_book import ply_books
from ..models.batch import scalar
from ..models.materials import Isotropic
from ..models.member import Member
from ..studyfile.serialization.writer import fixed_document
from ..studyfile.study import Study, reopened
from .case_words import MOST_DRAWN, shown_cases
from .charts import Chart, Charts, Series, colour, numbered_name
from .checks import results_by_case
from .collapse_charts import collapse_charts
from .diagrams import BeamDiagrams
from .file_units import units_of
from .make_up import as_given
from .member_drawing import member_drawing
from .mode_charts import buckling_charts, path_charts
from .panel_drawing import bays_drawing, panel_drawing
from .section_drawing import section_drawing
from .vibration_charts import vibration_charts
from .wall_charts import grading_chart, plies_drawing
from .words import wall_label

# A wall's plot is saved under the wall's name, so that must make a file's name, and no other plot's.
_TAKEN = (
    "member|sections|axial|shear|moment|torque|deflection|utilization|path|collapse|yielded|shape|signature|modes|limits|"
    "sensitivities|front|convergence"
)
_PLAIN_NAME = re.compile(rf"(?!({_TAKEN})$)[a-z][a-z0-9_]{{0,40}}")


def design_charts(analysis: Analysis) -> Charts:
    drawings = (member_charts, section_charts, wall_charts)
    parts = (*drawings, path_charts, collapse_charts, buckling_charts, vibration_charts, choice_charts)
    return {name: chart for part in parts for name, chart in part(analysis).items()} | BeamDiagrams(analysis).charts()


def member_charts(analysis: Analysis) -> Charts:
    """One for each load case, or for the tightest of many."""
    design, units = as_given(analysis), units_of(analysis)
    if analysis.bays:
        return {"member": bays_drawing(analysis.bays, units)}
    results, charts = results_by_case(analysis), Charts()
    for index, case in enumerate(shown_cases(analysis, MOST_DRAWN)):
        numbered = design.numbered_loads(case)
        title = "The member, to scale" + (f", in case {case}" if case else "")
        position = results[case].get("position")
        title += "" if position is None else ", with the moving load where it buckles the member first"
        charts[numbered_name("member", index)] = (
            panel_drawing(design.member, numbered, units, title)
            if design.member.is_panel
            else member_drawing(design.member, numbered, position or 0.0, units, title)
        )
    return charts


def section_charts(analysis: Analysis) -> Charts:
    member = model_of(analysis).member
    if member.is_panel and len(member.section.strips) == 1:
        return {}
    found = analysis.section or {}
    names = ("centroid", "shear_center") if found else ()
    centres = {name.replace("_", " "): np.array([found[f"{name}_y"], found[f"{name}_z"]]) for name in names}
    return {"sections": section_drawing(member, _unrounded(analysis) or member, centres, units_of(analysis))}


def _unrounded(analysis: Analysis) -> Member | None:
    if not analysis.member.get("corner_radius"):
        return None
    document = fixed_document(*origin(analysis), analysis.name)
    del document["member"]["corner_radius"]
    return reopened(document).samples[0].design.member


def wall_charts(analysis: Analysis, plain_too: bool = True) -> Charts:
    """A plain wall is one of a single material and thickness."""
    member, units, charts = as_given(analysis).member, units_of(analysis), Charts()
    materials = (layer.material for wall in member.walls.values() for layer in wall.layers())
    isotropic = {material.name for material in materials if isinstance(material, Isotropic)}
    for index, book in enumerate(ply_books(analysis)):
        described = analysis.walls.get(book.wall, {})
        graded = grading_chart(book.wall, member.walls[book.wall], described, units) if described else None
        ends = [zone["to"] * scalar(member.length) for zone in described.get("zones", ())]
        name = book.wall if _PLAIN_NAME.fullmatch(book.wall) else f"wall-{index + 1}"
        if graded or plain_too or len(book.plies) > 1:
            charts[name] = graded or plies_drawing(
                "The bays" if analysis.bays else wall_label(book.wall), book, ends, isotropic, units
            )
    return charts


def choice_charts(analysis: Analysis) -> Charts:
    """Why a search would choose it."""
    charts: Charts = {}
    if used := _limits_used(analysis):
        names = [f"{name}: {share:.1f} %" for name, share in used.items()]
        bars = Series("bars", list(used.values()))
        charts["limits"] = Chart("Use of each limit", "used (%); 100 binds", "", [bars], names, wide=True)
    if analysis.sensitivities:
        charts["sensitivities"] = _sensitivities(origin(analysis)[0], analysis.sensitivities)
    return charts


def _limits_used(analysis: Analysis) -> dict[str, float]:
    """A share has a meaning only where both the value and its limit are positive."""
    known = {name: found for name, found in analysis.limits.items() if min(found["value"] or 0, found["limit"]) > 0}
    return {
        name: 100 * (found["value"] / found["limit"]) ** (-1 if name.endswith("min") else 1)
        for name, found in known.items()
    }


def _sensitivities(study: Study, found: dict[str, dict[str, float]]) -> Chart:
    responses = dict.fromkeys(name for slopes in found.values() for name in slopes)
    series = [
        Series(
            "bars",
            [slopes.get(name, 0.0) for slopes in found.values()],
            name=study.response_table[name].label,
            colour=colour(index),
        )
        for index, name in enumerate(responses)
    ]
    return Chart("Sensitivity", "% change for 1 % more", "", series, list(found), wide=True)
