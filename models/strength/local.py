"""The lowest local or distortional mode, however many global ones lie below it."""

import numpy as np

from ..plates.assembly import Rows
from ..sparse import Matrix
from .grid import Grid
from .overall import Mode
from .rigid import SectionMotions
from .subspace import Subspace

# Springs this many times as stiff as the walls are in shear hold the section as good as rigidly.
_HOLDING = 1e3
# The buckles of a long wall have nearly the same load for many numbers of waves, and a mix of them has beats. This
# many rounds of Lanczos single the lowest out, once the shift is within this share of it.
_ROUNDS, _NEAR = 12, 0.06
# A shift that turns out to be past the lowest load steps back by this many times as much.
_SHIFTS, _RETREAT = 8, 3


def local_mode(grid: Grid, guess: float) -> Mode | None:
    """`guess` is a factor likely to lie just below it."""
    free = grid.model.spectrum
    if free is None:
        return None
    stiffness, geometric = free.stiffness + _against_global_modes(grid), free.geometric
    while (factor := (stiffness - geometric * guess).factor()) is None:
        guess /= 2
    shape = np.random.default_rng(0).standard_normal(grid.model.scaled.displacement.shape)
    for _ in range(_SHIFTS):
        space = Subspace.krylov(factor, geometric.__matmul__, [geometric @ shape], _ROUNDS)
        beyond, shape = space.softest()
        lowest = guess + beyond
        if beyond < _NEAR * guess:
            break
        share = 1 - _NEAR / 2
        while (nearer := min(share * lowest, free.ceiling)) > guess:
            if closer := (stiffness - geometric * nearer).factor():
                factor, guess = closer, nearer
                break
            share **= _RETREAT
        if guess >= free.ceiling:
            return None
    return Mode(lowest, shape)


def _against_global_modes(grid: Grid) -> Matrix:
    """Springs that hold a panel's stringers level, or a section from turning and warping.

    A global mode needs those motions, and the others have next to none.
    """
    model, builder = grid.model, grid.model.builder()
    section = model.shell.section
    if model.shell.member.is_panel:
        rows = SectionMotions.of(grid).fit[0]
    else:
        rows = grid.patterns[1:] * grid.axial_shares @ grid.moves[:, 0]
    spring = _HOLDING * (grid.abd[2, 2] * grid.widths).sum(axis=1).max() / section.widths[0].max() ** 2
    weights = np.gradient(model.splines.centres)
    for row in rows:
        columns = np.flatnonzero(np.abs(row) > 1e-12 * np.abs(row).max())
        unknowns = np.add.outer(np.arange(model.splines.count) * model.section.size, columns)
        builder.add_springs(Rows(np.broadcast_to(row[columns], unknowns.shape), unknowns), spring * weights)
    return builder.matrix()
