"""Sizes that do not fit their member, such as a bearing that runs past its end or a wall that fills the section.

New input that has one is refused, and a search loses the designs that have one. A study that was stored with one still
opens, with a warning.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from ..batch import Array, column, side_by_side, vector
from ..design import Design
from ..errors import UnbuildableError
from ..geometry.curves import RoundedSection
from ..geometry.profile import PRISMATIC
from ..geometry.stiffened import FOOT
from ..loads.fit import load_size_conflicts
from ..member import Member
from ..walls import Wall

# Sizes that just fit may differ by rounding.
_JUST = 1 + 1e-9
# A bow of this share of the length is a bent member, not an imperfect one.
_BENT = 0.1
# A bearing that covers more of a span than this is no longer a point of support.
_LONG_BEARING = 0.1
LONG_BEARING = (
    "A support's bearing covers over a tenth of the span beside it. Its reaction is spread evenly over that length, "
    "which a stiff seat does not do, so the loads may be overstated."
)


@dataclass(frozen=True, eq=False)
class SizeConflict:
    """The `key` of a size, its `problem` with the mend, and which `designs` have it, (n,)."""

    key: str
    problem: str
    designs: Array


def fitting(design: Design) -> Design:
    """The same designs, once their sizes are known to fit. Raises UnbuildableError for the first that does not."""
    for conflict in size_conflicts(design):
        raise UnbuildableError(conflict.key, conflict.problem)
    return design


def fit_warnings(design: Design) -> dict[str, Array]:
    """Each message with the designs that it concerns."""
    found = {f"{conflict.key}: {conflict.problem}.": conflict.designs for conflict in size_conflicts(design)}
    member = design.member
    places = side_by_side(0.0, 1.0, *(support.at for support in member.interior_supports))
    for support in member.interior_supports:
        gaps = np.abs(places - column(support.at))
        # An overhang may end where its bearing does.
        is_span = (gaps > 0) & np.r_[
            member.supports.start.deflection, member.supports.end.deflection, places[0, 2:] > 0
        ]
        span = np.where(is_span, gaps, 1).min(axis=1) * vector(member.length)
        found[LONG_BEARING] = found.get(LONG_BEARING, False) | (vector(support.bearing) / 2 > _LONG_BEARING * span)
    return found


def size_conflicts(design: Design) -> Iterator[SizeConflict]:
    """Those that any of the designs has."""
    for member in design.member.pieces:
        checks = (_stringers, _walls, _radii, _bearings, _braces, _stiffeners)
        of_loads = () if member.is_panel else (SizeConflict(*own) for own in load_size_conflicts(member, design.loads))
        for conflict in (
            *(own for check in checks for own in check(member)),
            *_other_lengths(design, member),
            *of_loads,
        ):
            if conflict.designs.any():
                yield conflict


def _walls(member: Member) -> Iterator[SizeConflict]:
    """No wall is thicker than the member, and each strip reaches past the walls that it meets."""
    section, smallest = member.section.sharp, np.minimum(member.section.size, vector(member.length))
    for name, wall in member.walls.items():
        key = "walls.thickness" if name == "walls" else f"walls.{name}.thickness"
        yield SizeConflict(key, "is more than the member is wide or long; check its unit", _thickest(wall) > smallest)
    taper = member.taper or PRISMATIC
    least = section.widths.min(axis=1) * np.minimum(taper.wide.sizes.min(axis=1), taper.deep.sizes.min(axis=1))
    if member.taper and all(np.all(_thickest(wall) <= least) for wall in member.walls.values()):
        return
    xi = np.concatenate([member.breaks, np.nextafter(member.breaks, 0)], axis=1)
    scales = np.stack(np.broadcast_arrays(taper.wide(xi), taper.deep(xi)), axis=2)[:, :, None]
    points = section.points[:, None] * scales if member.taper else member.outline(xi)
    spans = points[:, :, section.ends[1]] - points[:, :, section.ends[0]]
    widths = np.linalg.norm(spans, axis=3)
    thickness = {name: wall.along(lambda own: own.thickness, xi) for name, wall in member.walls.items()}
    taken: dict[int, dict[int, Array]] = {}
    for point, meeting in enumerate(section.meeting):
        for own, other in permutations(meeting, 2):
            sense = -1 if (section.strips[own].a == point) == (section.strips[other].a == point) else 1
            cosine = sense * (spans[:, :, own] * spans[:, :, other]).sum(axis=2) / widths[..., own] / widths[..., other]
            # The inner faces meet this far from the point, or at the other wall's face if that is nearer.
            reach = thickness[section.strips[other].wall] / 2 * np.tan(np.arccos(cosine.clip(0, 1)) / 2)
            ends = taken.setdefault(own, {})
            ends[point] = np.maximum(ends.get(point, 0), reach)
    for index, ends in taken.items():
        name = section.strips[index].wall
        yield SizeConflict(
            "member.lip" if name == "lip" else "member",
            f"leaves nothing of the wall '{name}' outside the walls that it meets; make it wider or them thinner, "
            "and check the units of both",
            (sum(ends.values()) > _JUST * widths[..., index]).any(axis=1),
        )


def _radii(member: Member) -> Iterator[SizeConflict]:
    section = member.section
    for strip, left in (
        zip(section.sharp.strips, section.flats.T, strict=True) if isinstance(section, RoundedSection) else ()
    ):
        problem = f"needs more than the whole width of the wall '{strip.wall}'; make it smaller"
        yield SizeConflict("member.corner_radius", problem, left < (1 - _JUST) * section.size)


def _stringers(member: Member) -> Iterator[SizeConflict]:
    if not (member.skin and (stringers := member.stringers)):
        return
    key, depth, width = "member.stringers.depth", vector(stringers.depth), vector(member.skin.width)
    yield SizeConflict(
        key, "is more than the panel is long and wide; check its unit", depth > np.maximum(width, member.length)
    )
    if stringers.has_foot:
        faces = _thickest(member.given_walls[FOOT]) + _thickest(member.walls[member.skin.wall]) / 2
        yield SizeConflict(key, "does not reach past the stringer's foot; make it larger", depth <= faces)
        problem = "is narrower than the web is thick; make it wider, or check its unit"
        yield SizeConflict("member.stringers.foot", problem, vector(stringers.foot_width) < _thickest(stringers.web))
    if member.skin.radius is not None:
        room = width / stringers.count * (1 - depth / member.skin.radius)
        problem = "makes the stringers meet inside the panel's curve; make it smaller, or member.radius larger"
        yield SizeConflict(key, problem, room <= stringers.reach * (stringers.count > 1))


def _bearings(member: Member) -> Iterator[SizeConflict]:
    seats = [
        (f"support[{number}].bearing", vector(support.at), vector(support.bearing / member.length) / 2)
        for number, support in enumerate(member.interior_supports, 1)
    ]
    for key, at, half in seats:
        problem = "reaches past the member's end, being centred on its support; make it shorter, or check its unit"
        yield SizeConflict(key, problem, half > _JUST * np.minimum(at, 1 - at))
    for (first, at, half), (key, other, its_half) in combinations(seats, 2):
        problem = "reaches into the bearing of {}; make it shorter, or check its unit"
        is_over = half + its_half > _JUST * np.abs(at - other)
        yield SizeConflict(first, problem.format(key.split(".")[0]), is_over & (half > its_half))
        yield SizeConflict(key, problem.format(first.split(".")[0]), is_over)


def _braces(member: Member) -> Iterator[SizeConflict]:
    for number, brace in enumerate(member.braces, 1):
        if not isinstance(brace.height, str):
            problem = "lies over twice the section's size from its centroid; check its unit, or write top or bottom"
            yield SizeConflict(f"brace[{number}].height", problem, np.abs(vector(brace.height)) > 2 * _largest(member))


def _stiffeners(member: Member) -> Iterator[SizeConflict]:
    if member.stiffeners:
        thicknesses = side_by_side(*(_thickest(stiffener.wall) for stiffener in member.stiffeners))
        key = "stiffener.thickness"
        yield SizeConflict(
            key, "is more than the section's size; check its unit", thicknesses.max(axis=1) > _largest(member)
        )
        problem = "makes the stiffeners together longer than the member; give fewer or thinner ones"
        yield SizeConflict(key, problem, thicknesses.sum(axis=1) > vector(member.length))


def _other_lengths(design: Design, member: Member) -> Iterator[SizeConflict]:
    given, length = design.settings.imperfections, vector(member.length)
    problem = "is over a tenth of the {}, which is no imperfection; check its unit, or write it as {}"
    yield SizeConflict(
        "imperfections.bow", problem.format("length", '"L/1000"'), given.bow.of(length) > _JUST * _BENT * length
    )
    size = member.section.size
    yield SizeConflict(
        "imperfections.local", problem.format("section's size", '"b/200"'), given.local.of(size) > _JUST * _BENT * size
    )
    problem = "is more than the square of the member's length; check its unit"
    yield SizeConflict("member.nonlocal_mu", problem, vector(member.nonlocal_mu) > length**2)


def _thickest(wall: Wall) -> Array:
    return np.asarray(side_by_side(*(part.stiffness.thickness for part in wall.parts)).max(axis=1))


def _largest(member: Member) -> Array:
    """The section's size where it is greatest, (n,), m."""
    return np.asarray(np.ptp(member.outline(member.stations), axis=2).max(axis=(1, 2)))
