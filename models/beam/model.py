"""The Vlasov beam's elastic and geometric stiffness; docs/beam.md has the energy that they come from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, column
from ..geometry.rigidities import ZERO, Rigidities
from ..loads import Loads, actions_of, split
from ..member import Member
from .assembly import Mesh, Motion, Unknowns
from .axis import Axis
from .forms import Form, add_work, coupled_fields
from .grid import Grid, breakpoints
from .loading import Loading
from .restraints import Restraints, restraints
from .statics import Forces, deflected, yielding

# Points an element beyond its terms: enough for the product of two functions and a tapered section's rigidity.
_EXTRA_POINTS = 5
# As the section twists, the moment that bends one field turns to bend the other: (field, sense, the moment's field).
_COUPLINGS = (("v", -1, "w"), ("w", 1, "v"))


@dataclass(frozen=True, eq=False)
class BeamModel:
    """A batch of members under one case of beam loads (see `as_beam_loads`)."""

    member: Member
    loads: Loads
    mesh: Mesh

    @classmethod
    def of(cls, member: Member, loads: Loads, terms: int, points: int = 0, breaks: Array | None = None) -> "BeamModel":
        """With at least `points` points an element."""
        breaks = breakpoints(member, loads) if breaks is None else breaks
        grid = Grid.on(member, breaks, max(terms + _EXTRA_POINTS, points))
        return cls(member, loads, Mesh(grid, terms, column(member.length)))

    @cached_property
    def axis(self) -> Axis:
        return Axis(Rigidities(self.member, self.mesh.grid.xi, self.mesh.grid.inside))

    @cached_property
    def restraints(self) -> Restraints:
        return restraints(self.mesh, self.axis, self.member.supports)

    @cached_property
    def elastic(self) -> Form:
        return self._elastic(self.restraints)

    @cached_property
    def held(self) -> Forces:
        return self._forces(split(self.loads)[0])

    @cached_property
    def scaled(self) -> Forces:
        return self._forces(split(self.loads)[1])

    @cached_property
    def held_loss(self) -> Form:
        """What the held loads take away from the stiffness."""
        return self._geometric(self.held) if split(self.loads)[0] else Form()

    @cached_property
    def scaled_loss(self) -> Form:
        return self._geometric(self.scaled)

    @cached_property
    def kinds(self) -> dict[str, str]:
        """The groups of fields that buckle apart from each other, each with the name of its modes."""
        actions = actions_of(self.loads)
        links = [*self.elastic.terms, *self.held_loss.terms, *self.scaled_loss.terms]
        found = {}
        for fields in coupled_fields(links):
            if "t" in fields:
                of_column = "torsional" if fields == "t" else "flexural-torsional"
                found[fields] = "lateral-torsional" if actions.bends else of_column
            elif actions.thrusts or actions.torques:
                found[fields] = "flexural-major" if fields == "w" else "flexural"
        return found

    def unknowns(self, fields: str, without_highest: bool = False) -> Unknowns:
        return Unknowns(self.mesh, fields, self.restraints.held, without_highest)

    def _elastic(self, held_by: Restraints) -> Form:
        return held_by.springs.plus(self.axis.rigidity, self.mesh.dx)

    def _forces(self, loads: Loads) -> Forces:
        loading, rest, mu = Loading(self.mesh, self.axis), Motion(self.mesh), column(self.member.nonlocal_mu)
        loading.add(loads)
        for name, line in loading.lines.items() if mu.any() else ():
            add_work(loading.work, name + "''", -mu * line * self.mesh.dx)
        motion, _ = deflected(rest, self.elastic, self.restraints, loading.work)
        raised = loading.raised + self.restraints.raised(motion)
        supports = yielding(self.member, loading.outright) if loading.outright else self.member.supports
        if loading.outright:
            held_by = (
                self.restraints if supports == self.member.supports else restraints(self.mesh, self.axis, supports)
            )
            bent, _ = deflected(rest, self._elastic(held_by), held_by, loading.outright)
            motion, raised = motion.plus(bent), raised + held_by.raised(bent)
        return Forces(self.axis, motion, loading.thrust, raised, loading.lines, supports != self.member.supports)

    def _geometric(self, forces: Forces) -> Form:
        form, dx = Form(), self.mesh.dx
        for name, sense, other in _COUPLINGS:
            form.add(name + "'", name + "'", forces.thrust * dx if forces.thrust.any() else ZERO)
            if forces.moments[other].any():
                form.add_both(name + "'", "t'", forces.moments[other] * (sense * dx))
                form.add_both(name + "'", "t", forces.shears[other] * (sense * dx))
        if actions_of(self.loads).torques and forces.motion.amounts:
            # Greenhill's term: a torque winds a slender shaft into a helix.
            form.add_both("v''", "w'", -forces.torque / 2 * dx)
            form.add_both("w''", "v'", forces.torque / 2 * dx)
        form.add("t'", "t'", forces.wagner * dx)
        form.add("t", "t", forces.raised)
        if np.any(self.member.nonlocal_mu):
            self._add_nonlocal(form, forces)
        return form

    def _add_nonlocal(self, form: Form, forces: Forces) -> None:
        """Eringen's law applies -μ d²/dx² to every geometric term, which makes the form unsymmetric."""
        mu = column(self.member.nonlocal_mu)
        weights = mu * self.mesh.dx
        for pair, loss in short_wave_loss(forces).terms.items():
            form.add(*pair, loss * self.mesh.dx)
        for name, sense, other in _COUPLINGS:
            form.add(name + "''", "t'", 2 * sense * weights * forces.shears[other])
            form.add(name + "''", "t", sense * weights * forces.lines.get(other, ZERO))
        form.add("t''", "t'", weights * self.mesh.slope(forces.wagner))
        form.add("t''", "t", -mu * forces.raised)


def short_wave_loss(forces: Forces) -> Form:
    """What a nonlocal member's highest derivatives lose of their rigidity."""
    form, mu = Form(), column(forces.axis.section.member.nonlocal_mu)
    for name, sense, other in _COUPLINGS:
        form.add(name + "''", name + "''", mu * forces.thrust)
        form.add_both(name + "''", "t''", sense * mu * forces.moments[other])
    form.add("t''", "t''", mu * forces.wagner)
    return form
