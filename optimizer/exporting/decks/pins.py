"""Lets a supported section turn freely in a run with large displacements.

A shell program's restraints are linear, and would hold the section at its full width along y and z while it turns.
That stretches it, and a slender strut then carries more than its Euler load. So the restraints are freed of the
section's uniform strains, and one stiff solid element holds those instead: its strains are zero in any rigid rotation.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models.batch import Array
from ...models.loads import Loads
from ...models.plates.fittings import fitting_places
from ...models.supports import FIXED
from .mesh import Mesh
from .motions import Motion, X, Y, Z, each, total, weighted
from .panel_edges import SkinFrame

# The element's modulus times its volume, over the section's axial stiffness times its size. It is then some fifty
# times as stiff as the walls that it holds, and more would slow Newton's method.
_STIFFER = 10


@dataclass(frozen=True, eq=False)
class Pin:
    """A tetrahedron of this `modulus`, Pa, whose four `nodes` stand at `points` (4, 3), m.

    The first node is fixed, the next two move with the section's two axes, and the last is free.
    """

    nodes: list[int]
    points: Array
    modulus: float


@dataclass(frozen=True, eq=False)
class _Held:
    """The `columns` of a `row` that turn as one. `places` (columns, 2) are along its `axes` (2, yz), from its pivot.

    `strains` (3,) marks the uniform strains that the support resists: along each axis, and in shear.
    """

    row: int
    columns: Array
    places: Array
    axes: Array
    strains: Array


def pinned(
    mesh: Mesh, loads: Loads, restraints: list[Motion], first_node: int, large_rotations: bool
) -> tuple[list[Motion], list[Pin]]:
    """The freed restraints, and the elements that they need, with nodes from `first_node` on.

    A linear run needs one only where a section may twist, for there the restraints' own forces turn with it.
    """
    pins: list[Pin] = []
    for held in _held_sections(mesh, loads, large_rotations):
        stiffness, size = mesh.stiffness(held.row)[held.columns], float(np.ptp(held.places, axis=0).max())
        pivot = mesh.points[held.row, held.columns[0]] - np.r_[0, held.places[0] @ held.axes]
        points = pivot + size * np.r_[np.zeros((1, 3)), np.c_[np.zeros(2), held.axes], np.eye(1, 3)]
        pin = Pin([first_node + 4 * len(pins) + i for i in range(4)], points, 6 * _STIFFER * stiffness.sum() / size**2)
        restraints = [*_freed(mesh, restraints, held, pin, size), *_following(mesh, held, pin, size)]
        pins.append(pin)
    return restraints, pins


def _freed(mesh: Mesh, restraints: list[Motion], held: _Held, pin: Pin, size: float) -> Iterator[Motion]:
    """Each restraint on this section alone now holds what is left of its motion without the pin's uniform strains."""
    (first, second), (y, z) = held.axes, held.places.T[:, :, None]
    patterns = np.array([y * first, z * second, (z * first + y * second) / 2]) * held.strains[:, None, None]
    strains = [
        weighted(np.array(pin.nodes[1:3]), (Y, Z), np.array(ways) / size)
        for ways in ([first, 0 * first], [0 * second, second], [second, first])
    ]
    in_row, nodes = set(mesh.numbers[held.row].tolist()), mesh.numbers[held.row, held.columns].tolist()
    moved = {(node, way): patterns[:, index, way - Y] for index, node in enumerate(nodes) for way in (Y, Z)}
    for restraint in restraints:
        if any(freedom in moved for freedom in restraint) and all(node in in_row for node, _ in restraint):
            shares = np.sum([weight * moved[own] for own, weight in restraint.items() if own in moved], axis=0)
            yield total([(1.0, restraint), *zip((-shares).tolist(), strains, strict=True)])
        else:
            yield restraint


def _following(mesh: Mesh, held: _Held, pin: Pin, size: float) -> Iterator[Motion]:
    """The pin turns as the section does: about each of its axes, and about x."""
    nodes, shares = mesh.numbers[held.row, held.columns], mesh.stiffness(held.row)[held.columns]
    roots, (first, second) = np.sqrt(shares / shares.sum()), held.axes
    centred = held.places - np.average(held.places, axis=0, weights=shares)
    slopes = np.linalg.pinv(centred * roots[:, None], rcond=1e-5) * roots * size
    yield from each(np.array(pin.nodes[0]), (X, Y, Z))
    for node, slope in zip(pin.nodes[1:3], slopes, strict=True):
        yield total([(1.0, {(node, X): 1.0}), (-1.0, weighted(nodes, [X], slope))])
    turn = weighted(nodes, (Y, Z), np.outer(slopes[0], second) - np.outer(slopes[1], first))
    yield total([(1.0, weighted(np.array(pin.nodes[1:3]), (Y, Z), np.array([second, -first]))), (-1.0, turn)])


def _held_sections(mesh: Mesh, loads: Loads, large_rotations: bool) -> Iterator[_Held]:
    """A member's section turns about its centroid. On a panel each stringer turns by itself, about its foot."""
    member = mesh.member
    if member.skin and not large_rotations:
        return
    if member.skin:
        edges = ((0, member.skin.edges.x0), (-1, member.skin.edges.x1))
        for row in (row for row, edge in edges if edge == "simply-supported"):
            yield from _stringers(mesh, SkinFrame(mesh, member.skin), row)
        return
    ends = ((0, member.supports.start), (-1, member.supports.end))
    rows = [row for row, end in ends if end.may_twist or (large_rotations and end.twist and end != FIXED)]
    inner = [*(support.at for support in member.interior_supports if large_rotations), *fitting_places(member, loads)]
    for row in dict.fromkeys((*rows, *map(mesh.row, inner))):
        outline = mesh.points[row, :, 1:]
        places = outline - np.average(outline, axis=0, weights=mesh.stiffness(row))
        yield _Held(row, np.arange(len(outline)), places, np.eye(2), np.ones(3))


def _stringers(mesh: Mesh, frame: SkinFrame, row: int) -> Iterator[_Held]:
    section, skin = mesh.member.section, mesh.member.skin_strips
    for strips in section.connected([strip for strip in range(len(section.strips)) if strip not in skin]):
        columns = np.unique(np.concatenate([mesh.columns[strip] for strip in strips]))
        feet = np.intersect1d(columns, mesh.skin)
        axes = np.array([frame.tangent[feet].mean(axis=0), frame.normal[feet].mean(axis=0)])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        places = (mesh.points[row, columns, 1:] - mesh.points[row, feet, 1:].mean(axis=0)) @ axes.T
        yield _Held(row, columns, places, axes, np.array([0.0, 1, 0]))
