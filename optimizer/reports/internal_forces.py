"""One load case's internal forces along the member, as the beam model gives them, in SI."""

from dataclasses import dataclass

import numpy as np

from ..models.batch import Array, vector
from ..models.beam.grid import SHORTEST
from ..models.beam.second_order import amplified, centroid_deflections
from ..models.checks.nominal import NominalState, has_nominal_state
from ..models.checks.nominal_strength import nominal_usage
from ..models.design import Design
from ..models.loads import Loads, actions_of
from ..models.moving import moves, placed, trial_positions
from .load_words import bearings

# Each axle of a moving load takes this many steps a span; half as many where the plies are checked.
_STEPS = 32
_STATIONS = np.linspace(0, 1, 201)


@dataclass(frozen=True, eq=False)
class Band:
    """The least and the greatest value over a moving load's positions, at x/L = `xi`; each (points,).

    NaN stands for a value that has no bound.
    """

    xi: Array
    low: Array
    high: Array

    @property
    def peak(self) -> float:
        return float(np.nan_to_num(np.abs([self.low, self.high])).max())


@dataclass(frozen=True, eq=False)
class Internal:
    """`bands` are by symbol, and `usage` by wall. `reactions` is (supports, 2): the least and the greatest, upward."""

    bands: dict[str, Band]
    usage: dict[str, Band]
    reactions: Array
    moves: bool


def internal_forces(design: Design, loads: Loads) -> Internal | None:
    """None where beam theory does not apply."""
    member = design.member
    places, fewer = (
        trial_positions(member, loads, steps)[0] if moves(loads) else np.zeros(1) for steps in (_STEPS, _STEPS // 2)
    )
    state = NominalState(member, placed(loads, member.length, places))
    if not has_nominal_state(member, state.case):
        return None
    forces, (deflected, stable) = state.model.held.plus(state.model.scaled), amplified(state.model, np.ones((1, 1)))
    v, w = (np.where(stable[:, None], own, np.nan) for own in centroid_deflections(deflected))
    found = {"N": forces.thrust, "Vz": forces.shears["w"], "Vy": forces.shears["v"], "T": forces.torque, "v": v, "w": w}
    found["Mz"], found["My"] = forces.centroidal_moments
    reactions = np.array([_reaction(state, forces.shears["w"], support.at) for support in bearings(member)])
    # The plies are checked for one position at a time, and so for fewer.
    checked = [NominalState(member, placed(loads, member.length, place)) for place in fewer]
    usages = [(own.grid.xi[0], nominal_usage(own, design.settings)) for own in checked]
    return Internal(
        {
            symbol: _band(list(zip(*np.broadcast_arrays(state.grid.xi, own), strict=True)))
            for symbol, own in found.items()
        },
        {name: _highest(_band([(xi, _bounded(own[name][0])) for xi, own in usages])) for name in member.walls},
        np.c_[reactions.min(axis=1), reactions.max(axis=1)],
        moves(loads),
    )


def _band(lines: list[tuple[Array, Array]]) -> Band:
    """From each position's own x/L and values there."""
    if len(lines) == 1:
        return Band(lines[0][0], lines[0][1], lines[0][1])
    # Each is also read on both sides of its peaks, which may be jumps.
    peaks = [xi[pick(values)] for xi, values in lines for pick in (np.argmin, np.argmax)]
    common = np.union1d(_STATIONS, np.add.outer(peaks, [-1e-9, 1e-9]).clip(0, 1))
    each = np.array([np.interp(common, *line) for line in lines])
    return Band(common, each.min(axis=0), each.max(axis=0))


def _highest(band: Band) -> Band:
    return Band(band.xi, band.high, band.high)


def _bounded(values: Array) -> Array:
    return np.where(np.isfinite(values), values, np.nan)


def _reaction(state: NominalState, shear: Array, at: float) -> Array:
    """(positions,): the jump in the shear force, and the point loads that stand right on the support."""
    xi, shear = np.broadcast_arrays(state.grid.xi, shear)
    rows, index = np.arange(len(xi)), np.abs(xi - at).argmin(axis=1)
    before = shear[rows, index] if at > 0 else 0.0
    after = shear[rows, index + (at > 0)] if at < 1 else 0.0
    standing = (
        vector(load.value) * (np.abs(vector(load.at) - at) < SHORTEST)
        for load in actions_of(state.model.loads).points
        if load.direction == "z"
    )
    return np.broadcast_to(after - before + sum(standing), state.size)
