"""Loads as forces on the walls."""

from dataclasses import dataclass, replace

import numpy as np

from ..batch import Array, scalar
from ..loads import GRAVITY, Axial, Distributed, EndMoments, Height, Loads, Point, SelfWeight, Tip, height_at
from ..supports import Supports
from .across import SectionBasis
from .band import BandBuilder
from .cut import Cut, sampled
from .shell import Shell, Strip
from .splines import Splines
from .wall_model import WallModel


@dataclass(frozen=True, eq=False)
class WebLoad:
    """Downward forces (N) on a web at (xi, s), each `arm` (m) below the height at which it acts."""

    web: Strip
    xi: Array
    s: Array
    force: Array
    arm: Array


def on_webs(shell: Shell, xi: Array, force: Array, height: Height) -> list[WebLoad]:
    """The webs share the load equally. One outside the section stands on a stiff post."""
    loads = []
    for web in shell.webs:
        depth = shell.width(web, xi)
        above = height_at(height, depth[None])[0]
        share = np.clip(0.5 + above / depth, 0, 1)
        loads.append(WebLoad(web, xi, shell.upward(web, share), force / len(shell.webs), above - (share - 0.5) * depth))
    return loads


def web_loads(shell: Shell, loads: Loads, xi: Array, weights: Array) -> list[WebLoad]:
    """The line and point loads, with the line loads lumped by a quadrature rule."""
    found = []
    for load in loads:
        if isinstance(load, Distributed):
            lengths = weights * np.linalg.norm(shell.axis, axis=1)[shell.segment(xi)]
            found += on_webs(shell, xi, scalar(load.value) * lengths, load.height)
        elif isinstance(load, Point):
            found += on_webs(shell, np.array([scalar(load.at)]), np.array([scalar(load.value)]), load.height)
    return found


def end_actions(shell: Shell, loads: Loads) -> tuple[float, Array]:
    """The thrust, and the sagging moments at the two ends, that are given outright."""
    thrust, moments = 0.0, np.zeros(2)
    depths = np.ptp(shell.lines[[0, -1], :, 2], axis=1)
    for load in loads:
        if isinstance(load, EndMoments):
            moments += [scalar(load.start), scalar(load.end)]
        elif isinstance(load, Axial):
            thrust += scalar(load.value)
            moments += [
                scalar(load.value * height_at(h, d))
                for h, d in zip(load.eccentricity, depths[:, None, None], strict=True)
            ]
    if thrust or moments.any():
        shell.require_square_ends("load", "axial loads and end moments")
    return thrust, moments


def is_cantilever(supports: Supports) -> bool:
    return not (supports.end.deflection or supports.end.rotation)


def moment_supports(supports: Supports) -> Supports:
    """Supports under which given end moments pass into the member rather than into a clamp."""
    if is_cantilever(supports):
        return supports
    start, end = (replace(side, deflection=True, rotation=False) for side in (supports.start, supports.end))
    return Supports(start, end)


def end_forces(shell: Shell, cut: Cut, end: int, thrust: float, moments: Array) -> Array:
    """Forces (points, 3) on the cut at x/L = `end`."""
    forces = np.zeros((len(cut.widths), 3))
    forces[:, 0] = cut.axial_forces(thrust, moments[end]) * (1 if end else -1)
    if end and is_cantilever(shell.supports):
        forces[:, 2] = (moments[0] - moments[1]) / shell.length * cut.widths * cut.on_web / (cut.widths @ cut.on_web)
    return forces


def spread_tip_forces(cut: Cut, loads: Loads) -> Array:
    spread = [[scalar(part) for part in load.force] for load in loads if isinstance(load, Tip) and load.corner is None]
    return np.outer(cut.widths / cut.widths.sum(), np.reshape(spread, (-1, 3)).sum(axis=0))


def corner_forces(loads: Loads) -> list[tuple[int, list[float]]]:
    tips = [load for load in loads if isinstance(load, Tip)]
    return [(load.corner, [scalar(part) for part in load.force]) for load in tips if load.corner is not None]


def gravity(loads: Loads) -> float:
    return GRAVITY * sum(scalar(load.value) for load in loads if isinstance(load, SelfWeight))


@dataclass(frozen=True, eq=False)
class Loading:
    """Load vectors, (splines, size)."""

    shell: Shell
    section: SectionBasis
    splines: Splines
    walls: list[WallModel]

    def on_span(self, loads: Loads) -> Array:
        xi, weights = self.splines.xi, self.splines.weights
        vector = np.zeros((self.splines.count, self.section.size))
        for load in web_loads(self.shell, loads, xi, weights):
            vertical = self.section.displacement(load.web, load.s)[:, 2]
            vector -= self.splines.spread(load.xi, load.force[:, None] * vertical)
        if pull := gravity(loads):
            for wall in self.walls:
                mass = wall.area * (weights * wall.strip.wall.along(lambda w: w.areal_mass, xi[None])[0])[:, None]
                vector -= pull * self.splines.spread(xi, mass @ self.section.displacement(wall.strip, wall.s)[:, 2])
        if any(isinstance(load, Tip) for load in loads):
            cut, moves = sampled(self.shell, self.section, 1.0)
            vector[-1] += np.tensordot(spread_tip_forces(cut, loads), moves, 2)
            for corner, force in corner_forces(loads):
                vector[-1, 3 * corner : 3 * corner + 3] += force
        return vector

    def on_ends(self, thrust: float, moments: Array) -> Array:
        vector = np.zeros((self.splines.count, self.section.size))
        for end in (0, 1) if thrust or moments.any() else ():
            cut, moves = sampled(self.shell, self.section, float(end))
            vector[-end] = np.tensordot(end_forces(self.shell, cut, end, thrust, moments), moves, 2)
        return vector

    def add_posts(self, builder: BandBuilder, loads: Loads) -> None:
        """The work that a load on a post does as the web turns under it."""
        for load in web_loads(self.shell, loads, self.splines.xi, self.splines.weights):
            raised = np.flatnonzero(np.abs(load.arm) > 1e-9 * self.shell.length)
            if not len(raised):
                continue
            xi = load.xi[raised]
            turn = (
                self.section.displacement(load.web, load.s[raised], 1)[:, 1] / self.shell.width(load.web, xi)[:, None]
            )
            first, values = self.splines.local(xi)
            for start in np.unique(first):
                same = first == start
                rows = values[same, :, None] * turn[same, None]
                builder.add_springs(int(start), rows, (load.force * load.arm)[raised][same])
