"""A member: a section that varies along x, with its supports, braces and stiffeners."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .batch import Array, Values, batch_size, column, one, require_positive, vector
from .errors import InputError
from .geometry.profile import PRISMATIC, Taper, ascending
from .geometry.section import Section, cross
from .geometry.stiffened import FOOT, Stringers
from .supports import MAX_STIFFENERS, MAX_SUPPORTS, SUPPORTS, Brace, End, Skin, Stiffener, Support, Supports
from .walls import Wall, WallStiffness

_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2


class Member:
    """All that a solver, a check, a deck or a drawing may ask. x runs along the member; sizes are in m.

    `section` is that at x = 0, and `walls` has each of its walls by name. `taper` is None where the lines
    run freely through space, so that there is no straight axis. Only a panel has a `skin`, whose edges then
    take the place of `supports`. `nonlocal_mu` is Eringen's parameter, m².
    """

    length: Values
    section: Section
    walls: Mapping[str, Wall]
    taper: Taper | None = PRISMATIC
    supports: Supports = SUPPORTS["simply-supported"]
    interior_supports: tuple[Support, ...] = ()
    braces: tuple[Brace, ...] = ()
    stiffeners: tuple[Stiffener, ...] = ()
    skin: Skin | None = None
    stringers: Stringers | None = None
    nonlocal_mu: Values = 0.0

    @property
    def is_panel(self) -> bool:
        """Whether it is held and loaded along its edges, and so has no span, deflection or internal forces."""
        return self.skin is not None

    @property
    def has_straight_axis(self) -> bool:
        """Whether beam theory can describe it."""
        return self.taper is not None and not self.is_panel

    @property
    def is_bare_plate(self) -> bool:
        """Whether it is a panel with no stringers, which has no mode but those of its one wall."""
        return self.is_panel and self.stringers is None

    @property
    def ends(self) -> dict[float, End]:
        """What each end support holds, by x/L. A panel has none."""
        return {} if self.is_panel else {0.0: self.supports.start, 1.0: self.supports.end}

    @property
    def skin_strips(self) -> list[int]:
        """The strips of a panel's skin from one edge to the other, with those under feet; none for any other member."""
        walls = (self.skin.wall, FOOT) if self.skin else ()
        return [index for index, strip in enumerate(self.section.strips) if strip.wall in walls]

    @property
    def given_walls(self) -> Mapping[str, Wall]:
        """The walls as a study describes them. They differ from `walls` in a foot, which is there one with the skin."""
        return self.walls

    @property
    def free_edges(self) -> list[float | None]:
        """For each strip, the coordinate s of an edge that nothing holds."""
        edges = (self.skin.edges.y0, self.skin.edges.y1) if self.skin else ()
        held = [point for point, edge in enumerate(edges) if edge != "free"]
        free = [point for point, strips in enumerate(self.section.meeting) if len(strips) == 1 and point not in held]
        return [0.0 if strip.a in free else 1.0 if strip.b in free else None for strip in self.section.strips]

    def extents(self, xi: Array) -> Array:
        """The width and the depth of what bends as a beam, (n, stations, 2), m; a panel's are those of a stringer."""
        if not self.is_panel:
            return np.asarray(np.ptp(self.outline(xi), axis=2))
        widest = np.delete(self.section.widths, self.skin_strips, axis=1).max(axis=1, initial=0)
        return np.asarray(widest[:, None, None] + np.zeros((*xi.shape, 2)))

    @property
    def pieces(self) -> "tuple[Member, ...]":
        """The members that it is made of and that are solved apart, as bays are; usually itself alone."""
        return (self,)

    @property
    def stations(self) -> Array:
        """x/L at both ends and wherever the lines kink, (n, stations), ascending."""
        return (self.taper or PRISMATIC).stations

    @cached_property
    def breaks(self) -> Array:
        """The stations, and the steps in the walls."""
        return ascending(*self.stations.T, *(step for wall in self.walls.values() for step in wall.steps))

    @property
    def holds(self) -> Array:
        """The ends, the interior supports and the stiffeners, between which a wall buckles."""
        return ascending(0.0, 1.0, *(own.at for own in self.stiffeners), *(own.at for own in self.interior_supports))

    def outline(self, xi: Array) -> Array:
        """The section's points in its own plane at the stations xi (n, stations): (n, stations, points, 2)."""
        taper = self.taper or PRISMATIC
        scales = np.stack(np.broadcast_arrays(taper.wide(xi), taper.deep(xi)), axis=2)
        return np.asarray(self.section.points[:, None] * scales[:, :, None])

    def lines(self, xi: Array) -> Array:
        """The same points in space, (n, stations, points, 3). They run straight from station to station."""
        outline = self.outline(xi)
        return np.stack(np.broadcast_arrays((column(self.length) * xi)[..., None], *np.moveaxis(outline, 3, 0)), axis=3)

    @property
    def all_walls(self) -> list[Wall]:
        """Those of the stiffeners too."""
        return list(dict.fromkeys([*self.walls.values(), *(stiffener.wall for stiffener in self.stiffeners)]))

    def total(self, per_area: Callable[[WallStiffness], Array]) -> Array:
        """A quantity per m² of wall, summed over the member, (n,)."""
        pieces, areas = self._areas
        total = np.zeros(1)
        for name, wall in self.walls.items():
            own = areas @ [strip.wall == name for strip in self.section.strips]
            mean, moment = wall.integrals(per_area, pieces)
            total = total + (mean * own.mean(axis=2) + moment * np.diff(own)[..., 0] / np.diff(_GAUSS)).sum(axis=1)
        for stiffener, area in zip(self.stiffeners, self.stiffener_areas, strict=True):
            total = total + per_area(stiffener.wall.stiffness) * area
        return total

    @cached_property
    def stiffener_areas(self) -> list[Array]:
        """Each fills the section's convex hull; (n,), m²."""
        if not self.stiffeners:
            return []
        sections = [one(self.section, row) for row in range(batch_size(self.section))]
        corners = [section.points[0, section.hull()] for section in sections]
        area = np.array([cross(hull, np.roll(hull, -1, axis=0)).sum() / 2 for hull in corners])
        taper = self.taper or PRISMATIC
        return [area * vector(taper.wide(column(s.at)) * taper.deep(column(s.at))) for s in self.stiffeners]

    @cached_property
    def _areas(self) -> tuple[Array, Array]:
        """The ends of pieces along x/L, and each strip's area per unit x/L at two Gauss points of each piece."""
        # A twisted strip's area is far from linear along it.
        pieces = self.breaks if self.taper else ascending(*self.breaks.T, *np.linspace(0, 1, 33))
        ends, (a, b) = self.lines(pieces), self.section.ends
        steps, spans = np.diff(ends, axis=1), ends[:, :, b] - ends[:, :, a]
        across = spans[:, :-1, None] + np.diff(spans, axis=1)[:, :, None] * _GAUSS[:, None, None]
        area = np.zeros(1)
        for s in _GAUSS if self.taper is None else (0.5,):
            along = (steps[:, :, a] * (1 - s) + steps[:, :, b] * s)[:, :, None]
            squared = _dot(along, along) * _dot(across, across) - _dot(along, across) ** 2
            area = area + np.sqrt(np.maximum(squared, 0)) / (1 if self.taper else 2)
        return pieces, area / np.maximum(np.diff(pieces), 1e-300)[:, :, None, None]


