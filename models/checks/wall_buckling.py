"""A batched estimate of the load at which a wall buckles, from the classical long-plate formulas.

Each flat is taken as simply supported along its folds and as stressed everywhere as it is at the point in
question. That is usually 15-50 % below the truth, so it serves for warnings and estimates, never as a result.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, column, take
from ..beam.grid import SHORTEST
from ..design import Amplitude
from ..loads import Loads, split
from .cylinder import Cylinder, cylinder_of
from .distortion import Distortion, bulging, outline, turning
from .flats import Flats, Run, flats, is_free
from .long_plate import LOOSE_END, LongPlate, shear_gain
from .nominal import SIMPSON, NominalState, WallForces
from .transverse import Transverse

# The least share of the classical force that a perfect tube takes: a long one buckles in two waves round it.
_LONG_TUBE = 0.6
# The share of Donnell's shear flow that a perfect tube takes, since his equations are high for few waves; and the
# share that NASA SP-8007 allows an imperfect one.
_FEW_WAVES, _IMPERFECT_IN_SHEAR = 0.85, 0.67


def wall_buckling(state: NominalState, imperfection: Amplitude | None = None) -> dict[str, Array]:
    """Load factors at the state's points, (n, points), by wall. An `imperfection` lowers those of a round tube."""
    check, (held_loads, scaled_loads) = WallCheck(state, imperfection), split(state.model.loads)
    scaled = check.by_wall(check.usages(state.scaled, check.pressure(scaled_loads)))
    held = check.by_wall(check.usages(state.held, check.pressure(held_loads))) if held_loads else {}
    return {
        name: np.maximum(1 - held.get(name, 0 * state.grid.xi), 0) / np.maximum(usage, 1e-300)
        for name, usage in scaled.items()
    }


def wall_estimates(state: NominalState, imperfection: Amplitude | None = None) -> dict[str, Array]:
    """The least of `wall_buckling` along the member, (n,)."""

    def least(part: NominalState, rows: slice) -> Array:
        by_wall = wall_buckling(part, take(imperfection, rows)).values()
        return np.stack(np.broadcast_arrays(*(found.min(axis=1) for found in by_wall)), axis=1)

    return dict(zip(state.member.section.wall_names, state.in_parts(least).T, strict=True))


@dataclass(frozen=True, eq=False)
class Usage:
    """The loads over what one mode of a `wall` can take, (n, points).

    `curvature` is what the wall's initial waves gain under those loads to first order, 1/m.
    """

    wall: str
    share: Array
    curvature: Array | None = None


@dataclass(frozen=True, eq=False)
class Pressure:
    """What presses across each strip, (n, strips, points): line loads in N/m, and point loads nearby in N."""

    line: Array
    point: Array


