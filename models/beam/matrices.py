"""Elastic and geometric stiffness of the Vlasov beam; docs/theory.md has the energy they come from.

The unknowns are v/L, w/L and the twist, as functions of x/L. Every matrix is its energy times L.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ..batch import Array, column
from ..loads import Axial, Loads, Point, height_at, is_central, split
from ..members import Beam
from .basis import Basis, integrate, shared_basis
from .grid import Grid
from .section import Section
from .statics import Forces, internal_forces

# A rigid brace is a spring this much stiffer than the member: error and rounding both stay near 1e-8.
_RIGID = 1e9
Blocks = dict[tuple[str, str], Array]


def directions(loads: Loads, member: Beam) -> dict[str, str]:
    """The eigenproblems to solve (see `FIELDS`), each with the kind of mode that it finds."""
    axial = [load for load in loads if isinstance(load, Axial)]
    heights = [height for load in axial for height in load.eccentricity]
    heights += [brace.height for brace in member.braces if brace.kind == "lateral"]
    if len(axial) < len(loads):
        found = {"coupled": "lateral-torsional"}
    elif all(map(is_central, heights)):
        found = {"lateral": "flexural", "twist": "torsional"}
    else:
        found = {"coupled": "flexural-torsional"}
    return found | ({"major": "flexural-major"} if axial else {})


FIELDS = {"lateral": "v", "twist": "t", "coupled": "vt", "major": "w"}


@dataclass(frozen=True, eq=False)
class BeamModel:
    member: Beam
    loads: Loads
    terms: int

    @cached_property
    def grid(self) -> Grid:
        return Grid.on(self.member, self.loads, self.terms + 5)

    @cached_property
    def section(self) -> Section:
        return Section.of(self.member, self.grid.xi)

    @cached_property
    def bases(self) -> dict[str, Basis]:
        a, b = self.member.supports.start, self.member.supports.end
        warps = self.member.webs == 1
        held = {
            "v": (a.lateral_deflection, a.lateral_rotation, b.lateral_deflection, b.lateral_rotation),
            "w": (a.deflection, a.rotation, b.deflection, b.rotation),
            "t": (a.twist, a.warping and warps, b.twist, b.warping and warps),
        }
        make = shared_basis if len(self.grid.breaks) == 1 else Basis
        distinct = {ends: make(self.grid, self.terms, ends) for ends in held.values()}
        return {name: distinct[ends] for name, ends in held.items()}

    def forces(self, held: bool) -> Forces:
        return internal_forces(self.member, split(self.loads)[not held], self.grid, self.section)

    def order(self, fields: str) -> tuple[dict[str, list[tuple[slice, slice]]], int]:
        """Where each field's functions go in the matrix, and how many come before the two highest orders."""
        highest = 2 * self.grid.sizes.shape[1]
        lower = [self.bases[name].size - highest for name in fields]
        places = {}
        for i, name in enumerate(fields):
            early, late = sum(lower[:i]), sum(lower) + i * highest
            places[name] = [
                (slice(lower[i]), slice(early, early + lower[i])),
                (slice(lower[i], None), slice(late, late + highest)),
            ]
        return places, sum(lower)

    def matrix(self, blocks: Blocks, fields: str) -> Array:
        places, _ = self.order(fields)
        size = sum(self.bases[name].size for name in fields)
        chosen = {key: block for key, block in blocks.items() if key[0] in fields and key[1] in fields}
        matrix = np.zeros((max(map(len, chosen.values()), default=1), size, size))
        for (row, col), block in chosen.items():
            for (own_rows, rows), (own_cols, cols) in product(places[row], places[col]):
                matrix[:, rows, cols] = block[:, own_rows, own_cols]
        return matrix

    def elastic(self) -> Blocks:
        section, weights, length = self.section, self.grid.weights, column(self.member.length)
        v, w, t = (self.bases[name] for name in "vwt")
        # The flanges' lateral curvature is (d θ'' + 2 d' θ') / 2.
        taper = 2 * self.member.depths.slope(self.grid.middle) / section.depth
        tapered = weights * section.flange_warping_rigidity / length**2 * taper
        mixed = integrate(tapered, t.curvature, t.slope)
        twist = integrate(weights * section.warping_rigidity / length**2, t.curvature, t.curvature)
        twist = twist + integrate(weights * section.torsional_rigidity + tapered * taper, t.slope, t.slope)
        blocks = {
            ("v", "v"): integrate(weights * section.minor_rigidity, v.curvature, v.curvature),
            ("t", "t"): twist + mixed + mixed.swapaxes(1, 2),
        }
        if any(isinstance(load, Axial) for load in self.loads):
            blocks["w", "w"] = integrate(weights * section.major_rigidity, w.curvature, w.curvature)
        return self._braced(blocks)

    def geometric(self, held: bool) -> Blocks:
        """What the held or the scaled loads take away from the stiffness."""
        loads, forces = split(self.loads)[not held], self.forces(held)
        weights, length = self.grid.weights, column(self.member.length)
        v, t = self.bases["v"], self.bases["t"]
        coupling = integrate(-weights * length * forces.moment, v.slope, t.slope)
        coupling = coupling + integrate(-weights * length**2 * forces.shear, v.slope, t.value)
        blocks = {("v", "t"): coupling, ("t", "v"): coupling.swapaxes(1, 2)}
        _add(blocks, "tt", integrate(weights * length**2 * forces.raised_load, t.value, t.value))
        for load in loads:
            if isinstance(load, Point):
                at = column(load.at)
                lift = length * column(load.value) * height_at(load.height, self.member.depths(at))
                _add(blocks, "tt", integrate(lift, t.at(at), t.at(at)))
        if any(isinstance(load, Axial) for load in loads):
            _add(blocks, "tt", integrate(weights * forces.axial * self.section.polar_radius_squared, t.slope, t.slope))
            for name in "vw":
                slope = self.bases[name].slope
                _add(blocks, name * 2, integrate(weights * length**2 * forces.axial, slope, slope))
        if np.any(self.member.nonlocal_mu):
            self._add_nonlocal(blocks, forces)
        return blocks

    def _add_nonlocal(self, blocks: Blocks, forces: Forces) -> None:
        """Eringen's law applies -μ d²/dx² to every geometric term, which makes the matrix unsymmetric."""
        length, t, v = column(self.member.length), self.bases["t"], self.bases["v"]
        weights = self.grid.weights * column(self.member.nonlocal_mu)
        for name in "vw":
            curvature = self.bases[name].curvature
            _add(blocks, name * 2, integrate(weights * forces.axial, curvature, curvature))
        torque = weights * forces.axial / length**2
        _add(blocks, "tt", integrate(torque * self.section.polar_radius_squared, t.curvature, t.curvature))
        _add(blocks, "tt", integrate(torque * self._radius_slope(), t.curvature, t.slope))
        _add(blocks, "tt", integrate(-weights * forces.raised_load, t.curvature, t.value))
        bending = integrate(-weights * forces.moment / length, v.curvature, t.curvature)
        _add(blocks, "tv", bending.swapaxes(1, 2))
        _add(blocks, "vt", bending + integrate(-2 * weights * forces.shear, v.curvature, t.slope))
        _add(blocks, "vt", integrate(weights * length * forces.line_load, v.curvature, t.value))

    def _radius_slope(self) -> Array:
        step = 1e-7 * np.where(self.grid.middle >= self.grid.xi, 1, -1)
        moved = Section.of(self.member, self.grid.xi + step)
        slope: Array = (moved.polar_radius_squared - self.section.polar_radius_squared) / step
        return slope

    def _braced(self, blocks: Blocks) -> Blocks:
        length = column(self.member.length)
        own = {name: blocks[name, name][:, -1, -1:] for name in "vt"}
        for brace in self.member.braces:
            at = column(brace.at)
            twist = self.bases["t"].at(at)
            if brace.kind == "torsional":
                moves, scale = {"t": twist}, length
                rigid = _RIGID * (own["t"] + self.section.torsional_rigidity[:, :1])
            else:
                arm = height_at(brace.height, self.member.depths(at)) / length
                moves, scale = {"v": self.bases["v"].at(at), "t": -arm[:, :, None] * twist}, length**3
                rigid = _RIGID * own["v"]
            spring = rigid if brace.stiffness is None else np.minimum(column(brace.stiffness) * scale, rigid)
            for row, test in moves.items():
                for col, trial in moves.items():
                    _add(blocks, row + col, integrate(spring, test, trial))
        return blocks


def _add(blocks: Blocks, fields: str, block: Array) -> None:
    key = (fields[0], fields[1])
    blocks[key] = blocks[key] + block if key in blocks else block
