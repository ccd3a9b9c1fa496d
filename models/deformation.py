"""The largest strain and twist of a load case, under its loads as given and to second order."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .batch import Array, scalar
from .cases import Case
from .checks.nominal import NominalState, has_nominal_state
from .checks.nominal_strength import nominal_strain, nominal_twist
from .checks.strain import plate_strain
from .design import Settings
from .loads import Loads
from .member import Member
from .moving import least_over_positions, moves, placed
from .plates.solver import PlateDesign
from .responses import Responses
from .strength.perfect import strain_and_twist

WORK = "deformation"
PAST_BUCKLING = (
    "The loads as given are above the critical load. The strain and the twist are those of walls that stay flat, "
    "so a buckled wall's are larger."
)
_BY_BEAM_THEORY: dict[str, Callable[[NominalState], Array]] = {"strain": nominal_strain, "twist": nominal_twist}
# A moving load gets a shell model at a further place if beam theory finds that place worse by this ratio.
_WORSE = 1.01


def exact(name: str) -> Callable[[Responses], Array]:
    """Of "strain" or "twist": its value (n,) in the worst load case. It is NaN where the work is spared."""
    return lambda responses: responses.greatest(partial(_exact, name))


def estimated(name: str) -> Callable[[Responses], Array]:
    """The same by beam theory, or by a panel's closed forms."""
    return lambda responses: responses.greatest(partial(_estimated, name))


def warnings(responses: Responses, is_asked: bool) -> dict[str, Array]:
    """Only a study that names the strain or the twist is warned."""
    return {PAST_BUCKLING: responses.load_factor < 1} if is_asked else {}


def _exact(name: str, case: Case) -> Array:
    if (name == "twist" and case.member.is_panel) or (WORK in case.spared and not case.has_noted(WORK)):
        return np.full(1, np.nan)
    if case.is_plain_plate:
        return plate_strain(case.member, case.loads)
    if not case.by_beam_theory(WORK):
        return np.array([found[name] for found in case.noted(WORK, _by_shell_model)])
    return _at_worst_position(name, case.member, case.loads)[0] if moves(case.loads) else _estimated(name, case)


def _estimated(name: str, case: Case) -> Array:
    if case.panel_estimates:
        return case.panel_estimates.strain
    return np.asarray(np.max(np.broadcast_arrays(*map(_BY_BEAM_THEORY[name], case.nominal_states)), axis=0))


def _at_worst_position(name: str, member: Member, loads: Loads) -> tuple[Array, Array]:
    """Beam theory's value (n,) as a moving load crosses, and the position where it is."""

    def inverse(many: Member, fixed: Loads, _: Settings) -> Array:
        return 1 / _BY_BEAM_THEORY[name](NominalState(many, fixed))

    with np.errstate(divide="ignore"):
        least, position = least_over_positions(inverse, member, loads, Settings())
        return 1 / least, position


def _by_shell_model(design: PlateDesign) -> dict[str, float]:
    """The scan of a moving load sees axial strain and deflection. Beam theory adds where shear or twist governs."""
    member, loads = design.member, design.loads
    places = [design.places.strain, design.places.deflection]
    if moves(loads) and has_nominal_state(member, placed(loads, member.length, places[0])):
        for name, check in _BY_BEAM_THEORY.items():
            worst, position = _at_worst_position(name, member, loads)
            known = check(NominalState(member, placed(loads, member.length, np.array(places))))
            places += [scalar(position)] * bool(scalar(worst) > _WORSE * known.max())
    found = [strain_and_twist(design.buckled(place).model) for place in dict.fromkeys(places)]
    return {name: max(own[name] for own in found) for name in _BY_BEAM_THEORY}
