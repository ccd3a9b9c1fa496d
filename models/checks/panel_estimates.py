"""Batched estimates for a stiffened or curved panel: its skin, its stringers, the whole, and first failure.

They serve as the low-fidelity model, never as a result. A clamped edge counts as simply supported.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, column
from ..design import Settings
from ..geometry.held_flat import strain_map
from ..geometry.rigidities import ZERO, Rigidities
from ..geometry.stiffened import FOOT
from ..loads import Loads, actions_of, split
from ..member import Member
from ..panel import edge_loads
from ..supports import Skin
from ..walls import Wall
from .distortion import turning
from .failure import failure_factor
from .flats import flats, is_free
from .long_plate import LOOSE_END, LongPlate, seydel, shear_gain
from .nominal import PLACES, SIMPSON
from .pressure import Bending, clamped_strip, navier, total_pressure
from .strain import largest_strain

# The counts of half-waves that are tried along and across; past 8 the load changes little from one to the next.
_ALONG = np.r_[1:8, 8 * 1.15 ** np.arange(22)][:, None, None, None]
_ACROSS = np.r_[1:8, 10, 14, 20][:, None, None]
# The share of a half-wave across that twists an isotropic plate as much as turning about one side does; with two
# free sides it does not twist.
_ACROSS_FREE = {1: 0.46, 2: 0.0}
# Edges that slide halve a cylinder's classical load, which goes with the root of its membrane term.
_SLIDING = 0.25
# An estimated deflection is amplified no more than if this share of the buckling load were left.
_LEAST_LEFT = 0.05


@dataclass(frozen=True, eq=False)
class _Plate:
    """An orthotropic plate's D11, D22 and D12 + 2 D66, N·m, and its width, m; each (n, zones)."""

    along: Array
    across: Array
    twisting: Array
    width: Array
    free_sides: int = 0


