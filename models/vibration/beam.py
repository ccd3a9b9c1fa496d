"""Natural frequencies by the `beam` theory: (K - G) x = ω² M x, for a whole batch.

K is the Vlasov beam's stiffness, G what the held loads take away from it, and M the consistent mass. With M in the
place of the scaled loads' geometric stiffness, this is the buckling eigenproblem, so it has the same solvers.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, batch_size, take
from ..beam.eigen import lowest_factors, mode_near
from ..beam.forms import Form, coupled_fields
from ..beam.grid import breakpoints
from ..beam.loading import as_beam_loads
from ..beam.model import BeamModel
from ..design import Settings
from ..loads import Loads, Point
from ..member import Member
from ..pencil import Estimate, refine, relative_change
from .beam_inertia import mass_form
from .loading import preloads, weights
from .result import MOTIONS, hertz

_TOLERANCE, _CONVERGED = 1e-3, 1e-2
_TERMS = (8, 12, 18, 27)
# Designs are solved in groups whose matrices, a field's functions squared, have about this many entries in all.
_ENTRIES = 40_000


@dataclass(frozen=True, eq=False)
class _VibratingBeam(BeamModel):
    """Its `loads` are the held ones. Its load factors are squares of circular frequencies."""

    weights: Loads = ()

    @cached_property
    def scaled_loss(self) -> Form:
        return mass_form(self.mesh, self.axis, self.weights)

    @cached_property
    def groups(self) -> list[str]:
        """The fields that vibrate together."""
        return coupled_fields([*self.elastic.terms, *self.held_loss.terms, *self.scaled_loss.terms])


@dataclass(frozen=True, eq=False)
class BeamFrequencies:
    """By each of the fields v, w and t, the lowest frequency of the modes that it may take part in; (n,), Hz.

    They are 0 where the held loads buckle the member. `masses` is the mean with the weights, kg/m.
    """

    by_field: dict[str, Array]
    masses: Array
    converged: Array

    @property
    def lowest(self) -> Array:
        return np.asarray(np.min(list(self.by_field.values()), axis=0))

    def in_words(self, row: int) -> str | None:
        """Which fields one design's lowest mode may move."""
        lowest = self.lowest[row % len(self.masses)]
        first, *others = (MOTIONS[name] for name, own in self.by_field.items() if own[row % len(own)] == lowest)
        return (f"{first}, coupled with {' and '.join(others)}" if others else first) if lowest else None


def beam_frequencies(member: Member, loads: Loads, settings: Settings) -> BeamFrequencies:
    given = _prepared(member, loads)
    size, elements = batch_size(given), given[-1].shape[1] - 1

    def estimate(rows: Array, terms: int) -> Estimate:
        model = _model(*(given if len(rows) == size else take(given, rows)), terms)
        found = {"mass": model.scaled_loss.diagonal("w").sum(axis=1, keepdims=True) / model.mesh.length}
        change = np.zeros(len(rows))
        for fields in model.groups:
            fine, rough = lowest_factors(model, fields, 1)
            found |= dict.fromkeys(fields, fine)
            change = np.maximum(change, relative_change(fine, rough))
        return found, change

    usable = [terms for terms in _TERMS if terms >= _TERMS[0] * settings.refinement] or [_TERMS[-1]]
    ladder = [(terms, max(1, _ENTRIES // (terms * elements) ** 2)) for terms in usable]
    found, change = refine(estimate, size, ladder, _TOLERANCE)
    return BeamFrequencies(
        {name: hertz(found[name][:, 0]) for name in MOTIONS}, found["mass"][:, 0], change < _CONVERGED
    )


def beam_mode(member: Member, loads: Loads, xi: Array) -> dict[str, Array]:
    """One design's lowest mode at the points xi, to any scale: its twist t, and v and w of the line y = z = 0."""
    model = _model(*_prepared(member, loads), _TERMS[2])
    squared, fields = min((float(lowest_factors(model, fields, 1)[0][0, 0]), fields) for fields in model.groups)
    motion = mode_near(model, fields, np.array([[squared]]))
    (v, w, twist), (y, z) = (motion.at(name, xi) for name in "vwt"), model.axis.position
    return {"v": v + z[0] * twist, "w": w - y[0] * twist, "t": twist}


def _prepared(member: Member, loads: Loads) -> tuple[Member, Loads, Loads, Array]:
    """With the held loads, the weights, and the ends of the elements."""
    held, added = (as_beam_loads(member, own) for own in (preloads(loads), weights(loads)))
    stiffeners = [Point(at=stiffener.at) for stiffener in member.stiffeners]
    return member, held, added, breakpoints(member, (*held, *added, *stiffeners))


def _model(member: Member, held: Loads, added: Loads, breaks: Array, terms: int) -> _VibratingBeam:
    return _VibratingBeam(member, held, BeamModel.of(member, held, terms, breaks=breaks).mesh, added)
