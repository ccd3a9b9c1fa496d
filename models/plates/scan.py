"""Finds where a moving load is worst, on one model that is fine all along the member."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..batch import Array, scalar
from ..checks.failure import has_strength, is_rated
from ..checks.nominal import NominalState, has_nominal_state
from ..checks.nominal_strength import nominal_failure, nominal_strength
from ..design import Settings
from ..loads import Loads, actions_of, split
from ..member import Member
from ..moving import least_by_bisection, least_over_positions, moves, placed, trial_positions
from .across import SectionBasis
from .degrees import degrees, skew_allowance
from .model import ShellModel
from .resolution import Mesher
from .risk import Estimates
from .shell import Shell
from .statics import deflection

# The scan's elements take no account of the wheels, so it may rank two places wrongly by this much.
_CLOSE = 1.04
# Places whose loads are this near are taken for mirror images.
_MIRRORED = 1.002
# Bays between stiffeners that are shorter than this share of the longest are not tried.
_SHORT_BAY = 0.5
# Each position costs a solve, so the bisection has two rounds of a few intervals.
_MARGINS, _MOST_SPLITS = (0.04, 0.01), 3
# A further place gets a model of its own if beam theory finds it worse by this ratio.
_WORSE = 1.01


@dataclass(frozen=True)
class WorstPlaces:
    """Positions: those that may give the lowest `buckling` load, and those of the greatest strain and deflection."""

    buckling: tuple[float, ...] = (0.0,)
    strain: float = 0.0
    deflection: float = 0.0


def worst_places(member: Member, loads: Loads, settings: Settings) -> WorstPlaces:
    """For one design and one load case."""
    tried = trial_positions(member, loads)[0]
    scan = _Scan(member, loads, settings, float(tried[len(tried) // 2]))
    tried = np.unique(np.round(np.r_[tried, _in_bays(member, loads)].clip(tried[0], tried[-1]), 12))
    # From the middle outward, so that most places need only the proof that they are no worse.
    for position in tried[np.argsort(np.abs(tried - np.median(tried)), kind="stable")].tolist():
        scan.factor(position)

    def worst(measure: Callable[[float], float]) -> float:
        def evaluate(_: Array, places: Array) -> Array:
            return np.array(list(map(measure, places.tolist())))

        return scalar(least_by_bisection(evaluate, tried[None], _MARGINS, _MOST_SPLITS)[1])

    lowest = worst(scan.factor)
    rivals = [
        (factor, position)
        for position, factor in scan.factors.items()
        if _MIRRORED < factor / max(scan.factors[lowest], 1e-300) < _CLOSE and _is_dip(scan.factors, position)
    ]
    strain = worst(lambda position: 1 / max(scan.peaks(position).strain, 1e-300))
    sag = worst(lambda position: 1 / max(scan.peaks(position).deflection, 1e-300))
    return WorstPlaces((lowest, *(position for _, position in sorted(rivals)[:1])), strain, sag)


def failure_places(member: Member, loads: Loads, settings: Settings, scanned: WorstPlaces) -> list[float]:
    """The positions at which one design's first failure and strength are worked out.

    The scan sees the axial strain alone. Beam theory adds the places where shear, twist or a weaker material governs.
    """
    places, walls = list(dict.fromkeys((scanned.buckling[0], scanned.strain))), member.walls.values()
    if not (moves(loads) and has_nominal_state(member, placed(loads, member.length, scanned.strain))):
        return places
    for check in [nominal_failure] * any(map(has_strength, walls)) + [nominal_strength] * all(map(is_rated, walls)):
        least, position = least_over_positions(partial(_by_beam_theory, check), member, loads, settings)
        known = _by_beam_theory(check, member, placed(loads, member.length, np.array(places)), settings)
        if known.min() > _WORSE * scalar(least):
            places.append(scalar(position))
    return places


def _by_beam_theory(
    check: Callable[[NominalState, Settings], Array], member: Member, loads: Loads, settings: Settings
) -> Array:
    return check(NominalState(member, loads), settings)


class _Peaks(NamedTuple):
    strain: float
    deflection: float


class _Scan:
    """`factors` are the buckling loads by position, with inf for those that are well above the lowest."""

    def __init__(self, member: Member, loads: Loads, settings: Settings, typical: float) -> None:
        shell, fixed = Shell.of(member), tuple(load for load in loads if not moves((load,)))
        refinement, sample = settings.refinement * skew_allowance(shell), placed(loads, member.length, typical)
        mesher = Mesher(shell, fixed)
        widths = shell.widths(shell.at).max(axis=0) / shell.thicknesses
        slender = np.where(widths >= widths.max() / 2, 0, np.inf) + np.zeros((2, 1))
        splines = mesher.elements(mesher.counts(refinement, Estimates(np.array([0.0, 1.0]), slender), 1.0))
        self.model = ShellModel(sample, SectionBasis(shell, degrees(shell, sample, refinement)), splines)
        self.loads, self.length = loads, member.length
        self.factors: dict[float, float] = {}
        self._peaks: dict[float, _Peaks] = {}

    def peaks(self, position: float) -> _Peaks:
        if position not in self._peaks:
            self._solved(position)
        return self._peaks[position]

    def factor(self, position: float) -> float:
        if position not in self.factors:
            model, best = self._solved(position), min(self.factors.values(), default=np.inf)
            if model.spectrum is None:
                self.factors[position] = 0.0
            elif not split(model.loads)[1] or (best < np.inf and model.spectrum.is_above(_CLOSE * best)):
                self.factors[position] = np.inf
            else:
                self.factors[position] = model.spectrum.rough(0.8 * best)
        return self.factors[position]

    def _solved(self, position: float) -> ShellModel:
        model = self.model.under(placed(self.loads, self.length, position))
        states = [state for state in (model.held, model.scaled) if state is not None]
        strains = (np.abs(np.sum(own, axis=0)[0]).max() for own in zip(*(s.strains for s in states), strict=True))
        sag = deflection(model, np.sum([state.displacement for state in states], axis=0))
        self._peaks[position] = _Peaks(float(max(strains)), sag)
        return model


def _is_dip(factors: dict[float, float], position: float) -> bool:
    ordered = sorted(factors)
    index = ordered.index(position)
    return all(factors[position] <= factors[other] for other in ordered[max(index - 1, 0) : index + 2])


def _in_bays(member: Member, loads: Loads) -> Array:
    """Each axle in the middle of each bay between stiffeners, where it presses on the bare wall."""
    holds = member.holds[0]
    middles = (holds[1:] - np.diff(holds) / 2)[np.diff(holds) >= _SHORT_BAY * np.diff(holds).max()]
    axles = [scalar(axle) / scalar(member.length) for train in actions_of(loads).trains for axle in train.axles]
    return np.subtract.outer(middles, axles).ravel() if member.stiffeners else np.zeros(0)
