"""Checks every ply of the solved walls."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import block_diag

from ..batch import Array, scalar
from ..checks.failure import failure_factors
from ..checks.strain import largest_strain
from ..design import Settings
from ..materials import Isotropic
from ..walls import Laminate, Layer, Wall
from .grid import Grid
from .peaks import Peaks


@dataclass(frozen=True, eq=False)
class Region:
    """All of one uniform wall: its `stations`, and its `shares` of the material there.

    `sampling` (s, points) takes values at the quadrature points to the ones that are checked.
    """

    name: str
    wall: Wall
    layers: list[Layer]
    stations: Array
    shares: Array
    sampling: Array

    @property
    def places(self) -> Array:
        """Its quadrature points across the section."""
        return np.flatnonzero(self.sampling.any(axis=1))

    @property
    def thickness(self) -> float:
        return scalar(self.wall.stiffness.thickness)

    def sampled(self, strains: Array) -> Array:
        """From (6, xi, s) to (points, 6)."""
        return np.asarray((strains @ self.sampling)[:, self.stations].reshape(6, -1).T)


class Stresses:
    """Strains are (6, xi, s), with the walls side by side. `held` and `scaled` are the linear ones, with no peaks.

    `ripple_depth`, m, is that of a local imperfection which the checks add to the model's own.
    """

    ripple_depth = 0.0

    def __init__(self, grid: Grid, settings: Settings) -> None:
        self.grid, self._settings, self._peaks = grid, settings, Peaks(grid)
        model, xi = grid.model, grid.model.splines.xi
        self.held, self.scaled = self._peaks.without(model.held), self._peaks.without(model.scaled)
        strips = [(wall, _to_even_points(tuple(wall.family.nodes))) for wall in model.walls for _ in wall.family.strips]
        sampling = block_diag(*(block for _, block in strips))
        names = np.repeat([wall.name for wall, _ in strips], [block.shape[1] for _, block in strips])
        self.regions = [
            Region(name, part, part.extreme_layers(), stations, (share + 0 * xi)[stations], sampling[:, names == name])
            for name, wall in {wall.name: wall for wall in model.walls}.items()
            for part, share in zip(wall.wall.parts, wall.shares, strict=True)
            if len(stations := np.flatnonzero(share * model.splines.weights > 0))
        ]

    def second_order(self, strains: Array) -> Array:
        """Of the strains that a state has over the linear ones, those that count."""
        return self._peaks.second_order(strains)

    def factor(self, scaled: Array, held: Array | None = None) -> float:
        """On the `scaled` strains, at first failure; inf if no material has a strength."""
        return min(float(self._factors(region, region.layers, scaled, held).min()) for region in self.regions)

    def largest_strain(self, strains: Array) -> float:
        """In any ply."""
        return max(scalar(largest_strain(region.wall, region.sampled(strains)[None])) for region in self.regions)

    def by_station(self, strains: Array) -> Array:
        """That factor at each station, (xi,)."""
        lowest = np.full(self.grid.shape[0], np.inf)
        for region in self.regions:
            own = self._factors(region, region.layers, strains, None).min(axis=0).reshape(len(region.stations), -1)
            lowest[region.stations] = np.minimum(lowest[region.stations], own.min(axis=1))
        return lowest

    def by_strip(self, strains: Array) -> Array:
        """That factor in each strip, (strips,)."""
        lowest = np.full(len(self.grid.model.shell.walls), np.inf)
        for region in self.regions:
            own = self._factors(region, region.layers, strains, None).min(axis=0).reshape(len(region.stations), -1)
            np.minimum.at(lowest, self.grid.probe.strips[np.abs(region.sampling).argmax(axis=0)], own.min(axis=0))
        return lowest

    def first_failure(self, strains: Array) -> str:
        """What fails first as these strains grow, in which wall and ply, and where."""
        factors = [self._factors(region, region.layers, strains, None).min(axis=0) for region in self.regions]
        region, own = min(zip(self.regions, factors, strict=True), key=lambda pair: pair[1].min())
        point, layers = int(own.argmin()), region.wall.layers()
        there = region.sampled(strains)[point : point + 1]
        index = int(failure_factors(region.wall, layers, 0 * there, there, self._settings).argmin())
        xi = self.grid.model.splines.xi[region.stations[point // region.sampling.shape[1]]]
        return f"{_what(region.wall, layers, index)} in the {region.name} near x/L = {xi:.2f}"

    def _factors(self, region: Region, layers: list[Layer], scaled: Array, held: Array | None) -> Array:
        fixed = np.zeros((1, 6)) if held is None or not held.any() else region.sampled(held)
        return failure_factors(region.wall, layers, fixed, region.sampled(scaled), self._settings)


def _what(wall: Wall, layers: list[Layer], index: int) -> str:
    layer = layers[index]
    metal = isinstance(layer.material, Isotropic)
    what = f"first {'yield' if metal else 'ply failure'} of {layer.material.name}"
    if not isinstance(wall, Laminate):
        return what
    present = [bool(np.all(other.upper > other.lower)) for other in layers]
    angle = "" if metal else f", at {scalar(layer.angle):g}°"
    return f"{what} (ply {sum(present[: index + 1])} of {sum(present)}{angle})"


@cache
def _to_even_points(s: tuple[float, ...]) -> Array:
    """From values at the points s to those at evenly spaced ones, among them both edges and the middle."""
    even = np.linspace(-1, 1, 2 * (len(s) // 2) + 3)
    degree = len(s) - 1
    return np.asarray(
        np.linalg.solve(legendre.legvander(2 * np.array(s) - 1, degree).T, legendre.legvander(even, degree).T)
    )
