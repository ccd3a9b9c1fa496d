"""Short ways to make the commonest members. Sizes are in m, between wall mid-planes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from .batch import Array, Values, require_positive, side_by_side
from .errors import InputError, UnbuildableError
from .geometry.profile import Profile, Taper, require_stations
from .geometry.section import Section, Strip
from .geometry.shapes import FALLBACKS, named_section
from .geometry.stiffened import FOOT, Stringers, panel_section
from .member import Member
from .supports import SUPPORTS, Brace, Edges, Skin, Supports
from .walls import Graded, Wall


@dataclass(frozen=True, eq=False)
class Beam(Member):
    """A straight, doubly symmetric member. `nonlocal_mu` is Eringen's parameter, m²."""

    length: Values
    depth: Values | Profile
    width: Values | Profile
    flange: Wall
    web: Wall
    supports: Supports = field(default=SUPPORTS["simply-supported"], kw_only=True)
    braces: tuple[Brace, ...] = field(default=(), kw_only=True)
    nonlocal_mu: Values = field(default=0.0, kw_only=True)

    shape: ClassVar[str]

    def __post_init__(self) -> None:
        require_positive("member.length", self.length)
        require_positive("member.depth", self.depths.sizes)
        require_positive("member.width", self.widths.sizes)
        if not np.all(np.asarray(self.nonlocal_mu) >= 0):
            raise InputError("member.nonlocal_mu", "must be zero or more")

    @cached_property
    def depths(self) -> Profile:
        return Profile.of(self.depth)

    @cached_property
    def widths(self) -> Profile:
        return Profile.of(self.width)

    @cached_property
    def walls(self) -> dict[str, Wall]:  # type: ignore[override]
        return {"flange": self.flange, "web": self.web}

    @cached_property
    def section(self) -> Section:  # type: ignore[override]
        return self._named[0].renamed(FALLBACKS)

    @cached_property
    def taper(self) -> Taper:  # type: ignore[override]
        return self._named[1]

    @cached_property
    def _named(self) -> tuple[Section, Taper]:
        widths = dict.fromkeys(("width", "top_width", "bottom_width"), self.widths)
        return named_section(self.shape, {"depth": self.depths, **widths})


@dataclass(frozen=True, eq=False)
class IBeam(Beam):
    """A straight I-beam with two equal flanges.

    Parameters
    ----------
    length : float
        m.
    depth, width : float or Profile
        Between the flanges' mid-planes, and across a flange, m.
    flange, web : Solid, Laminate, Sandwich or Graded
    supports : Supports
        Forks at both ends by default.
    braces : tuple of Brace
    nonlocal_mu : float
        Eringen's nonlocal parameter, m².

    Raises
    ------
    InputError
        If a size is not positive, or `nonlocal_mu` is negative.

    Examples
    --------
    >>> from critload.models import IBeam, Profile, Solid, built_in
    >>> wall = Solid(built_in("al"), 0.003)
    >>> IBeam(4.0, Profile((0.3, 0.1)), 0.08, wall, wall).depths.sizes
    array([[0.3, 0.1]])
    """

    shape: ClassVar[str] = "I"


@dataclass(frozen=True, eq=False)
class Box(Beam):
    """A straight rectangular box.

    Parameters
    ----------
    length : float
        m.
    depth, width : float or Profile
        Between the walls' mid-planes, m.
    flange, web : Solid, Laminate, Sandwich or Graded
        Its top and bottom, and its two sides.
    supports : Supports
        Forks at both ends by default.
    braces : tuple of Brace
    nonlocal_mu : float
        Eringen's nonlocal parameter, m².

    Raises
    ------
    InputError
        If a size is not positive, or `nonlocal_mu` is negative.

    Examples
    --------
    >>> from critload.models import SUPPORTS, Box, Solid, built_in
    >>> wall = Solid(built_in("al"), 0.002)
    >>> sorted(Box(1.0, 0.1, 0.2, wall, wall, supports=SUPPORTS["cantilever"]).walls)
    ['flange', 'web']
    """

    shape: ClassVar[str] = "box"


