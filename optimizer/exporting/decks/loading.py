"""Loads as forces at the nodes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models.batch import Array, scalar, vector
from ...models.errors import InputError
from ...models.geometry.places import bearers, centroid, locate
from ...models.loads import GRAVITY, Loads, actions_of
from ...models.loads.actions import EndCouples, LineForce, Thrust, TransverseForce
from ...models.plates.fittings import FOLLOWING, fitting_places, rigid_motions, turn_and_growth
from .mesh import Mesh
from .motions import ABOUT_X, Lever, Motion, Y, Z, at_bracket, confined, has_arm, weighted
from .panel_edges import edge_forces, pressure_forces

_ENDS = np.array([[0.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Loading:
    """`forces` is (nodes, 4): N along x, y and z, and N·m about x. `levers` are the brackets that loads stand on."""

    forces: Array
    levers: list[Lever]


def loading_of(mesh: Mesh, masses: Array, loads: Loads) -> Loading:
    """`masses` is (nodes,), kg."""
    forces, levers = np.zeros((len(masses), ABOUT_X + 1)), []
    on_grid = forces[: mesh.numbers.size].reshape(*mesh.numbers.shape, -1)[..., :ABOUT_X]
    actions = actions_of(loads).spread(mesh.member.length)
    points: list[tuple[TransverseForce, Array, Array]] = [(p, vector(p.at), vector(p.value)) for p in actions.points]
    for load, xi, sizes in (*points, *((line, *lumped(mesh, line)) for line in actions.lines)):
        for force, motion, lever in _transverse(mesh, load, xi, sizes):
            levers += [lever] if lever else []
            for freedom, weight in motion.items():
                forces[freedom] += force * weight
    for thrust in actions.thrusts:
        on_grid[[0, -1]] += _on_ends(mesh, scalar(thrust.value), _moments_of_thrust(mesh, thrust))
    for couples in actions.couples:
        on_grid[[0, -1]] += _on_ends(mesh, 0.0, _moments_of_couples(couples))
    for tip in actions.tips:
        shares = mesh.shares(-1) if tip.corner is None else np.arange(on_grid.shape[1]) == tip.corner
        on_grid[-1] += np.outer(shares / shares.sum(), [scalar(part) for part in tip.force])
    for gravity in actions.gravities:
        forces[:, Z] -= GRAVITY * scalar(gravity) * masses
    for torque in actions.torques:
        row = mesh.row(torque.at)
        measures = turn_and_growth(_offsets(mesh, row), np.abs(mesh.stiffness(row)))
        on_grid[row] += scalar(torque.value) * measures[0]
        levers += _following(mesh, row, measures, scalar(torque.value))
    for pressure in actions.pressures:
        assert mesh.member.skin
        on_grid += pressure_forces(mesh, mesh.member.skin, scalar(pressure))
    for edges in actions.edges:
        assert mesh.member.skin
        on_grid += edge_forces(mesh, mesh.member.skin, edges)
    return Loading(forces, levers)


def fittings(mesh: Mesh, loads: Loads) -> Iterator[Motion]:
    """The restraints that keep the shape of each section that a torque enters through."""
    for row in dict.fromkeys(map(mesh.row, fitting_places(mesh.member, loads))):
        yield from confined(mesh.numbers[row], (Y, Z), rigid_motions(_offsets(mesh, row))[..., 1:])


def _offsets(mesh: Mesh, row: int) -> Array:
    return np.asarray(mesh.points[row] - np.average(mesh.points[row], axis=0, weights=mesh.stiffness(row)))


def _following(mesh: Mesh, row: int, measures: Array, torque: float) -> list[Lever]:
    """A lever's motion is a length, so the turn and the growth are taken at the arm of the section's size."""
    size = scalar(mesh.member.section.size)
    mixes = ((size * np.tensordot(mix, measures, 1)[:, 1:], stiffness) for mix, stiffness in FOLLOWING)
    return [Lever(weighted(mesh.numbers[row], (Y, Z), mix), push=torque * push / size**2) for mix, push in mixes]


def lumped(mesh: Mesh, line: LineForce) -> tuple[Array, Array]:
    """Stations, and the force at each."""
    xi, weights = mesh.stretch(line.start, line.end, tuple(line.marks))
    return xi, line.intensity(xi[None])[0] * weights * _axis_rate(mesh, xi)


def _transverse(
    mesh: Mesh, load: TransverseForce, xi: Array, sizes: Array
) -> Iterator[tuple[float, Motion, Lever | None]]:
    """Each force with the motion that it works on, and its bracket if that tips."""
    way, sense = (Z, -1) if load.direction == "z" else (Y, 1)
    for bearer in bearers(mesh.member, xi, load.height, load.offset):
        for station in np.flatnonzero(sizes * bearer.share).tolist():
            force, arm = sense * sizes[station] * bearer.share[station], bearer.arm[station, way - Y]
            motion, turn = at_bracket(mesh, bearer, xi, station, way)
            yield force, motion, Lever(turn, push=-force * arm) if has_arm(mesh, arm) else None


def _axis_rate(mesh: Mesh, xi: Array) -> Array:
    """The axis's length for each unit of x/L."""
    member, stations = mesh.member, mesh.member.stations
    if member.taper:
        return vector(member.length)
    rates = np.linalg.norm(np.diff(member.lines(stations)[0].mean(axis=1), axis=0), axis=1) / np.diff(stations[0])
    return np.asarray(rates[np.clip(np.searchsorted(stations[0], xi) - 1, 0, len(rates) - 1)])


