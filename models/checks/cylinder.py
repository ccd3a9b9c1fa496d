"""Closed forms for a laminated cylinder: Donnell's buckling forces, and Koiter's knock-down factor.

Koiter's imperfection is a ripple in the shape of the axisymmetric mode. For its depth, it costs more than any other.
"""

from functools import cached_property

import numpy as np

from ..batch import Array, column
from ..design import Amplitude
from ..geometry.profile import PRISMATIC
from ..member import Member
from ..walls import Wall, WallStiffness

_ANGLES = np.radians(np.arange(-90, 90, 5))
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)
# The curvatures and the membrane forces of a plane wave that runs at each angle to x.
_CURVATURES, _FORCES = np.array([_COS**2, _SIN**2, 2 * _COS * _SIN]), np.array([_SIN**2, _COS**2, -_COS * _SIN])
# 3c/2 in Koiter's formula, where c = √(3 (1 - ν²)) with ν = 0.3.
_KOITER = 1.5 * np.sqrt(3 * (1 - 0.3**2))
# A relative imperfection is a share of this many √(radius × thickness), within these shares of the radius. With
# b/200, the knock-down factor is then under NASA SP-8007's lower bound of the tests at every slenderness.
_GAUGE, _GAUGE_LIMITS = 5.0, (0.25, 1.0)
# In torsion: Donnell's coefficient for a simply supported cylinder, and that of two waves round an endless one.
_MEDIUM, _ENDLESS = 21.75 / (2 * np.pi), 12**0.75 / (3 * np.sqrt(2))


class Cylinder:
    """A `wall` at the points xi, where it has this `radius` (n, points), m. Results broadcast to (n, points)."""

    def __init__(self, wall: Wall, xi: Array, radius: Array) -> None:
        self._wall, self._xi, self.radius = wall, xi, radius
        self._bending = [wall.along(lambda s, k=k: s.bending[:, k, k], xi) for k in range(2)]  # type: ignore[misc]
        self._stretching = [wall.along(lambda s, k=k: 1 / s.compliance[:, k, k], xi) for k in range(2)]  # type: ignore[misc]

    @cached_property
    def compression(self) -> Array:
        """The classical axial force, N/m."""
        return np.asarray(self._wall.along(axial_buckling, self._xi) / self.radius)

    def shear(self, length: Array) -> Array:
        """The shear flow that buckles this length of it in torsion, N/m; the weaker way if the wall is anisotropic."""
        around, along, radius = self._bending[1], self._stretching[0], self.radius
        medium = _MEDIUM * around**0.625 * along**0.375 / radius**0.75 / np.sqrt(length)
        endless = _ENDLESS * around**0.75 * along**0.25 / radius**1.5
        skew = self._wall.along(lambda s: (s.coupling(4, 5) + s.coupling(0, 2)) / 2, self._xi)
        return np.asarray(np.maximum(medium, endless) * (1 - skew))

    @cached_property
    def ripple_compression(self) -> Array:
        """The axial force of the axisymmetric mode, N/m."""
        return np.asarray(2 * np.sqrt(self._bending[0] * self._stretching[1]) / self.radius)

    @cached_property
    def ripple_curvature(self) -> Array:
        """That mode's curvature along the member per unit deflection, 1/m²."""
        return np.asarray(np.sqrt(self._stretching[1] / self._bending[0]) / self.radius)

    def ripple_depth(self, imperfection: Amplitude) -> Array:
        """The amplitude of the imperfection, m."""
        gauge = np.clip(_GAUGE * np.sqrt(self.radius * self._thickness), *(k * self.radius for k in _GAUGE_LIMITS))
        return np.asarray(column(imperfection.size) * (gauge if imperfection.relative else 1))

    def knock_down(self, imperfection: Amplitude) -> Array:
        """The share λ of the classical force that is left: (1 - λ)² = (3c/2) (depth / thickness) λ."""
        half = 1 + _KOITER * self.ripple_depth(imperfection) / self._thickness / 2
        return np.asarray(1 / (half + np.sqrt(half**2 - 1)))

    @cached_property
    def _thickness(self) -> Array:
        """That of the solid wall with the same ratio of bending to stretching stiffness."""

        def equivalent(wall: WallStiffness) -> Array:
            ratio = wall.bending[:, 0, 0] * wall.bending[:, 1, 1] / (wall.abd[:, 0, 0] * wall.abd[:, 1, 1])
            return np.asarray(np.sqrt(12) * ratio**0.25)

        return self._wall.along(equivalent, self._xi)


def cylinder_of(member: Member, xi: Array) -> Cylinder | None:
    """The wall of a round tube at the points xi, or None for any other member. A cone has its normal's radius."""
    if (radius := member.section.radius) is None:
        return None
    scale, (wall,) = (member.taper or PRISMATIC).deep, member.walls.values()
    slope = column(radius) * scale.slope(xi) / column(member.length)
    return Cylinder(wall, xi, column(radius) * scale(xi) * np.sqrt(1 + slope**2))


def axial_buckling(wall: WallStiffness) -> Array:
    """The force per length times the radius, (n,), N: E t² / √(3 (1 - ν²)) for an isotropic wall.

    It is the least over the direction of the waves. An unsymmetric wall is taken as facing its weaker way.
    """
    flexibility = np.linalg.inv(wall.abd[:, :3, :3])
    stretching, bending = _form(_FORCES, flexibility, _FORCES), _form(_CURVATURES, wall.bending, _CURVATURES)
    coupling = np.abs(_form(_FORCES, flexibility @ wall.abd[:, :3, 3:], _CURVATURES)) / stretching
    return np.asarray(2 * (np.sqrt(bending / stretching + coupling**2) - coupling).min(axis=1))


def _form(left: Array, matrices: Array, right: Array) -> Array:
    return np.asarray(matrices.reshape(-1, 9) @ (left[:, None] * right).reshape(9, -1))
