"""What the linear static solution says of the loads as given."""

from typing import Any

import numpy as np

from ..batch import Array, scalar
from ..geometry.network import network
from ..geometry.section import cross
from ..loads import actions_of
from .model import ShellModel

_OUTPUT_STATIONS = np.array([0.2, 0.4, 0.6, 0.8, 1.0])
_ACROSS_SKIN = np.linspace(0, 1, 21)
# The peaks that are left out cover at most this share of the length, each side of the loads.
_MOST_LEFT_OUT = 0.2


def static_results(model: ShellModel) -> dict[str, Any]:
    shell, states = model.shell, [model.scaled, *([model.held] if model.held else [])]
    displacement = np.sum([state.displacement for state in states], axis=0)
    results: dict[str, Any] = {}
    if shell.section.is_tube and len(shell.plates) == 4:
        results["displacements"] = model.line_displacements(displacement, _OUTPUT_STATIONS)[:, shell.folds].tolist()
    smooth, stresses = away_from_point_loads(model), dict[str, list[Array]]()
    for index, wall in enumerate(model.walls):
        thickness = wall.wall.along(lambda w: w.thickness, model.splines.xi[None]).T
        own = (sum(state.forces[index] for state in states) / thickness)[:, smooth].reshape(3, -1)
        stresses.setdefault(wall.name, []).extend([own.min(axis=1), own.max(axis=1)])
    results["wall_stresses"] = {
        name: dict(zip(("axial", "transverse", "shear"), np.c_[np.min(own, 0), np.max(own, 0)].tolist(), strict=True))
        for name, own in stresses.items()
    }
    return results


def deflection(model: ShellModel, displacement: Array) -> float:
    """The largest of the axis, which runs through the middle of the folds, or of a panel's skin out of its plane; m."""
    shell, xi = model.shell, np.concatenate([model.splines.xi, [0.5, 0, 1]])
    if strips := shell.member.skin_strips:
        moves = model.displacements(displacement, xi, _ACROSS_SKIN)[strips]
        return float(np.abs(np.einsum("wxsi,wi->wxs", moves, shell.frames[strips, 2])).max())
    lines = model.line_displacements(displacement, xi)
    centre = lines[:, shell.folds or slice(None)].mean(axis=1)
    axis = shell.axis[shell.segment(xi)]
    largest = float((np.linalg.norm(np.cross(centre, axis), axis=1) / np.linalg.norm(axis, axis=1)).max())
    # A straight column only shortens, and a shaft only twists; what is left is rounding.
    return largest if largest > 1e-6 * np.abs(lines).max() else 0.0


def twist(model: ShellModel, displacement: Array) -> float:
    """The largest turn of the section about x, rad.

    A closed section's is the mean rotation within its cells (Stokes's theorem), which distortion does not change.
    Any other's is the rigid rotation that best fits its points.
    """
    shell, xi = model.shell, np.concatenate([model.splines.xi, model.splines.edges, [0.5]])
    offsets = shell.positions(xi)[..., 1:]
    offsets = offsets - offsets.mean(axis=1, keepdims=True)
    moves = model.line_displacements(displacement, xi)[..., 1:]
    cells, (a, b) = network(shell.section.strips), shell.section.ends
    if cells.in_cell.all():
        slides = np.sum((moves[:, a] + moves[:, b]) * (offsets[:, b] - offsets[:, a]), axis=2) @ cells.loops.T / 2
        unit = cross(offsets[:, a], offsets[:, b]) @ cells.loops.T
        turns = (slides * unit).sum(axis=1) / (unit**2).sum(axis=1)
    else:
        turns = cross(offsets, moves).sum(axis=1) / (offsets**2).sum(axis=(1, 2))
    largest = float(np.abs(turns).max())
    # A section that only bends has a turn of the size of rounding.
    return largest if largest * np.abs(offsets).max() > 1e-6 * np.abs(moves).max() else 0.0


def away_from_point_loads(model: ShellModel) -> Array:
    """Which quadrature points are more than the section's size from a load that has no bearing."""
    shell, xi = model.shell, model.splines.xi
    actions = actions_of(model.loads)
    sharp = [scalar(point.at) for point in actions.points if point.bearing is None] + [1.0] * len(actions.corners)
    reach = np.minimum(shell.widths(xi).max(axis=1) / shell.length, _MOST_LEFT_OUT / max(len(sharp), 1))
    return np.asarray((model.splines.weights > 0) & np.all(np.abs(np.subtract.outer(sharp, xi)) > reach, axis=0))
