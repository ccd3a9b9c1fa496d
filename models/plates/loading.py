"""Loads as forces on the walls."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..batch import Array, scalar
from ..geometry.places import centroid, locate
from ..loads import GRAVITY, Actions, Loads, actions_of
from ..loads.actions import LineForce, Thrust, TransverseForce
from ..member import Member
from ..supports import FREE, Supports
from .across import SectionBasis, gauss
from .assembly import Builder, Unknowns
from .attachment import Attachment, attachments, displacement
from .cut import Cut
from .edges import edge_vector
from .fittings import add_following, torque_vector
from .shell import Shell
from .splines import POINTS
from .surface import Surface

# Ends of extra quadrature pieces, as shares of its stretch, where an elliptic load falls ever more steeply.
_ELLIPSE_PIECES = 1 - np.geomspace(1e-4, 0.1, 4)
_DIRECTIONS = {"y": np.array([1.0, 0]), "z": np.array([0, -1.0])}


@dataclass(frozen=True, eq=False)
class EndActions:
    """What is given outright: the thrust, N, and `moments` (end, sideways or sagging), N·m."""

    thrust: float
    moments: Array

    @classmethod
    def of(cls, shell: Shell, loads: Loads) -> "EndActions":
        actions, thrust, moments = actions_of(loads), 0.0, np.zeros((2, 2))
        for couples in actions.couples:
            moments[:, int(couples.direction == "z")] += [scalar(couples.start), scalar(couples.end)]
        for own in actions.thrusts:
            thrust += scalar(own.value)
            moments += scalar(own.value) * _eccentricities(shell, own) * [-1, 1]
        if thrust or moments.any():
            shell.require_square_ends("load", "axial loads and end moments")
        return cls(thrust, moments)

    def supports(self, member: Member) -> Supports:
        """Those under which the moments pass into the member, not into a clamp or off a free end."""
        given, ends = member.supports, [member.supports.start, member.supports.end]
        if is_cantilever(member):
            return given if np.array_equal(*self.moments) else Supports()
        for prefix in np.array(["lateral_", ""])[self.moments.any(axis=0)]:
            pinned = {f"{prefix}deflection": True, f"{prefix}rotation": False}
            # An overhang carries its own moment to the supports within the span.
            ends = [end if end == FREE and member.interior_supports else replace(end, **pinned) for end in ends]
        return replace(given, start=ends[0], end=ends[1])


def is_cantilever(member: Member) -> bool:
    return not (member.supports.end.deflection or member.supports.end.rotation or member.interior_supports)


def _eccentricities(shell: Shell, load: Thrust) -> Array:
    """From the stiffness centroid, (end, yz), m."""
    found = np.zeros((2, 2))
    for end, height in enumerate(load.eccentricity):
        at = np.array([[float(end)]])
        if not (isinstance(height, str) and height == "centroid"):
            found[end] = (locate(shell.member, at, height) - centroid(shell.member, at))[0, 0]
            found[end, 0] *= isinstance(height, str) and height == "shear-center"
    return np.asarray(found + np.array([scalar(load.offset), 0]))


@dataclass(frozen=True, eq=False)
class Lumped:
    """A line or point load as forces, N, along `direction` (yz) at the stations xi."""

    xi: Array
    forces: Array
    direction: Array
    on: list[Attachment]


@dataclass(frozen=True, eq=False)
class Loading:
    """Load vectors, (splines, size)."""

    section: SectionBasis
    unknowns: Unknowns
    loads: Loads

    @cached_property
    def actions(self) -> Actions:
        return actions_of(self.loads).spread(self.section.shell.length)

    @cached_property
    def ends(self) -> EndActions:
        return EndActions.of(self.section.shell, self.loads)

    def on_span(self) -> Array:
        """All but the end actions."""
        unknowns, skin = self.unknowns, self.section.shell.member.skin
        vector = np.zeros((unknowns.splines.count, unknowns.size))
        for load in self.lumped:
            axis = int(load.direction[1] != 0)
            vector += unknowns.spread(
                unknowns.rows(load.xi, *displacement(load.on, axis)), load.forces * load.direction[axis]
            )
        for gravity in self.actions.gravities:
            vector += scalar(gravity) * GRAVITY * self._weight()
        for tip in self.actions.tips:
            if tip.corner is not None:
                vector[-1, 3 * tip.corner : 3 * tip.corner + 3] += list(map(scalar, tip.force))
            else:
                cut = Cut.of(unknowns, self.section, 1.0)
                vector += cut.loaded(np.outer(cut.widths / cut.widths.sum(), list(map(scalar, tip.force))))
        for torque in self.actions.torques:
            vector += torque_vector(Cut.of(unknowns, self.section, scalar(torque.at)), scalar(torque.value))
        for pressure in self.actions.pressures:
            vector += scalar(pressure) * self._unit_pressure()
        for edges in self.actions.edges:
            assert skin
            tractions = np.array(list(map(scalar, (edges.nx, edges.ny, edges.nxy))))
            vector += edge_vector(unknowns, self.section, skin, tractions)
        return vector

    def on_ends(self, thrust: float, moments: Array) -> Array:
        vector = np.zeros((self.unknowns.splines.count, self.unknowns.size))
        for end in (0, 1) if thrust or moments.any() else ():
            cut = Cut.of(self.unknowns, self.section, float(end))
            vector += cut.loaded(np.outer(cut.axial_forces(thrust, *moments[end]), [2 * end - 1, 0, 0]))
        return vector

    def add_load_height_stiffness(self, builder: Builder) -> bool:
        """The work that a load away from its wall does as the wall turns under it. False if no load is."""
        added = bool(self.actions.torques)
        for torque in self.actions.torques:
            add_following(builder, Cut.of(self.unknowns, self.section, scalar(torque.at)), scalar(torque.value))
        for load in self.lumped:
            for own in load.on:
                lever = -(own.arm @ load.direction) * own.share
                if lever.any():
                    builder.add_springs(self.unknowns.rows(load.xi, own.columns, own.turn), lever * load.forces)
                    added = True
        return added

    @cached_property
    def lumped(self) -> list[Lumped]:
        shell, points = self.section.shell, self.actions.points
        found = [self._attached(own, np.array([scalar(own.at)]), np.array([scalar(own.value)])) for own in points]
        for line in self.actions.lines:
            xi, weights = self._quadrature(line)
            forces = line.intensity(xi[None])[0] * weights * np.linalg.norm(shell.axis, axis=1)[shell.segment(xi)]
            found.append(self._attached(line, xi, forces))
        return found

    def _attached(self, force: TransverseForce, xi: Array, sizes: Array) -> Lumped:
        return Lumped(
            xi, sizes, _DIRECTIONS[force.direction], attachments(self.section, xi, force.height, force.offset)
        )

    def _quadrature(self, load: LineForce) -> tuple[Array, Array]:
        start, end = scalar(load.start), scalar(load.end)
        marks = [*map(scalar, load.marks), *(start + (end - start) * _ELLIPSE_PIECES if load.elliptic else ())]
        edges = np.unique(np.clip(np.r_[self.unknowns.splines.edges, marks], start, end))
        nodes, weights = gauss(POINTS)
        return (edges[:-1, None] + np.outer(np.diff(edges), nodes)).ravel(), np.outer(np.diff(edges), weights).ravel()

    def _unit_pressure(self) -> Array:
        """Of 1 Pa against the skin's normal, which points to the stringers' side."""
        shell, unknowns, (probe, shares) = self.section.shell, self.unknowns, self.section.sampled
        widths = shares * shell.widths(shell.at)[0, probe.strips] * np.isin(probe.strips, shell.member.skin_strips)
        normal = np.einsum("pi,pic->pc", probe.frames[:, 2], probe.moves)
        on_section = widths @ probe.dense(normal, unknowns.size)
        rows = unknowns.rows(unknowns.splines.xi, np.arange(unknowns.size)[None], on_section[None])
        return -unknowns.spread(rows, unknowns.splines.weights * shell.length)

    def _weight(self) -> Array:
        """Per unit of gravity."""
        shell, unknowns, (probe, shares) = self.section.shell, self.unknowns, self.section.sampled
        member, xi = shell.member, unknowns.splines.xi
        masses = {name: wall.along(lambda w: w.areal_mass, xi[None])[0] + 0 * xi for name, wall in member.walls.items()}
        by_strip = np.array([masses[strip.wall] for strip in shell.section.strips]).T
        on_points = (
            by_strip[:, probe.strips] * Surface(shell, probe, xi).area * shares * unknowns.splines.weights[:, None]
        )
        on_section = on_points @ probe.dense(probe.moves[:, 2], unknowns.size)
        vector = -unknowns.spread(unknowns.rows(xi, np.arange(unknowns.size)[None], on_section), np.ones(len(xi)))
        for stiffener, area in zip(member.stiffeners, member.stiffener_areas, strict=True):
            cut = Cut.of(unknowns, self.section, scalar(stiffener.at))
            vector -= cut.loaded(
                np.outer(cut.widths / cut.widths.sum(), [0, 0, scalar(area * stiffener.wall.stiffness.areal_mass)])
            )
        return vector
