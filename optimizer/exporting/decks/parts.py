"""The elements, in sets that share a stack and its axes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ...models.batch import Array, scalar
from ...models.walls import Wall
from .laminae import Stack, stacks_along
from .mesh import Mesh, require_size
from .stiffeners import triangles

_UPRIGHT = np.array([[0.0, 0, 1], [0, -1, 0]])


@dataclass(frozen=True, eq=False)
class Part:
    """`nodes` is (along, across, 8) on the section's `strip`, or (elements, 1, 6) in a stiffener, which has none.

    `stack` runs the way of the normal. `axes` (2, 3) are those of its 0° and 90° plies. `areal_mass` is in kg/m².
    The stack's mid-plane lies `offset`, m, from the nodes along the normal.
    """

    nodes: Array
    stack: Stack
    axes: Array
    areal_mass: float
    strip: int | None
    offset: float = 0.0


def parts_of(mesh: Mesh, temperature: float) -> tuple[list[Part], Array]:
    """With every node's point, (nodes, 3): those of the mesh's grid, and then the stiffeners' own."""
    parts = [part for strip in range(len(mesh.s)) for part in _on_strip(mesh, strip, temperature)]
    points = mesh.points.reshape(-1, 3)
    for stiffener in mesh.member.stiffeners:
        nodes, added = triangles(mesh, mesh.row(stiffener.at), len(points))
        (stack,) = stacks_along(stiffener.wall, np.zeros(1), temperature)
        parts.append(Part(nodes[:, None], stack, _UPRIGHT, _areal_mass(stiffener.wall, np.zeros(1)), None))
        points = np.r_[points, added]
        require_size(sum(part.nodes[..., 0].size for part in parts))
    return parts, points


def nodal_masses(parts: list[Part], points: Array) -> Array:
    """(nodes,), kg. The corners of a quadratic element take none of its weight, or less than none."""
    masses = np.zeros(len(points))
    for part in parts:
        count = part.nodes.shape[2] // 2
        corners = points[part.nodes[..., :count]]
        area = np.linalg.norm(np.cross(corners, np.roll(corners, -1, axis=2)).sum(axis=2), axis=2) / 2
        np.add.at(masses, part.nodes, part.areal_mass * area[..., None] * np.repeat([1 / count - 1 / 3, 1 / 3], count))
    return masses


def _on_strip(mesh: Mesh, index: int, temperature: float) -> Iterator[Part]:
    member, centres, elements = mesh.member, mesh.xi[1::2], mesh.elements(index)
    strip = member.section.strips[index]
    wall, stations = member.walls[strip.wall], member.stations
    # The 0° plies follow the member's axis, which is x unless the lines run freely through space.
    axes = np.diff(member.lines(stations)[0].mean(axis=1), axis=0) * [1, not member.taper, not member.taper]
    segments = np.searchsorted(stations[0], centres) - 1
    kinds = list(zip(segments.tolist(), stacks_along(wall, centres, temperature), strict=True))
    for (segment, stack), same in groupby(range(len(centres)), kinds.__getitem__):
        rows = list(same)
        middle = mesh.points.reshape(-1, 3)[elements[rows[len(rows) // 2], elements.shape[1] // 2]]
        normal = np.cross(middle[5] - middle[7], middle[6] - middle[4])
        across = np.cross(normal, axes[segment])
        frame = np.array([np.cross(across, normal), across])
        frame /= np.linalg.norm(frame, axis=1, keepdims=True)
        ordered = stack[::-1] if strip.flipped else stack
        offset = scalar(wall.along(lambda stiffness: stiffness.offset, centres[None, rows[:1]]))
        yield Part(elements[rows], ordered, frame, _areal_mass(wall, centres[rows[:1]]), index, offset)


def _areal_mass(wall: Wall, xi: Array) -> float:
    return scalar(wall.along(lambda stiffness: stiffness.areal_mass, xi[None]))
