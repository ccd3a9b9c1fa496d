"""Loads as work on the axis."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..batch import Array, Values, column
from ..geometry.places import place
from ..geometry.rigidities import ZERO, trimmed
from ..loads import GRAVITY, Actions, Load, Loads, actions_of
from ..loads.actions import LineForce, PointForce, Thrust, TransverseForce
from ..member import Member
from .assembly import Mesh
from .axis import Axis
from .forms import Work, add_work

# A bearing under this share of the length changes the moments by under 0.5 %, and is not worth its elements.
_SHORT_BEARING = 0.01
_FIELD_OF = {"y": "v", "z": "w"}
_SENSE = {"v": 1, "w": -1}


def is_beam_load(load: Load) -> bool:
    """A force on one corner distorts the section, which beam theory does not see."""
    return not load.actions().corners


@dataclass(frozen=True, eq=False)
class _BeamLoad(Load):
    applied: Actions

    def actions(self) -> Actions:
        return self.applied


def as_beam_loads(member: Member, loads: Loads) -> Loads:
    """A tip force is a thrust and two point forces, and a force on a long bearing is a line force.

    That is settled once for a whole batch, so that any part of it keeps the batch's elements.
    """
    return tuple(part for load in loads for part in _as_beam_load(member.length, load))


def _as_beam_load(length: Values, load: Load) -> Iterator[Load]:
    actions = load.actions()
    borne = [own for own in actions.points if own.bearing is not None and np.all(own.bearing > _SHORT_BEARING * length)]
    if not (borne or actions.tips):
        yield load
        return
    lines, points = tuple(own.spread(length) for own in borne), tuple(p for p in actions.points if p not in borne)
    parts = [replace(actions, lines=actions.lines + lines, points=points, tips=())]
    for along, across, up in (tip.force for tip in actions.tips):
        parts += [Actions(thrusts=(Thrust(-along),))] * bool(np.any(along))
        forces = PointForce(-up, 1.0), PointForce(across, 1.0, direction="y")
        parts += [Actions(points=(force,)) for force in forces if np.any(force.value)]
    yield from (_BeamLoad(part, held=load.held, mass=load.mass) for part in parts if part)


@dataclass(frozen=True, eq=False)
class CrossLoad:
    """Forces towards +y (`field` "v") or +z ("w") at the place (y, z). Arrays broadcast to (n, points).

    `line` is in N/m, and `lumped` is what acts at single points, N.
    """

    field: str
    y: Array
    z: Array
    line: Array
    lumped: Array


def cross_loads(mesh: Mesh, axis: Axis, actions: Actions) -> Iterator[CrossLoad]:
    """The forces across the member among these actions of beam loads."""
    for gravity in actions.gravities:
        yield _weight(mesh, axis, GRAVITY * column(gravity))
    for point in actions.points:
        yield _cross_load(axis, point, ZERO, column(point.value) * mesh.grid.at(point.at))
    for line in actions.lines:
        yield _cross_load(axis, line, line.intensity(mesh.grid.xi, mesh.grid.inside), _missed(mesh, line))


def _cross_load(axis: Axis, force: TransverseForce, line: Array, lumped: Array) -> CrossLoad:
    name = _FIELD_OF[force.direction]
    return CrossLoad(name, *place(axis.section, force.height, force.offset), _SENSE[name] * line, _SENSE[name] * lumped)


def _missed(mesh: Mesh, line: LineForce) -> Array:
    """A line force's ends may have been moved onto a break nearby, which must not change its resultant."""
    if not np.any(line.end - line.start < 1):
        return ZERO
    grid = mesh.grid
    covered = (grid.inside >= column(line.start)) & (grid.inside <= column(line.end))
    missed = column(line.end - line.start) - (grid.weights * covered).sum(axis=1, keepdims=True)
    force = trimmed(missed, ZERO + 1) * mesh.length * column(line.profile.sizes.mean(axis=1))
    return np.asarray(force * grid.at(line.start))