@dataclass(frozen=True, eq=False)
class Tube(Member):
    """A box of any four-sided section, given at stations and linear between them. It may taper, sweep and twist.

    Parameters
    ----------
    at : tuple of float
        The stations, x/L, rising from 0 to 1.
    corners : tuple
        At each station the four corners' (x, y, z), m: bottom-left (-y, -z), bottom-right, top-right, top-left.
    flange, web : Solid, Laminate, Sandwich or Graded
        Its top and bottom, and its two sides.
    supports : Supports
        A cantilever by default.
    braces : tuple of Brace

    Raises
    ------
    InputError
        If the stations do not rise, or a section is not convex or does not lie ahead of the one before.

    Examples
    --------
    >>> from critload.models import Solid, Tube, built_in
    >>> wall = Solid(built_in("al"), 0.002)
    >>> def square(x, half):
    ...     return (x, -half, -half), (x, half, -half), (x, half, half), (x, -half, half)
    >>> Tube((0, 1), (square(0, 0.1), square(2, 0.05)), wall, wall).length
    array([2.])
    """

    at: tuple[float, ...]
    corners: tuple[tuple[tuple[Values, ...], ...], ...]
    flange: Wall
    web: Wall
    supports: Supports = field(default=SUPPORTS["cantilever"], kw_only=True)
    braces: tuple[Brace, ...] = field(default=(), kw_only=True)

    taper = None

    def __post_init__(self) -> None:
        require_stations("member.stations", np.array([self.at]))
        edges = np.roll(self.points, -1, axis=2) - self.points
        turns = np.cross(edges, np.roll(edges, -1, axis=2))
        steps = np.diff(self.points, axis=1)
        if any(np.any(np.einsum("nsci,nsci->nsc", side, steps) <= 0) for side in (turns[:, :-1], turns[:, 1:])):
            raise UnbuildableError(
                "member.stations",
                "each section must be convex and lie ahead of the one before, with its corners in the order "
                "bottom-left (-y, -z), bottom-right, top-right, top-left",
            )

    @cached_property
    def points(self) -> Array:
        """(n, stations, 4, 3)."""
        flat = side_by_side(*(value for section in self.corners for corner in section for value in corner))
        return flat.reshape(-1, len(self.at), 4, 3)

    @cached_property
    def length(self) -> Array:  # type: ignore[override]
        along: Array = np.linalg.norm(np.diff(self.points.mean(axis=2), axis=1), axis=2).sum(axis=1)
        return along

    @cached_property
    def walls(self) -> dict[str, Wall]:  # type: ignore[override]
        return {"flange": self.flange, "web": self.web}

    @cached_property
    def section(self) -> Section:  # type: ignore[override]
        corners = self.points[:, 0]
        normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        level = np.cross([0, 0, 1], normal)
        # A section that lies flat has no "up"; its bottom side then gives y.
        across = np.where(np.any(level, axis=1, keepdims=True), level, corners[:, 1] - corners[:, 0])
        axes = np.stack([across, np.cross(normal, across)], axis=2)
        points = (corners - corners.mean(axis=1, keepdims=True)) @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))
        return Section(points, tuple(Strip(i, (i + 1) % 4, ("flange", "web")[i % 2]) for i in range(4)))

    @property
    def stations(self) -> Array:
        return np.array([self.at], dtype=float)

    def lines(self, xi: Array) -> Array:
        shares = np.stack([np.interp(xi, self.at, unit) for unit in np.eye(len(self.at))], axis=2)
        return np.asarray(shares @ self.points.reshape(-1, len(self.at), 12)).reshape(-1, xi.shape[1], 4, 3)

    def outline(self, xi: Array) -> Array:
        """The rectangle of its mean sides, so that a height means the same place on both webs."""
        lines = self.lines(xi)
        sides = np.linalg.norm(np.roll(lines, -1, axis=2) - lines, axis=3)
        return np.asarray((sides[:, :, None, :2] + sides[:, :, None, 2:]) / 4 * [[-1, -1], [1, -1], [1, 1], [-1, 1]])


@dataclass(frozen=True, eq=False)
class Panel(Member):
    """A rectangular plate from y = 0 to its `width`: flat and simply supported, unless it is given more.

    Parameters
    ----------
    length, width : float
        Along x, and along the skin across that, m.
    wall : Solid, Laminate or Sandwich
        The skin.
    edges : Edges
        Whether each edge is simply supported, clamped or free.
    radius : float, optional
        Of its curve across the member, m.
    stringers : Stringers, optional

    Raises
    ------
    InputError
        If a size is not positive, the wall is `Graded`, or the stringers do not fit.

    Examples
    --------
    >>> from critload.models import Design, InPlane, Panel, Responses, Solid, built_in
    >>> plate = Panel(0.4, 0.4, Solid(built_in("al"), 0.001))
    >>> Responses(Design(plate, (InPlane(1.0),), "published")).critical_load.round()  # 4 π² D / b², N/m
    array([1671.])
    """

    length: Values
    width: Values
    wall: Wall
    edges: Edges = field(default=Edges(), kw_only=True)
    radius: Values | None = field(default=None, kw_only=True)
    stringers: Stringers | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_positive("member.length", self.length)
        require_positive("member.width", self.width)
        if isinstance(self.wall, Graded):
            raise InputError("member.grading", "applies to beams, not to a plate; remove it")
        # Built now, so that stringers that do not fit are refused now.
        _ = (self.section, self.walls) if self.stringers or self.radius is not None else None

    @cached_property
    def skin(self) -> Skin:  # type: ignore[override]
        return Skin("skin" if self.stringers else "walls", self.width, self.edges, self.radius)

    @cached_property
    def walls(self) -> dict[str, Wall]:  # type: ignore[override]
        stringers = self.stringers
        feet = {FOOT: stringers.foot_on(self.wall)} if stringers and stringers.has_foot else {}
        return {self.skin.wall: self.wall} | (stringers.walls if stringers else {}) | feet

    @property
    def given_walls(self) -> dict[str, Wall]:
        stringers = self.stringers
        return self.walls | ({FOOT: stringers.foot or stringers.web} if stringers and stringers.has_foot else {})

    @cached_property
    def section(self) -> Section:  # type: ignore[override]
        return panel_section(self.width, self.skin.wall, self.wall.thinnest, self.radius, self.stringers)
