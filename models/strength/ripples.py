"""The local imperfection of a round tube in compression, by Koiter's closed form at every point of its wall.

A cylinder has hundreds of modes at nearly one load, so its lowest says little about the worst imperfection, and a model
that follows their interaction is too large to solve. The path is that of the tube with its bow, which flattens as it
bends. Koiter's ripples are added to that state: they stress the plies, and they end the path at his buckling load.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..checks.cylinder import Cylinder, cylinder_of
from ..design import Settings
from .grid import Grid
from .stresses import Stresses

# Shear lowers the force that a wall takes by the square of its own usage. Past this usage, the path sees the rest.
_MOST_SHEARED = 0.8
# A flattened wall keeps at least this share of its curvature, and ripples grow as if no nearer to buckling than this.
_FLATTEST, _NEAREST = 0.1, 0.95


def stresses_of(grid: Grid, settings: Settings) -> Stresses:
    """The checks along a nonlinear path, with the ripples if the member is a round tube."""
    wall = TubeWall.of(grid)
    return RippledStresses(wall, settings) if wall else Stresses(grid, settings)


@dataclass(frozen=True, eq=False)
class TubeWall:
    """Its methods take strains (6, xi, s), and give values (xi, s). The walls' normals point inward."""

    grid: Grid
    cylinder: Cylinder

    @classmethod
    def of(cls, grid: Grid) -> "TubeWall | None":
        cylinder = cylinder_of(grid.model.shell.member, grid.model.splines.xi[None])
        return cls(grid, cylinder) if cylinder else None

    def compression(self, strains: Array) -> Array:
        """N/m, and 0 in tension."""
        return np.asarray(np.maximum(-self._force(0, strains), 0))

    def axial_usage(self, strains: Array) -> Array:
        """The compression over the classical force of a perfect cylinder."""
        return np.asarray(self.compression(strains) / self.cylinder.compression.T)

    def shear_usage(self, strains: Array) -> Array:
        return np.asarray(np.abs(self._force(2, strains)) / self._shear.T)

    def is_mainly_sheared(self, strains: Array) -> bool:
        """Whether it buckles in shear first. Those buckles are long and few, so that a path can follow them."""
        return bool(self.shear_usage(strains).max() > self.axial_usage(strains).max())

    @cached_property
    def _shear(self) -> Array:
        shell = self.grid.model.shell
        return self.cylinder.shear(np.diff(shell.member.holds).max(keepdims=True) * shell.length)

    def _force(self, component: int, strains: Array) -> Array:
        forces = np.einsum("kxs,kxs->xs", self.grid.abd[component], strains)
        return np.asarray(forces * (self.grid.model.splines.weights > 0)[:, None])


class RippledStresses(Stresses):
    """For a state on the path, where no `held` strains are given, `factor` is 1 at first failure or at buckling."""

    def __init__(self, wall: TubeWall, settings: Settings) -> None:
        super().__init__(wall.grid, settings)
        imperfection, self._wall = settings.imperfections.local, wall
        self._depth, self._kept = wall.cylinder.ripple_depth(imperfection).T, wall.cylinder.knock_down(imperfection).T
        self.ripple_depth = float(self._depth.max())

    def factor(self, scaled: Array, held: Array | None = None) -> float:
        if held is not None:
            return super().factor(scaled, held)
        return min(self._material(scaled)[0], float(self.buckling(scaled).min()))

    def by_station(self, strains: Array) -> Array:
        return np.asarray(np.minimum(super().by_station(strains), self.buckling(strains).min(axis=1)))

    def first_failure(self, strains: Array) -> str:
        (factor, worst), buckling = self._material(strains), self.buckling(strains).min(axis=1)
        if factor <= buckling.min():
            return super().first_failure(worst)
        return f"buckling of the imperfect tube's wall near x/L = {self.grid.model.splines.xi[buckling.argmin()]:.2f}"

    def _material(self, strains: Array) -> tuple[float, Array]:
        """The factor to first failure at the ripples' crests or in their troughs, and the strains there."""
        return min(((Stresses.factor(self, own), own) for own in self.rippled(strains)), key=lambda pair: pair[0])

    def rippled(self, strains: Array) -> tuple[Array, Array]:
        """The strains at the ripples' crests, and in their troughs."""
        cylinder, abd = self._wall.cylinder, self.grid.abd
        share = np.minimum(self._wall.compression(strains) / cylinder.ripple_compression.T, _NEAREST)
        outward, added = self._depth * share / (1 - share), np.zeros_like(strains)
        added[1], added[3] = outward / cylinder.radius.T, -outward * cylinder.ripple_curvature.T
        # The axial force does not change along a ripple.
        added[0] = -(abd[0, 1] * added[1] + abd[0, 3] * added[3]) / abd[0, 0]
        return strains + added, strains - added

    def buckling(self, strains: Array) -> Array:
        """The factor to Koiter's load, for the curvature that the wall has left."""
        wall = self._wall
        curved = np.clip(1 - strains[4] * wall.cylinder.radius.T, _FLATTEST, 1)
        room = self._kept * curved * (1 - np.minimum(wall.shear_usage(strains), _MOST_SHEARED) ** 2)
        return np.asarray(room / np.maximum(wall.axial_usage(strains), 1e-300))
