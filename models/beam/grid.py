"""Elements along the member, and quadrature on them. Everything is in x/L."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre

from ..batch import Array, Values, side_by_side
from ..loads import Loads, Point
from ..members import Beam
from ..walls import Graded


@cache
def lobatto(count: int) -> tuple[Array, Array, Array]:
    """Nodes and weights on [0, 1], and the matrix that integrates from 0 to each node."""
    top = legendre.Legendre.basis(count - 1)
    nodes = np.r_[-1, np.sort(top.deriv().roots().real), 1]
    weights = 1 / (count * (count - 1) * top(nodes) ** 2)
    antiderivatives = legendre.legvander(nodes, count) @ legendre.legint(np.eye(count), lbnd=-1)
    return (nodes + 1) / 2, weights, antiderivatives @ np.linalg.inv(legendre.legvander(nodes, count - 1)) / 2


def breakpoints(member: Beam, loads: Loads) -> Array:
    """Where the solution is not smooth, (n, elements + 1) or (1, elements + 1). Elements may be empty."""
    marks: list[Values] = [0.0, 1.0, *(brace.at for brace in member.braces)]
    marks += [load.at for load in loads if isinstance(load, Point)]
    marks += [*member.depths.positions.T[1:-1], *member.widths.positions.T[1:-1]]
    ordered = np.sort(side_by_side(*marks), axis=1)
    return ordered[:, np.r_[True, np.any(np.diff(ordered) > 0, axis=0)]]


@dataclass(frozen=True, eq=False)
class Grid:
    """`count` Lobatto points on each element. Arrays over the points are (n, points) or (1, points).

    With `crowded`, the first element's points crowd towards x = 0, where a power law's slope may be infinite.
    """

    breaks: Array
    count: int
    crowded: bool = False

    @classmethod
    def on(cls, member: Beam, loads: Loads, count: int) -> "Grid":
        graded = any(isinstance(wall, Graded) for wall in member.walls.values())
        breaks, count = breakpoints(member, loads), (2 * count if graded else count) | 1
        return (
            _shared_grid(tuple(breaks[0].tolist()), count, graded) if len(breaks) == 1 else cls(breaks, count, graded)
        )

    @cached_property
    def sizes(self) -> Array:
        sizes: Array = np.maximum(np.diff(self.breaks), 1e-14)
        return sizes

    @cached_property
    def local(self) -> tuple[Array, Array]:
        """Each point's place in its element, and that map's slope: (elements, count)."""
        nodes = lobatto(self.count)[0]
        place = np.tile(nodes, (self.sizes.shape[1], 1))
        slope = np.ones_like(place)
        if self.crowded:
            place[0], slope[0] = nodes**2, 2 * nodes
        return place, slope

    @cached_property
    def xi(self) -> Array:
        return self._flat(self.breaks[:, :-1, None] + self.sizes[:, :, None] * self.local[0])

    @cached_property
    def middle(self) -> Array:
        """The middle of each point's element, which tells the two sides of a jump apart."""
        return np.repeat(self.breaks[:, :-1] + self.sizes / 2, self.count, axis=1)

    @cached_property
    def weights(self) -> Array:
        return self._flat(self.sizes[:, :, None] * self.local[1] * lobatto(self.count)[1])

    def integral(self, values: Array) -> Array:
        """From 0 to each point."""
        scaled = values * self._flat(self.sizes[:, :, None] * self.local[1])
        within = (scaled.reshape(-1, self.count) @ lobatto(self.count)[2].T).reshape(len(scaled), -1, self.count)
        totals = within[:, :, -1:]
        return self._flat(within + np.cumsum(totals, axis=1) - totals)

    @staticmethod
    def _flat(values: Array) -> Array:
        return values.reshape(len(values), -1)


@lru_cache(maxsize=64)
def _shared_grid(breaks: tuple[float, ...], count: int, crowded: bool) -> Grid:
    """One object for every batch that has it, so that the functions on it are worked out once."""
    return Grid(np.array([breaks]), count, crowded)
