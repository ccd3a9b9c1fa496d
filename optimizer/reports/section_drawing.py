"""The section to scale, with its dimensions, where the member starts and wherever it is largest and smallest."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from ..models.batch import Array, scalar
from ..models.geometry.section import COINCIDENT, cross
from ..models.member import Member
from ..models.walls import Wall
from ..studyfile.quantities.units import significant
from .charts import INK, LETTER, PAGE_EMS, Drawing, colour
from .drafting import FAINT, Board, Symbol
from .file_units import FileUnits
from .words import span_words

# In ems: the deepest that a section is drawn, and the room beside each for its dimensions.
_DEEP, _BESIDE = 22, 10
# A flat under this share of the section's lesser extent is taken for a facet of a curve, and has no dimension.
_FACET = 0.07
_MOST_LETTERS = 30


def section_drawing(member: Member, sharp: Member, centres: Mapping[str, Array], units: FileUnits) -> Drawing:
    """The dimensions are those of the `sharp` member, whose folds are not rounded.

    `centres` has the "centroid" and the "shear center" at x = 0, as far as they are known.
    """
    outlines = _outlines(member)
    # A custom section's points may lie far from their origin.
    is_near = np.abs(outlines[0.0]).max() < 2 * np.ptp(outlines[0.0], axis=0).max()
    marks = ({"origin of y and z": np.zeros(2)} if is_near else {}) | dict(centres)
    taken = {xi: outline if xi else np.vstack([outline, *marks.values()]) for xi, outline in outlines.items()}
    extents = np.array([np.ptp(points, axis=0) for points in taken.values()])
    board = Board(max(extents[:, 0].sum() / (PAGE_EMS - _BESIDE * len(outlines)), extents[:, 1].max() / _DEEP))
    for xi, outline in outlines.items():
        shift = np.array([board.frame[1, 0] + 6 * board.em - outline[:, 0].min() if xi else 0, 0])
        corners = outline if sharp is member else sharp.outline(np.array([[xi]]))[0, 0]
        _walls(board, member, xi, outline + shift)
        _dimensions(board, sharp, xi, corners + shift, taken[xi].min(axis=0) + shift, units)
        if len(outlines) > 1:
            top = (shift[0] + outline[:, 0].mean(), taken[xi][:, 1].max())
            board.text(board.near(top, (0, 3)), f"x = {units.length.show(xi * scalar(member.length))}", "center")
    for name, at in marks.items():
        _centre(board, name)(at)
    walls = [(board.swatch(colour(i)), _wall_key(member, name, units)) for i, name in enumerate(member.walls)]
    board.key([*walls, *((_centre(board, name), name) for name in marks)], PAGE_EMS - 4)
    return board.drawing(f"The section, to scale, with y to the right and z up; mid-line sizes ({units.size.label})")


def _outlines(member: Member) -> dict[float, Array]:
    """(points, 2), m, by x/L."""
    stations = member.stations[0]
    outlines = member.outline(member.stations)[0] if member.taper else _seen_square(member.lines(member.stations)[0])
    sizes = np.ptp(outlines, axis=1).sum(axis=1)
    kept: dict[float, Array] = {}
    for index in sorted({0, int(sizes.argmax()), int(sizes.argmin()), len(sizes) - 1}):
        if not any(np.allclose(outlines[index], other, atol=1e-6 * sizes[0]) for other in kept.values()):
            kept[float(stations[index])] = outlines[index]
    return kept


def _seen_square(lines: Array) -> Array:
    """Sections that stand anywhere in space, (stations, points, 3), each in its own plane, with z up."""
    centred = lines - lines.mean(axis=1, keepdims=True)
    normals = np.cross(centred, np.roll(centred, -1, axis=1)).sum(axis=1)
    level = np.cross([0, 0, 1], normals)
    across = np.where(level.any(axis=1, keepdims=True), level, centred[:, 1] - centred[:, 0])
    axes = np.stack([across, np.cross(normals, across)], axis=2)
    return np.asarray(centred @ (axes / np.linalg.norm(axes, axis=1, keepdims=True)))


def _walls(board: Board, member: Member, xi: float, points: Array) -> None:
    for strip in member.section.strips:
        start, stop = points[strip.a], points[strip.b]
        own, whole = (_thickness(walls[strip.wall], xi) for walls in (member.given_walls, member.walls))
        # What a bonded wall has beyond its own thickness is the skin, on which it lies.
        face, layers = (whole - own) / 2, [(strip.wall, -own / 2, own / 2)]
        if face and member.skin:
            layers = [(member.skin.wall, -face, face), (strip.wall, face, face + own)]
        for name, low, high in layers:
            near, far = -_normal(start, stop) * low, -_normal(start, stop) * high
            board.area([start + near, stop + near, stop + far, start + far], colour(list(member.walls).index(name)))


def _normal(start: Array, stop: Array) -> Array:
    return np.asarray((stop - start)[::-1] * [1, -1] / np.linalg.norm(stop - start))


def _thickness(wall: Wall, xi: float) -> float:
    return scalar(wall.along(lambda stiffness: stiffness.thickness, np.array([[xi]])))


def _dimensions(board: Board, member: Member, xi: float, points: Array, clear_of: Array, units: FileUnits) -> None:
    """The width and the depth, below and left of the point `clear_of`; and each flat's width, if it is a new figure."""

    def figure(size: float) -> str:
        return significant(units.size.number(size))

    low, high = points.min(axis=0), points.max(axis=0)
    if (radius := member.section.radius) is not None:
        # The corners of its facets lie just outside the circle.
        diameter = float(high[0] - low[0]) * 2 * scalar(radius) / scalar(member.section.size)
        board.chain((low[0], high[0]), clear_of[1] - 3.8 * board.em, lambda _: f"⌀ {figure(diameter)}")
        return
    told = {figure(extent) for extent in high - low}
    curved = member.skin.wall if member.skin and member.skin.radius is not None else None
    for start, stop, name in _flats(member, points):
        width, middle, normal = float(np.linalg.norm(stop - start)), (start + stop) / 2, _normal(start, stop)
        if figure(width) not in told and name != curved and width > _FACET * min(high - low):
            told.add(figure(width))
            outward = normal if normal @ (middle - (low + high) / 2) >= 0 else -normal
            clear = _thickness(member.walls[name], xi) / 2 / board.em + 0.3
            reach = clear + np.abs(outward) @ [LETTER * len(figure(width)) / 2, 0.5]
            board.text(board.near(middle, reach * outward), figure(width), "center", FAINT)
    if high[0] - low[0] > board.em / 2:
        board.chain((low[0], high[0]), clear_of[1] - 3.8 * board.em, figure)
    if high[1] - low[1] > board.em / 2:
        board.chain((low[1], high[1]), clear_of[0] - 3.5 * board.em, figure, upright=True)


