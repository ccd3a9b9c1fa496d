"""Takes the peaks under point loads and at supports out of the walls' strains.

A force on a point or a line has no finite stress, so what a model shows there is its mesh. Near one, the strains are
those of the nearest undisturbed station, plus the change in the section's forces as beam theory spreads it.
"""

import numpy as np

from ..batch import Array, scalar
from ..geometry.places import bearers
from ..loads import actions_of
from ..loads.actions import PointForce
from ..plates.fittings import fitting_places
from ..plates.model import StaticState
from ..walls.base import inverse
from .grid import Grid

# A disturbance is down to a few parts in a thousand at this many times the section's size.
_DISTURBED = 2
# However many peaks there are, at most this share of the length counts as disturbed.
_MOST_DISTURBED = 0.8
# Thin-plate theory does not resolve what happens within this many wall thicknesses.
_HOT_SPOT = 4
# The wall under a load with no bearing is not checked within this share of the section's depth.
_UNDER_A_LOAD = 0.25


class Peaks:
    def __init__(self, grid: Grid) -> None:
        self._grid, model = grid, grid.model
        shell, member, xi = model.shell, model.shell.member, model.splines.xi
        supports = [0.0, 1.0, *(scalar(support.at) for support in member.interior_supports)]
        supports += fitting_places(member, model.loads)
        points = [load for load in actions_of(model.loads).points if scalar(load.value)]
        sharp = [load for load in points if load.bearing is None]
        places = np.unique(supports + [scalar(load.at) for load in sharp])
        extents = member.extents(xi[None])[0] / shell.length
        size, depth = extents.max(axis=1), extents[:, 1]
        reach = np.minimum(_DISTURBED * size, _MOST_DISTURBED / 2 / (len(places) - 1))
        disturbed = np.any(np.abs(np.subtract.outer(places, xi)) < reach, axis=0)
        clear = np.flatnonzero(~disturbed & (model.splines.weights > 0))
        for load in points:
            if load.bearing is not None:
                disturbed &= np.abs(xi - scalar(load.at)) > scalar(load.bearing) / shell.length / 2
        self._near = np.flatnonzero(disturbed) if len(clear) else clear
        self._from = clear[np.abs(np.subtract.outer(xi[self._near], xi[clear])).argmin(axis=1)] if len(clear) else clear
        sides = np.searchsorted(places, xi[self._near]) * len(xi) + self._from
        # The section's forces balance only on the average.
        self._trend = _trends(xi[self._near], model.splines.weights[self._near], sides, 2)
        self._at_fork = np.zeros(len(xi), dtype=bool)
        for distance, end in ((xi, member.supports.start), (1 - xi, member.supports.end)):
            if (end.deflection or end.lateral_deflection or end.twist) and not (end.rotation and end.lateral_rotation):
                self._at_fork |= distance < np.minimum(depth / 2, reach)
        apart = np.subtract.outer([*supports, *(scalar(own.at) for own in member.stiffeners)], xi)
        nearest = np.abs(apart).argmin(axis=0)
        apart = apart[nearest, np.arange(len(xi))]
        is_close = np.abs(apart) < _HOT_SPOT * shell.thicknesses.max() / shell.length
        self._close = close = np.flatnonzero(is_close & (model.splines.weights > 0))
        self._hot_spot = _trends(xi[close], model.splines.weights[close], (2 * nearest + (apart > 0))[close], 1)
        self._under_loads = np.zeros(grid.shape, dtype=bool)
        for load in sharp:
            self._under_loads |= _under(grid, load, np.minimum(_UNDER_A_LOAD * depth, reach) * shell.length)

    def second_order(self, strains: Array) -> Array:
        """Of the strains (6, xi, s) that a state has over the linear ones, those that count.

        A fork stands for a cleat or a stiffener, so they are left out within half a depth of one. At a clamp or a
        stiffener they are singular in a thin plate, so a straight line is fitted to them, as for the hot-spot stress at
        a weld. Close to a load with no bearing they are interpolated from either side.
        """
        counted = strains * ~self._at_fork[:, None]
        counted[:, self._close] = self._hot_spot @ counted[:, self._close]
        splines = self._grid.model.splines
        for place in np.flatnonzero(self._under_loads.any(axis=0)):
            under = self._under_loads[:, place]
            clear = ~under & (splines.weights > 0)
            for component in counted[:, :, place]:
                component[under] = np.interp(splines.xi[under], splines.xi[clear], component[clear])
        return np.asarray(counted)

    def without(self, state: StaticState | None) -> Array:
        """The state's strains and curvatures, (6, xi, s)."""
        grid, near, clear = self._grid, self._near, self._from
        if state is None:
            return np.zeros((6, *grid.shape))
        strains, forces = grid.joined(state.strains), grid.joined(state.forces)
        abd, widths = grid.abd[:, :, near], grid.widths[near]
        flexibility = inverse(abd[:3, :3].reshape(3, 3, -1).T).T.reshape(3, 3, *widths.shape)
        change, smooth = forces[:, near] - forces[:, clear], forces[:, clear]
        rigidity = (grid.patterns * (widths / flexibility[0, 0])[:, None]) @ grid.patterns.T
        stretch = np.linalg.solve(rigidity, (self._trend @ (change[0] * widths) @ grid.patterns.T)[..., None])[..., 0]
        smooth[0] += stretch @ grid.patterns / flexibility[0, 0]
        same = grid.probe.strips[:, None] == grid.probe.strips
        smooth[2] += self._trend @ (change[2] * widths) @ same / (widths @ same)
        strains[3:, near] = strains[3:, clear]
        smooth -= np.einsum("klxs,lxs->kxs", abd[:3, 3:], strains[3:, near])
        strains[:3, near] = np.einsum("klxs,lxs->kxs", flexibility, smooth)
        strains[:, self._close] = self._hot_spot @ strains[:, self._close]
        return strains


def _trends(xi: Array, weights: Array, groups: Array, degree: int) -> Array:
    """Fits a polynomial to each group of stations, (xi, xi)."""
    fit = np.zeros((len(xi), len(xi)))
    for group in np.unique(groups):
        own = np.flatnonzero(groups == group)
        powers = np.vander((xi[own] - xi[own].mean()) / max(np.ptp(xi[own]), 1e-9), degree + 1)
        roots = np.sqrt(weights[own])
        fit[np.ix_(own, own)] = powers @ np.linalg.pinv(powers * roots[:, None]) * roots
    return fit


def _under(grid: Grid, load: PointForce, radius: Array) -> Array:
    """Which points (xi, s) lie within a radius (xi,), m, of where the load enters the walls."""
    shell, at = grid.model.shell, np.array([scalar(load.at)])
    spots = [shell.points(at, own.strip, own.s) for own in bearers(shell.member, at, load.height, load.offset)]
    distances = np.linalg.norm(grid.points(grid.model.splines.xi) - np.array(spots), axis=3)
    return np.asarray(distances.min(axis=0) < radius[:, None])
