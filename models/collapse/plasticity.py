"""Von Mises plasticity in plane stress with isotropic hardening, by the return mapping of Simo and Taylor (1986).

Stresses are ((σx + σy)/2, (σx − σy)/2, τ) and strains (εx + εy, εx − εy, γ). In those components the elastic law and
the yield surface are both diagonal. Arrays end in one axis of points.
"""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, scalar
from ..materials import Isotropic

TO_DIAGONAL = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 1]])
"""Times (εx, εy, γxy). Its transpose takes the stresses back to (σx, σy, τ)."""
_VON_MISES = np.array([[1.0], [3], [3]])
_PROOF_STRAIN = 0.002
# Ramberg and Osgood's curve has no elastic range. Plastic strains below this one are neglected.
_FIRST_STRAIN = 1e-6
# The tangent keeps this share of the modulus, so that a wall that has yielded right through is not singular.
_LEAST_HARDENING = 1e-5
_MOST_ITERATIONS, _PRECISION = 30, 1e-5


@dataclass(frozen=True, eq=False)
class Flow:
    """One step's plastic `strain` (3, points) and its `equivalent`, and the tangent moduli less the elastic ones."""

    strain: Array
    equivalent: Array
    softening: Array


class Metal:
    """One design's material. `moduli` (3, 1) are the elastic ones, Pa."""

    def __init__(self, material: Isotropic) -> None:
        modulus, poisson = scalar(material.E), scalar(material.nu)
        self.moduli = modulus / 2 / np.array([[1 - poisson], [1 + poisson], [1 + poisson]])
        self._yield_strength, self._least_hardening = (
            scalar(material.yield_strength or np.inf),
            _LEAST_HARDENING * modulus,
        )
        self._power = 0.0 if material.ramberg_osgood is None else 1 / scalar(material.ramberg_osgood)

    def flow_stress(self, equivalent: Array) -> Array:
        """Pa, after this much plastic strain."""
        if not self._power:
            return np.full_like(equivalent, self._yield_strength)
        return np.asarray(self._yield_strength * ((equivalent + _FIRST_STRAIN) / _PROOF_STRAIN) ** self._power)

    def flow(self, trial: Array, before: Array, stretch: Array) -> Flow:
        """For `trial` stresses past the yield surface, at points whose equivalent plastic strain was `before`.

        The curve is one of engineering stress, so a wall that has grown longer by `stretch` yields that much sooner.
        """
        rates, squares = self.moduli * _VON_MISES, _VON_MISES * trial**2
        squares, relaxing = np.array([squares[0], squares[1] + squares[2]]), rates[:2]
        # The plastic strain over the stress. Newton's method rises to it from 0 without overshooting.
        ratio, active = np.zeros(len(before)), np.arange(len(before))
        for _ in range(_MOST_ITERATIONS):
            own = ratio[active]
            shrinking = 1 / (1 + relaxing * own)
            parts = squares[:, active] * shrinking**2
            size = np.sqrt(parts[0] + parts[1])
            falling = np.sum(parts * relaxing * shrinking, axis=0) / size**2
            equivalent = before[active] + own * size
            usage = self.flow_stress(equivalent) / (stretch[active] * size)
            hardening = self._power * size * (1 - own * falling) / (equivalent + _FIRST_STRAIN)
            ratio[active] = np.maximum(own + (1 / usage - 1) / (falling + hardening), 0)
            active = active[np.abs(1 - usage) > _PRECISION]
            if not len(active):
                break
        stress = trial / (1 + rates * ratio)
        size = von_mises(stress)
        equivalent = ratio * size
        slope = self._power * size / (before + equivalent + _FIRST_STRAIN) + self._least_hardening
        moduli = self.moduli / (1 + rates * ratio)
        normal = _VON_MISES * stress / size
        turned = moduli * normal
        softening = -turned[:, None] * turned / (np.sum(turned * normal, axis=0) + slope / (1 - slope * ratio))
        softening[range(3), range(3)] += moduli - self.moduli
        return Flow(normal * equivalent, equivalent, softening)


def von_mises(stress: Array) -> Array:
    return np.asarray(np.sqrt(stress[0] ** 2 + 3 * (stress[1] ** 2 + stress[2] ** 2)))
