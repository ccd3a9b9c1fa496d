"""The primitives that loads are made of, in SI. Each solver, deck and drawing knows these, and no kind of load."""

from dataclasses import dataclass, field, fields, replace
from typing import Literal, TypeAlias

import numpy as np

from ..batch import Array, Values, column, vector
from ..geometry.profile import Profile

GRAVITY = 9.80665
Height: TypeAlias = Literal["top", "middle", "centroid", "shear-center", "bottom"] | Values
"""A named height follows the taper. A number is metres above the centroid. geometry/places.py finds both."""
Direction: TypeAlias = Literal["z", "y"]
"""A positive load in direction "z" acts downward, and one in direction "y" towards +y."""


@dataclass(frozen=True, eq=False)
class TransverseForce:
    """A force across the member. It acts at this `height` of the section, and `offset` m along y."""

    height: Height = field(default="centroid", kw_only=True)
    offset: Values = field(default=0.0, kw_only=True)
    direction: Direction = field(default="z", kw_only=True)


@dataclass(frozen=True, eq=False)
class LineForce(TransverseForce):
    """N/m from x/L = `start` to `end`, over which the `profile` runs. An `elliptic` one falls to nothing at its end."""

    profile: Profile
    start: Values = 0.0
    end: Values = 1.0
    elliptic: bool = False

    @property
    def marks(self) -> list[Values]:
        """x/L wherever it starts, ends or kinks."""
        return [vector(self.start) + vector(self.end - self.start) * share for share in self.profile.positions.T]

    def intensity(self, xi: Array, side: Array | None = None) -> Array:
        """N/m at the points xi, (n, points). At a jump, `side` is a place nearby on the side that is meant."""
        start, end = column(self.start), column(self.end)
        share, side = np.clip((xi - start) / (end - start), 0, 1), xi if side is None else side
        shape = np.sqrt(1 - share**2) if self.elliptic else 1
        return np.asarray(self.profile(share) * shape * ((side >= start) & (side <= end)))


@dataclass(frozen=True, eq=False)
class PointForce(TransverseForce):
    """N at x/L = `at`, entering over a length of `bearing`, m."""

    value: Values
    at: Values
    bearing: Values | None = None

    def spread(self, length: Values) -> LineForce:
        """Over its bearing, on a member of this length. What would overhang an end bears on the rest."""
        assert self.bearing is not None
        start, end = (np.clip(self.at + way * self.bearing / length / 2, 0, 1) for way in (-1, 1))
        profile = Profile.of(self.value / ((end - start) * length))
        return LineForce(profile, start, end, height=self.height, offset=self.offset, direction=self.direction)


@dataclass(frozen=True, eq=False)
class Train:
    """A `wheel` at each of `axles`, m ahead of where the train stands. moving.py sets it down for the solvers."""

    wheel: PointForce
    axles: tuple[Values, ...]


@dataclass(frozen=True, eq=False)
class Thrust:
    """Compression, N, on a straight line between the two heights of `eccentricity`, `offset` m along y."""

    value: Values
    eccentricity: tuple[Height, Height] = ("centroid", "centroid")
    offset: Values = 0.0


@dataclass(frozen=True, eq=False)
class EndCouples:
    """The bending moment at the two ends, N·m, whatever the supports; as from a positive load in this `direction`."""

    start: Values
    end: Values
    direction: Direction = "z"


@dataclass(frozen=True, eq=False)
class TipForce:
    """(Fx, Fy, Fz) in N at x = L, along the global axes: spread round the section, or on one corner of a box."""

    force: tuple[Values, ...]
    corner: int | None = None


@dataclass(frozen=True, eq=False)
class SectionTorque:
    """N·m about +x at x/L = `at`. It enters through a section that keeps its shape and may warp."""

    value: Values
    at: Values


@dataclass(frozen=True, eq=False)
class EdgeTractions:
    """Membrane forces on a panel's edges, N/m; nx and ny are positive in compression."""

    nx: Values
    ny: Values
    nxy: Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Actions:
    """All that some loads apply.

    `gravities` are multiples of the member's own weight. `pressures` are on a panel's skin, in Pa, and positive
    towards the side that has no stringers.
    """

    lines: tuple[LineForce, ...] = ()
    points: tuple[PointForce, ...] = ()
    trains: tuple[Train, ...] = ()
    gravities: tuple[Values, ...] = ()
    thrusts: tuple[Thrust, ...] = ()
    couples: tuple[EndCouples, ...] = ()
    tips: tuple[TipForce, ...] = ()
    torques: tuple[SectionTorque, ...] = ()
    edges: tuple[EdgeTractions, ...] = ()
    pressures: tuple[Values, ...] = ()

    def __add__(self, other: "Actions") -> "Actions":
        return Actions(**{name: getattr(self, name) + getattr(other, name) for name in _GROUPS})

    def __len__(self) -> int:
        return sum(len(getattr(self, name)) for name in _GROUPS)

    def spread(self, length: Values) -> "Actions":
        """With each point force that has a bearing as a line force."""
        borne = tuple(point.spread(length) for point in self.points if point.bearing is not None)
        return replace(self, lines=self.lines + borne, points=tuple(p for p in self.points if p.bearing is None))

    @property
    def marks(self) -> list[Values]:
        """x/L wherever something within the span acts, starts, ends or kinks."""
        places = [own.at for own in self.points] + [own.at for own in self.torques]
        return places + [mark for line in self.lines for mark in line.marks]

    @property
    def corners(self) -> list[int]:
        """Those of the tip's section that a force acts on alone."""
        return [tip.corner for tip in self.tips if tip.corner is not None]

    @property
    def is_axial(self) -> bool:
        """Whether every force runs along the member, so that it is a column."""
        along = [tip for tip in self.tips if not any(map(np.any, tip.force[1:]))]
        return len(self.thrusts) + len(along) == len(self)

    @property
    def bends(self) -> bool:
        """Whether anything bends the member before it buckles, an eccentric thrust aside."""
        return not replace(self, torques=()).is_axial

    @property
    def for_panels(self) -> int:
        """How many of them act on a panel; the others act on a beam or a column."""
        return len(self.edges) + len(self.pressures)


_GROUPS = tuple(group.name for group in fields(Actions))


def principal_compression(nx: Array, ny: Array, nxy: Array) -> Array:
    """The greatest compression in any direction; nx and ny are positive in compression."""
    return np.asarray((nx + ny) / 2 + np.hypot((nx - ny) / 2, nxy))
