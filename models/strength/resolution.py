"""The model that a nonlinear path needs, and its local mode.

A buckle's slope, squared, has waves half as long as its own. The displacements in the wall's plane must be able to
follow them, along the member and across it, or the buckled wall is too stiff.
"""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, scalar
from ..design import Settings
from ..plates.across import SectionBasis
from ..plates.buckling import Buckled
from ..plates.model import ShellModel
from ..plates.splines import POINTS
from .grid import Grid
from .local import local_mode
from .overall import Mode
from .ripples import TubeWall
from .stresses import Stresses
from .window import confined

# Elements a half-wave, where a wall's buckles stay shallow, may grow deep, and may go far past their buckling load.
# The strength is then within about 1 % of that with five; with the next fewer it is up to 5 % high.
_SHALLOW, _DEEP, _DEEPEST = 1.7, 3.0, 3.6
# Far past is this many times that load.
_FAR_PAST = 2.0
# The mesher's own, for the square buckles of a wall in even compression.
_AS_MESHED = 3.2
# Buckles stay shallow under this share of their estimated load.
_FAR_BELOW = 0.4
# A mesh within this share of the elements that it should have is kept.
_ENOUGH = 0.87
# A wall's buckling load is seldom above this many times its estimate.
_ABOVE_ESTIMATE = 1.6
_REFINEMENTS = 2
# A finer model seldom loses more of a mode's load than this leaves.
_JUST_BELOW = 0.985
# Strips under this share of the widest one, such as the facets of a corner, have no buckles of their own.
_NARROW = 0.15


@dataclass(frozen=True, eq=False)
class Refined:
    """`kept` is the share of its stiffness that the member keeps under waves that the model leaves out."""

    grid: Grid
    local: Mode | None
    resolved: bool
    kept: float = 1.0


def refined(buckled: Buckled, linear: Stresses, settings: Settings, highest: float) -> Refined:
    """For load factors up to about `highest`. It has the local mode if the member has an imperfection like it."""
    model, mesher, estimates = buckled.model, buckled.mesher, buckled.estimates
    if (tube := TubeWall.of(linear.grid)) and not tube.is_mainly_sheared(linear.held + highest * linear.scaled):
        # Koiter's ripples stand for the short waves.
        splines = mesher.elements(mesher.counts(settings.refinement))
        return Refined(Grid(ShellModel(model.loads, model.section, splines)), None, buckled.resolved)
    is_local = bool(buckled.names) and buckled.names[0].family != "global"
    critical = float(buckled.modes.factors[0]) if buckled.modes and is_local else np.inf
    weakest = min(float(estimates.factors.min()), critical)
    is_deep = highest > _FAR_BELOW * weakest
    is_waved = scalar(settings.imperfections.local.size) > 0 and weakest < (
        model.spectrum.ceiling if model.spectrum else 0
    )
    if not (is_waved or is_deep):
        return Refined(linear.grid, None, buckled.resolved)
    section = SectionBasis(model.shell, _degrees(model.section)) if is_deep else model.section
    wanted = settings.refinement * (_DEEPEST if highest > _FAR_PAST * critical else _DEEP if is_deep else _SHALLOW)
    reach = max(highest, critical if is_local else _ABOVE_ESTIMATE * weakest * is_waved)
    present = np.interp(mesher.xi, model.splines.edges, np.cumsum(np.diff(model.splines.edges, prepend=0) > 0))
    along, guess, kept = wanted / _AS_MESHED, critical if is_local else weakest, 1.0
    if is_local:
        # Walls that buckle in shorter waves than the lowest mode has still get enough for shallow ones.
        spare = wanted / _per_half_wave(buckled.shape(), linear.grid)
        along, present = along * np.clip(spare, _SHALLOW / _DEEP, 1), present * max(spare, _SHALLOW / _DEEP)
    elif not is_deep:
        estimates, kept = confined(linear, estimates, settings.imperfections, highest, reach)
    for _ in range(_REFINEMENTS + 1):
        counts = np.maximum(np.diff(mesher.counts(along, estimates, reach)), np.diff(present))
        counts = np.maximum(counts, np.diff(mesher.counts(settings.refinement)))
        model = ShellModel(model.loads, section, mesher.elements(np.r_[0, np.cumsum(counts)]))
        grid = Grid(model)
        local = local_mode(grid, _JUST_BELOW * guess) if is_waved else None
        if local is None:
            return Refined(grid, None, buckled.resolved)
        shortfall = wanted / _per_half_wave(local.shape, grid)
        covered = mesher.fits(model.splines, mesher.counts(along, estimates, local.factor))
        if covered and _ENOUGH * shortfall <= 1:
            return Refined(grid, local, buckled.resolved, kept)
        reach = max(reach, local.factor)
        if covered:
            along, present, guess = along * shortfall, present * shortfall**is_local, _JUST_BELOW * local.factor
    return Refined(grid, local, False, kept)


def _per_half_wave(shape: Array, grid: Grid) -> float:
    """Elements, from the mode's slopes against its displacements."""
    splines = grid.model.splines
    values, slopes = np.sum((grid.along(shape)[:2] @ grid.moves.reshape(-1, shape.shape[1]).T) ** 2, axis=2)
    lengths = np.diff(splines.edges).repeat(POINTS)
    return float(np.pi * np.sqrt((splines.weights @ values) / (splines.weights @ (slopes * lengths**2))))


def _degrees(section: SectionBasis) -> Array:
    """A wall's one lobe, squared, needs a quartic along it and a quintic across; a plate alone may have several."""
    degrees = section.counts + 1
    normal = degrees[:, 2:]
    needed = normal + 2 if len(degrees) == 1 else np.maximum(np.add(normal, [2, 3]) // 2, normal - [3, 2])
    widths = section.shell.section.widths[0, :, None]
    return np.asarray(np.c_[np.maximum(degrees[:, :2], needed * (widths > _NARROW * widths.max())), normal])
