"""Displacement functions across the section.

Each line carries (ux, uy, uz), linear across the walls that meet there. Each wall adds functions that vanish
at its edges, along its own three directions.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..batch import Array, scalar
from .shell import Shell, Strip


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def _bubble_series(count: int) -> Array:
    """(3, count + 2, count): Legendre series of functions whose curvatures are orthonormal, by derivative."""
    series = legendre.legint(np.diag(np.sqrt(2 * np.arange(count) + 1.0)), 2, lbnd=-1, scl=0.5)
    series[:2] -= legendre.legval(1, series) / 2
    derived = [legendre.legder(series, k, scl=2) for k in range(3)]
    return np.array([np.pad(d, ((0, k), (0, 0))) for k, d in enumerate(derived)])


def _polynomial_bubbles(s: Array, count: int) -> Array:
    """(3, points, count): values, slopes and curvatures."""
    return np.asarray(legendre.legvander(2 * s - 1, count + 1) @ _bubble_series(count))


def _frame_bubbles(s: Array, count: int) -> Array:
    """Two frame elements a wall: one hat function (count 1), or the four that complete the Hermite cubics."""
    beyond = np.maximum(s - 0.5, 0)
    step = (s > 0.5) * 1.0
    if count == 1:
        return np.array([s - 2 * beyond, 1 - 2 * step, 0 * s])[:, :, None]
    kinked = [[beyond**2 - s / 4, 2 * beyond - 1 / 4, 2 * step], [beyond**3 - s / 8, 3 * beyond**2 - 1 / 8, 6 * beyond]]
    return np.concatenate([_polynomial_bubbles(s, 2), np.array(kinked).transpose(1, 2, 0)], axis=2)


@dataclass(frozen=True, eq=False)
class StripBasis:
    """`counts` is the number of the wall's own functions along, across and normal to it."""

    strip: Strip
    frame: Array
    flat: bool
    counts: tuple[int, int, int]
    columns: Array
    frame_elements: bool

    @property
    def quadrature(self) -> tuple[Array, Array]:
        if not self.frame_elements:
            return gauss(max(self.counts) + 2)
        nodes, weights = gauss(4)
        return np.r_[nodes, 1 + nodes] / 2, np.r_[weights, weights] / 2

    def local(self, s: Array) -> Array:
        """(derivative by s, points, direction in `frame`, column)."""
        values = np.zeros((3, len(s), 3, len(self.columns)))
        values[0, :, :, :3], values[0, :, :, 3:6] = (share[:, None, None] * self.frame for share in (1 - s, s))
        values[1, :, :, :3], values[1, :, :, 3:6] = -self.frame, self.frame
        bubbles = _frame_bubbles if self.frame_elements else _polynomial_bubbles
        start = 6
        for direction, count in enumerate(self.counts):
            values[:, :, direction, start : start + count] = bubbles(s, count)
            start += count
        return values


@dataclass(frozen=True, eq=False)
class SectionBasis:
    strips: tuple[StripBasis, ...]
    size: int

    @classmethod
    def of(cls, shell: Shell, degrees: dict[str, tuple[int, int, int]] | None) -> "SectionBasis":
        """`degrees` are each wall's polynomial degrees along, across and normal; None is the paper's frame."""
        size, strips = 3 * shell.lines.shape[1], []
        for strip in shell.strips:
            frame, flat = shell.frame(strip)
            along, across, normal = (1, 1, 4) if degrees is None else (d - 1 for d in degrees[strip.name])
            # Where stretching and bending mix, the in-plane functions must keep up or the wall locks.
            if not flat or is_unsymmetric(strip):
                along = across = normal = max(along, across, normal)
            own = along + across + normal
            columns = np.r_[3 * strip.a + np.arange(3), 3 * strip.b + np.arange(3), size + np.arange(own)]
            strips.append(StripBasis(strip, frame, flat, (along, across, normal), columns, degrees is None))
            size += own
        return cls(tuple(strips), size)

    def of_strip(self, strip: Strip) -> StripBasis:
        return next(basis for basis in self.strips if basis.strip is strip)

    def displacement(self, strip: Strip, s: Array, derivative: int = 0) -> Array:
        """(points, xyz, size)."""
        basis = self.of_strip(strip)
        values = np.zeros((len(s), 3, self.size))
        values[:, :, basis.columns] = basis.frame.T @ basis.local(s)[derivative]
        return values


def is_unsymmetric(strip: Strip) -> bool:
    return scalar(strip.wall.stiffness.unsymmetry) > 1e-9
