"""The classical axial buckling force of a laminated cylinder, from Donnell's shallow-shell equations."""

import numpy as np

from ..batch import Array
from ..walls import WallStiffness

_ANGLES = np.radians(np.arange(-90, 90, 5))
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)
# The curvatures and the membrane forces of a plane wave that runs at each angle to x.
_CURVATURES, _FORCES = np.array([_COS**2, _SIN**2, 2 * _COS * _SIN]), np.array([_SIN**2, _COS**2, -_COS * _SIN])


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
