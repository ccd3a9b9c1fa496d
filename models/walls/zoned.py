"""A wall that changes in steps along the member."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, Values, column, side_by_side
from ..errors import UnbuildableError
from .base import Layer, Wall, WallStiffness

MAX_ZONES = 40


@dataclass(frozen=True, eq=False)
class Zoned(Wall):
    """Each of `zones` runs up to x/L = its entry in `ends`, and the last to the end. Mid-planes stay in line.

    A step itself belongs to the zone after it.
    """

    zones: tuple[Wall, ...]
    ends: tuple[Values, ...]

    def __post_init__(self) -> None:
        if not len(self.ends) + 1 == len(self.zones) <= MAX_ZONES:
            raise UnbuildableError("zones", f"takes at most {MAX_ZONES}, and each but the last needs `to`")
        if np.any(np.diff(side_by_side(0.0, *self.ends, 1.0)) < 0):
            raise UnbuildableError("zones", "are out of order; each `to` must lie past the one before, and up to 1")

    @property
    def stiffness(self) -> WallStiffness:
        return self.zones[0].stiffness

    @property
    def shear_flexibility(self) -> Array:
        return self.zones[0].shear_flexibility

    @property
    def steps(self) -> tuple[Values, ...]:
        within = {id(step): step for zone in self.zones for step in zone.steps}
        return (*self.ends, *within.values())

    @cached_property
    def parts(self) -> tuple[Wall, ...]:
        return tuple(part for zone in self.zones for part in zone.parts)

    def shares(self, xi: Array) -> list[Array]:
        return [share * inside for zone, inside in self._inside(xi) for share in zone.shares(xi)]

    def integrals(self, quantity: Callable[[WallStiffness], Array], pieces: Array) -> Array:
        middles = (pieces[:, 1:] + pieces[:, :-1]) / 2
        found = (zone.integrals(quantity, pieces) * inside for zone, inside in self._inside(middles))
        return np.asarray(sum(found, np.zeros(1)))

    def layers(self) -> list[Layer]:
        return [layer for zone in self.zones for layer in zone.layers()]

    def _inside(self, xi: Array) -> list[tuple[Wall, Array]]:
        passed = sum(((xi >= column(end)) & (column(end) < 1) for end in self.ends), np.zeros(np.shape(xi), dtype=int))
        return [(zone, passed == index) for index, zone in enumerate(self.zones)]
