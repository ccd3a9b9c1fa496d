"""Progressive failure of one wall's fiber plies, by the ply discount method.

Where a ply meets the study's failure criterion it cracks, and keeps only the stiffness of its fibers.
"""

from dataclasses import replace

import numpy as np

from ..batch import Array, scalar
from ..checks.failure import failure_factors
from ..design import Settings
from ..materials import Orthotropic
from ..walls import Layer, Wall
from ..walls.base import into_ply_axes, unrotated
from ..walls.cure import cured

# A cracked ply keeps this share of its matrix's stiffness, so that a wall of cracked plies is not singular.
_LEFT = 0.01
# A ply that is thicker than this share of the wall cracks in parts.
_THICKEST = 0.25


def fiber_layers(wall: Wall) -> list[Layer]:
    found, whole = [], scalar(wall.stiffness.thickness)
    for layer in wall.layers():
        lower, upper = scalar(layer.lower), scalar(layer.upper)
        if isinstance(layer.material, Orthotropic) and upper > lower:
            faces = np.linspace(lower, upper, 1 + int(np.ceil((upper - lower) / whole / _THICKEST - 1e-6)))
            found += [replace(layer, lower=faces[i : i + 1], upper=faces[i + 1 : i + 2]) for i in range(len(faces) - 1)]
    return found


class Cracking:
    """`points` are places in the flat grid. A state is (layers, points), true where a ply has cracked."""

    def __init__(self, wall: Wall, layers: list[Layer], points: Array, settings: Settings) -> None:
        self._wall, self._layers, self.points, self._settings = wall, layers, points, settings
        self.thickness = np.array([scalar(layer.upper - layer.lower) for layer in layers])
        cure, count = cured(wall, settings.temperature, curls=False), len(layers)
        self._lost, self._released = np.zeros((count, 6, 6)), np.zeros((count, 6))
        # Of each face: its strains in the ply's axes, as a linear function of the wall's.
        self._faces, self._locked, limits = np.zeros((count, 2, 3, 6)), np.zeros((count, 1, 3, 1)), []
        for index, layer in enumerate(layers):
            assert isinstance(layer.material, Orthotropic)
            lower, upper, turning = scalar(layer.lower), scalar(layer.upper), into_ply_axes(layer.angle)[0]
            area, first, second = ((upper**k - lower**k) / k for k in (1, 2, 3))
            lost = (1 - _LEFT) * (unrotated(layer.material)[0] - np.diag([scalar(layer.material.E1), 0, 0]))
            self._lost[index] = np.kron([[area, first], [first, second]], turning @ lost @ turning.T)
            self._faces[index] = [np.kron([1, z], turning.T) for z in (lower, upper)]
            if cure:
                self._locked[index, 0, :, 0] = locked = cure.locked_in(layer, np.zeros((1, 1)))[0, 0]
                self._released[index] = np.kron([area, first], turning @ lost @ locked)
            limits.append(_fiber_strains(layer.material, settings))
        self._limits = np.array(limits).T[:, :, None, None]

    def virgin(self) -> Array:
        return np.zeros((len(self._layers), len(self.points)), dtype=bool)

    def add(self, strains: Array, cracked: Array, resultants: Array, tangent: Array | None) -> None:
        """Adds what the cracks change, at the grid's `strains` (6, points), to `resultants` and `tangent`."""
        used = np.flatnonzero(cracked.any(axis=0))
        points, flags = self.points[used], cracked[:, used].astype(float)
        lost = np.tensordot(self._lost, flags, (0, 0))
        resultants[:, points] -= np.einsum("klp,lp->kp", lost, strains[:, points]) + self._released.T @ flags
        if tangent is not None:
            tangent[:, :, points] -= lost

    def cracked(self, strains: Array, before: Array) -> Array:
        return np.asarray(before | (self._factors(strains[:, self.points]) < 1))

    def rupture(self, strains: Array) -> tuple[Array, Array]:
        """At any `strains` (6, points): the fibers' usage, which is 1 where they break, and the largest strain."""
        in_plies = self._faces @ strains + self._locked
        along = in_plies[:, :, 0]
        fibers = np.maximum(along / self._limits[0], -along / self._limits[1]).max(axis=1)
        # A ply that the study's criterion passes is whole.
        with np.errstate(divide="ignore"):
            return np.minimum(fibers, 1 / self._factors(strains)).max(axis=0), np.abs(in_plies).max(axis=(0, 1, 2))

    def _factors(self, strains: Array) -> Array:
        return failure_factors(self._wall, self._layers, np.zeros((1, 6)), strains.T, self._settings)


def _fiber_strains(material: Orthotropic, settings: Settings) -> tuple[float, float]:
    """At which the fibers break, in tension and in compression."""
    if material.strain_limits and (settings.criterion == "max-strain" or not material.strength):
        return scalar(material.strain_limits[0]), scalar(material.strain_limits[0])
    tension, compression = (material.strength or (np.inf, np.inf))[:2]
    return scalar(tension / material.E1), scalar(compression / material.E1)
