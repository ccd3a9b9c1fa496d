"""A cross-section: points joined by strips of named walls."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ..batch import Array

# Points nearer than this share of the section's size are one, and strips that turn by less are straight.
COINCIDENT = 1e-9


@dataclass(frozen=True)
class Strip:
    """A flat from point `a` (s = 0) to point `b` (s = 1). Ply angles turn from x towards s.

    The wall's first ply faces away from the normal, x × s; that of a `flipped` strip is on the normal's side.
    """

    a: int
    b: int
    wall: str
    flipped: bool = False


@dataclass(frozen=True, eq=False)
class Section:
    """`points` is (n, points, 2): y and z in m. The designs of a batch share the strips.

    Strips meet only at their ends. Two of one wall that continue each other in a straight line are one strip.
    """

    points: Array
    strips: tuple[Strip, ...]

    @cached_property
    def ends(self) -> Array:
        """Each strip's two points, (2, strips)."""
        return np.array([(strip.a, strip.b) for strip in self.strips]).T

    @cached_property
    def spans(self) -> Array:
        """From each strip's start to its end, (n, strips, 2)."""
        return np.asarray(self.points[:, self.ends[1]] - self.points[:, self.ends[0]])

    @cached_property
    def widths(self) -> Array:
        """(n, strips)."""
        return np.asarray(np.hypot(self.spans[..., 0], self.spans[..., 1]))

    @cached_property
    def size(self) -> Array:
        """The greater of its width and its depth, (n,)."""
        return np.asarray(np.ptp(self.points, axis=1).max(axis=1))

    @cached_property
    def meeting(self) -> list[list[int]]:
        """For each point, the strips that end there."""
        found: list[list[int]] = [[] for _ in range(self.points.shape[1])]
        for index, strip in enumerate(self.strips):
            found[strip.a].append(index)
            found[strip.b].append(index)
        return found

    @cached_property
    def junctions(self) -> list[int]:
        """The points where strips meet; the others are free edges."""
        return [point for point, strips in enumerate(self.meeting) if len(strips) > 1]

    @property
    def cells(self) -> int:
        """How many closed cells it has."""
        return len(self.strips) - len(self.meeting) + 1

    @property
    def is_tube(self) -> bool:
        """One closed cell and nothing else."""
        return all(len(strips) == 2 for strips in self.meeting)

    @property
    def radius(self) -> Array | None:
        """That of the circle whose facets the strips are, (n,), m; None for any other section."""
        return None

    @property
    def wall_names(self) -> list[str]:
        return list(dict.fromkeys(strip.wall for strip in self.strips))

    @property
    def sharp(self) -> "Section":
        """The same section before its folds were rounded."""
        return self

    def away(self, strip: int, point: int) -> Array:
        """The direction of a strip from one of its two points, (n, 2)."""
        return np.asarray(self.spans[:, strip] / self.widths[:, [strip]] * (1 if self.strips[strip].a == point else -1))

    def free_edge(self, strip: Strip) -> float | None:
        """The coordinate s of an outstand's free edge."""
        return 0.0 if len(self.meeting[strip.a]) == 1 else 1.0 if len(self.meeting[strip.b]) == 1 else None

    def connected(self, strips: list[int]) -> list[list[int]]:
        """These strips, in groups that are joined without the others: the stringers of a panel."""
        joined = csr_array((np.ones(len(strips)), self.ends[:, strips]), (len(self.meeting),) * 2)
        groups = connected_components(joined, directed=False)[1][self.ends[0, strips]]
        return [np.array(strips)[groups == own].tolist() for own in np.unique(groups)]

    def renamed(self, names: Mapping[str, str]) -> "Section":
        return Section(self.points, tuple(replace(s, wall=names.get(s.wall, s.wall)) for s in self.strips))

    def hull(self) -> list[int]:
        """The corners of the first design's convex hull, counter-clockwise."""
        points, flat = self.points[0], COINCIDENT * self.size[0] ** 2
        order = np.lexsort(points.T[::-1]).tolist()
        corners: list[int] = []
        for sweep in (order, order[::-1]):
            chain: list[int] = []
            for point in sweep:
                while len(chain) > 1 and cross(*(points[[chain[-1], point]] - points[chain[-2]])) <= flat:
                    chain.pop()
                chain.append(point)
            corners += chain[:-1]
        return corners


def cross(p: Array, q: Array) -> Array:
    """Of vectors (..., 2); positive where q turns counter-clockwise from p."""
    return np.asarray(p[..., 0] * q[..., 1] - p[..., 1] * q[..., 0])
