"""What the table of responses needs of collapse: its warnings."""

import numpy as np

from ..batch import Array, vector
from ..cases import Case
from ..loads import Actions, actions_of, split
from ..materials import Isotropic
from ..responses import Responses

ROUNDED_CURVE = (
    "At its strength, the member's stress is in the rounded part of its metal's stress-strain curve. `strength` takes "
    "the metal as elastic up to its yield strength, and may overstate what it carries; ask for collapse_load."
)
# The curve counts as rounded where its tangent modulus is under this share of the elastic one.
_ROUNDED = 0.9


def warnings(responses: Responses, _: bool) -> dict[str, Array]:
    """Each message with the designs that it concerns in any load case."""
    found: dict[str, Array] = {}
    for case in responses.cases.values() if responses.is_rated else ():
        for runs in filter(None, (case.collapses, case.factored_collapses)):
            for text in dict.fromkeys(text for run in runs for text in run.warnings):
                found[text] = found.get(text, False) | np.array([text in run.warnings for run in runs])
        if case.collapses is None:
            found[ROUNDED_CURVE] = found.get(ROUNDED_CURVE, False) | _is_on_rounded_curve(case)
    return found


def _is_on_rounded_curve(case: Case) -> Array:
    """Whether a metal has softened at the mean compressive strain of a column or a panel at its strength."""
    member, found = case.member, np.zeros(1, dtype=bool)
    materials = {layer.material for wall in member.walls.values() for layer in wall.layers()}
    metals = [own for own in materials if isinstance(own, Isotropic) and own.ramberg_osgood is not None]
    held, scaled = (_compression(case, loads) for loads in map(actions_of, split(case.loads)))
    if not metals or not (held.any() or scaled.any()):
        return found
    stiffness = member.total(lambda wall: 1 / wall.compliance[:, 0, 0]) / vector(member.length)
    strain = np.maximum(held + np.nan_to_num(case.strength_factor, posinf=0) * scaled, 0) / stiffness
    for metal in metals:
        assert metal.ramberg_osgood is not None and metal.yield_strength is not None
        exponent, yield_strain = vector(metal.ramberg_osgood), vector(metal.yield_strength) / metal.E
        softer = 0.002 * exponent / yield_strain * np.minimum(strain / yield_strain, 1) ** (exponent - 1)
        found = found | (1 / (1 + softer) < _ROUNDED)
    return found


def _compression(case: Case, actions: Actions) -> Array:
    """Along the member, N."""
    width = case.member.skin.width if case.member.skin else 0.0
    forces = [*(own.value for own in actions.thrusts), *(own.nx * width for own in actions.edges)]
    return np.asarray(sum(map(vector, forces), np.zeros(1)))
