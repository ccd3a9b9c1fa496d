"""The section of a panel: a flat or curved skin from y = 0 to its width, with stringers on its upper side."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..batch import Array, Values, require_positive, shared, side_by_side, vector
from ..errors import InputError, UnbuildableError
from ..walls import Wall
from ..walls.bonded import bonded, can_be_bonded
from .section import COINCIDENT, Section, Strip

FOOT = "foot"
"""The wall that is bonded to the skin, and the strips where the two are one."""
MAX_STRINGERS = 40
MAX_FACETS = 160
# A facet no wider than this many √(radius × thickness) is well inside one half-wave of a cylinder's buckle.
_FACET = 0.7
# No facet turns by more than this, in radians, so that its chord is within 0.1 % of its arc.
_FACET_TURN = 0.15


@dataclass(frozen=True)
class _Form:
    """Where the webs stand, and the points of the flange on top of them, in stringer widths from its middle.

    `feet` has the shares of the foot's width that lie before the first web and after the last.
    """

    webs: tuple[float, ...]
    flange: tuple[float, ...]
    feet: tuple[float, float] = (0.5, 0.5)


STRINGERS = {
    "blade": _Form((0,), ()),
    "Z": _Form((0,), (0, 1), (1, 0)),
    "T": _Form((0,), (-0.5, 0, 0.5)),
    "hat": _Form((-0.5, 0.5), (-0.5, 0.5)),
}


@dataclass(frozen=True, eq=False)
class Stringers:
    """`count` of them, half a pitch from each edge; `depth` and `width` are between mid-planes, m.

    Each is bonded to the skin over `foot_width`, m, by the wall `foot`, or else stands on its edge.
    """

    type: str
    count: int
    depth: Values
    width: Values
    web: Wall
    flange: Wall | None = None
    foot_width: Values = 0.0
    foot: Wall | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.count <= MAX_STRINGERS:
            raise InputError("member.stringers.count", f"must be a whole number from 1 to {MAX_STRINGERS}")
        require_positive("member.stringers.depth", self.depth)
        if STRINGERS[self.type].flange:
            require_positive("member.stringers.width", self.width)

    @property
    def reach(self) -> Array:
        """How much of the panel's width the top of each takes, (n,), m."""
        return np.asarray(np.ptp(STRINGERS[self.type].flange or (0,)) * vector(self.width))

    @property
    def walls(self) -> dict[str, Wall]:
        return {"web": self.web} | ({"flange": self.flange or self.web} if STRINGERS[self.type].flange else {})

    @property
    def has_foot(self) -> bool:
        return shared(vector(self.foot_width) > 0)

    def foot_on(self, skin: Wall) -> Wall:
        """The wall of the bonded strips."""
        foot = self.foot or self.web
        for name, wall in (("skin", skin), (FOOT, foot)):
            if not can_be_bonded(wall):
                raise InputError(
                    f"walls.{name}", "cannot be a sandwich where there are feet; give a material or a layup"
                )
        return bonded(skin, foot)


def panel_section(
    width: Values, skin: str, thickness: Values, radius: Values | None, stringers: Stringers | None
) -> Section:
    """Points 0 and 1 are the edges. A curved skin is `width` along its arc, with the stringers inside it."""
    width = vector(width)
    place = _placing(width, radius)
    form, pitch = STRINGERS[stringers.type if stringers else "blade"], width / (stringers.count if stringers else 1)
    if stringers and np.any(stringers.reach >= pitch):
        raise UnbuildableError("member.stringers.width", "makes the stringers overlap; keep it under their pitch")
    points, strips = [place(0 * width, 0, 0), place(width, 0, 0)], []
    # The points on the skin, each with its arc length and the wall that follows it.
    marks = [(0, 0 * width, skin)]

    def mark(arc: Array, wall: str) -> None:
        marks.append((len(points), arc, wall))
        points.append(place(arc, 0, 0))

    for root in ((k + 0.5) * pitch for k in range(stringers.count)) if stringers else ():
        assert stringers is not None
        tops, arcs = {}, [root + share * vector(stringers.width) for share in form.webs]
        before, after = (share * stringers.has_foot for share in form.feet)
        for share in dict.fromkeys(form.webs + form.flange):
            tops[share] = len(points)
            points.append(place(root, share * vector(stringers.width), stringers.depth))
        strips += [Strip(tops[a], tops[b], "flange", flipped=True) for a, b in pairwise(form.flange)]
        if before:
            mark(arcs[0] - before * stringers.foot_width, FOOT)
        for share, arc in zip(form.webs, arcs, strict=True):
            strips.append(Strip(len(points), tops[share], "web", flipped=share < 0))
            mark(arc, FOOT if after and share == form.webs[-1] else skin)
        if after:
            mark(arcs[-1] + after * stringers.foot_width, skin)
    on_skin = []
    for (a, start, wall), (b, stop, _) in pairwise([*marks, (1, width, skin)]):
        if stringers and stringers.has_foot and np.any(stop - start <= COINCIDENT * width):
            problem = "leaves no skin beside it; keep it within half a pitch of the stringer's middle"
            raise UnbuildableError("member.stringers.foot", problem)
        facets = _facets(stop - start, thickness, radius, width)
        inner = list(range(len(points), len(points) + facets - 1))
        points += [place(start + (stop - start) * k / facets, 0, 0) for k in range(1, facets)]
        on_skin += [Strip(p, q, wall) for p, q in pairwise([a, *inner, b])]
    return Section(np.stack(np.broadcast_arrays(*points), axis=1), (*on_skin, *strips))


def _placing(width: Array, radius: Values | None) -> Callable[[Array, Values, Values], Array]:
    """The point that is `aside` and `up` from the skin at an arc length from its first edge; (n, 2)."""
    if radius is None:
        return lambda arc, aside, up: side_by_side(arc + aside, up)
    require_positive("member.radius", radius)
    if np.any(width > np.pi * radius):
        raise UnbuildableError("member.radius", "bends the panel past a half circle; make it larger")

    def place(arc: Array, aside: Values, up: Values) -> Array:
        sin, cos = np.sin((arc - width / 2) / radius), np.cos((arc - width / 2) / radius)
        return side_by_side(width / 2 + (radius - up) * sin + aside * cos, radius - (radius - up) * cos + aside * sin)

    return place


def _facets(arc: Array, thickness: Values, radius: Values | None, width: Array) -> int:
    if radius is None:
        return 1
    widest = np.minimum(_FACET * np.sqrt(radius * thickness), _FACET_TURN * radius)
    if np.any(width > MAX_FACETS * widest):
        raise UnbuildableError(
            "member.width", f"needs over {MAX_FACETS} facets to follow the curve; take a narrower part of the panel"
        )
    # A nearly flat sheet still needs a few facets to show its rise.
    return int(np.ceil(np.max(arc / np.minimum(widest, width / 8)) - 1e-9))
