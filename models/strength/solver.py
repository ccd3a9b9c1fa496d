"""The strength of one design under one load case: geometrically nonlinear analysis with imperfections (GNIA).

The worst imperfection is found on a model that suits the buckling modes. Its path is then followed again on finer
models, until the strength no longer changes.
"""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..batch import scalar
from ..design import Settings
from ..errors import InputError
from ..plates.buckling import Buckled, buckle
from .continuation import Continuation, Path
from .description import HELD_LOADS_FAIL, described
from .green import Membranes
from .grid import Grid
from .imperfections import Imperfection, bows, could_be_worse, signs, wave
from .refinement import ALONG, Usage, finer, transferred
from .resolution import Refined, refined
from .result import Strength
from .ripples import stresses_of
from .stresses import Stresses

Result = TypeVar("Result", bound=Strength)
UNRESOLVED = "The buckles are finer than the model resolves, so strength may be overstated. Raise solver.refinement."
TOO_LARGE = (
    "The member is too long to model its walls' waves, so strength leaves out the local imperfection, "
    "and may be overstated; it is kept below the critical load."
)
NOT_CONVERGED = (
    "The strength still fell at the last refinement of the model, so the figure may overstate the strength. "
    "Raise solver.refinement, or check it with `critload verify --nonlinear`."
)
NOT_CHECKED = (
    "The member is too large to check its strength on a finer model, so the figure may overstate the strength."
)
STRINGERS_BUCKLED = (
    "The strength lies well past the load at which the stringers buckle with the skin. Such a panel may snap into "
    "another shape sooner than this model finds, so the figure may overstate the strength; size it for load_factor too."
)
_WELL_PAST = 1.2
TOLERANCE = 0.025
"""The strength has converged once a refinement changes it by less than this share."""
_MOST_REFINEMENTS = 3
# Walls seldom carry more than this many times their buckling load; past it, more of them are resolved in a second run.
_USUAL_RESERVE, _NEAR = 2.5, 1.5
# A search drives global modes together, and which is lowest is then chance. So the bow is also tried in the shape of
# this many of the next ones.
_RIVALS = 2


@dataclass(frozen=True, eq=False)
class Solved:
    """The worst path on one model, and the imperfections that were tried on it."""

    continuation: Continuation
    path: Path
    bows: list[Imperfection]
    waves: list[Imperfection]

    @property
    def factor(self) -> float:
        return self.path.end.factor

    @property
    def grid(self) -> Grid:
        return self.continuation.membranes.grid


def strength(buckled: Buckled, settings: Settings) -> Strength:
    """Every material must have a strength. No safety factor is applied."""
    critical, (buckled, settings) = critical_factor(buckled), one_refinement_short(buckled, settings)
    if buckled.modes is None:
        return Strength(0.0, "the held loads buckle the member")
    linear = Stresses(Grid(buckled.model), settings)
    first_order = linear.factor(linear.scaled, linear.held)
    if first_order == 0:
        return Strength(0.0, linear.first_failure(linear.held), (HELD_LOADS_FAIL,) * bool(linear.held.any()))
    if first_order == np.inf:
        return Strength(np.inf, "the loads that scale stress nothing")
    solved, warnings = first_model(buckled, linear, settings, first_order)
    if TOO_LARGE in warnings:
        found = _described(solved, critical)
        return replace(found, factor=min(found.factor, critical), warnings=found.warnings + warnings)
    last = [solved]
    del solved, linear
    found = _converged(last, buckled, settings, critical)
    member = buckled.model.shell.member
    if member.is_panel and not member.is_bare_plate and _is_global(buckled) and found.factor > _WELL_PAST * critical:
        warnings += (STRINGERS_BUCKLED,)
    return replace(found, warnings=found.warnings + warnings)


def one_refinement_short(buckled: Buckled, settings: Settings) -> tuple[Buckled, Settings]:
    """The first model is one refinement short of the one that was asked for, which then checks it."""
    if settings.refinement > 1 and buckled.modes:
        settings = replace(settings, refinement=max((1 + settings.refinement) / 2, settings.refinement / ALONG))
        buckled = buckle(buckled.model.shell.member, buckled.model.loads, settings)
    return buckled, settings


def first_model(
    buckled: Buckled, linear: Stresses, settings: Settings, material: float
) -> tuple[Solved, tuple[str, ...]]:
    """The worst elastic path, with warnings. The `material` alone would carry about this load factor."""
    is_global, critical = _is_global(buckled), critical_factor(buckled)
    typical, highest = (min(material, critical * reserve) for reserve in (1, 1 if is_global else _USUAL_RESERVE))
    try:
        solved = _first(buckled, fine := refined(buckled, linear, settings, highest), settings, typical)
        if (reached := solved.factor) > _NEAR * highest:
            del solved
            solved = _first(buckled, fine := refined(buckled, linear, settings, reached), settings, typical)
    except InputError:
        # Only the finer model can be too large.
        return _first(buckled, Refined(linear.grid, None, resolved=True), settings, typical), (TOO_LARGE,)
    return solved, (UNRESOLVED,) * (not fine.resolved)


