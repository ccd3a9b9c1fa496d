"""What a wall is made of: its plies and where they drop, or its grading."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np

from ..exporting.ply_book import BookPly, PlyBook
from ..models.walls import Graded, Sandwich, Wall
from ..studyfile.quantities.units import significant
from .charts import COLOURS, GREY, LETTER, PAGE_EMS, Chart, Drawing, Series, colour
from .drafting import FAINT, Board, box
from .file_units import FileUnits
from .words import wall_label

_USUAL_ANGLES = {0.0: 0, 45.0: 1, -45.0: 2, 90.0: 3}
# In ems: the mean height of a ply, and the most that a stack may take.
_PLY, _STACK = 0.9, 30
_SAMPLES = np.linspace(0, 1, 201)


def grading_chart(name: str, wall: Wall, described: Mapping[str, Any], units: FileUnits) -> Chart | None:
    """None for a wall that is not graded."""
    if isinstance(wall, Sandwich):
        depth, unit = _SAMPLES - 0.5, units.thickness
        share = Series("line", 100 * wall.core_share(depth), depth * unit.number(described["thickness"]))
        title = f"{wall_label(name)}: grading through the wall"
        return Chart(title, f"{described['core']} (%)", f"from the mid-plane ({unit.label})", [share])
    if isinstance(wall, Graded):
        share = Series("line", _SAMPLES, 100 * wall.shares(_SAMPLES[None])[1][0])
        return Chart(f"{wall_label(name)}: grading along the member", "x/L", f"{described['end']} (%)", [share])
    return None


def plies_drawing(owner: str, book: PlyBook, zone_ends: list[float], isotropic: set[str], units: FileUnits) -> Drawing:
    """Each ply is a bar through the regions that it runs through. `zone_ends` are in m, and bays have none."""
    board, regions = Board(1.0), book.regions or ("",)
    width = PAGE_EMS - 6 if book.regions else PAGE_EMS / 2 - 8
    edges = np.r_[0, zone_ends or np.arange(1, len(regions) + 1)].astype(float)
    edges *= width / edges[-1]
    thicknesses = np.array([ply.thickness for ply in book.plies])
    levels = -np.r_[0, thicknesses.cumsum()] / thicknesses.sum() * np.clip(_PLY * len(thicknesses), 2, _STACK)
    colours = _colours(book, isotropic)
    numbered = np.inf
    for number, (ply, top, bottom) in enumerate(zip(book.plies, levels, levels[1:], strict=False), 1):
        gap = min(0.1, (top - bottom) / 6)
        for runs, places in groupby(range(len(regions)), lambda i, ply=ply: regions[i] in (ply.regions or regions)):  # type: ignore[misc]
            if runs:
                own = list(places)
                board.area(
                    box(edges[own[0]], edges[own[-1] + 1], bottom + gap, top - gap), colours[_kind(ply, isotropic)]
                )
        if numbered - (top + bottom) / 2 > 1.1:
            numbered = (top + bottom) / 2
            board.text((-0.5, numbered), str(number), "right", FAINT)
    for region, left, right in zip(book.regions, edges, edges[1:], strict=False):
        count = sum(region in ply.regions for ply in book.plies)
        board.line([(right, 0.4), (right, levels[-1] - 0.4)], FAINT, 0.5, dashed=True)
        for level, text in ((1, f"zone {region}" if zone_ends else region), (levels[-1] - 1, f"{count} plies")):
            short = next((t for t in (text, region if level > 0 else str(count)) if LETTER * len(t) < right - left), "")
            board.text(((left + right) / 2, level), short, "center")
    if zone_ends:
        scale = zone_ends[-1] / width
        board.chain(edges, levels[-1] - 3.2, lambda size: units.length.show(size * scale))
    if not book.regions:
        board.chain((levels[-1], 0), width + 2.2, lambda _: units.thickness.show(thicknesses.sum()), upright=True)
    board.key([(board.swatch(shade), kind) for kind, shade in colours.items()], width + 4)
    return board.drawing(f"{owner}: {'plies and drops' if book.regions else 'plies'}, outer face on top")


def _kind(ply: BookPly, isotropic: set[str]) -> str:
    return ply.material if ply.material in isotropic else f"{significant(ply.angle)}° {ply.material}"


def _colours(book: PlyBook, isotropic: set[str]) -> dict[str, str]:
    """The usual angles of one fiber have the same colours in every wall, and one metal is grey."""
    materials = {ply.material for ply in book.plies}
    found: dict[str, str] = {}
    for ply in book.plies:
        if materials & isotropic == {ply.material}:
            shade = GREY
        elif materials - isotropic == {ply.material} and ply.angle in _USUAL_ANGLES:
            shade = COLOURS[_USUAL_ANGLES[ply.angle]]
        else:
            shade = colour(len(_USUAL_ANGLES) + len(found))
        found.setdefault(_kind(ply, isotropic), shade)
    return found
