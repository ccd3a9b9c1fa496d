"""Confines the local imperfection of a long member with stocky walls to the stretch where it fails.

Far below their buckling load, the waves only add bending stress where they are, and soften the walls a little.
"""

import numpy as np

from ..batch import scalar
from ..design import Imperfections
from ..plates.resolution import MARGIN
from ..plates.risk import Estimates
from .imperfections import bows, wall_width
from .stresses import Stresses

# The window reaches this many widths of the widest wall each way, which is room for four buckles or more.
_REACH = 2.5
# The mesher sees nothing narrower than this share of the length.
_NARROWEST = 0.01
# A long plate with waves w deep is softer by this times (w/t)² / (1 - load / buckling load)³: (3/4)(1 - ν²).
_SOFTENING = 0.68
# Waves that soften the walls more than this are modelled wherever they are, unless they would fill this many windows.
_SLIGHT, _MOST_WINDOWS = 0.02, 25
# The place of failure is judged at this share of the highest load.
_NEAR_FAILURE = 0.8


def confined(
    linear: Stresses, estimates: Estimates, given: Imperfections, highest: float, reach: float
) -> tuple[Estimates, float]:
    """Estimates that put only that stretch at risk below the factor `reach`, and the share of stiffness kept."""
    grid, shell, splines = linear.grid, linear.grid.model.shell, linear.grid.model.splines
    widths, used = shell.widths(shell.at).max(axis=0), splines.weights > 0
    half = max(_REACH * max(widths[run].sum() for run in shell.plates) / shell.length, _NARROWEST)
    # The estimates may come from a coarser model than the stresses.
    here = estimates.at(splines.xi[used])
    at_risk = here.factors < MARGIN * reach
    windows = splines.weights[used] @ at_risk.any(axis=1) / (2 * half)
    strips = np.flatnonzero(at_risk.any(axis=0)).tolist()
    depth = max(scalar(given.local.of(wall_width(shell, i, widths))) / shell.thicknesses[i] for i in strips)
    loss = _SOFTENING * depth**2 / (1 - highest / estimates.factors.min()) ** 3
    if windows < 1.5 or (loss > _SLIGHT and windows < _MOST_WINDOWS):
        return estimates, 1.0
    factor = _NEAR_FAILURE * highest
    bowed = sum(
        (
            grid.strains(bow.shape) * factor / max(bow.factor - factor, factor / 10)
            for bow in bows(grid, given.bow, highest, 1)
        ),
        np.zeros_like(linear.scaled),
    )
    loaded, bowed = linear.held + factor * linear.scaled, linear.second_order(bowed)
    reserve = np.minimum(linear.by_station(loaded + bowed), linear.by_station(loaded - bowed))[used]
    # Among equals, the middle.
    reserve = reserve * (1 + 0.01 * np.abs(here.xi - 0.5))
    centre = np.clip(here.xi[np.where(at_risk.any(axis=1), reserve, np.inf).argmin()], half, 1 - half)
    xi = np.union1d(estimates.xi, centre + half * np.array([-1 - 1e-6, -1, 0, 1, 1 + 1e-6]))
    outside = np.abs(xi - centre) > half * (1 + 1e-7)
    return Estimates(xi, np.where(outside[:, None], np.inf, estimates.at(xi).factors)), 1 / (1 + loss)
