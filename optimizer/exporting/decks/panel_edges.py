"""A panel's edges: what holds them, and the loads on them."""

from collections.abc import Iterator

import numpy as np

from ...models.batch import Array, scalar
from ...models.loads.actions import EdgeTractions
from ...models.supports import Skin
from .mesh import Mesh, simpson
from .motions import ABOUT_X, ABOUT_Y, ABOUT_Z, Motion, X, Y, Z, each, weighted


class SkinFrame:
    """Each column's place along the skin and above it (m), and the skin's `tangent` and `normal` there (columns, 2)."""

    def __init__(self, mesh: Mesh, skin: Skin) -> None:
        y, z = (mesh.points[0, :, 1:] - [scalar(skin.width) / 2, 0]).T
        self.curvature = 0.0 if skin.radius is None else 1 / scalar(skin.radius)
        angle = np.arctan2(y * self.curvature, 1 - z * self.curvature)
        self.tangent, self.normal = np.c_[np.cos(angle), np.sin(angle)], np.c_[-np.sin(angle), np.cos(angle)]
        self.arc = angle / self.curvature if self.curvature else y
        self.height = 1 / self.curvature - np.hypot(y, 1 / self.curvature - z) if self.curvature else z


def stringer_webs(mesh: Mesh) -> list[Array]:
    """The columns of each wall that stands on the skin, from its foot up."""
    skin, on_skin = mesh.member.skin_strips, set(mesh.skin.tolist())
    others = [columns for strip, columns in enumerate(mesh.columns) if strip not in skin]
    return [way for columns in others for way in (columns, columns[::-1]) if way[0] in on_skin]


def edge_restraints(mesh: Mesh, skin: Skin) -> Iterator[Motion]:
    """A held edge neither leaves the skin's surface nor twists, and slides in that surface."""
    frame, edges = SkinFrame(mesh, skin), skin.edges
    for row, edge in ((0, edges.x0), (-1, edges.x1)):
        if edge != "free":
            yield from _end(mesh, frame, row, edge == "clamped")
    for column, edge in ((0, edges.y0), (1, edges.y1)):
        for node in mesh.numbers[:, column] if edge != "free" else ():
            yield weighted(node, (Y, Z), frame.normal[column])
            yield weighted(node, (ABOUT_Y, ABOUT_Z), frame.tangent[column])
            yield from each(node, [ABOUT_X] * (edge == "clamped"))
    # Just enough to stop it drifting.
    middle = mesh.skin[np.abs(frame.arc[mesh.skin]).argmin()]
    yield from each(mesh.numbers[0, middle], [X])
    yield from (weighted(node, (Y, Z), frame.tangent[middle]) for node in mesh.numbers[[0, -1], middle])


def _end(mesh: Mesh, frame: SkinFrame, row: int, is_clamped: bool) -> Iterator[Motion]:
    nodes, webs = mesh.numbers[row], stringer_webs(mesh)
    yield from (weighted(node, (Y, Z), normal) for node, normal in zip(nodes, frame.normal, strict=True))
    yield from each(nodes[mesh.skin], [ABOUT_X])
    for foot, *above in webs:
        sideways = np.array([-frame.tangent[foot], frame.tangent[foot]])
        yield from (weighted(nodes[[foot, column]], (Y, Z), sideways) for column in above)
    if not is_clamped:
        return
    for columns in mesh.columns:
        for column, along_edge in zip(columns, np.gradient(mesh.points[row, columns, 1:], axis=0), strict=True):
            axis = frame.tangent[column] if {columns[0], columns[-1]} <= set(mesh.skin) else along_edge
            yield weighted(nodes[column], (ABOUT_Y, ABOUT_Z), axis)
    if webs:
        stiffness = mesh.stiffness(row)
        yield weighted(nodes, [X], stiffness * (frame.height - np.average(frame.height, weights=stiffness)))


def edge_forces(mesh: Mesh, skin: Skin, load: EdgeTractions) -> Array:
    """(rows, columns, 3), N. On a curved skin, ny comes with the pressure that balances it."""
    frame, forces = SkinFrame(mesh, skin), np.zeros(mesh.points.shape)
    nx, ny, nxy = scalar(load.nx), scalar(load.ny), scalar(load.nxy)
    along = simpson(mesh.points[:, 0, 0])
    across = mesh.shares(0, np.isin(np.arange(len(mesh.s)), mesh.member.skin_strips))
    for end, outward in ((0, -1), (1, 1)):
        stiffness = mesh.stiffness(-end)
        forces[-end, :, 0] -= outward * nx * scalar(skin.width) * stiffness / stiffness.sum()
        forces[-end, :, 1:] += outward * nxy * across[:, None] * frame.tangent
        forces[:, end] += outward * np.outer(along, [nxy, *-ny * frame.tangent[end]])
    return np.asarray(forces + pressure_forces(mesh, skin, -ny * frame.curvature))


def pressure_forces(mesh: Mesh, skin: Skin, pressure: float) -> Array:
    """(rows, columns, 3), N, of a pressure towards the side that has no stringers."""
    frame, forces, areas = SkinFrame(mesh, skin), np.zeros(mesh.points.shape), np.zeros(mesh.numbers.size)
    for strip in mesh.member.skin_strips:
        sizes = np.outer(np.diff(mesh.points[::2, 0, 0]), np.diff(frame.arc[mesh.columns[strip][::2]]))
        np.add.at(areas, mesh.elements(strip), sizes[..., None] * np.repeat([-1 / 12, 1 / 3], 4))
    forces[..., 1:] = -pressure * areas.reshape(*mesh.numbers.shape, 1) * frame.normal
    return forces
