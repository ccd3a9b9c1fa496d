"""One metal of one wall, at its sample points: what its plastic strain takes from the wall's forces and moments."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, scalar
from ..design import Settings
from ..materials import Isotropic
from ..walls import Wall
from ..walls.base import into_ply_axes
from ..walls.cure import cured
from .plasticity import TO_DIAGONAL, Metal, von_mises
from .thickness import Samples

_BOTH = np.kron(np.eye(2), TO_DIAGONAL)


@dataclass(frozen=True, eq=False)
class PlasticState:
    """The plastic `strain` (3, samples, points) and its `equivalent`. `stress` is the highest von Mises stress, Pa."""

    strain: Array
    equivalent: Array
    stress: float = 0.0


class Yielding:
    """`points` are places in the flat grid, where the wall has these `shares`. `residual` stress along x is in Pa."""

    def __init__(
        self, wall: Wall, samples: Samples, points: Array, shares: Array, residual: Array, settings: Settings
    ) -> None:
        assert isinstance(samples.layer.material, Isotropic)
        self.material, self.points, self.shares = samples.layer.material, points, shares
        self._metal, self._z = Metal(self.material), samples.z[:, None]
        self.thickness = samples.thickness
        # The thickness, and its first and second moments about the mid-plane.
        self._moments = samples.thickness * samples.z ** np.arange(3)[:, None]
        self._initial = np.array([[[0.5]], [[0.5]], [[0]]]) * residual
        if cure := cured(wall, settings.temperature, curls=False):
            locked = cure.locked_in(samples.layer, np.zeros((1, 1)))[0, 0] @ into_ply_axes(-samples.layer.angle)[0]
            self._initial = self._initial + (self._metal.moduli * (TO_DIAGONAL @ locked)[:, None])[:, None]
        self.residual_force = residual * samples.thickness.sum() * shares

    def virgin(self) -> PlasticState:
        shape = len(self._z), len(self.points)
        return PlasticState(np.zeros((3, *shape)), np.zeros(shape))

    def add(self, strains: Array, before: PlasticState, resultants: Array, tangent: Array | None) -> PlasticState:
        """Adds what yielding changes, at the grid's `strains` (6, points), to `resultants` and `tangent`."""
        metal, own = self._metal, _BOTH @ strains[:, self.points]
        trial = metal.moduli[:, None] * (own[:3, None] + self._z * own[3:, None] - before.strain) + self._initial
        # Plastic flow keeps the volume, so a wall's length grows twice as fast as its area.
        stretch = 1 + 2 * np.maximum(own[0], 0)
        stress = von_mises(trial) * stretch
        samples, points = flowing = np.nonzero(stress > metal.flow_stress(before.equivalent))
        strain, equivalent = before.strain, before.equivalent
        if len(points):
            flow = metal.flow(trial[:, samples, points], equivalent[flowing], stretch[points])
            strain, equivalent = strain.copy(), equivalent.copy()
            strain[:, samples, points] += flow.strain
            equivalent[flowing] += flow.equivalent
            stress[flowing] = metal.flow_stress(equivalent[flowing])
            if tangent is not None:
                self._soften(tangent, flow.softening, samples, points)
        lost = (self._moments[:2] @ strain).swapaxes(0, 1) * metal.moduli
        resultants[:, self.points] -= _BOTH.T @ lost.reshape(6, -1) * self.shares
        return PlasticState(strain, equivalent, float(stress.max(initial=0)))

    def rupture(self, state: PlasticState) -> float:
        """The highest stress over the tensile strength."""
        return state.stress / scalar(self.material.tensile_strength or np.inf)

    def _soften(self, tangent: Array, softening: Array, samples: Array, points: Array) -> None:
        used, places = np.unique(points, return_inverse=True)
        by_sample = np.zeros((9, len(self._z), len(used)))
        by_sample[:, samples, places] = softening.reshape(9, -1)
        summed = np.kron(TO_DIAGONAL.T, TO_DIAGONAL.T) @ (self._moments @ by_sample).reshape(9, -1)
        blocks = summed.reshape(3, 3, 3, -1)[:, :, [[0, 1], [1, 2]]].transpose(2, 0, 3, 1, 4)
        tangent[:, :, self.points[used]] += blocks.reshape(6, 6, -1) * self.shares[used]
