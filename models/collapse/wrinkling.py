"""Inelastic buckling of a round tube's wall, whose ripples the model leaves out.

Koiter's load is lowered as the axisymmetric mode's is, √(bending stiffness × hoop stiffness), with the tangent moduli
of the deformation theory at the ripples' crests (Batterman, 1965).
"""

from dataclasses import replace

import numpy as np

from ..batch import Array
from ..strength.ripples import RippledStresses
from .walls import History, InelasticWalls, Rupture

# With no hardening at all, any tube would wrinkle as it yields. EN 1993-1-5, C.6 leaves this share of the modulus.
_HARDENING = 0.01


def nearest_wrinkle(walls: InelasticWalls, stresses: RippledStresses, strains: Array, history: History) -> Rupture:
    """Or any rupture that is nearer. `strains` (6, xi, s) are those of the wall with no ripples."""
    grid, flat = stresses.grid, strains.reshape(6, -1)
    elastic = grid.abd.reshape(6, 6, -1)
    force = np.einsum("kp,kp->p", elastic[0], flat)
    relaxed = np.clip(1 + walls.correction(flat, history)[0][0] / np.where(force < 0, force, -np.inf), 0, 1)
    kept, found = np.ones(len(force)), []
    for rippled in stresses.rippled(strains):
        fresh, softening = replace(walls.virgin(), cracks=history.cracks), np.zeros(elastic.shape)
        fresh = replace(fresh, cracks=walls.further_cracks(rippled.reshape(6, -1), fresh) or fresh.cracks)
        walls.correction(rippled.reshape(6, -1), fresh, softening)
        kept = np.minimum(kept, _rigidity(elastic + (1 - _HARDENING) * softening) / _rigidity(elastic))
        found.append(walls.nearest_rupture(rippled, history))
    usage = (relaxed / kept).reshape(grid.shape) / stresses.buckling(strains)
    xi = float(grid.model.splines.xi[usage.max(axis=1).argmax()])
    return max(*found, Rupture(float(usage.max()), "buckling of the imperfect tube's wall", xi), key=lambda r: r.usage)


def _rigidity(abd: Array) -> Array:
    """Of the wall against an axisymmetric ripple, (points,)."""
    return np.asarray(np.sqrt(abd[3, 3] * (abd[1, 1] - abd[0, 1] ** 2 / abd[0, 0])))
