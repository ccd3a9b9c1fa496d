"""Limits the short elements of a long member to windows round the places that are nearest to buckling.

A wall's buckle is local: a stretch of fifteen half-waves gives the load of an endless one to within about half a per
cent. So where the walls are at risk over hundreds of half-waves, the rest of them costs memory and adds nothing.
"""

import numpy as np

from ..batch import Array
from .risk import Estimates

# The short elements times a section's unknowns, for a section so small that its band costs nothing. A band costs as
# much as all else at `_WIDE_BAND` unknowns. The strength of such a model is found in under a gigabyte.
_BUDGET, _WIDE_BAND = 2.4e4, 200
# Elements in a window, and the fewest windows.
_WINDOW, _FEWEST = 24, 2
# A strip is at risk, and sets the elements, up to about this many times the lowest estimate at its place; it may well
# buckle first up to the second.
_AT_RISK, _RIVAL = 3.2, 1.5
# Dips in one strip's estimate that are within this share of each other are taken for repeats of one buckle.
_ALIKE = 0.03
# Among equals the middle comes first, so that the windows adjoin.
_TOWARDS_MIDDLE = 0.01


def windowed(estimates: Estimates, xi: Array, sizes: Array, unknowns: int) -> Estimates:
    """The estimates, with nothing at risk outside the windows.

    Parameters
    ----------
    xi : array
        Stations x/L that are close enough to place the windows.
    sizes : array
        The element that each strip's buckles need, as a share of the length; (xi, strips).
    unknowns : int
        Those of one section.
    """
    budget, here = max(_BUDGET / unknowns / (1 + unknowns / _WIDE_BAND), _FEWEST * _WINDOW), estimates.at(xi)
    lowest = here.factors.min(axis=1)
    density = 1 / np.where(here.factors <= _AT_RISK * lowest[:, None], sizes, np.inf).min(axis=1)
    cost = np.gradient(xi) * density
    if cost.sum() <= budget:
        return estimates
    count, kept = np.cumsum(cost) - cost / 2, np.zeros(len(xi), dtype=bool)
    ranked = np.argsort(lowest * (1 + _TOWARDS_MIDDLE * np.abs(xi - 0.5)), kind="stable").tolist()
    # An estimate's error differs between kinds of buckle, so each kind gets a window before any gets a second.
    for places, allowed in ((ranked[:1], budget), (_dips(here, ranked), budget / 2), (ranked, budget)):
        for place in places:
            if cost @ kept < allowed and not kept[place]:
                kept |= np.abs(count - np.clip(count[place], _WINDOW / 2, count[-1] - _WINDOW / 2)) <= _WINDOW / 2
                kept[place] = True
    return Estimates(xi, np.where(kept[:, None], here.factors, np.inf))


def _dips(estimates: Estimates, ranked: list[int]) -> list[int]:
    """The places where some strip's estimate is least among its neighbours, without repeats, lowest first."""
    factors = estimates.factors
    padded = np.pad(factors, ((1, 1), (0, 0)), "edge")
    is_dip = (factors <= np.minimum(padded[:-2], padded[2:])) & (factors < np.maximum(padded[:-2], padded[2:]))
    is_dip &= factors <= _RIVAL * factors.min(axis=1, keepdims=True)
    kinds: dict[tuple[int, int], int] = {}
    for place in ranked:
        for strip in np.flatnonzero(is_dip[place]).tolist():
            kinds.setdefault((strip, round(np.log(max(factors[place, strip], 1e-300)) / _ALIKE)), place)
    return list(kinds.values())
