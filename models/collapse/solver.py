"""The collapse load of one design under one load case.

It starts from the elastic path with the imperfections that are worst for first failure. The inelastic path is then
followed again on finer models, until its greatest load no longer changes.
"""

from dataclasses import replace

import numpy as np

from ..design import Settings
from ..errors import InputError
from ..plates.buckling import Buckled
from ..strength import solver as elastic
from ..strength.green import Membranes
from ..strength.grid import Grid
from ..strength.imperfections import signs
from ..strength.refinement import Usage, finer, transferred
from ..strength.ripples import stresses_of
from ..strength.stresses import Stresses
from .description import described
from .equilibrium import InelasticMember
from .path import InelasticPath, follow
from .residual_stress import require_pattern
from .result import Collapse

NOT_CONVERGED = (
    "The collapse load still fell at the last refinement of the model, so the figure may overstate it. "
    "Raise solver.refinement."
)
NOT_CHECKED = "The member is too large to check its collapse load on a finer model, so the figure may overstate it."
UNRESOLVED = "The buckles are finer than the model resolves, so the collapse load may be overstated."
TOLERANCE = 0.03
"""The collapse load has converged once a refinement changes it by less than this share."""
_MOST_REFINEMENTS = 3
# The model must resolve the buckles up to about this many times the load at which the perfect member first fails.
_PLASTIC_RESERVE = 1.2
# Where plies have cracked in their cure, this strain stands in for that first failure.
_TYPICAL_STRAIN = 0.004


def collapse(buckled: Buckled, settings: Settings) -> Collapse:
    """Every material must have a strength. No safety factor is applied."""
    require_pattern(buckled.model.shell.member, settings.imperfections.residual_stress)
    critical, (buckled, settings) = elastic.critical_factor(buckled), elastic.one_refinement_short(buckled, settings)
    if buckled.modes is None:
        return Collapse(0.0, "the held loads buckle the member")
    linear = Stresses(Grid(buckled.model), settings)
    first_order = linear.factor(linear.scaled) or _TYPICAL_STRAIN / max(linear.largest_strain(linear.scaled), 1e-300)
    if first_order == np.inf:
        return Collapse(np.inf, "the loads that scale stress nothing")
    solved, warnings = elastic.first_model(buckled, linear, settings, _PLASTIC_RESERVE * first_order)
    member = InelasticMember(solved.continuation, settings)
    bow, local = (own[0].size if own else 0.0 for own in (solved.bows, solved.waves))
    path = _worst_bow(member, solved)
    del solved, linear
    found = described(member, path)
    if elastic.TOO_LARGE in warnings:
        found = replace(found, factor=min(found.factor, critical))
    elif path.peak:
        found = _converged(found, member, path, buckled, settings)
    found = elastic.capped_if_tube(found, member.grid, critical)
    local = local or member.continuation.stresses.ripple_depth
    return replace(found, bow=bow, local=local, warnings=found.warnings + (UNRESOLVED,) * bool(warnings))


def _worst_bow(member: InelasticMember, solved: elastic.Solved) -> InelasticPath:
    """The side to which a bow yields the member first need not be the one to which it collapses it first."""
    continuation, imperfection = solved.continuation, solved.path.imperfection
    path = follow(member, solved.path, member.grid.model.rib_factor)
    for bow in solved.bows[:1] if path.peak else ():
        if len(signs(member.membranes, bow, solved.bows[:1] + solved.waves, continuation.reference)) > 1:
            stressing = member.grid.model.stiffness @ bow.shape
            present = np.vdot(imperfection, stressing) / np.vdot(bow.shape, stressing)
            turned = continuation.follow(imperfection - 2 * np.clip(np.round(present), -1, 1) * bow.shape, path.factor)
            other = follow(member, turned, path.factor)
            path = path if other.ending == "survived" else other
    return path


def _converged(
    found: Collapse, member: InelasticMember, path: InelasticPath, buckled: Buckled, settings: Settings
) -> Collapse:
    """The lower collapse load of the last two models."""
    for _ in range(_MOST_REFINEMENTS):
        try:
            grid = finer(member.grid, buckled.mesher, _usage(member, path))
            imperfection, enough = transferred(path.imperfection, member.grid, grid), grid.model.rib_factor
            grid.model.release()
            continuation = replace(member.continuation, membranes=Membranes(grid), stresses=stresses_of(grid, settings))
            member = InelasticMember(continuation, settings)
            path = follow(member, continuation.follow(imperfection, enough), enough)
        except InputError:
            return replace(found, warnings=(*found.warnings, NOT_CHECKED))
        before, found = found, described(member, path)
        if abs(found.factor - before.factor) <= TOLERANCE * found.factor or not path.peak:
            break
    if found.factor > before.factor:
        return before
    is_falling = before.factor > (1 + TOLERANCE) * found.factor > 0
    return replace(found, warnings=found.warnings + (NOT_CONVERGED,) * bool(is_falling))


def _usage(member: InelasticMember, path: InelasticPath) -> Usage:
    """How far each station and strip is strained, against its first failure."""
    assert path.peak
    stresses, strains = member.continuation.stresses, member.continuation.strains(path.peak.state)
    with np.errstate(divide="ignore"):
        # The root keeps one hot spot from drawing all the refinement.
        return Usage(
            *(np.minimum(1 / own, 1e6) ** 0.5 for own in (stresses.by_station(strains), stresses.by_strip(strains)))
        )
