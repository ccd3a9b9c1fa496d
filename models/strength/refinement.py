"""Adaptive hp-refinement: a finer model round the places where the walls are most stressed.

The change in the strength from one model to the next is the estimate of its discretization error.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from ..batch import Array
from ..plates.across import SectionBasis
from ..plates.model import ShellModel
from ..plates.resolution import Mesher
from ..plates.splines import DEGREE, POINTS, SUPPORT
from .grid import Grid

ALONG = 1.5
"""A refinement multiplies the elements along the member by this."""
# It adds two degrees across a strip that is this wide or this slender beside the first of the section, and one across
# any other that is wider than this many times its thickness. The facets of a corner stay as they are.
_PROMINENT, _THIN = 0.3, 5
# Stations that are stressed less than this share of the worst are not refined.
_IDLE = 0.4
# How many elements and strips are refined. A large model gets the first of these that fits its budget.
_PATCHES = ((2500, 400), (64, 12), (48, 8), (32, 5), (24, 3), (16, 2), (16, 1))
# That budget, in entries of the factored stiffness: this many, or this many times those of the model before.
_AFFORDABLE, _GROWTH = 1.5e7, 1.4


@dataclass(frozen=True, eq=False)
class Usage:
    """Stress over strength: the highest at each quadrature station, (xi,), and in each strip, (strips,)."""

    by_station: Array
    by_strip: Array


def finer(grid: Grid, mesher: Mesher, usage: Usage) -> Grid:
    """The next model. Raises `InputError` if it is too large to solve."""
    model = grid.model
    budget = max(_AFFORDABLE, _GROWTH * _entries(model.splines.count, model.section))
    for elements, strips in _PATCHES:
        counts = _counts(model, mesher, usage.by_station, elements)
        section = SectionBasis(model.shell, _degrees(model.section, usage.by_strip, strips))
        if _entries(model.splines.count + counts[-1] - _present(model).sum(), section) <= budget:
            break
    return Grid(ShellModel(model.loads, section, mesher.elements(counts)))


def transferred(shape: Array, coarse: Grid, fine: Grid) -> Array:
    """A displacement (splines, size) in the finer model's unknowns."""
    old, probe, splines = coarse.model, fine.probe, fine.model.splines
    sampled = old.section.probe(probe.strips, probe.s)
    across = fine.fitted(sampled.dense(sampled.moves, old.section.size).transpose(2, 0, 1))
    values = old.splines.evaluate(shape, splines.centres) @ across
    return np.asarray(make_interp_spline(splines.centres.clip(0, 1), values, DEGREE, splines.knots).c)


def _entries(splines: float, section: SectionBasis) -> float:
    return float(splines * SUPPORT * section.size**2)


def _present(model: ShellModel) -> Array:
    """Which elements have a length: a repeated edge makes an empty one."""
    return np.asarray(np.diff(model.splines.edges) > 0)


def _counts(model: ShellModel, mesher: Mesher, by_station: Array, most: int) -> Array:
    """How many elements are wanted up to each of the mesher's points."""
    present = _present(model)
    usage = by_station.reshape(-1, POINTS).max(axis=1)[present]
    # An element at the node of a wave counts as its neighbours do.
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(usage, 2), 5).max(axis=1)
    busy = np.flatnonzero(nearby >= _IDLE * usage.max())
    factors = np.ones(len(usage))
    factors[busy[np.argsort(np.abs(busy - usage.argmax()), kind="stable")[:most]]] = ALONG
    return np.asarray(np.interp(mesher.xi, np.r_[0, model.splines.edges[1:][present]], np.r_[0, np.cumsum(factors)]))


def _degrees(section: SectionBasis, by_strip: Array, most: int) -> Array:
    shell = section.shell
    widths = shell.widths(shell.at).max(axis=0)
    slenderness = widths / shell.thicknesses
    is_prominent = np.maximum(widths / widths.max(), slenderness / slenderness.max()) >= _PROMINENT
    added = np.where(is_prominent, 2, slenderness > _THIN)
    added[np.argsort(-by_strip * (added > 0), kind="stable")[most:]] = 0
    return np.asarray(section.counts + 1 + added[:, None])
