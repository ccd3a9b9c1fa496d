"""Members. Sizes are in m, between wall mid-planes; x runs along the member, y across, z up."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from .batch import Array, Values, require_positive, side_by_side, vector
from .errors import InputError
from .supports import SUPPORTS, Brace, Supports
from .walls import Graded, Wall, WallStiffness


@dataclass(frozen=True, eq=False)
class Profile:
    """A size at stations x/L = `at` (equally spaced if not given), linear between."""

    values: tuple[Values, ...]
    at: tuple[Values, ...] = ()

    def __post_init__(self) -> None:
        if len(self.values) < 2 or len(self.at) not in (0, len(self.values)):
            raise InputError("member", "a profile needs two stations or more, and one position for each")
        require_stations("member", self.positions)

    @cached_property
    def positions(self) -> Array:
        return side_by_side(*(self.at or np.linspace(0, 1, len(self.values))))

    @cached_property
    def sizes(self) -> Array:
        return side_by_side(*self.values)

    @cached_property
    def slopes(self) -> Array:
        """Per unit x/L, (n, segments)."""
        slopes: Array = np.diff(self.sizes) / np.diff(self.positions)
        return slopes

    def __call__(self, xi: Array) -> Array:
        size: Array = self.sizes[:, :1] + self.slopes[:, :1] * xi
        for i in range(1, len(self.values) - 1):
            size = size + np.diff(self.slopes)[:, [i - 1]] * np.maximum(xi - self.positions[:, [i]], 0)
        return size

    def slope(self, xi: Array) -> Array:
        slope = self.slopes[:, :1]
        for i in range(1, len(self.values) - 1):
            slope = np.where(xi > self.positions[:, [i]], self.slopes[:, [i]], slope)
        return slope

    def moment(self, power: Array) -> Array:
        """The integral of size · xi^power over the member, (n,)."""
        start, p = self.positions[:, :-1], power[:, None]
        constant = self.sizes[:, :-1] - self.slopes * start
        parts = constant * np.diff(self.positions ** (p + 1)) / (p + 1)
        total: Array = (parts + self.slopes * np.diff(self.positions ** (p + 2)) / (p + 2)).sum(axis=1)
        return total


def require_stations(key: str, positions: Array) -> None:
    if np.any(positions[:, 0] != 0) or np.any(positions[:, -1] != 1) or np.any(np.diff(positions) <= 0):
        raise InputError(key, "positions must rise from 0 to 1")


@dataclass(frozen=True, eq=False)
class Beam:
    """A straight, doubly symmetric member. `nonlocal_mu` is Eringen's parameter, m²."""

    length: Values
    depth: Values | Profile
    width: Values | Profile
    flange: Wall
    web: Wall
    supports: Supports = field(default=SUPPORTS["simply-supported"], kw_only=True)
    braces: tuple[Brace, ...] = field(default=(), kw_only=True)
    nonlocal_mu: Values = field(default=0.0, kw_only=True)
    webs: ClassVar[int]

    def __post_init__(self) -> None:
        require_positive("member.length", self.length)
        require_positive("member.depth", self.depths.sizes)
        require_positive("member.width", self.widths.sizes)
        if not np.all(np.asarray(self.nonlocal_mu) >= 0):
            raise InputError("member.nonlocal_mu", "must be zero or more")

    @cached_property
    def depths(self) -> Profile:
        return self.depth if isinstance(self.depth, Profile) else Profile((self.depth, self.depth))

    @cached_property
    def widths(self) -> Profile:
        return self.width if isinstance(self.width, Profile) else Profile((self.width, self.width))

    @property
    def walls(self) -> dict[str, Wall]:
        return {"flange": self.flange, "web": self.web}

    def total(self, per_area: Callable[[WallStiffness], Array]) -> Array:
        """A quantity per m² of wall, summed over the member, (n,)."""
        length = vector(self.length)
        # A sloping wall is longer than the span: flanges slope with the depth, a box's webs with the width.
        flanges = 2 * _over(self.flange, self.widths, per_area) * _stretch(self.depths, length)
        webs = self.webs * _over(self.web, self.depths, per_area)
        total: Array = length * (flanges + webs * (_stretch(self.widths, length) if self.webs == 2 else 1))
        return total


