"""The motions of a section that keep its shape, and the part of any displacement that is such a motion."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array
from ..supports import Skin
from .grid import Grid

# A section as stiff one way as the other bows along y or z, not in a direction that rounding picks.
_TIE_BREAK = np.array([1, 1 - 1e-5, 1])


@dataclass(frozen=True, eq=False)
class SectionMotions:
    """`shapes` are r motions in the section's unknowns, and `fit` finds their amplitudes; both (splines or 1, r, size).

    `lowest` (k, r) are mixes of them that the lowest modes have something of.
    """

    shapes: Array
    fit: Array
    lowest: Array

    @classmethod
    def of(cls, grid: Grid) -> "SectionMotions":
        skin = grid.model.shell.member.skin
        return _of_panel(grid, skin) if skin else _of_member(grid)

    def amplitudes(self, displacement: Array) -> Array:
        """(splines, r)."""
        return np.asarray(self.fit @ displacement[:, :, None])[:, :, 0]

    def part_of(self, displacement: Array) -> Array:
        return np.asarray(self.amplitudes(displacement)[:, None] @ self.shapes)[:, 0]

    def as_load(self, resultants: Array) -> Array:
        """The load that does this work (splines, r) on the amplitudes."""
        return np.asarray(resultants[:, None] @ self.fit)[:, 0]

    def resultant_of(self, load: Array) -> Array:
        """The transpose of `part_of`."""
        return self.as_load((self.shapes @ load[:, :, None])[:, :, 0])


def _of_member(grid: Grid) -> SectionMotions:
    """Two shifts and a twist, fitted to the walls' motions by their stiffness.

    A wall is far stiffer in its plane than out of it, and a local buckle moves no wall in its plane.
    """
    shell, strips = grid.model.shell, grid.probe.strips
    xi = grid.model.splines.centres[: 1 if shell.is_prismatic else None]
    points, axis = grid.points(xi), shell.axis[shell.segment(xi)][:, None]
    axis = axis / np.linalg.norm(axis, axis=2, keepdims=True)
    # The y and z axes, turned as the member's axis has turned from x.
    shifts = np.eye(3)[1:] - axis[..., 1:].swapaxes(1, 2) * (axis + np.eye(3)[0]) / np.maximum(1 + axis[..., :1], 1e-9)
    offsets = points - points.mean(axis=1, keepdims=True)
    twist = np.cross(axis, offsets) / np.linalg.norm(offsets, axis=2).max()
    fields = np.concatenate([shifts[:, :, None].repeat(len(strips), axis=2), twist[:, None]], axis=1)
    lines, (a, b) = shell.positions(xi), shell.section.ends[:, strips]
    spans, abd = (lines[:, b] - lines[:, a])[:, None], grid.abd[:, :, 0, :, None]
    stiffness = abd[0, 0] * spans * np.sum(spans * fields, axis=3, keepdims=True) + abd[3, 3] * fields
    weighted = (stiffness * grid.widths[0, :, None] / np.sum(spans**2, axis=3, keepdims=True)).reshape(len(xi), 3, -1)
    moves = grid.moves.reshape(weighted.shape[2], -1)
    fit = np.linalg.solve(weighted @ fields.reshape(len(xi), 3, -1).swapaxes(1, 2), weighted @ moves)
    return SectionMotions(grid.fitted(fields) * _TIE_BREAK[:, None], fit, np.eye(3))


def _of_panel(grid: Grid, skin: Skin) -> SectionMotions:
    """Each stringer rises with the skin on either side of it. A bare plate does so only between two free edges."""
    shell, section = grid.model.shell, grid.model.shell.section
    on_skin = section.ends[:, shell.member.skin_strips]
    moving = np.intersect1d(shell.folds, on_skin).astype(int).tolist()
    free = [line for line, edge in enumerate((skin.edges.y0, skin.edges.y1)) if edge == "free"]
    moving += free if moving or len(free) == 2 else []
    y = section.points[0, :, 0]
    knots = np.array(sorted({0, 1, *moving}, key=y.__getitem__))
    fields = np.zeros((len(moving), grid.shape[1], 3))
    for field, line in zip(fields, moving, strict=True):
        field[:, 2] = np.interp(grid.points(np.zeros(1))[0, :, 1], y[knots], knots == line)
    size = grid.model.section.size
    shapes = grid.fitted(fields) if moving else np.zeros((0, size))
    across = y[moving] / y[1]
    return SectionMotions(
        shapes[None], np.eye(size)[None, 3 * np.array(moving, dtype=int) + 2], np.array([across, 1 - across])
    )
