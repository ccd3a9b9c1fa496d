"""Elements along the member, and quadrature on them. Everything is in x/L."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre

from ..batch import Array, Values, column
from ..geometry.profile import ascending
from ..loads import Loads, actions_of
from ..member import Member
from ..walls import Graded

SHORTEST = 2e-4
"""Places nearer than this count as one. A shorter element would drown its neighbours' stiffness in rounding."""


@cache
def lobatto(count: int, crowded: bool) -> tuple[Array, Array, Array]:
    """Nodes and weights on [0, 1], and the matrix that gives the slopes at the nodes from the values there.

    Crowded nodes gather towards 0, where a power law's slope may be infinite.
    """
    top = legendre.Legendre.basis(count - 1)
    nodes = np.r_[-1, np.sort(top.deriv().roots().real), 1]
    weights = 1 / (count * (count - 1) * top(nodes) ** 2)
    derivatives = legendre.legvander(nodes, count - 2) @ legendre.legder(np.eye(count), scl=2)
    slopes, nodes = derivatives @ np.linalg.inv(legendre.legvander(nodes, count - 1)), (nodes + 1) / 2
    if not crowded:
        return nodes, weights, slopes
    # The first node takes the slope at the second, which all but touches it.
    return nodes**2, 2 * nodes * weights, (slopes[1:] / (2 * nodes[1:, None]))[np.r_[0, : count - 1]]


def breakpoints(member: Member, loads: Loads) -> Array:
    """Where the solution is not smooth, (n, elements + 1) or (1, elements + 1)."""
    marks: list[Values] = [*member.breaks.T, *(support.at for support in member.interior_supports)]
    marks += [brace.place for brace in member.braces if brace.place is not None]
    marks += actions_of(loads).marks
    breaks = np.clip(ascending(*marks), 0, 1)
    breaks = breaks[:1] if np.all(breaks == breaks[:1]) else breaks
    # All designs need as many elements, so a mark that crowds its neighbour goes to halve the longest element.
    while len(rows := np.flatnonzero((np.diff(breaks) < SHORTEST).any(axis=1))):
        sizes = np.diff(breaks[rows])
        spare, longest = np.minimum((sizes < SHORTEST).argmax(axis=1) + 1, sizes.shape[1] - 1), sizes.argmax(axis=1)
        if len(rows) == len(breaks):
            breaks = breaks[np.arange(breaks.shape[1]) != spare[:, None]].reshape(len(rows), -1)
        else:
            breaks[rows, spare] = breaks[rows, longest] + sizes.max(axis=1) / 2
            breaks.sort(axis=1)
    return breaks


@dataclass(frozen=True, eq=False)
class Grid:
    """`count` Lobatto points on each element, its ends among them. Arrays are (n, points) or (1, points)."""

    breaks: Array
    count: int
    crowded: bool = False

    @classmethod
    def on(cls, member: Member, breaks: Array, count: int) -> "Grid":
        graded = any(isinstance(wall, Graded) for wall in member.walls.values())
        count = (2 * count if graded else count) | 1
        return (
            _shared_grid(tuple(breaks[0].tolist()), count, graded) if len(breaks) == 1 else cls(breaks, count, graded)
        )

    @cached_property
    def sizes(self) -> Array:
        """(n, elements)."""
        return np.asarray(np.diff(self.breaks))

    @property
    def elements(self) -> int:
        return int(self.breaks.shape[1]) - 1

    @cached_property
    def xi(self) -> Array:
        return flat(self.breaks[:, :-1, None] + self.sizes[:, :, None] * lobatto(self.count, self.crowded)[0])

    @cached_property
    def inside(self) -> Array:
        """The points, drawn in from their element's ends, to tell the two sides of a jump apart."""
        margin = np.minimum(1.01 * SHORTEST, self.sizes / 2)
        low, high = (self.breaks[:, :-1] + margin)[:, :, None], (self.breaks[:, 1:] - margin)[:, :, None]
        return flat(np.clip(self.by_element(self.xi), low, high))

    @cached_property
    def weights(self) -> Array:
        return flat(self.sizes[:, :, None] * lobatto(self.count, self.crowded)[1])

    def at(self, place: Values) -> Array:
        """Weights that pick the value at a break."""
        nearest = np.abs(self.breaks - column(place)).argmin(axis=1)
        points = self.elements * self.count
        return np.asarray(np.arange(points) == np.minimum(nearest * self.count, points - 1)[:, None], dtype=float)

    def by_element(self, values: Array) -> Array:
        """(n, ..., points) as (n, ..., elements, count)."""
        if values.shape[-1] == 1:
            values = np.repeat(values, self.elements * self.count, axis=-1)
        return values.reshape(*values.shape[:-1], self.elements, self.count)

    def mapped(self, matrix: Array, values: Array) -> Array:
        """The matrix (count, count) applied to the values (n, ..., points) on each element."""
        pieces = self.by_element(values)
        return np.asarray(pieces.reshape(-1, self.count) @ matrix.T).reshape(*pieces.shape[:-2], -1)

    def slope(self, values: Array) -> Array:
        """Of values (n, ..., points) that are smooth on each element."""
        sizes = np.expand_dims(np.repeat(self.sizes, self.count, axis=1), tuple(range(1, values.ndim - 1)))
        return np.asarray(self.mapped(lobatto(self.count, self.crowded)[2], values) / sizes)


def flat(values: Array) -> Array:
    return values.reshape(len(values), -1)


@lru_cache(maxsize=64)
def _shared_grid(breaks: tuple[float, ...], count: int, crowded: bool) -> Grid:
    """One object for every batch that has it, so that its points are worked out once."""
    return Grid(np.array([breaks]), count, crowded)
