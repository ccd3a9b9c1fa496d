"""Pareto fronts of points (n, goals), of which less is better. The non-dominated filter is moocore's."""

from collections.abc import Sequence

import numpy as np

from ...models.batch import Array


def front(points: Array) -> Array:
    """The places of the non-dominated points, by rising first goal. Of equal ones, the earliest."""
    if points.shape[1] == 1 or len(points) < 2:
        return np.argsort(points[:, 0], kind="stable")[:1]
    from moocore import is_nondominated

    places = np.flatnonzero(is_nondominated(points))
    return np.asarray(places[np.lexsort(points[places].T[::-1])])


def normalized(points: Array, by: Array | None = None) -> Array:
    """Scaled so that the points `by` span 0 to 1."""
    points, by = (np.clip(values, -1e100, 1e100) for values in (points, points if by is None else by))
    return np.asarray(
        (points - by.min(axis=0)) / np.maximum(np.ptp(by, axis=0), 1e-9 * np.abs(by).max(axis=0) + 1e-200)
    )


def spread_out(points: Array, count: int, kept: Sequence[int] = ()) -> Array:
    """The places, in order, of `count` points of a front that cover it evenly and include its ends and `kept`."""
    if len(points) <= count:
        return np.arange(len(points))
    scaled = np.ascontiguousarray(normalized(points).T)
    chosen, distance = [*dict.fromkeys([*scaled.argmin(axis=1).tolist(), *kept])], np.full(len(points), np.inf)
    for i in range(count):
        if i == len(chosen):
            chosen.append(int(distance.argmax()))
        np.minimum(distance, np.abs(scaled - scaled[:, chosen[i], None]).sum(axis=0), out=distance)
    return np.unique(chosen)


def landmarks(points: Array, count: int) -> Array:
    """The places, in order, of a front's ends, its knee, and others between them, up to `count` in all.

    The knee is the point that bulges furthest from the plane through the ends.
    """
    return spread_out(points, count, [int(normalized(points).sum(axis=1).argmin())])