def _dot(p: Array, q: Array) -> Array:
    return np.asarray(np.einsum("...i,...i->...", p, q))


@dataclass(frozen=True, eq=False)
class StraightMember(Member):
    """Any section, scaled along a straight axis."""

    length: Values
    section: Section
    walls: Mapping[str, Wall]
    taper: Taper = PRISMATIC
    supports: Supports = SUPPORTS["simply-supported"]
    interior_supports: tuple[Support, ...] = ()
    braces: tuple[Brace, ...] = ()
    stiffeners: tuple[Stiffener, ...] = ()
    nonlocal_mu: Values = 0.0

    def __post_init__(self) -> None:
        require_positive("member.length", self.length)
        if not np.all(np.asarray(self.nonlocal_mu) >= 0):
            raise InputError("member.nonlocal_mu", "must be zero or more")
        # Raises if the member could move.
        replace(self.supports, interior=len(self.interior_supports))
        for name in self.section.wall_names:
            if name not in self.walls:
                raise InputError(f"walls.{name[:40]}", "is never described; give it a material and a thickness")
        for key, given, most in (
            ("support", self.interior_supports, MAX_SUPPORTS),
            ("stiffener", self.stiffeners, MAX_STIFFENERS),
        ):
            if len(given) > most:
                raise InputError(key, f"a member takes at most {most}")
        if self.stiffeners and any(np.any(area <= 0) for area in self.stiffener_areas):
            raise InputError("stiffener", "has no room in a section that is one flat; remove it")
