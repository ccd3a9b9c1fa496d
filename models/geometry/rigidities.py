"""The rigidities of any thin-walled section along a tapered member, by Vlasov's theory; see docs/beam.md."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..batch import Array, column
from ..member import Member
from ..walls import WallStiffness
from .held_flat import stretching
from .network import Network
from .profile import PRISMATIC, Profile
from .unit_section import CENTRED_PAIRS, ROUNDING, Pair, UnitSection, unit_section

ZERO = np.zeros((1, 1))

Pattern = dict[str, Array]
"""Axial strain over the section: by name, the multiples (n, stations) of `Rigidities.functions` that add up to it."""


def trimmed(values: Array, scale: Array) -> Array:
    """ZERO in place of mere rounding, so that a symmetric section stays uncoupled."""
    return values if values is not ZERO and (np.abs(values) > ROUNDING * scale).any() else ZERO


@dataclass(frozen=True, eq=False)
class Rigidities:
    """At the stations `xi`. Arrays broadcast to (n, stations), or by strip to (n, strips, stations), in SI.

    `inside` are places beside them that say which side of a step or a kink is meant.
    """

    member: Member
    xi: Array
    inside: Array

    @property
    def unit(self) -> UnitSection:
        return self._unit[0]

    @property
    def network(self) -> Network:
        return self.unit.network

    @cached_property
    def size(self) -> Array:
        """The greater of the width and the depth at x = 0."""
        return np.asarray(np.maximum(*self._unit[1].T)[:, None])

    @cached_property
    def scales(self) -> tuple[Array, Array]:
        """What turns the unit section's y and z into metres."""
        pairs = zip(self._unit[1].T, self._tapers, strict=True)
        wide, deep = (extent[:, None] if taper is None else extent[:, None] * taper(self.xi) for extent, taper in pairs)
        return wide, deep

    @cached_property
    def widths(self) -> Array:
        """By strip."""
        return self._by_strip(self._widths)

    def of_wall(self, name: str, quantity: Callable[[WallStiffness], Array]) -> Array:
        """As `Wall.along`, but working out each wall's shares only once."""
        first, *others = (quantity(part.stiffness)[:, None] for part in self.member.walls[name].parts)
        return sum(((own - first) * share for own, share in zip(others, self.shares[name][1:], strict=True)), first)

    def by_strip(self, quantity: Callable[[WallStiffness], Array]) -> Array:
        return self._by_strip(self._by_group(quantity))

    @cached_property
    def shares(self) -> dict[str, list[Array]]:
        """By wall, those of its parts."""
        return {name: wall.shares(self.inside if wall.steps else self.xi) for name, wall in self.member.walls.items()}

    @cached_property
    def in_cell(self) -> dict[str, bool]:
        """By wall, whether any strip of it bounds a cell."""
        closed = {strip.wall for strip, inside in zip(self.unit.strips, self.network.in_cell, strict=True) if inside}
        return {name: name in closed for name in self.unit.wall_names}

    @cached_property
    def stretching(self) -> Array:
        """By strip, E t."""
        return self._by_strip(self._stretching)

    @cached_property
    def shear_flexibility(self) -> Array:
        """By strip, its width over G t."""
        return self._by_strip(self._widths / self._by_group(lambda wall: 1 / wall.compliance[:, 2, 2]))

    @cached_property
    def twist_flow(self) -> Array:
        """By strip, Bredt's shear flow per unit rate of twist."""
        return np.asarray(self._unit_flow * self._area[:, None])

    def functions(self, s: Array) -> dict[str, Array]:
        """The unit section's, which `Pattern` names."""
        return self.unit.functions(s, self._slip)

    def patterns(self, y: Array, z: Array) -> dict[str, Pattern]:
        """The shortening per unit of each of v'', w'', θ'' and θ' of the line through (y, z)."""
        (wide, deep), area = self.scales, self._area
        lateral, upright = {"y": wide, "dz": -deep}, {"z": deep, "dy": wide}
        warping = {"sectorial": area, "y dy": wide**2, "z dz": deep**2}
        for arm, bending in ((z, lateral), (-y, upright)):
            warping |= {name: arm * part for name, part in bending.items()} if arm.any() else {}
        # A sloping fiber moves to another radius, so that a uniform twist stretches it too.
        sloping: Pattern = {}
        if any(self._tapers):
            widening, deepening = self._growth
            sloping = {"sectorial": area * (widening + deepening), "yz": area * (widening - deepening)}
        return {"v''": lateral, "w''": upright, "t''": warping, "t'": sloping}

    def product(self, first: Pattern, second: Pattern) -> Array:
        """∫ E f g dA for two patterns, each less its mean."""
        table = self._products
        terms = [a * b * table[f, g] for f, a in first.items() for g, b in second.items() if (f, g) in table]
        return sum(terms[1:], terms[0]) if terms else ZERO

    def mean(self, pattern: Pattern) -> Array:
        """Over the section, weighted by stiffness."""
        means = self._stretching_moments[1]
        return sum((part * means[name] for name, part in pattern.items() if name in means), ZERO)

    def wagner(self, pattern: Pattern) -> Array:
        """∫ E f r² dA, with r from the centroid."""
        (wide, deep), (y, z) = self.scales, self.centroid
        squares = {"yy": wide**2, "zz": deep**2}
        squares |= {name: -2 * at * scale for name, at, scale in (("y", y, wide), ("z", z, deep)) if at.any()}
        return self.product(pattern, squares)

    @property
    def axial(self) -> Array:
        """EA."""
        return self._stretching_moments[0]

    @cached_property
    def centroid(self) -> tuple[Array, Array]:
        return self.mean({"y": self.scales[0]}), self.mean({"z": self.scales[1]})

    @cached_property
    def bending(self) -> tuple[Array, Array, Array]:
        """EIz, EIy and EIyz."""
        lateral, upright = self._about_origin["v''"], self._about_origin["w''"]
        about_z, about_y = self.product(lateral, lateral), self.product(upright, upright)
        return about_z, about_y, trimmed(self.product(lateral, upright), about_z)

    def curvatures(self, lateral: Array, upright: Array) -> tuple[Array, Array]:
        """v'' and w'' under moments that put the +y and the +z side in compression."""
        about_z, about_y, mixed = self.bending
        if not mixed.any():
            return lateral / about_z if lateral.any() else ZERO, upright / about_y if upright.any() else ZERO
        determinant = about_z * about_y - mixed**2
        return (about_y * lateral - mixed * upright) / determinant, (about_z * upright - mixed * lateral) / determinant

    @cached_property
    def shear_center(self) -> tuple[Array, Array]:
        patterns = self._about_origin
        lateral, upright = self.curvatures(*(self.product(patterns[key], patterns["t''"]) for key in ("v''", "w''")))
        return trimmed(upright, self.size), trimmed(-lateral, self.size)

    @cached_property
    def torsional(self) -> Array:
        """GJ: the walls' own twisting, and Bredt's flow round the cells."""
        per_group = (
            self._by_group(lambda wall: 4 / wall.compliance[:, 5, 5]) * np.bincount(self.unit.groups)[:, None, None]
        )
        own = np.asarray(np.einsum("gnx,gnx->nx", per_group, self._widths))
        if not len(self.network.loops):
            return own
        return np.asarray(own + self._area**2 * np.einsum("nkx,nkx->nx", self._unit_flow, self.unit.swept))

    @cached_property
    def _unit(self) -> tuple[UnitSection, Array]:
        return unit_section(self.member.section)

    @cached_property
    def _tapers(self) -> list[Profile | None]:
        """Of the width and of the depth; None where it stays the same."""
        taper = self.member.taper or PRISMATIC
        return [size if size.slopes.any() else None for size in (taper.wide, taper.deep)]

    @cached_property
    def _growth(self) -> list[Array]:
        """The relative change of the width and of the depth, per m."""
        length = column(self.member.length)
        return [ZERO if size is None else size.slope(self.inside) / length / size(self.xi) for size in self._tapers]

    @cached_property
    def _area(self) -> Array:
        return np.asarray(self.scales[0] * self.scales[1])

    @cached_property
    def _about_origin(self) -> dict[str, Pattern]:
        return self.patterns(ZERO, ZERO)

    @cached_property
    def _widths(self) -> Array:
        """By group, (groups, n, stations), as are `_stretching` and `_by_group`."""
        (wide, deep), (dy, dz) = self.scales, self.unit.spans[:, self.unit.representatives].T[..., None]
        return np.asarray(np.sqrt((dy * wide) ** 2 + (dz * deep) ** 2))

    @cached_property
    def _stretching(self) -> Array:
        walls = self.in_cell.items()
        return self._grouped({name: self.of_wall(name, partial(stretching, in_cell=held)) for name, held in walls})

    @cached_property
    def _unit_flow(self) -> Array:
        return self.network.circulation(self.shear_flexibility, self.unit.swept)

    @cached_property
    def _slip(self) -> Array | None:
        """At its mean over the stations, so that the cells warp in one shape all along."""
        if not len(self.network.loops):
            return None
        return np.asarray(np.einsum("nkx,nkx->nk", self._unit_flow, self.shear_flexibility) / self._unit_flow.shape[2])

    @cached_property
    def _stretching_moments(self) -> tuple[Array, dict[str, Array], dict[Pair, Array]]:
        """EA, the functions' means, and the integrals of their products less those means; zeros are left out."""
        weights = self._stretching * self._widths
        found = {
            pair: sums for part in self.unit.stretching(self._slip) for pair, sums in part.weighted(weights).items()
        }
        axial = found.pop(("1", "1"))
        firsts = {name: trimmed(found.pop((name, one)), axial) for name, one in list(found) if one == "1"}
        means = {name: first / axial for name, first in firsts.items() if first is not ZERO}
        for f, g in CENTRED_PAIRS:
            if f in means and g in means:
                found[f, g] = trimmed(found.get((f, g), ZERO) - firsts[f] * means[g], axial)
        return axial, means, found

    @cached_property
    def _products(self) -> dict[Pair, Array]:
        weights = self._by_group(lambda wall: 1 / wall.compliance[:, 3, 3]) / self._widths
        table = self._stretching_moments[2] | self.unit.bending.weighted(weights)
        return {pair: sums for (f, g), sums in table.items() if sums is not ZERO for pair in ((f, g), (g, f))}

    def _by_group(self, quantity: Callable[[WallStiffness], Array]) -> Array:
        return self._grouped({name: self.of_wall(name, quantity) for name in self.in_cell})

    def _grouped(self, by_wall: dict[str, Array]) -> Array:
        shapes = [values.shape for values in by_wall.values()]
        found = np.empty((len(self.unit.representatives), *map(max, zip(*shapes, strict=True))))
        for group, strip in enumerate(self.unit.representatives):
            found[group] = by_wall[self.unit.strips[strip].wall]
        return found

    def _by_strip(self, by_group: Array) -> Array:
        return np.asarray(by_group[self.unit.groups].swapaxes(0, 1))
