"""Second-order statics of the perfect member: its first failure, deflection, twist and strain."""

import numpy as np
from scipy.optimize import brentq

from ..design import Settings
from ..loads import actions_of
from ..plates import statics
from ..plates.model import ShellModel
from .grid import Grid
from .overall import Overall
from .stresses import Stresses

_PRECISION = 1e-4
# Tension stiffens a member; the search for its failure goes out to this many times the first-order load.
_FURTHEST = 1e3


def failure_factor(model: ShellModel, settings: Settings) -> float:
    """The load factor at first yield or ply failure, with the safety factor on all loads; inf with no strengths."""
    grid = Grid(model)
    stresses, safety = Stresses(grid, settings), settings.safety_factor
    first_order = stresses.factor(stresses.scaled, safety * stresses.held)
    if first_order in (0, np.inf):
        return first_order
    amplification = _overall(grid).amplification(safety, first_order)
    if amplification is None:
        return 0.0

    def beyond(factor: float) -> float:
        """How far the factor lies past failure, if its second-order strains stayed as they are: -1 to 1."""
        added = stresses.second_order(grid.strains(amplification.at(factor)))
        allowed = stresses.factor(stresses.scaled, safety * stresses.held + added)
        return (factor - allowed) / (factor + allowed) if allowed > 0 else 1.0

    low, last = 0.0, min((1 - _PRECISION) * amplification.pole, _FURTHEST * first_order)
    high = min(first_order, last)
    while (excess := beyond(high)) < -_PRECISION and high < last:
        low, high = high, min(2 * high, last)
    if excess <= _PRECISION:
        return high / safety
    return 0.0 if beyond(low) > 0 else float(brentq(beyond, low, high, xtol=1e-300, rtol=_PRECISION)) / safety


def deflection(model: ShellModel) -> float:
    """The axis's largest under the loads as given, m; inf if they amplify it without bound."""
    grid = Grid(model)
    amplification = _overall(grid).amplification(1.0, 1.0)
    if amplification is None or amplification.pole <= 1:
        return np.inf
    return statics.deflection(model, grid.displacement(model.held) + model.scaled.displacement + amplification.at(1.0))


def strain_and_twist(model: ShellModel) -> dict[str, float]:
    """The largest of each under the loads as given, the twist in rad; inf if they are amplified without bound."""
    grid = Grid(model)
    amplification = _overall(grid).amplification(1.0, 1.0)
    if amplification is None or amplification.pole <= 1:
        return {"strain": np.inf, "twist": np.inf}
    added, stresses = amplification.at(1.0), Stresses(grid, Settings())
    strains = stresses.held + stresses.scaled + stresses.second_order(grid.strains(added))
    displacement = grid.displacement(model.held) + model.scaled.displacement + added
    return {"strain": stresses.largest_strain(strains), "twist": statics.twist(model, displacement)}


def _overall(grid: Grid) -> Overall:
    return Overall(grid, with_walls=bool(actions_of(grid.model.loads).pressures))
