"""Internal forces and deflection in the web's plane, before buckling."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, column
from ..loads import GRAVITY, Axial, Distributed, EndMoments, Load, Loads, Point, SelfWeight, Tip, height_at
from ..members import Beam
from .grid import Grid
from .section import Section


@dataclass(frozen=True, eq=False)
class Forces:
    """Each broadcasts to (n, points), in SI: compression, sagging moment, its slope, and the line load.

    `raised_load` is the line load times its height above the centroid.
    """

    axial: Array
    moment: Array
    shear: Array
    line_load: Array
    raised_load: Array


def as_beam_loads(loads: Loads) -> Loads:
    """A tip load in the web's plane is an axial load and a point load."""
    converted: list[Load] = []
    for load in loads:
        if not isinstance(load, Tip):
            converted.append(load)
            continue
        if np.any(load.force[0]):
            converted.append(Axial(-load.force[0], held=load.held))
        if np.any(load.force[2]):
            converted.append(Point(-load.force[2], at=1.0, held=load.held))
    return tuple(converted)


def acts_in_plane(load: Load) -> bool:
    return not isinstance(load, Tip) or (load.corner is None and not np.any(load.force[1]))


def end_moments(member: Beam, loads: Loads) -> tuple[Array, Array]:
    """The moments at x = 0 and x = L that are given outright, (n, 1)."""
    start = end = np.zeros((1, 1))
    for load in loads:
        if isinstance(load, EndMoments):
            start, end = start + column(load.start), end + column(load.end)
        elif isinstance(load, Axial):
            start = start + column(load.value) * height_at(load.eccentricity[0], member.depths.sizes[:, :1])
            end = end + column(load.value) * height_at(load.eccentricity[1], member.depths.sizes[:, -1:])
    return start, end


def internal_forces(member: Beam, loads: Loads, grid: Grid, section: Section) -> Forces:
    length, xi = column(member.length), grid.xi
    axial = line_load = raised = np.zeros((1, 1))
    # First the moment and shear of a cantilever from x = 0; the supports then add a straight line.
    moment = shear = np.zeros_like(xi)
    for load in loads:
        if isinstance(load, Axial):
            axial = axial + column(load.value)
        elif isinstance(load, Point):
            beyond = column(load.value) * (grid.middle < column(load.at))
            shear, moment = shear + beyond, moment - beyond * length * (column(load.at) - xi)
        elif isinstance(load, Distributed):
            value = column(load.value)
            line_load, raised = line_load + value, raised + value * height_at(load.height, section.depth)
            shear, moment = shear + value * length * (1 - xi), moment - value * (length * (1 - xi)) ** 2 / 2
        elif isinstance(load, SelfWeight):
            weight = column(load.value) * GRAVITY * _mass_per_length(member, section, xi)
            carried = length * _to_the_end(grid, weight)
            line_load, shear, moment = line_load + weight, shear + carried, moment - length * _to_the_end(grid, carried)
    applied = length * (grid.weights * line_load).sum(axis=1, keepdims=True)
    applied = applied + sum(column(load.value) for load in loads if isinstance(load, Point))
    at_end, lever = _reactions(member, grid, section, moment, line_load, applied * length)
    start, end = end_moments(member, loads)
    at_end, lever = at_end + end, lever + start - end
    return Forces(axial, moment + at_end + lever * (1 - xi), shear - lever / length, line_load, raised)


def deflection(member: Beam, grid: Grid, section: Section, forces: Forces) -> Array:
    """The largest deflection by bending, (n,), m."""
    bending = forces.moment + column(member.nonlocal_mu) * forces.line_load
    slope = grid.integral(bending / section.major_rigidity * column(member.length) ** 2)
    shape = grid.integral(slope)
    start, end = member.supports.start, member.supports.end
    if start.deflection and end.deflection:
        shape = shape - shape[:, -1:] * grid.xi
    else:
        shape = shape - (0 if start.rotation else slope[:, -1:]) * grid.xi
        shape = shape - (0 if start.deflection else shape[:, -1:])
    largest: Array = np.abs(shape).max(axis=1)
    return largest


def _mass_per_length(member: Beam, section: Section, xi: Array) -> Array:
    flange, web = (wall.along(lambda s: s.areal_mass, xi) for wall in (member.flange, member.web))
    mass: Array = 2 * section.width * flange + member.webs * section.depth * web
    return mass


def _to_the_end(grid: Grid, values: Array) -> Array:
    running = grid.integral(values)
    return running[:, -1:] - running


def _reactions(
    member: Beam, grid: Grid, section: Section, moment: Array, line_load: Array, load_times_span: Array
) -> tuple[Array, Array]:
    """The moment at x = L, and the reaction there times L. Each end is either free or stays put."""
    start, end = member.supports.start, member.supports.end
    conditions = [
        ((1, 0), np.zeros((1, 1)), end.rotation),
        ((0, 1), np.zeros((1, 1)), end.deflection),
        ((1, 1), -moment[:, :1], start.rotation),
        ((0, 1), load_times_span, start.deflection),
    ]
    static = [(row, value) for row, value, held in conditions if not held]
    rows = np.array([row for row, _ in static], dtype=float).reshape(-1, 2)
    found = np.zeros((1, 2))
    if static:
        found = np.concatenate(np.broadcast_arrays(*(value for _, value in static)), axis=1) @ np.linalg.pinv(rows).T
    if len(static) < 2:
        # What statics leaves open makes the complementary energy least, with the member's own stiffness.
        redundant = np.array([[-rows[0, 1]], [rows[0, 0]]]) if static else np.eye(2)
        lines = np.stack([np.ones_like(grid.xi), 1 - grid.xi], axis=2)
        known = moment + column(member.nonlocal_mu) * line_load + (lines @ found[:, :, None])[:, :, 0]
        shapes = lines @ redundant
        weighted = (shapes * (grid.weights / section.major_rigidity)[:, :, None]).swapaxes(1, 2)
        found = found - (redundant @ np.linalg.solve(weighted @ shapes, weighted @ known[:, :, None]))[:, :, 0]
    return found[:, :1], found[:, 1:]
