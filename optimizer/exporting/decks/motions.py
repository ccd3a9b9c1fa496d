"""Sums of nodal displacements: what a restraint holds, a spring resists, or a load works on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.linalg import qr

from ...models.batch import Array
from ...models.geometry.places import Bearer
from ...models.geometry.section import cross
from .mesh import Mesh

X, Y, Z, ABOUT_X, ABOUT_Y, ABOUT_Z = range(6)
Freedom: TypeAlias = tuple[int, int]
"""A node, and one of its six ways to move."""
Motion: TypeAlias = dict[Freedom, float]
# Against the largest of the terms that were summed, anything smaller is rounding.
_ROUNDING = 1e-9
# The sine of an angle between walls that is well past the 20° up to which CalculiX takes them for one smooth shell.
_FOLD = 0.5


@dataclass(frozen=True, eq=False)
class Lever:
    """Has an energy of (`stiffness` - `push`) × motion² / 2, in which `push` is a load.

    With a stiffness it is a spring. With a push it is the bracket under a load, which drops as the wall turns.
    """

    motion: Motion
    stiffness: float = 0.0
    push: float = 0.0


def total(terms: Iterable[tuple[float, Motion]]) -> Motion:
    """Σ factor × motion."""
    summed: Motion = defaultdict(float)
    largest = 0.0
    for factor, motion in terms:
        for freedom, weight in motion.items():
            summed[freedom] += factor * weight
            largest = max(largest, abs(factor * weight))
    return {freedom: weight for freedom, weight in summed.items() if abs(weight) > _ROUNDING * largest}


def weighted(nodes: Array, ways: Iterable[int], weights: Array) -> Motion:
    """`weights` is (nodes, ways)."""
    return total([(1.0, dict(zip(freedoms(nodes, ways), np.ravel(weights).tolist(), strict=True)))])


def freedoms(nodes: Array, ways: Iterable[int]) -> list[Freedom]:
    ways = list(ways)
    return [(node, way) for node in np.ravel(nodes).tolist() for way in ways]


def each(nodes: Array, ways: Iterable[int]) -> list[Motion]:
    return [{freedom: 1.0} for freedom in freedoms(nodes, ways)]


def at_spot(spot: dict[int, float], way: int) -> Motion:
    return {(node, way): weight for node, weight in spot.items()}


def at_bracket(mesh: Mesh, bearer: Bearer, xi: Array, station: int, way: int) -> tuple[Motion, Motion]:
    """How far the end of a bearer's bracket moves along y or z, and how far it turns."""
    place = (bearer.strip[station], xi[station], bearer.s[station])
    (aside, up), turn = bearer.arm[station], _turn(mesh, *place)
    arm = aside if way == Z else -up
    return total([(1.0, at_spot(mesh.spot(*place), way)), (arm * has_arm(mesh, arm), turn)]), turn


def _turn(mesh: Mesh, strip: int, xi: float, s: float) -> Motion:
    """About x. CalculiX has that freedom only where walls meet at an angle; elsewhere it is the wall's slope."""
    section, columns = mesh.member.section, mesh.columns[strip]
    if abs(s - round(s)) < 1e-9:
        meeting = section.meeting[columns[-round(s)]]
        directions = section.spans[0, meeting] / section.widths[0, meeting, None]
        if np.abs(cross(directions[0], directions)).max() > _FOLD:
            return at_spot(mesh.spot(strip, xi, s), ABOUT_X)
    step = mesh.s[strip][1]
    low, high = max(s - step, 0), min(s + step, 1)
    y, z = np.diff(mesh.points[mesh.row(xi), columns[[0, -1]], 1:], axis=0)[0] * (high - low)
    return total(
        (sense * weight / (y * y + z * z), at_spot(mesh.spot(strip, xi, at), way))
        for sense, at in ((-1, low), (1, high))
        for way, weight in ((Y, -z), (Z, y))
    )


def has_arm(mesh: Mesh, arm: float) -> bool:
    return bool(abs(arm) > 1e-6 * mesh.member.section.size[0])


def confined(nodes: Array, ways: Iterable[int], patterns: Array) -> Iterator[Motion]:
    """Restraints that leave the nodes only mixes of some patterns, (patterns, nodes, ways)."""
    own = freedoms(nodes, ways)
    if not len(patterns):
        yield from ({freedom: 1.0} for freedom in own)
        return
    rows = patterns.reshape(len(patterns), -1)
    upper, order = qr(rows / np.abs(rows).max(axis=1, keepdims=True).clip(1e-300), mode="r", pivoting=True)
    rank = int(np.sum(np.abs(upper.diagonal()) > 1e-7))
    independent = [own[index] for index in order[:rank]]
    for index, weights in zip(order[rank:], np.linalg.solve(upper[:rank, :rank], upper[:rank, rank:]).T, strict=True):
        yield total([(1.0, {own[index]: 1.0}), (-1.0, dict(zip(independent, weights.tolist(), strict=True)))])


class Equations:
    """Restraints, each solved for a freedom that no other one names, as shell programs require.

    `solved` gives each such freedom as a motion of the rest. A restraint that follows from the others is dropped.
    """

    def __init__(self, restraints: Iterable[Motion]) -> None:
        self.solved: dict[Freedom, Motion] = {}
        self._named_by: dict[Freedom, set[Freedom]] = defaultdict(set)
        for restraint in sorted(restraints, key=len):
            self._add(self.reduced(restraint))

    def reduced(self, motion: Motion) -> Motion:
        """The same motion, of the freedoms that are left."""
        return total((weight, self.solved.get(freedom, {freedom: 1.0})) for freedom, weight in motion.items())

    def _add(self, restraint: Motion) -> None:
        if not restraint:
            return
        # Of those that are large enough to divide by, the one that the fewest equations have to be rid of.
        large = max(map(abs, restraint.values())) / 4
        pivot = min((f for f in restraint if abs(restraint[f]) >= large), key=lambda f: len(self._named_by[f]))
        self.solved[pivot] = {f: -weight / restraint[pivot] for f, weight in restraint.items() if f != pivot}
        for changed in (pivot, *self._named_by.pop(pivot)):
            self.solved[changed] = self.reduced(self.solved[changed])
            for freedom in self.solved[changed]:
                self._named_by[freedom].add(changed)
