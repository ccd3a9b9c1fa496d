"""The graded sandwich wall of Nguyen, Nguyen, Le and Le (2021), Eq. 6, 7 and A.2."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, Values, column, require_fraction, require_positive, vector
from ..errors import InputError
from ..materials import Isotropic
from .base import SHEAR_CORRECTION, Layer, Wall, WallStiffness, join, price, unrotated
from .shear_flow import layered_flexibility

_SLICES = 24


@dataclass(frozen=True, eq=False)
class Sandwich(Wall):
    """A wall graded through its thickness: pure `core` in the middle, fading to `skin` at both faces.

    Parameters
    ----------
    core, skin : Isotropic
    core_ratio : float
        The share of the thickness that is pure core, 0 to 1.
    grading_index : float
        The power by which the core fades. With 0, the wall is all core.
    thickness : float
        m.

    Raises
    ------
    InputError
        If the thickness is not positive, the ratio is not within 0 to 1, or the index is negative.

    Examples
    --------
    >>> from critload.models import Sandwich, built_in
    >>> wall = Sandwich(built_in("alumina"), built_in("aluminium"), 0.5, 1, 0.002)
    >>> wall.stiffness.areal_mass  # kg/m², of which three quarters by volume are core
    array([7.291])
    """

    core: Isotropic
    skin: Isotropic
    core_ratio: Values
    grading_index: Values
    thickness: Values

    def __post_init__(self) -> None:
        require_positive("thickness", self.thickness)
        require_fraction("core_ratio", self.core_ratio)
        if not np.all(np.asarray(self.grading_index) >= 0):
            raise InputError("grading_index", "must be zero or more")

    def core_share(self, depth: Array) -> Array:
        """The core's volume fraction at distance/thickness = depth (-0.5 to 0.5), for one design."""
        fading = (0.5 - np.abs(depth)) / np.maximum(0.5 * (1 - self.core_ratio), 1e-300)
        share: Array = np.where(np.abs(depth) <= 0.5 * self.core_ratio, 1, np.minimum(fading, 1) ** self.grading_index)
        return share

    @cached_property
    def stiffness(self) -> WallStiffness:
        t, k, ratio = vector(self.thickness), vector(self.grading_index), vector(self.core_ratio)
        rest = 1 - ratio
        by_area = ratio + rest / (k + 1)
        by_inertia = ratio**3 + 3 * rest / (k + 1) - 6 * rest**2 / (k + 2) + 3 * rest**3 / (k + 3)
        core, skin = unrotated(self.core), unrotated(self.skin)
        stretching = (skin + (core - skin) * by_area[:, None, None]) * t[:, None, None]
        bending = (skin + (core - skin) * by_inertia[:, None, None]) * t[:, None, None] ** 3 / 12
        density = by_area * self.core.density + (1 - by_area) * self.skin.density
        cost = by_area * price(self.core) + (1 - by_area) * price(self.skin)
        metal = by_area * isinstance(self.core, Isotropic) + (1 - by_area) * isinstance(self.skin, Isotropic)
        abd, shear = join(stretching, np.zeros(1), bending), SHEAR_CORRECTION * stretching[:, 2, 2]
        return WallStiffness(abd, t, t * density, t * cost, shear, t * metal)

    @cached_property
    def shear_flexibility(self) -> Array:
        # One slice of core, and slices of equal thickness through each graded face.
        ratio, fading = column(self.core_ratio), (np.arange(_SLICES) + 0.5) / _SLICES
        share = np.r_[fading, 1, fading[::-1]] ** column(self.grading_index)
        sizes = np.where(np.arange(2 * _SLICES + 1) == _SLICES, ratio, (1 - ratio) / (2 * _SLICES))
        core, skin = (material.plane_stress()[:, :, None] for material in (self.core, self.skin))
        mixed = skin + (core - skin) * share[:, None]
        return np.outer(layered_flexibility(sizes * column(self.thickness), mixed[:, 0], mixed[:, 3]), np.ones(2))

    def layers(self) -> list[Layer]:
        # The phases are mixed almost up to the faces, so each is checked at the faces' strain.
        half = self.thickness / 2
        return [Layer(self.skin, 0.0, -half, half), Layer(self.core, 0.0, -half, half)]
