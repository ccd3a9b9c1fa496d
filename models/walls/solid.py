"""A wall of one material."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Values, require_positive, vector
from ..materials import Isotropic, Material
from .base import Layer, Wall, WallStiffness, join, price, transverse_shear, unrotated


@dataclass(frozen=True, eq=False)
class Solid(Wall):
    """A wall of one material.

    Parameters
    ----------
    material : Isotropic or Orthotropic
        Fibers, if any, run along the member.
    thickness : float
        m.

    Raises
    ------
    InputError
        If the thickness is not positive.

    Examples
    --------
    >>> from critload.models import Solid, built_in
    >>> Solid(built_in("al"), 0.002).stiffness.areal_mass  # kg/m²
    array([5.56])
    """

    material: Material
    thickness: Values

    def __post_init__(self) -> None:
        require_positive("thickness", self.thickness)

    @cached_property
    def stiffness(self) -> WallStiffness:
        t = vector(self.thickness)
        stretching = unrotated(self.material) * t[:, None, None]
        abd = join(stretching, np.zeros(1), stretching * t[:, None, None] ** 2 / 12)
        mass, cost = t * vector(self.material.density), t * price(self.material)
        shear = t * transverse_shear(self.material)
        return WallStiffness(abd, t, mass, cost, shear, t * isinstance(self.material, Isotropic))

    def layers(self) -> list[Layer]:
        return [Layer(self.material, 0.0, -self.thickness / 2, self.thickness / 2)]