def _weight(mesh: Mesh, axis: Axis, pull: Array) -> CrossLoad:
    section, member = axis.section, axis.section.member
    masses, middles = (
        section.by_strip(lambda wall: wall.areal_mass) * section.widths,
        section.functions(np.array([0.5])),
    )
    mass = masses.sum(axis=1)
    y, z = (
        scale * (masses * middles[name]).sum(axis=1) / mass for name, scale in zip("yz", section.scales, strict=True)
    )
    line = mass
    # A stiffener weighs on the whole of its element, and so needs no break of its own.
    for stiffener, area in zip(member.stiffeners, member.stiffener_areas, strict=True):
        element = (mesh.grid.breaks[:, 1:-1] < column(stiffener.at)).sum(axis=1, keepdims=True)
        share = (np.arange(mesh.grid.elements) == element) / (mesh.grid.sizes * mesh.length)
        line = line + column(stiffener.wall.stiffness.areal_mass * area) * np.repeat(share, mesh.grid.count, axis=1)
    return CrossLoad("w", y, z, -pull * line, ZERO)


@dataclass(eq=False)
class Loading:
    """The sum of some loads. Arrays broadcast to (n, points), in SI; `thrust` and `raised` are as in `Forces`.

    `outright` is the work of the end moments that pass into the member whatever the supports, and `lines` has
    the line loads by field.
    """

    mesh: Mesh
    axis: Axis
    thrust: Array = field(default_factory=ZERO.copy)
    raised: Array = field(default_factory=ZERO.copy)
    work: Work = field(default_factory=dict)
    outright: Work = field(default_factory=dict)
    lines: Work = field(default_factory=dict)

    def add(self, loads: Loads) -> None:
        actions = actions_of(loads)
        for across in cross_loads(self.mesh, self.axis, actions):
            add_work(self.lines, across.field, across.line)
            forces = across.line * self.mesh.dx + across.lumped
            self._add_forces(self.work, across.field, forces, *self.axis.arms(across.y, across.z))
        for torque in actions.torques:
            add_work(self.work, "t", column(torque.value) * self.mesh.grid.at(torque.at))
        for couples in actions.couples:
            name = _FIELD_OF[couples.direction]
            self._add_moments(name, -_SENSE[name] * column(couples.start), -_SENSE[name] * column(couples.end))
        for thrust in actions.thrusts:
            self._add_thrust(column(thrust.value))
            start, end = (self._eccentricity(thrust, end) for end in (0, -1))
            for name, near, far in zip("vw", start, end, strict=True):
                self._add_moments(name, column(thrust.value) * near, column(thrust.value) * far)

    def _eccentricity(self, load: Thrust, end: int) -> tuple[Array, Array]:
        """From the centroid at one end."""
        section, height = self.axis.section, load.eccentricity[end]
        (y, z), (centre_y, centre_z) = place(section, height), section.centroid
        aside = y - centre_y if isinstance(height, str) and height == "shear-center" else ZERO
        return aside[:, [end]] + column(load.offset), trimmed(z - centre_z, section.size)[:, [end]]

    def _add_forces(self, work: Work, name: str, forces: Array, y: Array, z: Array) -> None:
        arm, along = (-z, y) if name == "v" else (y, z)
        add_work(work, name, forces)
        if arm.any():
            add_work(work, "t", forces * arm)
        if along.any():
            self.raised = self.raised - forces * along

    def _add_moments(self, name: str, start: Array, end: Array) -> None:
        if not (start.any() or end.any()):
            return
        first, last, (y, z) = self.mesh.grid.at(0.0), self.mesh.grid.at(1.0), self.axis.shear_center
        couples = end * last - start * first
        add_work(self.outright, name + "'", couples)
        add_work(self.outright, "t'", couples * (-z if name == "v" else y))
        # On a support these forces do nothing; at a cantilever's tip they make the moment vary as given.
        if not self.axis.section.member.interior_supports:
            self._add_forces(self.outright, name, (start - end) / self.mesh.length * (last - first), y, z)

    def _add_thrust(self, thrust: Array) -> None:
        """Through the centroids of the ends. It bends and twists the member wherever the section's means drift."""
        self.thrust = self.thrust + thrust
        section = self.axis.section
        for key, pattern in self.axis.patterns.items():
            mean = section.mean(pattern)
            is_slope = key == "t'"
            drift = trimmed(mean if is_slope else mean - mean[:, :1], section.size ** (1 + (key == "t''")))
            if drift.any():
                add_work(self.work, key, -thrust * drift * self.mesh.dx)
                if not is_slope:
                    add_work(self.work, key[:2], thrust * drift * self.mesh.grid.at(1.0))