def _flats(member: Member, points: Array) -> list[tuple[Array, Array, str]]:
    """The strips' ends and wall. The two halves of a flat that another wall meets count as one; a skin's do not."""
    flats = [({strip.a, strip.b}, strip.wall) for strip in member.section.strips]
    for junction in member.section.junctions:
        for first, second in combinations([flat for flat in flats if junction in flat[0]], 2):
            p, q = points[list(first[0] ^ second[0])] - points[junction]
            is_straight = abs(cross(p, q)) < -COINCIDENT * (p @ q)
            if is_straight and first[1] == second[1] and not (member.skin and member.skin.wall == first[1]):
                flats = [flat for flat in flats if flat not in (first, second)] + [(first[0] ^ second[0], first[1])]
    return [(points[min(ends)], points[max(ends)], wall) for ends, wall in flats]


def _wall_key(member: Member, name: str, units: FileUnits) -> str:
    thicknesses = [scalar(part.stiffness.thickness) for part in member.given_walls[name].parts]
    span = span_words((min(thicknesses), max(thicknesses)), units.thickness)
    return f"{'wall' if name == 'walls' else name[:_MOST_LETTERS]}, t = {span} {units.thickness.label}"


def _centre(board: Board, name: str) -> Symbol:
    def symbol(at: Array) -> None:
        if name == "centroid":
            board.area(board.arc(at, 0.22), INK)
        elif name == "shear center":
            board.line(board.arc(at, 0.45), INK, 1.4)
        else:
            for arm in ((0.75, 0), (0, 0.75)):
                board.line(board.near(at, arm, np.negative(arm)), FAINT)

    return symbol
