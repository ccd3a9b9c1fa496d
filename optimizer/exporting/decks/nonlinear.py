"""The deck of a crooked member with large displacements, and its path to failure in CalculiX."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...models.batch import Array
from .calculix import Job, ShellError, displacements, running
from .cards import Cards, amplitude
from .failure import Plies, Usage
from .model import ShellModel

# The loads that scale, in expected strengths, at the times between which they rise evenly. An increment takes a time
# of 1 at most, so they are long up to where failure is near. Held loads and the cure come before, and take two.
_TIMES, _SHARES = np.array([0, 3, 12, 30]), np.array([0, 0.75, 1.2, 3.0])
_PRELOAD_TIME = 2
_SHORTEST_INCREMENT = 0.05
_MOST_INCREMENTS = 200
# By default an increment is cut back after 4 iterations that gain nothing, and a twisting beam often needs more.
_PATIENCE = ("*CONTROLS,PARAMETERS=TIME INCREMENTATION", "10,14,20,30,20")
# Where the loads can rise no further, a member that deflects this many times as fast as at first is at its limit point.
_SOFTENED = 10
_SECTION_POINTS_PER_REQUEST = 16

Ending = Literal["material", "limit point", "lost", "survived"]


@dataclass(frozen=True)
class Reached:
    """A load factor that the model carries. If it was `lost`, or `survived`, it may carry more."""

    factor: float
    ending: Ending
    detail: str


@dataclass(frozen=True, eq=False)
class _State:
    """`moves` is (nodes, 3), m."""

    factor: float
    moves: Array
    usage: Usage


def nonlinear_deck(model: ShellModel, offsets: Array, expected: float, abaqus: bool = False) -> str:
    """To be run as it is. `offsets` (nodes, 3), m, go into its nodes, and `expected` is about its strength."""
    output = _abaqus_output(model) if abaqus else ["*NODE FILE", "U", "*EL FILE", "S"]
    return _deck(model, offsets, expected, output, abaqus)


def _abaqus_output(model: ShellModel) -> list[str]:
    """Abaqus writes stresses at a shell's two faces only, unless the section points are listed: three a ply."""
    lines = ["*OUTPUT,FIELD", "*NODE OUTPUT", "U"]
    for index, part in enumerate(model.parts, 1):
        faces = [3 * ply + face for ply in range(len(part.stack)) for face in (1, 3)]
        for first in range(0, len(faces), _SECTION_POINTS_PER_REQUEST):
            points = ",".join(map(str, faces[first : first + _SECTION_POINTS_PER_REQUEST]))
            lines += [f"*ELEMENT OUTPUT,ELSET=PART{index}", points, "S"]
    return lines


def followed(model: ShellModel, imperfections: list[Array], expected: float, enough: float = np.inf) -> Reached:
    """Loads the model, with the sum of these offsets, until it fails or has carried `enough`."""
    output = ["*NODE PRINT,NSET=NALL", "U", "*EL PRINT,ELSET=SHELLS", "ME"]
    path = [_State(0.0, np.zeros_like(model.points), Usage(0.0, ""))]
    with running(_deck(model, sum(imperfections, np.zeros_like(model.points)), expected, output)) as job:
        for state in _states(job, model, expected):
            if any(_has_jumped(imperfection, path[-1], state) for imperfection in imperfections):
                return Reached(path[-1].factor, "lost", "the solution jumps to an unstable path")
            if state.usage.share >= 1:
                return Reached(_crossing(path[-1], state), "material", state.usage.detail)
            if state.factor >= enough:
                return Reached(state.factor, "survived", "nothing fails")
            path = [*path[:2], *path[2:][-1:], state] if state.factor else [state]
        complaint = job.complaint
    if not complaint:
        return Reached(path[-1].factor, "survived", "nothing fails")
    if len(path) < 2:
        raise ShellError(f"CalculiX carried none of the loads that scale: {complaint}")
    if _rate(*path[-2:]) > _SOFTENED * _rate(*path[:2]):
        return Reached(path[-1].factor, "limit point", "limit point")
    return Reached(path[-1].factor, "lost", "the solution stops converging")


def _deck(model: ShellModel, offsets: Array, expected: float, output: list[str], abaqus: bool = False) -> str:
    cards = Cards(replace(model, points=model.points + offsets), expected, abaqus, model.is_cured, large_rotations=True)
    times, held, scaled = _schedule(model, expected)
    amplitudes, loads = cards.histories(times, held, scaled)
    if model.is_cured:
        amplitudes += ["*AMPLITUDE,NAME=CURE", amplitude(times, held)]
        loads += ["*TEMPERATURE,AMPLITUDE=CURE", "NALL,1."]
    lines = cards.definition()
    legend = ", ".join(f"{factor:.6e} at {time}" for time, factor in zip(times, scaled, strict=True))
    lines.insert(1, f"** critload's load factor is linear in time between\n** {legend}")
    # All in one step: at the start of another, CalculiX loses its way wherever a crooked wall is held against turning.
    step = [f"*STEP,NLGEOM,INC={_MOST_INCREMENTS}", "*STATIC", f"1.,{times[-1]}.,{_SHORTEST_INCREMENT},1.", *_PATIENCE]
    return "\n".join([*lines, *amplitudes, *step, *loads, *output, "*END STEP", ""])


def _schedule(model: ShellModel, expected: float) -> tuple[Array, Array, Array]:
    """Times, and the factors at each of the held loads and of those that scale."""
    if not (model.is_cured or model.held.forces.any()):
        return _TIMES, np.zeros(len(_TIMES)), expected * _SHARES
    return np.r_[0, _PRELOAD_TIME + _TIMES], np.r_[0, np.ones(len(_TIMES))], np.r_[0, expected * _SHARES]


def _states(job: Job, model: ShellModel, expected: float) -> Iterator[_State]:
    """One an increment. Those on the way to the held loads have a factor of 0."""
    plies, tables, (times, _, factors) = Plies(model), job.tables(), _schedule(model, expected)
    for moves, strains in zip(tables, tables, strict=False):
        factor = float(np.interp(float(moves.title.split()[-1]), times, factors))
        yield _State(factor, displacements(moves, len(model.points)), plies.usage(strains))


def _crossing(before: _State, after: _State) -> float:
    share = (1 - before.usage.share) / (after.usage.share - before.usage.share)
    return before.factor + share * (after.factor - before.factor)


def _rate(before: _State, after: _State) -> float:
    return float(np.abs(after.moves - before.moves).max() / (after.factor - before.factor))


def _has_jumped(imperfection: Array, before: _State, after: _State) -> bool:
    """Whether a imperfection that had doubled is suddenly reversed: Newton's method finds unstable equilibria too."""
    grown, now = (np.vdot(imperfection, state.moves) / np.vdot(imperfection, imperfection) for state in (before, after))
    return bool(grown > 1 and now < -1)
