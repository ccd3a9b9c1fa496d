"""Rigidities of the section along the member."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..members import Beam
from ..walls import Wall


@dataclass(frozen=True, eq=False)
class Strip:
    """A wall's rigidities per unit width, (n, points): E t, E t³/12, G t³/12 and G t for one material."""

    stretching: Array
    bending: Array
    twisting: Array
    shearing: Array

    @classmethod
    def free_edged(cls, wall: Wall, xi: Array) -> "Strip":
        """1/a11, 1/d11, 1/d66 and 1/a66: the wall may contract, shear and warp as its lay-up makes it."""
        return cls(*(wall.along(lambda s, i=i: 1 / s.compliance[:, i, i], xi) for i in (0, 3, 5, 2)))  # type: ignore[misc]


@dataclass(frozen=True, eq=False)
class Section:
    """Properties at some points, (n, points), in SI. Rigidities include the modulus."""

    depth: Array
    width: Array
    flange: Strip
    web: Strip
    webs: int = 1

    @classmethod
    def of(cls, member: Beam, xi: Array) -> "Section":
        flange, web = (Strip.free_edged(wall, xi) for wall in (member.flange, member.web))
        return cls(member.depths(xi), member.widths(xi), flange, web, member.webs)

    @cached_property
    def _flanges(self) -> Array:
        stretching: Array = 2 * self.flange.stretching * self.width
        return stretching

    @cached_property
    def _webs(self) -> Array:
        stretching: Array = self.webs * self.web.stretching * self.depth
        return stretching

    @cached_property
    def axial_rigidity(self) -> Array:
        total: Array = self._flanges + self._webs
        return total

    @cached_property
    def major_rigidity(self) -> Array:
        """EIy, for bending in the web's plane."""
        total: Array = self.depth**2 * (self._flanges / 4 + self._webs / 12) + 2 * self.flange.bending * self.width
        return total

    @cached_property
    def minor_rigidity(self) -> Array:
        """EIz, for lateral bending."""
        offset = self._flanges / 12 + self._webs / 4 if self.webs == 2 else self._flanges / 12
        total: Array = self.width**2 * offset + self.webs * self.web.bending * self.depth
        return total

    @cached_property
    def torsional_rigidity(self) -> Array:
        """GJ: the walls' own twisting, and Bredt's shear flow round a box."""
        total: Array = 8 * self.flange.twisting * self.width + 4 * self.webs * self.web.twisting * self.depth
        if self.webs == 2:
            flexibility = self.width / self.flange.shearing + self.depth / self.web.shearing
            total = total + 2 * (self.width * self.depth) ** 2 / flexibility
        return total

    @cached_property
    def flange_warping_rigidity(self) -> Array:
        """The flanges' share of EIω. A box's is left out, which is on the safe side."""
        return self._flanges * (self.width * self.depth) ** 2 / 48 if self.webs == 1 else np.zeros((1, 1))

    @cached_property
    def warping_rigidity(self) -> Array:
        """EIω, with the walls' own bending."""
        own = self.flange.bending * self.width**2 * self.width / 6
        total: Array = self.flange_warping_rigidity + own + self.web.bending * self.depth**2 * self.depth / 12
        return total

    @cached_property
    def polar_radius_squared(self) -> Array:
        squared: Array = (self.major_rigidity + self.minor_rigidity) / self.axial_rigidity
        return squared
