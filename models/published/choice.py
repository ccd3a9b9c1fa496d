"""Recognises the papers' members by their data, however they were made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..batch import Array, vector
from ..design import Settings
from ..errors import InputError
from ..geometry.profile import Profile
from ..geometry.section import COINCIDENT
from ..loads import Loads, actions_of
from ..loads.actions import LineForce, Thrust
from ..member import Member
from ..solution import Solution
from ..supports import SUPPORTS
from ..walls import Graded, Wall
from .fml_girder import solve_girder
from .graded_column import solve_column
from .i_section import PaperBeam

_SCOPE = (
    '"published" covers a flat, simply supported plate, a box, and a simply supported, unbraced I-beam '
    "with equal flanges and no zones or stiffeners: under one uniform load on its web, or with a straight taper "
    'under one axial load; use "beam" or "plates"'
)
# An I-section's points, in half its width and half its depth.
_I_POINTS = {(y, z) for y in (-1, 0, 1) for z in (-1, 1)}


@dataclass(frozen=True)
class PaperSolver:
    """`is_girder` tells the FML paper's one-term solution from the graded column's collocation."""

    solve: Callable[[], Solution]
    is_girder: bool


def is_paper_box(member: Member) -> bool:
    """Four walls round one cell, as in Nguyen, Nguyen, Le and Le (2021)."""
    return member.section.is_tube and len(member.section.strips) == 4


def paper_solver(member: Member, loads: Loads, settings: Settings) -> PaperSolver:
    """For the papers' I-beams. Raises InputError for any other member or load."""
    beam, actions = _as_paper_beam(member), actions_of(loads)
    if beam is not None and len(actions) == 1:
        alike = _same_law(beam.flange, beam.web)
        if actions.lines and _is_uniform(actions.lines[0]) and not np.any(beam.nonlocal_mu):
            return PaperSolver(partial(solve_girder, member, beam, actions.lines[0]), True)
        if actions.thrusts and _is_central(actions.thrusts[0]) and member.stations.shape[1] == 2 and alike:
            return PaperSolver(partial(solve_column, beam, actions.thrusts[0], settings), False)
    raise InputError("theory", _SCOPE)


def _as_paper_beam(member: Member) -> PaperBeam | None:
    section, taper = member.section, member.taper
    extras = member.braces or member.interior_supports or member.stiffeners
    if taper is None or extras or member.supports != SUPPORTS["simply-supported"] or len(section.strips) != 5:
        return None
    sizes = np.ptp(section.points, axis=1)
    places = 2 * section.points / np.maximum(sizes[:, None], 1e-300)
    corners = np.round(places[0])
    if np.any(np.abs(places - corners) > COINCIDENT) or set(map(tuple, corners.tolist())) != _I_POINTS:
        return None
    upright = [corners[strip.a, 1] != corners[strip.b, 1] for strip in section.strips]
    webs = [strip for strip, stands in zip(section.strips, upright, strict=True) if stands]
    flanges = [member.walls[strip.wall] for strip in section.strips if strip not in webs]
    if len(webs) != 1 or corners[[webs[0].a, webs[0].b], 0].any() or any(wall.steps for wall in member.walls.values()):
        return None
    if not all(_alike(flanges[0], other) for other in flanges[1:]):
        return None
    depths, widths = _scaled(taper.deep, sizes[:, 1]), _scaled(taper.wide, sizes[:, 0])
    return PaperBeam(member.length, depths, widths, flanges[0], member.walls[webs[0].wall], member.nonlocal_mu)


def _scaled(profile: Profile, size: Array) -> Profile:
    return Profile(tuple(vector(value) * size for value in profile.values), profile.at)


def _alike(first: Wall, second: Wall) -> bool:
    if first is second:
        return True
    pairs = zip(first.parts, second.parts, strict=False)
    return _same_law(first, second) and all(np.all(a.stiffness.abd == b.stiffness.abd) for a, b in pairs)


def _same_law(first: Wall, second: Wall) -> bool:
    if isinstance(first, Graded) and isinstance(second, Graded):
        return bool(np.all(first.index == second.index))
    return not isinstance(first, Graded) and not isinstance(second, Graded)


def _is_central(load: Thrust | LineForce) -> bool:
    return not np.any(load.offset)


def _is_uniform(load: LineForce) -> bool:
    shaped = load.elliptic or load.profile.slopes.any() or np.any(load.end - load.start < 1)
    return load.direction == "z" and _is_central(load) and not shaped