@dataclass(frozen=True, eq=False)
class WallCheck:
    """The walls are perfect, unless they have an `imperfection`."""

    state: NominalState
    imperfection: Amplitude | None = None

    def pressure(self, loads: Loads) -> Pressure:
        across, grid = Transverse(self.state, loads), self.state.grid
        unstiffened = np.ones((1, 1))
        for stiffener in self.state.member.stiffeners:
            unstiffened = unstiffened * (np.abs(grid.xi - column(stiffener.at)) > SHORTEST)
        return Pressure(across.pressing, across.point_forces(unstiffened))

    def usages(self, forces: WallForces, pressure: Pressure) -> list[Usage]:
        strips = self.state.member.section.strips
        strain = np.broadcast_to(forces.strain, (len(forces.strain), len(strips), 3, forces.strain.shape[3]))
        if self._cylinder:
            return [self._tube(self._cylinder, strain, forces.flow)]
        found = [usage for plate in self._flats.plates for usage in self._plate(plate, strain, forces.flow, pressure)]
        return found + [Usage(strips[mode.strips[0]].wall, mode.usage(strain)) for mode in self._distortions]

    def by_wall(self, usages: list[Usage]) -> dict[str, Array]:
        worst = dict.fromkeys(self.state.member.section.wall_names, np.zeros((1, 1)))
        for usage in usages:
            worst[usage.wall] = np.maximum(worst[usage.wall], usage.share)
        return worst

    @cached_property
    def _flats(self) -> Flats:
        return flats(self.state.member)

    @cached_property
    def _distortions(self) -> list[Distortion]:
        section = self.state.section
        return [turning(section, tail) for tail in self._flats.tails] + [
            bulging(section, run) for run in self._flats.stiffened
        ]

    @cached_property
    def _long_plates(self) -> dict[str, LongPlate]:
        grid = self.state.grid
        return {
            name: LongPlate(wall, grid.inside if wall.steps else grid.xi)
            for name, wall in self.state.member.walls.items()
        }

    def _plate(self, run: Run, strain: Array, flow: Array, pressure: Pressure) -> list[Usage]:
        """A flat of several walls is taken as made of each in turn."""
        section, layout = self.state.section, self.state.member.section
        first, last = (
            -strain[:, run.strips[end], 0 if layout.strips[run.strips[end]].a == run.points[end] else 2]
            for end in (0, -1)
        )
        width = np.hypot(*outline(section, run.points[-1:], run.points[0]))[:, 0]
        is_outstand, found = is_free(layout, run.points[0]), []
        for name, strip in {layout.strips[k].wall: k for k in run.strips}.items():
            plate, stiffness = self._long_plates[name], section.stretching[:, strip]
            if is_outstand:
                # It turns about its fold, so that the stress at its free edge counts most.
                share = np.maximum(3 * first + last, 0) / 4 * (stiffness * width**2 / plate.outstand)
            else:
                shear = _most(np.einsum("nksx,s->nkx", np.abs(_own(flow, run)), SIMPSON))
                line, point = (_most(_own(part, run)) for part in (pressure.line, pressure.point))
                short = self._shortness(name, width)
                direct = self._edge * (first + last) / 2 * stiffness / plate.compression / _compression_gain(short)
                flexure = np.abs(first - last) / 2 * stiffness / plate.bending
                share = np.hypot(flexure, shear / plate.shear / shear_gain(short)) + np.maximum(direct, -flexure)
                share = (share + line / plate.transverse / (1 + 2 * short)) * width**2
                share = share + self._edge**2 * point * width / plate.point / (1 + short) if point.any() else share
            found.append(Usage(name, share, self._curvature(share, width, is_outstand)))
        return found

    def _curvature(self, share: Array, width: Array, is_outstand: bool) -> Array | None:
        if self.imperfection is None:
            return None
        # An outstand is half of a wave across.
        waves = (np.pi / (2 * width if is_outstand else width)) ** 2
        return np.asarray(column(self.imperfection.size) * (width if self.imperfection.relative else 1) * waves * share)

    @cached_property
    def _cylinder(self) -> Cylinder | None:
        return cylinder_of(self.state.member, self.state.grid.inside)

    def _tube(self, wall: Cylinder, strain: Array, flow: Array) -> Usage:
        """The greatest compression round it acts with the greatest shear, as in Ra + Rs² = 1."""
        member, imperfection = self.state.member, self.imperfection
        compression = np.maximum(-strain.min(axis=(1, 2)), 0) * self.state.section.stretching[:, 0]
        kept, in_shear, curvature = np.full((1, 1), _LONG_TUBE), np.full((1, 1), _FEW_WAVES), None
        if imperfection:
            depth = wall.ripple_depth(imperfection)
            kept, in_shear = (
                np.minimum(kept, wall.knock_down(imperfection)),
                np.where(depth > 0, _IMPERFECT_IN_SHEAR, in_shear),
            )
            curvature = depth * wall.ripple_curvature * compression / wall.ripple_compression
        direct = self._edge * compression / (kept * wall.compression)
        length = np.minimum(self._spacing, column(member.length))
        sheared = np.abs(flow).max(axis=(1, 2)) / (in_shear * wall.shear(length))
        return Usage(member.section.strips[0].wall, (direct + np.hypot(direct, 2 * sheared)) / 2, curvature)

    @cached_property
    def _edge(self) -> Array:
        supports, xi = self.state.member.supports, self.state.grid.xi
        loose = [
            np.abs(xi - at) < SHORTEST / 2
            for at, end in enumerate((supports.start, supports.end))
            if not end.deflection
        ]
        return np.where(np.any(loose, axis=0), LOOSE_END, 1.0)

    def _shortness(self, name: str, width: Array) -> Array:
        """The square of a panel's width over its length between stiffeners, as if its wall were isotropic."""
        if not self.state.member.stiffeners:
            return np.zeros((1, 1))
        ratio = self.state.section.of_wall(name, lambda wall: wall.bending[:, 0, 0] / wall.bending[:, 1, 1])
        return np.asarray(np.sqrt(ratio) * (width / self._spacing) ** 2)

    @cached_property
    def _spacing(self) -> Array:
        """The length of the panel at each point, m. One that runs to a free end counts as endless."""
        member, xi = self.state.member, self.state.grid.inside
        ends = [at for at, end in enumerate((member.supports.start, member.supports.end)) if end.deflection]
        before, after = np.full((2, 1, 1), np.inf)
        for at in (*ends, *(rib.at for rib in member.stiffeners), *(fork.at for fork in member.interior_supports)):
            gap = xi - column(at)
            before, after = (
                np.where(gap >= 0, np.minimum(before, gap), before),
                np.where(gap < 0, np.minimum(after, -gap), after),
            )
        # A point just inside a short panel also stands for the panel beside it, which may have no point as near.
        padded = np.pad(before + after, ((0, 0), (1, 1)), "edge")
        return np.asarray(np.max([padded[:, :-2], padded[:, 1:-1], padded[:, 2:]], axis=0) * column(member.length))


def _own(values: Array, run: Run) -> Array:
    """The run's strips of an array (n, strips, ...) that may be the same for all."""
    return values[:, list(run.strips)] if values.shape[1] > 1 else values


def _most(values: Array) -> Array:
    return np.asarray(values.max(axis=1))


def _compression_gain(shortness: Array) -> Array:
    squared = np.maximum(shortness, 1)
    return np.asarray((squared + 2 + 1 / squared) / 4)
