"""Loads, in SI. Positive is down, sagging or compression."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from .batch import Array, Values, column, require_fraction, side_by_side, vector

GRAVITY = 9.80665
Height: TypeAlias = Literal["top", "centroid", "bottom"] | Values
"""A named height follows the taper. A number is metres above the centroid."""


def height_at(height: Height, depth: Array) -> Array:
    """Metres above the centroid where the section is `depth` deep, (n, points)."""
    if isinstance(height, str):
        return {"top": 0.5, "centroid": 0.0, "bottom": -0.5}[height] * depth
    return column(height) + np.zeros_like(depth)


def is_central(height: Height) -> bool:
    return height == "centroid" if isinstance(height, str) else not np.any(height)


@dataclass(frozen=True, eq=False)
class Load:
    """A `held` load keeps its value while the others scale. A load with no `case` acts in every case."""

    held: bool = field(default=False, kw_only=True)
    case: str | None = field(default=None, kw_only=True)

    @property
    def size(self) -> Array:
        """What the load factor multiplies to give the critical load."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class _Single(Load):
    value: Values = 1.0

    @property
    def size(self) -> Array:
        return np.abs(vector(self.value))


@dataclass(frozen=True, eq=False)
class Distributed(_Single):
    """N/m over the whole span."""

    height: Height = "centroid"


@dataclass(frozen=True, eq=False)
class Point(_Single):
    """N at x/L = `at`."""

    at: Values = 0.5
    height: Height = "centroid"

    def __post_init__(self) -> None:
        require_fraction("load.at", self.at)


@dataclass(frozen=True, eq=False)
class Axial(_Single):
    """N, on a straight line of thrust between the two heights of `eccentricity`."""

    eccentricity: tuple[Height, Height] = ("centroid", "centroid")


@dataclass(frozen=True, eq=False)
class SelfWeight(_Single):
    """The member's weight times `value`. Its size is that multiple of gravity."""


@dataclass(frozen=True, eq=False)
class EndMoments(Load):
    """The bending moment (N·m) at the two ends, linear between, whatever the supports."""

    start: Values = 1.0
    end: Values = 1.0

    @property
    def size(self) -> Array:
        larger: Array = np.abs(side_by_side(self.start, self.end)).max(axis=1)
        return larger


@dataclass(frozen=True, eq=False)
class Tip(Load):
    """(Fx, Fy, Fz) in N at x = L, along the global axes: spread round a box's perimeter, or on one corner."""

    force: tuple[Values, ...]
    corner: int | None = None

    @property
    def size(self) -> Array:
        length: Array = np.linalg.norm(side_by_side(*self.force), axis=1)
        return length


@dataclass(frozen=True, eq=False)
class InPlane(Load):
    """Edge loads on a panel, N/m. Its size is the first of nx, ny and nxy that is not zero."""

    nx: Values = 0.0
    ny: Values = 0.0
    nxy: Values = 0.0

    @property
    def size(self) -> Array:
        nx, ny, nxy = np.abs(side_by_side(self.nx, self.ny, self.nxy)).T
        return np.asarray(np.where(nx > 0, nx, np.where(ny > 0, ny, nxy)))


Loads: TypeAlias = tuple[Load, ...]


def principal_compression(nx: Array, ny: Array, nxy: Array) -> Array:
    """The greatest compression in any direction; nx and ny are positive in compression."""
    return np.asarray((nx + ny) / 2 + np.hypot((nx - ny) / 2, nxy))


def split(loads: Loads) -> tuple[Loads, Loads]:
    """The held loads, and the scaled ones."""
    return tuple(load for load in loads if load.held), tuple(load for load in loads if not load.held)
