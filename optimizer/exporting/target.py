"""A design's load cases as shell models, and where to expect their loads."""

import math
from dataclasses import dataclass, replace

from ..analysis import Analysis, load_per_factor, model_of
from ..models.batch import scalar
from ..models.design import Design
from ..models.errors import InputError
from ..models.responses import Responses
from .decks.mesh import ACROSS
from .decks.model import ShellModel
from .decks.strength import Crooked, choices

# A nonlinear run takes some fifty solves, so its mesh is coarser unless it is given.
NONLINEAR_ACROSS = 6


@dataclass(frozen=True)
class Target:
    """One load case. `estimate` is its lowest load factor with every kind of mode in it, and inf if it has none."""

    design: Design
    case: str
    estimate: float

    def model(self, across: int) -> ShellModel:
        return ShellModel.of(self.design, self.case, across)


def default_mesh(nonlinear: bool) -> int:
    return NONLINEAR_ACROSS if nonlinear else ACROSS


def targets(analysis: Analysis, nonlinear: bool, vibrating: bool = False) -> list[Target]:
    """The first to buckle comes first. Only a nonlinear or a `vibrating` model has a use for those that cannot.

    The estimates are those of `plates`, whatever the design's theory: a rigid section can put the load a hundred times
    too high, and CalculiX passes over any mode far below the load that it is given.
    """
    design = model_of(analysis)
    if analysis.member.get("nonlocal_mu"):
        raise InputError("member.nonlocal_mu", "a shell model has no nonlocal elasticity; remove it to get a deck")
    for layer in (layer for wall in design.member.all_walls for layer in wall.layers()) if nonlinear else ():
        if not layer.material.has_strength:
            raise InputError(
                f"materials.{layer.material.name}", "has no strength, which a nonlinear run needs; give it"
            )
    solutions = Responses(replace(design, theory="plates")).solutions
    found = [Target(design.of_case(case), case, scalar(own.load_factor)) for case, own in solutions.items()]
    found = sorted(
        (t for t in found if nonlinear or vibrating or math.isfinite(t.estimate)), key=lambda target: target.estimate
    )
    if not found:
        raise InputError("load", "gives no buckling load for a shell model to check; change its sign")
    if not found[0].estimate:
        raise InputError("load", "the held loads alone buckle the member, so a shell model finds no load; lower them")
    return found


def crooked_models(cases: list[Target], across: int) -> list[Crooked]:
    """Each load case with each choice of imperfections that could be the worst."""
    return [crooked for target in cases for crooked in choices(target.model(across), target.estimate)]


def expected_strength(analysis: Analysis, cases: list[Target]) -> float:
    """A load factor by which to set the steps of a nonlinear run."""
    failure = (analysis.failure_load or math.inf) / load_per_factor(analysis, "failure_load")
    expected = (analysis.strength or 0.0) / load_per_factor(analysis, "strength") or min(cases[0].estimate, failure)
    if not math.isfinite(expected):
        raise InputError("load", "the held loads alone break the member, or no load stresses it; change them")
    return float(expected)
