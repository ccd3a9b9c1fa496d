"""Which solver a theory uses for which member, and what each theory refuses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from .beam.loading import is_beam_load
from .beam.solver import solve_beam
from .design import Design, Settings
from .errors import InputError
from .loads import Loads, actions_of
from .member import Member
from .moving import moves, placed, solve_moving
from .panel import solve_panel
from .plates.solver import PlateSolver
from .published.choice import is_paper_box, paper_solver
from .solution import Solution
from .supports import Edges

Effort = Literal["light", "medium", "shell"]
"""Tens of microseconds a design, about a millisecond, or a model of its own for each design."""


@dataclass(frozen=True)
class Solver:
    """`plates` has the shell models, where the results come from them or may need them."""

    solve: Callable[[], Solution]
    effort: Effort
    ignores_twist_coupling: bool = False
    plates: PlateSolver | None = None


def solvers(design: Design) -> dict[str, Solver]:
    """By load case. Raises InputError where the theory does not apply."""
    member = design.member
    actions = actions_of(design.loads)
    if actions.for_panels != (len(actions) if member.is_panel else 0):
        raise InputError("load.type", 'a plate takes "in-plane" and "pressure" loads, and only a plate does')
    if actions.corners and not _has_four_corners(member):
        raise InputError("load.corner", "is for a box; remove it")
    choose = {"published": _published, "beam": _beam, "plates": _plates}[design.theory]
    cases = {name: design.of_case(name) for name in design.cases}
    return {name: _solver(choose, member, own.loads, own.settings) for name, own in cases.items()}


def _solver(
    choose: Callable[[Member, Loads, Settings], Solver], member: Member, loads: Loads, settings: Settings
) -> Solver:
    if not moves(loads):
        return choose(member, loads, settings)
    if choose(member, placed(loads, member.length, 0.0), settings).effort == "shell":
        return choose(member, loads, settings)
    return Solver(
        partial(solve_moving, lambda many, fixed: choose(many, fixed, settings).solve(), member, loads), "medium"
    )


def _has_four_corners(member: Member) -> bool:
    return member.section.is_tube and len(member.section.strips) == 4


def is_plain_plate(member: Member) -> bool:
    """Flat, uniform and simply supported, which a batched Ritz series solves."""
    is_one_flat = len(member.walls) == 1 and all(len(wall.parts) == 1 for wall in member.walls.values())
    return bool(member.skin and member.skin.radius is None and member.skin.edges == Edges() and is_one_flat)


def _plates(member: Member, loads: Loads, settings: Settings, frame_elements: bool = False) -> Solver:
    if is_plain_plate(member) and not actions_of(loads).pressures:
        return Solver(
            partial(solve_panel, member, loads, settings, orthotropic=False),
            "medium",
            plates=PlateSolver(member, loads, settings),
        )
    if np.any(member.nonlocal_mu):
        raise InputError("theory", 'this theory has no nonlocal form for this member; use "beam"')
    plates = PlateSolver(member, loads, settings, frame_elements)
    return Solver(plates.solve, "shell", plates=plates)


def _beam(member: Member, loads: Loads, settings: Settings) -> Solver:
    if member.is_panel:
        raise InputError("theory", '"beam" does not apply to a plate; use "plates" or "published"')
    if member.taper is None:
        raise InputError("theory", '"beam" needs a box given by depth and width; for stations use "plates"')
    if not all(map(is_beam_load, loads)):
        raise InputError("theory", 'a corner tip load needs theory = "plates"')
    return Solver(partial(solve_beam, member, loads, settings), "light")


def _published(member: Member, loads: Loads, settings: Settings) -> Solver:
    if member.is_panel and (actions_of(loads).pressures or not is_plain_plate(member)):
        problem = "covers a flat, uniform, simply supported plate under edge loads"
        raise InputError("theory", f'"published" {problem}; use "plates"')
    if member.is_panel:
        return Solver(
            partial(solve_panel, member, loads, settings, orthotropic=True),
            "light",
            True,
            PlateSolver(member, loads, settings),
        )
    if is_paper_box(member):
        return _plates(member, loads, settings, frame_elements=True)
    paper = paper_solver(member, loads, settings)
    return Solver(paper.solve, "light", True) if paper.is_girder else Solver(paper.solve, "medium")