def _on_ends(mesh: Mesh, thrust: float, moments: Array) -> Array:
    """(2, columns, 3): the stresses of beam theory on both end sections.

    `moments` are the first moments of the compression about the centroid, (ends, y and z).
    """
    mesh.require_square_ends("load", "axial loads and end moments")
    start, end = mesh.member.supports.start, mesh.member.supports.end
    is_free = ~np.array([end.lateral_deflection or end.lateral_rotation, end.deflection or end.rotation])
    is_free &= not mesh.member.interior_supports
    is_clamped = np.array([start.lateral_rotation or end.lateral_rotation, start.rotation or end.rotation])
    if np.any((np.abs(moments) > 1e-9 * abs(thrust) * mesh.member.section.size[0]) & is_clamped & ~is_free):
        raise InputError("load", "a deck cannot apply end moments to a clamped end that is not a cantilever's")
    forces, outlines = np.zeros((2, *mesh.points.shape[1:])), mesh.points[[0, -1], :, 1:]
    for index, inward in ((0, 1), (1, -1)):
        stiffness = mesh.stiffness(-index)
        planes = np.c_[np.ones(len(stiffness)), outlines[index] - stiffness @ outlines[index] / stiffness.sum()]
        stresses = planes * stiffness[:, None]
        forces[index, :, 0] = inward * stresses @ np.linalg.lstsq(planes.T @ stresses, [thrust, *moments[index]])[0]
    # Where no support takes the shear that goes with a changing moment, the walls that run its way do.
    shear = np.einsum("ec,eci->i", forces[..., 0], outlines) / scalar(mesh.member.length)
    section = mesh.member.section
    for way in np.flatnonzero(is_free & section.spans[0].any(axis=0)):
        shares = mesh.shares(-1, (section.spans[0, :, way] / section.widths[0]) ** 2)
        forces[1, :, Y + way] = shear[way] * shares / shares.sum()
    return forces


def _moments_of_couples(couples: EndCouples) -> Array:
    return np.outer([scalar(couples.start), scalar(couples.end)], [0, 1] if couples.direction == "z" else [-1, 0])


def _moments_of_thrust(mesh: Mesh, load: Thrust) -> Array:
    member, thrust = mesh.member, scalar(load.value)
    arms = np.zeros((2, 2))
    for end, height in enumerate(load.eccentricity):
        arms[end] = (locate(member, _ENDS, height) - centroid(member, _ENDS))[0, end]
        # Of all heights only the shear centre has a y of its own.
        arms[end, 0] = arms[end, 0] * (isinstance(height, str) and height == "shear-center") + scalar(load.offset)
    return thrust * arms