@dataclass(frozen=True, eq=False)
class PanelEstimates:
    """Each result is a load factor, (n,). Other arrays broadcast to (n, zones), in SI."""

    member: Member
    skin: Skin
    loads: Loads

    @cached_property
    def overall(self) -> Array:
        """With the stringers smeared over the skin."""
        return self._factor(*(self._usage(self._whole, *forces) for forces in self._forces))

    @cached_property
    def deflection(self) -> Array:
        """Under the pressure as given, which the edge loads amplify; m."""
        given = self._forces[0] + self._forces[1]
        plates = zip((self._whole, self._skin), self._bending, strict=False)
        each = (own.deflection / np.maximum(1 - self._usage(plate, *given), _LEAST_LEFT) for plate, own in plates)
        return np.asarray((np.abs(total_pressure(self.loads)) * sum(each)).max(axis=1))

    @cached_property
    def _whole(self) -> _Plate:
        section, width = self._section, column(self.skin.width)
        stiffness = (section.stretching * section.widths)[:, :, None] * SIMPSON[:, None]
        heights = self._heights[..., None] + section.by_strip(lambda wall: wall.offset)[:, :, None]
        total, first, second = ((stiffness * heights**power).sum(axis=(1, 2)) for power in range(3))
        own = section.by_strip(lambda wall: 4 / wall.compliance[:, 5, 5]) * section.widths
        shares = section.widths[:, self._is_skin] / section.widths[:, self._is_skin].sum(axis=1, keepdims=True)

        def mean(quantity: Callable[[Array], Array]) -> Array:
            """Of the bending stiffness, over the skin and the feet on it."""
            return np.asarray((section.by_strip(lambda wall: quantity(wall.bending))[:, self._is_skin] * shares).sum(1))

        along = mean(lambda d: d[:, 0, 0]) + (second - first**2 / total) / width
        twisting = mean(lambda d: d[:, 0, 1] + 2 * d[:, 2, 2]) + own[:, ~self._is_skin].sum(axis=1) / (2 * width)
        return _Plate(along, 1 / mean(lambda d: 1 / d[:, 1, 1]), twisting, width, self._free_sides)

    @cached_property
    def walls(self) -> dict[str, Array]:
        """The skin between its stringers, and each wall of those; nothing for a panel that has none."""
        if self._is_skin.all():
            return {}
        share = self._section.stretching[:, self._is_skin.argmax()] * column(self.skin.width) / self._section.axial
        stretching = self._section.stretching[:, self._is_skin.argmax()]
        skin = [
            self._usage(self._skin, share * nx + stretching * bent[..., 0], ny, nxy)
            for (nx, ny, nxy), bent in zip(self._forces, self._bent, strict=True)
        ]
        found = {self.skin.wall: self._factor(*skin)}
        for name, usage in self._stringer_usages().items():
            pairs = zip(self._forces, self._bent, strict=True)
            strains = (self._strain(nx) + bent.max(axis=2) for (nx, _, _), bent in pairs)
            found[name] = self._factor(*(usage * strain for strain in strains))
        return found

    def failure_factor(self, settings: Settings) -> Array:
        found = [failure_factor(part, held, scaled, settings) for part, held, scaled in self._wall_strains()]
        return np.asarray(np.min(np.broadcast_arrays(*found), axis=0))

    @cached_property
    def strain(self) -> Array:
        """The largest in any ply under the loads as given, to first order."""
        found = [largest_strain(part, held + scaled) for part, held, scaled in self._wall_strains()]
        return np.asarray(np.max(np.broadcast_arrays(*found), axis=0))

    def _wall_strains(self) -> Iterator[tuple[Wall, Array, Array]]:
        """Each uniform wall, with its strains (n, places, 6) under the held loads and under the others."""
        for name, wall in self.member.walls.items():
            on_skin = float(name in (self.skin.wall, FOOT))
            actions = [
                np.stack(np.broadcast_arrays(-self._strain(nx), -on_skin * ny, on_skin * nxy), axis=2)
                for nx, ny, nxy in self._forces
            ]
            for part, share in zip(wall.parts, self._section.shares[name], strict=True):
                unit = strain_map(part.stiffness, in_cell=False)[:, :3]
                held, scaled = (own * (share > 0)[..., None] @ unit for own in actions)
                if actions_of(self.loads).pressures:
                    held = self._with_pressure(held, 0, unit, on_skin, share > 0)
                    scaled = self._with_pressure(scaled, 1, unit, on_skin, share > 0)
                yield part, held, scaled

    def _with_pressure(self, strains: Array, group: int, unit: Array, on_skin: float, is_there: Array) -> Array:
        """A wall's strains (n, zones, 6) with those of the held (0) or the scaled (1) pressure, (n, 2 × zones, 6).

        The skin is taken in the middle of a bay and at its edge, and a stringer at its foot and at its top.
        """
        pressure, found = total_pressure(split(self.loads)[group]), []
        whole, bay = self._bending[0], self._bending[-1]
        for place, share in enumerate((-1 / 2, 1) if len(self._bending) > 1 else (-1, -1)):
            stretch = -self._bent[group][..., 0 if on_skin else place, None] * unit[:, :1]
            curvatures = np.stack(np.broadcast_arrays(-whole.along, share * bay.across, ZERO), axis=2)
            bending = np.pad(on_skin * pressure[..., None] * curvatures, ((0, 0), (0, 0), (3, 0)))
            found.append(strains + (stretch + bending) * is_there[..., None])
        return np.concatenate(np.broadcast_arrays(*found), axis=1)

    @cached_property
    def _bending(self) -> list[Bending]:
        """Per Pa: that of the whole, and that of the skin between its stringers if it has any."""
        whole, edges = self._whole, self.skin.edges
        length = column(self.member.length) * (1 + ("free" in (edges.x0, edges.x1)))
        rigidities, half_waves = (whole.along, whole.across, whole.twisting), _ACROSS_FREE.get(self._free_sides, 1.0)
        bays = [] if self._is_skin.all() else [clamped_strip(self._skin.across, self._skin.width)]
        return [navier(rigidities, length, whole.width, half_waves), *bays]

    @cached_property
    def _bent(self) -> list[Array]:
        """The compressive strain in the skin and atop the stringers, (n, zones, 2), of held and of scaled pressure."""
        if not actions_of(self.loads).pressures:
            return [np.zeros((1, 1, 2))] * 2
        stiffness = (self._section.stretching * self._section.widths)[:, :, None] * SIMPSON[:, None]
        neutral = (stiffness * self._heights[..., None]).sum(axis=(1, 2)) / stiffness.sum(axis=(1, 2))
        arms = np.stack(np.broadcast_arrays(-neutral, self._heights.max(axis=(1, 2))[:, None] - neutral), axis=2)
        return [(total_pressure(part) * self._bending[0].along)[..., None] * arms for part in split(self.loads)]

    @cached_property
    def _section(self) -> Rigidities:
        middles = (self.member.breaks[:, 1:] + self.member.breaks[:, :-1]) / 2
        return Rigidities(self.member, middles, middles)

    @cached_property
    def _forces(self) -> list[Array]:
        """nx, ny and nxy of the held loads and of the others, (3, n, 1)."""
        return [edge_loads(part).T[..., None] for part in split(self.loads)]

    @cached_property
    def _is_skin(self) -> Array:
        return np.isin(np.arange(len(self.member.section.strips)), self.member.skin_strips)

    @property
    def _free_sides(self) -> int:
        return (self.skin.edges.y0, self.skin.edges.y1).count("free")

    @cached_property
    def _heights(self) -> Array:
        """Above the skin, (n, strips, places)."""
        y, z = self.member.section.points.transpose(2, 0, 1)
        if self.skin.radius is not None:
            z = column(self.skin.radius) - np.hypot(y - column(self.skin.width) / 2, z - column(self.skin.radius))
        start, end = (z[:, points, None] for points in self.member.section.ends)
        return np.asarray(start + (end - start) * PLACES)

    @cached_property
    def _skin(self) -> _Plate:
        """Its widest bay, in which a foot counts for less as it is stiffer."""
        section, name = self.member.section, self.skin.wall
        strips = [section.strips[index] for index in self.member.skin_strips]
        starts = [index for index, strip in enumerate(strips) if len(section.meeting[strip.a]) != 2]
        bent = self._section.by_strip(lambda wall: wall.bending[:, 1, 1]).min(axis=2)[:, self._is_skin]
        bays = np.add.reduceat(section.widths[:, self._is_skin] * np.cbrt(bent[:, :1] / bent), starts, axis=1)
        along = self._section.of_wall(name, lambda wall: wall.bending[:, 0, 0])
        across = self._section.of_wall(name, lambda wall: wall.bending[:, 1, 1])
        twisting = self._section.of_wall(name, lambda wall: wall.bending[:, 0, 1] + 2 * wall.bending[:, 2, 2])
        return _Plate(along, across, twisting, bays.max(axis=1, keepdims=True))

    def _strain(self, nx: Array) -> Array:
        """Compression is positive."""
        return np.asarray(nx * column(self.skin.width) / self._section.axial)

    def _usage(self, plate: _Plate, nx: Array, ny: Array, nxy: Array) -> Array:
        """The forces over what the plate can take, by Navier's sine waves, and Donnell's term if it is curved."""
        edges, length = self.skin.edges, column(self.member.length)
        if "free" in (edges.x0, edges.x1):
            length, nx = 2 * length, LOOSE_END * nx
        across = _ACROSS - 1 + _ACROSS_FREE[plate.free_sides] if plate.free_sides else _ACROSS
        a, b = (np.pi * _ALONG / length) ** 2, (np.pi * across / plate.width) ** 2
        bent = np.where(across < 1, 0, b)
        resistance = plate.along * a**2 + 2 * plate.twisting * a * b + plate.across * bent**2
        if self.skin.radius is not None:
            name, of_wall = self.skin.wall, self._section.of_wall
            mixed = of_wall(name, lambda wall: 2 * wall.compliance[:, 0, 1] + wall.compliance[:, 2, 2]) * a * b
            soft = of_wall(name, lambda wall: wall.compliance[:, 1, 1]) * a**2 + mixed
            soft = soft + of_wall(name, lambda wall: wall.compliance[:, 0, 0]) * b**2
            resistance = resistance + _SLIDING * a**2 / (column(self.skin.radius) ** 2 * soft)
        direct = ((nx * a + ny * b) / resistance).max(axis=(0, 1))
        sheared = np.abs(nxy) / _shear_capacity(plate, length)
        return np.asarray((direct + np.hypot(direct, 2 * sheared)) / 2)

    def _stringer_usages(self) -> dict[str, Array]:
        """By wall, per unit compressive strain."""
        section, layout, found = self._section, self.member.section, flats(self.member)
        plates = {name: LongPlate(wall, section.xi) for name, wall in self.member.walls.items()}
        usages = {name: np.zeros((1, 1)) for name in layout.wall_names if name not in (self.skin.wall, FOOT)}
        for run in found.plates:
            strip, name = run.strips[0], layout.strips[run.strips[0]].wall
            if name in usages:
                capacity = plates[name].outstand if is_free(layout, run.points[0]) else plates[name].compression
                usages[name] = np.maximum(usages[name], (section.stretching * section.widths**2)[:, strip] / capacity)
        # The stringers are all alike, so one of them shows how they tip over.
        for tail in [tail for tail in found.tails if not self._is_skin[list(tail.run.strips)].any()][:1]:
            name = layout.strips[tail.last.strips[0]].wall
            usages[name] = np.maximum(usages[name], turning(section, tail).weights.sum(axis=(1, 2)))
        return usages

    @staticmethod
    def _factor(held: Array, scaled: Array) -> Array:
        return np.asarray((np.maximum(1 - held, 0) / np.maximum(scaled, 1e-300)).min(axis=1))


def _shear_capacity(plate: _Plate, length: Array) -> Array:
    """N/m, of the isotropic plate that it becomes when stretched along x."""
    mean, stretch = np.sqrt(plate.along * plate.across), (plate.across / plate.along) ** 0.25
    short, long = np.minimum(length * stretch, plate.width), np.maximum(length * stretch, plate.width)
    coefficient = 4 * seydel(np.minimum(plate.twisting / mean, 1)) * shear_gain((short / long) ** 2)
    return np.asarray(coefficient * plate.across / stretch / short**2)
