"""Clears load cases without solving them, by convexity.

The loads that a linear elastic member carries without buckling form a convex set (Papkovich's theorem), and so do those
that it carries without first failure. So a case inside the convex hull of safe loads is safe. For second-order
responses that is a good guide and no proof, which is why an answer is solved in every case as well.
"""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from scipy.optimize import nnls

from ...models.batch import Array
from ...studyfile.builders.loads import SIZES_OF_LOADS
from ...studyfile.load_cases import LoadCase
from ...studyfile.schema.document import leaves

# With more independent loads than this, as where each row has its own position, hardly any case is inside the hull.
_MOST_COORDINATES = 64
# Stands for a load that the member carries at any size.
_LARGEST_RESERVE = 100.0
_INSIDE = 1e-9
# Two cases whose ways out of the hull have a greater cosine are likely to be cleared by one solve.
_ALIKE = 0.5


class Envelope:
    """Load cases as points. Their coordinates are the sizes of their loads, and the temperature if that `is_heated`."""

    def __init__(self, cases: Sequence[LoadCase], is_heated: bool) -> None:
        entries = [list(_coordinates(case, is_heated)) for case in cases]
        keys = {key: place for place, key in enumerate(dict.fromkeys(key for own in entries for key, _ in own))}
        self._is_convex = len(keys) <= _MOST_COORDINATES
        self._points = np.zeros((len(cases), len(keys) * self._is_convex))
        for point, own in zip(self._points, entries if self._is_convex else (), strict=False):
            for key, value in own:
                point[keys[key]] += value
        self._scales = np.array([scales for scales, _ in keys], dtype=bool)[: self._points.shape[1]]
        self._points -= np.where(self._scales, 0, self._points.min(axis=0))
        self._points /= np.maximum(np.abs(self._points).max(axis=0), 1e-300)

    def outside(self, candidates: Array, solved: Array, reserves: Array, most: int) -> tuple[Array, Array]:
        """The places of the `candidates` that are not cleared, and up to `most` of them to solve next.

        The cases at the places `solved` are safe with their loads that scale multiplied by `reserves`, or by less.
        """
        if not self._is_convex:
            return candidates, candidates
        factors = np.r_[np.minimum(reserves, _LARGEST_RESERVE), np.zeros(len(solved))]
        safe = np.tile(self._points[solved], (2, 1)) * np.where(self._scales, factors[:, None], 1)
        hull = np.vstack([safe.T, np.ones(len(safe))])
        wanted = np.c_[self._points[candidates], np.ones(len(candidates))]
        gaps = np.array([point - hull @ _weights(hull, point) for point in wanted]).reshape(wanted.shape)
        distances = np.linalg.norm(gaps, axis=1)
        order = np.argsort(-distances, kind="stable")[: np.count_nonzero(distances > _INSIDE)]
        ways, is_open, chosen = gaps[order] / distances[order, None], np.ones(len(order), dtype=bool), list[int]()
        while is_open.any() and len(chosen) < most:
            chosen.append(int(is_open.argmax()))
            is_open &= ways @ ways[chosen[-1]] < _ALIKE
        return candidates[order], candidates[order[chosen]]


def _weights(hull: Array, point: Array) -> Array:
    """Of the hull's points, in the mix that is nearest to `point`; zeros, which clear nothing, if none is found."""
    try:
        return np.asarray(nnls(hull, point)[0])
    except (RuntimeError, np.linalg.LinAlgError):
        return np.zeros(hull.shape[1])


def _coordinates(case: LoadCase, is_heated: bool) -> Iterator[tuple[tuple[bool, Hashable], float]]:
    """Each with whether the load factor scales it, and what it is a size of."""
    for load in case.loads:
        given = dict(leaves(load.table))
        sizes = {path: size for path, size in given.items() if path[0] in SIZES_OF_LOADS and isinstance(size, float)}
        kind = (load.number, *((path, leaf) for path, leaf in given.items() if path not in (*sizes, ("case",))))
        has_free_size = any(path[0] in SIZES_OF_LOADS and path not in sizes for path in given)
        if has_free_size or not sizes:
            yield (not load.is_held, (kind, *sizes.items())), load.factor
        else:
            yield from (((not load.is_held, (kind, path)), load.factor * size) for path, size in sizes.items())
    if is_heated:
        is_own = case.temperature is not None
        yield (False, ("temperature", is_own)), case.temperature if is_own else 1.0
