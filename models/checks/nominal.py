"""Wall forces by beam theory, at the places in the section where they peak."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, column
from ..beam.grid import Grid
from ..beam.section import Section
from ..beam.statics import Forces, acts_in_plane, as_beam_loads, internal_forces
from ..loads import Loads, split
from ..members import Beam, Member


@dataclass(frozen=True, eq=False)
class WallForces:
    """Each broadcasts to (n, points). Compression and sagging are positive; forces are per unit width, N/m."""

    strain: Array
    curvature: Array
    web_shear: Array
    web_edge_shear: Array
    flange_shear: Array
    web_transverse: Array


def has_nominal_state(member: Member, loads: Loads) -> bool:
    return isinstance(member, Beam) and all(map(acts_in_plane, loads))


@dataclass(frozen=True, eq=False)
class NominalState:
    """One load case on `count` points an element."""

    member: Beam
    case: Loads
    count: int = 25

    @cached_property
    def loads(self) -> Loads:
        return as_beam_loads(self.case)

    @cached_property
    def grid(self) -> Grid:
        return Grid.on(self.member, self.loads, self.count)

    @cached_property
    def section(self) -> Section:
        return Section.of(self.member, self.grid.xi)

    def forces(self, loads: Loads) -> Forces:
        return internal_forces(self.member, loads, self.grid, self.section)

    @cached_property
    def held(self) -> WallForces:
        return self._wall_forces(self.forces(split(self.loads)[0]))

    @cached_property
    def scaled(self) -> WallForces:
        return self._wall_forces(self.forces(split(self.loads)[1]))

    def _wall_forces(self, forces: Forces) -> WallForces:
        s, webs = self.section, self.member.webs
        flange_moment = s.flange.stretching * s.width * s.depth / 2
        # Sloping flanges carry part of the shear.
        slope = self.member.depths.slope(self.grid.middle) / column(self.member.length)
        curvature = forces.moment / s.major_rigidity
        shear = (forces.shear - curvature * flange_moment * slope) / s.major_rigidity
        edge = shear * flange_moment / webs
        # A load pushing towards the centroid presses on the web; one pulling away hangs from it.
        half = np.abs(forces.line_load) / 2
        pressing = half + np.clip(forces.raised_load / s.depth, -half, half)
        middle = edge + shear * s.web.stretching * s.depth**2 / 8
        return WallForces(forces.axial / s.axial_rigidity, curvature, middle, edge, edge * webs / 2, pressing / webs)
