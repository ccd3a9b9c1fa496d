"""Lowers Kirchhoff modes by what their walls' transverse shear would give way.

A mode's bending moments imply shear forces Q, whose energy ∫ Q²/S adds to its flexibility. For a column this is
Engesser's load, and for a simply supported isotropic plate it is Mindlin's.
"""

from functools import cache

import numpy as np
from scipy.linalg import LinAlgError, blas, eigh

from ..batch import Array
from ..loads import principal_compression
from .across import gauss
from .eigen import Modes
from .splines import POINTS, Splines
from .wall_model import WallModel


def shear_energies(walls: list[WallModel], splines: Splines, along: list[list[Array]]) -> Array:
    """∫ Qᵢ·Qⱼ/S between modes, from each one's derivatives along the member; (modes, modes)."""
    sizes = np.diff(splines.edges)
    per_size = np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)[:, None, None]
    energies = np.zeros((len(along), len(along)))
    for wall in walls:
        moments = np.array([wall.moments(mode) for mode in along])
        by_element = moments.reshape(*moments.shape[:2], len(sizes), POINTS, -1)
        by_xi = (_differentiation(POINTS) @ by_element * per_size).reshape(moments.shape)
        by_s = moments @ _differentiation(len(wall.s)).T
        by_x, by_y = (a * by_xi + b * by_s for a, b in wall.surface.gradient)
        forces = by_x[:, [0, 2]] + by_y[:, [2, 1]]
        weights = wall.shear_flexibility * splines.weights[:, None] * wall.area
        scaled = (forces * np.sqrt(weights)).reshape(len(along), -1)
        energies += scaled @ scaled.T
    return energies


def greatest_loss(walls: list[WallModel], forces: list[Array]) -> float:
    """About the most that any mode can lose under these membrane forces: compression over shear stiffness.

    The sharpest peaks are left out, being too narrow to hold a buckle.
    """
    return max(
        float(np.quantile(principal_compression(*-tension) * wall.shear_flexibility.mean(axis=0), 0.9))
        for wall, tension in zip(walls, forces, strict=True)
    )


def corrected(modes: Modes, elastic: Array, preloaded: Array, shear: Array) -> Modes | None:
    """Solves again among these modes. `preloaded` is the band `elastic` less the held loads' geometric stiffness.

    None if the held loads now buckle the member.
    """
    rigid = _projected(elastic, modes.shapes)
    stiffness = rigid if preloaded is elastic else _projected(preloaded, modes.shapes)
    geometric = np.diag(stiffness.diagonal() / modes.factors)
    softened = np.diag(stiffness.diagonal()) - shear @ np.linalg.solve(rigid + shear, rigid)
    try:
        inverse, mixes = eigh(geometric, softened)
    except LinAlgError:
        return None
    return Modes(1 / inverse[::-1], mixes.T[::-1] @ modes.shapes)


def _projected(band: Array, shapes: Array) -> Array:
    return np.asarray(shapes @ np.array([blas.dsbmv(len(band) - 1, 1.0, band, shape, lower=1) for shape in shapes]).T)


@cache
def _differentiation(count: int) -> Array:
    """Turns a polynomial's values at the Gauss points of [0, 1] into its slopes there."""
    legendre, nodes = np.polynomial.legendre, 2 * gauss(count)[0] - 1
    slopes = legendre.legval(nodes, legendre.legder(np.eye(count), scl=2))
    return np.asarray(np.linalg.solve(legendre.legvander(nodes, count - 1).T, slopes).T)