@dataclass(frozen=True, eq=False)
class IBeam(Beam):
    """Two equal flanges and one web."""

    webs: ClassVar[int] = 1


@dataclass(frozen=True, eq=False)
class Box(Beam):
    """A rectangular box: `flange` is its top and bottom, `web` its two sides."""

    webs: ClassVar[int] = 2


@dataclass(frozen=True, eq=False)
class Tube:
    """A box of any four-sided section: at each station x/L, the corners' (x, y, z), linear between.

    Corners run bottom-left (-y, -z), bottom-right, top-right, top-left.
    """

    at: tuple[float, ...]
    corners: tuple[tuple[tuple[Values, ...], ...], ...]
    flange: Wall
    web: Wall
    supports: Supports = field(default=SUPPORTS["cantilever"], kw_only=True)
    braces: tuple[Brace, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        require_stations("member.stations", np.array([self.at]))
        edges = np.roll(self.points, -1, axis=2) - self.points
        turns = np.cross(edges, np.roll(edges, -1, axis=2))
        steps = np.diff(self.points, axis=1)
        if any(np.any(np.einsum("nsci,nsci->nsc", side, steps) <= 0) for side in (turns[:, :-1], turns[:, 1:])):
            raise InputError(
                "member.stations",
                "each section must be convex and lie ahead of the one before, with its corners in the order "
                "bottom-left (-y, -z), bottom-right, top-right, top-left",
            )

    @cached_property
    def points(self) -> Array:
        """(n, stations, 4, 3)."""
        flat = side_by_side(*(value for section in self.corners for corner in section for value in corner))
        return flat.reshape(-1, len(self.at), 4, 3)

    @property
    def length(self) -> Array:
        along: Array = np.linalg.norm(np.diff(self.points.mean(axis=2), axis=1), axis=2).sum(axis=1)
        return along

    @property
    def walls(self) -> dict[str, Wall]:
        return {"flange": self.flange, "web": self.web}

    def total(self, per_area: Callable[[WallStiffness], Array]) -> Array:
        """A quantity per m² of wall, summed over the member, (n,)."""
        nodes, weights = np.polynomial.legendre.leggauss(24)
        t, weights = (nodes + 1) / 2, weights / 2
        total = np.zeros(1)
        for i in range(len(self.at) - 1):
            xi = (self.at[i] + t * (self.at[i + 1] - self.at[i]))[None]
            for side, wall in enumerate((self.flange, self.web) * 2):
                near, far = (self.points[:, i : i + 2, corner % 4, None, None] for corner in (side, side + 1))
                along = np.diff(near + (far - near) * t[:, None], axis=1)[:, 0]
                across = (far - near)[:, 0] + np.diff(far - near, axis=1)[:, 0] * t[:, None, None]
                area = np.linalg.norm(np.cross(along, across), axis=-1) @ weights
                total = total + (area * wall.along(per_area, xi)) @ weights
        return total


@dataclass(frozen=True, eq=False)
class Panel:
    """A flat rectangular plate, simply supported on all edges."""

    length: Values
    width: Values
    wall: Wall

    def __post_init__(self) -> None:
        require_positive("member.length", self.length)
        require_positive("member.width", self.width)
        if isinstance(self.wall, Graded):
            raise InputError("member.grading", "applies to beams, not to a plate; remove it")

    @property
    def walls(self) -> dict[str, Wall]:
        return {"walls": self.wall}

    def total(self, per_area: Callable[[WallStiffness], Array]) -> Array:
        total: Array = per_area(self.wall.stiffness) * self.length * self.width
        return total


Member = Beam | Tube | Panel


def _over(wall: Wall, profile: Profile, per_area: Callable[[WallStiffness], Array]) -> Array:
    start = per_area(wall.stiffness)
    total: Array = start * profile.moment(np.zeros(1))
    if isinstance(wall, Graded):
        total = total + (per_area(wall.far_end.stiffness) - start) * profile.moment(vector(wall.index))
    return total


def _stretch(profile: Profile, length: Array) -> Array:
    ratio: Array = (np.hypot(1, profile.slopes / (2 * length[:, None])) * np.diff(profile.positions)).sum(axis=1)
    return ratio
