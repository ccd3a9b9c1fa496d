"""The section of a panel: a flat or curved skin from y = 0 to its width, with stringers on its upper side."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..batch import Array, Values, require_positive, side_by_side, vector
from ..errors import InputError, UnbuildableError
from ..walls import Wall
from .section import Section, Strip

MAX_STRINGERS = 40
MAX_FACETS = 160
# A facet no wider than this many √(radius × thickness) is well inside one half-wave of a cylinder's buckle.
_FACET = 0.7
# No facet turns by more than this, in radians, so that its chord is within 0.1 % of its arc.
_FACET_TURN = 0.15


@dataclass(frozen=True)
class _Form:
    """Where the webs stand, and the points of the flange on top of them, in stringer widths from its middle."""

    webs: tuple[float, ...]
    flange: tuple[float, ...]


STRINGERS = {
    "blade": _Form((0,), ()),
    "Z": _Form((0,), (0, 1)),
    "T": _Form((0,), (-0.5, 0, 0.5)),
    "hat": _Form((-0.5, 0.5), (-0.5, 0.5)),
}


@dataclass(frozen=True, eq=False)
class Stringers:
    """`count` of them, half a pitch from each edge; `depth` and `width` are between mid-planes, m."""

    type: str
    count: int
    depth: Values
    width: Values
    web: Wall
    flange: Wall | None = None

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
    feet = [(0, 0 * width)]
    for root in ((k + 0.5) * pitch for k in range(stringers.count)) if stringers else ():
        assert stringers is not None
        tops = {}
        for share in dict.fromkeys(form.webs + form.flange):
            tops[share] = len(points)
            points.append(place(root, share * vector(stringers.width), stringers.depth))
        strips += [Strip(tops[a], tops[b], "flange", flipped=True) for a, b in pairwise(form.flange)]
        for share in form.webs:
            foot = root + share * vector(stringers.width)
            strips.append(Strip(len(points), tops[share], "web", flipped=share < 0))
            feet.append((len(points), foot))
            points.append(place(foot, 0, 0))
    sheet = []
    for (a, start), (b, stop) in pairwise([*feet, (1, width)]):
        facets = _facets(stop - start, thickness, radius, width)
        inner = list(range(len(points), len(points) + facets - 1))
        points += [place(start + (stop - start) * k / facets, 0, 0) for k in range(1, facets)]
        sheet += [Strip(p, q, skin) for p, q in pairwise([a, *inner, b])]
    return Section(np.stack(np.broadcast_arrays(*points), axis=1), (*sheet, *strips))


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