def _first(buckled: Buckled, fine: Refined, settings: Settings, typical: float) -> Solved:
    grid, given = fine.grid, settings.imperfections
    continuation = Continuation(Membranes(grid), stresses_of(grid, settings), typical, _softening(buckled) * fine.kept)
    waves = [wave(grid.model, fine.local, given.local)] if fine.local else []
    shapes, enough = bows(grid, given.bow, typical, 1 + _RIVALS), grid.model.rib_factor
    for model in (grid.model, buckled.model):
        model.release()
    return _worst(continuation, shapes, waves, enough)


def _converged(last: list[Solved], buckled: Buckled, settings: Settings, critical: float) -> Strength:
    """The lower strength of the last two models. Only `last` holds the latest, so that it can be freed."""
    found = _described(last[0], critical)
    for _ in range(_MOST_REFINEMENTS):
        if not 0 < last[0].factor < np.inf:
            return found
        try:
            last.append(_on_finer_model(last, buckled, settings))
        except InputError:
            return replace(found, warnings=(*found.warnings, NOT_CHECKED))
        before, found = found, _described(last[0], critical)
        if abs(found.factor - before.factor) <= TOLERANCE * found.factor:
            break
    if found.factor > before.factor:
        return before
    return replace(found, warnings=found.warnings + (NOT_CONVERGED,) * (before.factor > (1 + TOLERANCE) * found.factor))


def _on_finer_model(last: list[Solved], buckled: Buckled, settings: Settings) -> Solved:
    """With the same imperfection. If the strength changes much, another shape or sign may now be worse."""
    solved = last.pop()
    coarse, strains = solved.continuation, solved.continuation.strains(solved.path.end)
    usage = Usage(1 / coarse.stresses.by_station(strains), 1 / coarse.stresses.by_strip(strains))
    grid = finer(solved.grid, buckled.mesher, usage)
    continuation = replace(coarse, membranes=Membranes(grid), stresses=stresses_of(grid, settings))
    imperfection, before = transferred(solved.path.imperfection, solved.grid, grid), solved.factor
    moved = [
        [replace(own, shape=transferred(own.shape, solved.grid, grid)) for own in kind]
        for kind in (solved.bows, solved.waves)
    ]
    enough = grid.model.rib_factor
    del solved, coarse, strains
    grid.model.release()
    path = continuation.follow(imperfection, enough)
    if abs(path.end.factor - before) > 2 * TOLERANCE * before:
        other = _worst(continuation, moved[0], moved[1], path.end.factor).path
        path = path if other.ending == "survived" else other
    return Solved(continuation, path, *moved)


def _worst(continuation: Continuation, bows: list[Imperfection], waves: list[Imperfection], enough: float) -> Solved:
    """Over the shapes and the signs of the imperfections, up to a load factor of `enough`."""
    grid = continuation.membranes.grid
    worst = _worst_signs(continuation, bows[:1] + waves, enough)
    for rival in bows[1:]:
        if could_be_worse(grid, rival, bows[0], worst.end.factor):
            path = _worst_signs(continuation, [rival, *waves], worst.end.factor)
            worst = worst if path.ending == "survived" else path
    return Solved(continuation, worst, bows, waves)


def _worst_signs(continuation: Continuation, shapes: list[Imperfection], enough: float) -> Path:
    """Where the worst sign of a shape is not known, the other sign is tried too, and kept if it is worse."""
    choices = [signs(continuation.membranes, shape, shapes, continuation.reference) for shape in shapes]
    parts = [own[0] * shape.shape for own, shape in zip(choices, shapes, strict=True)]
    imperfection = sum(parts, np.zeros_like(continuation.membranes.model.scaled.displacement))
    worst = continuation.follow(imperfection, enough)
    for part, own in zip(parts, choices, strict=True):
        if len(own) > 1 and worst.end.factor > 0:
            path = continuation.follow(imperfection - 2 * part, worst.end.factor)
            if path.ending != "survived":
                worst, imperfection = path, imperfection - 2 * part
    return worst


def _described(solved: Solved, critical: float) -> Strength:
    bow, local = (own[0].size if own else 0.0 for own in (solved.bows, solved.waves))
    found = capped_if_tube(described(solved.continuation, solved.path, critical), solved.grid, critical)
    return replace(found, bow=bow, local=local or solved.continuation.stresses.ripple_depth)


def capped_if_tube(found: Result, grid: Grid, critical: float) -> Result:
    """The path's model may be too coarse for a round tube's buckle, and a buckled cylinder has no reserve."""
    if grid.model.shell.section.radius is not None and critical < found.factor:
        return replace(found, factor=critical, detail="buckling of the tube at its critical load")
    return found


def _is_global(buckled: Buckled) -> bool:
    return not buckled.names or buckled.names[0].family == "global"


def critical_factor(buckled: Buckled) -> float:
    return float(min(buckled.modes.factors, default=np.inf)) if buckled.modes else 0.0


def _softening(buckled: Buckled) -> float:
    """The share of its stiffness that the lowest mode keeps, once the walls give way in transverse shear."""
    model, spectrum = buckled.model, buckled.model.spectrum
    if not (spectrum and buckled.modes and len(buckled.modes.factors)):
        return 1.0
    shape = buckled.modes.shapes[:1]
    lost = (spectrum.stiffness - spectrum.geometric * float(buckled.modes.factors[0])).projected(shape)
    return min(1 - scalar(lost / model.stiffness.projected(shape)), 1.0)
