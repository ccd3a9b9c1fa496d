"""Wall forces by beam theory, at both edges and the middle of every strip."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, batch_size, column, take
from ..beam.grid import Grid, breakpoints
from ..beam.loading import as_beam_loads, is_beam_load
from ..beam.model import BeamModel
from ..beam.statics import Forces
from ..geometry.rigidities import ZERO, Pattern, Rigidities
from ..geometry.unit_section import STRETCHING
from ..loads import Loads
from ..member import Member

PLACES = np.array([0, 0.5, 1])
"""Across a strip."""
SIMPSON = np.array([1, 4, 1]) / 6
"""The weights of the `PLACES` in a mean over the strip."""
# Enough for an elliptic load, for warping held at a clamp, and for a bow of several waves between two breaks.
_TERMS = 12
# A continuous brace makes many waves: this follows about 15 of them on an element.
_BEDDED_TERMS = 27
# With this many elements or more, each is short enough for a peak to lie near one of its fewest points.
_MANY_ELEMENTS = 4
# A batch is checked in parts of about this many places and stations, which keeps its arrays to tens of MB.
_VALUES = 400_000


@dataclass(frozen=True, eq=False)
class WallForces:
    """Each broadcasts to (n, strips, places, points), in SI and in each strip's own axes; tension is positive.

    `strain` is εx, `flow` Nxy, `curvature` κx and `twist` κxy, with the normal along x × s.
    """

    strain: Array
    flow: Array
    curvature: Array
    twist: Array


def has_nominal_state(member: Member, loads: Loads) -> bool:
    return member.has_straight_axis and all(map(is_beam_load, loads))


@dataclass(frozen=True, eq=False)
class NominalState:
    """One load case on `count` points an element."""

    member: Member
    case: Loads
    count: int = 25

    @cached_property
    def model(self) -> BeamModel:
        loads = as_beam_loads(self.member, self.case)
        breaks = breakpoints(self.member, loads)
        terms = _BEDDED_TERMS if any(brace.place is None for brace in self.member.braces) else _TERMS
        return BeamModel.of(self.member, loads, terms, self.count if breaks.shape[1] <= _MANY_ELEMENTS else 0, breaks)

    @property
    def grid(self) -> Grid:
        return self.model.mesh.grid

    @property
    def section(self) -> Rigidities:
        return self.model.axis.section

    @cached_property
    def size(self) -> int:
        return batch_size((self.member, self.case))

    @cached_property
    def held(self) -> WallForces:
        return self.wall_forces(self.model.held)

    @cached_property
    def scaled(self) -> WallForces:
        return self.wall_forces(self.model.scaled)

    def in_parts(self, check: "Callable[[NominalState, slice], Array]") -> Array:
        """A check's results (n, ...), from as many designs at a time as keeps memory small."""
        if len(self._parts) == 1:
            return check(self, self._parts[0])
        found = []
        for rows in self._parts:
            values = check(NominalState(*take((self.member, self.case), rows), self.count), rows)
            found.append(np.broadcast_to(values, (len(range(self.size)[rows]), *values.shape[1:])))
        return np.concatenate(found)

    def wall_forces(self, forces: Forces) -> WallForces:
        section, nothing = self.section, np.zeros((1, 1, 1, 1))
        if not (forces.motion.amounts or forces.thrust.any()):
            return WallForces(nothing, nothing, nothing, nothing)
        amounts, rate = forces.strains, forces.motion["t'"]
        patterns = self.model.axis.patterns
        if section.network.in_cell.all() and "t" in forces.motion.amounts:
            # A closed section takes its torque as Bredt's flow; Vlasov's warping stresses are not true of it.
            rate = forces.torque / section.torsional
            amounts = dict(zip(("v''", "w''"), section.curvatures(*forces.centroidal_moments), strict=True))
        shortening: Pattern = {}
        for key, amount in amounts.items():
            for name, part in patterns[key].items() if amount.any() else ():
                shortening[name] = shortening.get(name, ZERO) + amount * part
        stretches = {name: part for name, part in shortening.items() if name in STRETCHING}
        bends = {name: part for name, part in shortening.items() if name not in STRETCHING}
        uniform = section.mean(stretches) - forces.thrust / section.axial
        strain = uniform[:, None, None] - self._sampled(stretches)
        flow = self._flow(strain * (section.stretching * section.widths)[:, :, None], rate)
        return WallForces(strain, flow, -self._sampled(bends) / section.widths[:, :, None], -2 * rate[:, None, None])

    def _flow(self, axial: Array, rate: Array) -> Array:
        gains = self.grid.slope(axial) / column(self.member.length)[:, None, None] if axial.shape[3] > 1 else 0 * axial
        return balancing_flow(self.section, gains, rate)

    @cached_property
    def _functions(self) -> dict[str, Array]:
        return self.section.functions(PLACES)

    def _sampled(self, pattern: Pattern) -> Array:
        if not pattern:
            return np.zeros((1, 1, len(PLACES), 1))
        functions = np.stack(np.broadcast_arrays(*(self._functions[name] for name in pattern)), axis=3)
        parts = np.stack(np.broadcast_arrays(*pattern.values()), axis=1)
        values = functions.reshape(len(functions), -1, len(pattern)) @ parts
        return np.asarray(values.reshape(len(values), -1, len(PLACES), values.shape[2]))

    @cached_property
    def _parts(self) -> list[slice]:
        step = max(1, _VALUES // (len(self.member.section.strips) * len(PLACES) * self.grid.xi.shape[1]))
        return [slice(start, start + step) for start in range(0, self.size, step)]


def balancing_flow(section: Rigidities, gains: Array, rate: Array = ZERO) -> Array:
    """The shear flow that goes with a `rate` of twist, and with these `gains` in axial force per m along x.

    Both it and the gains, each as if it held across its whole strip, are (n, strips, places, points).
    """
    network = section.network
    first, middle, last = np.moveaxis(gains, 2, 0)
    half, whole = (first + middle) / 4, (first + last) / 2
    # What enters a point must leave it.
    start = network.inverse @ (np.maximum(network.incidence, 0) @ whole)
    if len(network.loops):
        slip = (start - (4 * half + whole) / 6) * section.shear_flexibility
        start = start - network.circulation(section.shear_flexibility, slip) + section.twist_flow * rate[:, None]
    return np.stack(np.broadcast_arrays(start, start - half, start - whole), axis=2)
