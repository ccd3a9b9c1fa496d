"""Says how a vibration mode moves the member."""

import numpy as np

from ..batch import Array
from ..plates.model import ShellModel
from .result import MOTIONS, SECTION

_ACROSS = np.linspace(0, 1, 7)
# As shares of the largest movement: what is left of it beside a rigid section's, and how far the folds move.
_DISTORTED, _FOLDS_MOVE = 0.35, 0.4
# A sway or a twist below this share of the largest does not count.
_SLIGHT = 0.25
SLIDING = 0.8
"""A panel slides if its skin's mean square movement in its own surface is this share of the whole panel's."""


def name_mode(model: ShellModel, shape: Array) -> tuple[str, str]:
    """The kind of a mode, as `Vibration` has it, and the mode in words."""
    shell, xi, moves = model.shell, *_sampled(model, shape)
    sizes = np.linalg.norm(moves, axis=3)
    strip, station, _ = np.unravel_index(sizes.argmax(), sizes.shape)
    wall, where = shell.section.strips[strip].wall, f"most near x/L = {xi[station]:.2f}"
    lines = model.line_displacements(shape.reshape(model.splines.count, -1), xi)
    folds_move = np.linalg.norm(lines[:, shell.folds], axis=2).max(initial=0) > _FOLDS_MOVE * sizes.max()
    if shell.member.skin:
        if folds_move or not shell.folds:
            return "w", f"the whole panel bends, {where}"
        return SECTION, f"the {wall} vibrates by itself, {where}"
    strips = np.arange(len(moves))
    points = shell.points(xi, strips.repeat(len(_ACROSS)), np.tile(_ACROSS, len(strips)))
    moves = moves.swapaxes(0, 1).reshape(points.shape)
    amounts, distortion = _rigid_motions(points, moves)
    if distortion <= _DISTORTED:
        is_axial = np.abs(moves[..., 0].mean(axis=1)).max() > max(amounts.values())
        words = "stretching along the member" if is_axial else _in_words(amounts)
        return max(amounts, key=amounts.__getitem__), f"{words}, {where}"
    if folds_move or not shell.folds:
        return SECTION, f"the section distorts, {where}"
    return SECTION, f"the {wall} vibrates by itself, {where}"


def _rigid_motions(points: Array, moves: Array) -> tuple[dict[str, float], float]:
    """The largest movement from each of v, w and the twist, and the share of the whole that they leave unexplained.

    Both arrays are (stations, points, xyz).
    """
    across, arms = moves[..., 1:], points[..., 1:] - points[..., 1:].mean(axis=1, keepdims=True)
    turning, shift = arms[..., ::-1] * [-1, 1], across.mean(axis=1, keepdims=True)
    turned = turning * ((turning * across).sum(axis=(1, 2)) / (turning**2).sum(axis=(1, 2)))[:, None, None]
    sizes = (*np.abs(shift).max(axis=(0, 1)), np.linalg.norm(turned, axis=2).max())
    left = np.linalg.norm(across - shift - turned, axis=2).max() / np.linalg.norm(moves, axis=2).max()
    return dict(zip(MOTIONS, map(float, sizes), strict=True)), float(left)


def _in_words(amounts: dict[str, float]) -> str:
    ranked = sorted(amounts, key=amounts.__getitem__, reverse=True)
    first, *others = (MOTIONS[name] for name in ranked if amounts[name] >= _SLIGHT * amounts[ranked[0]])
    return f"{first} with {' and '.join(others)}" if others else first


def is_sliding(model: ShellModel, shape: Array) -> bool:
    """Whether a panel moves in its own surface, against the two points that only stop the model from drifting.

    The structure round a real panel holds it there, so such a mode is none of the panel's.
    """
    shell, skin = model.shell, model.shell.member.skin_strips
    if not skin:
        return False
    moves, widths = _sampled(model, shape)[1], shell.widths(np.zeros(1))[0]
    squares = (np.einsum("kij,kxsj->kxsi", shell.frames, moves) ** 2).mean(axis=(1, 2))
    in_surface = np.average(squares[skin, :2].sum(axis=1), weights=widths[skin])
    return bool(in_surface > SLIDING * np.average(squares.sum(axis=1), weights=widths))


def _sampled(model: ShellModel, shape: Array) -> tuple[Array, Array]:
    """Stations, and the movements there, (strips, stations, places, xyz)."""
    edges = np.unique(model.splines.edges)
    xi = np.unique(np.r_[edges, (edges[1:] + edges[:-1]) / 2])
    return xi, model.displacements(shape.reshape(model.splines.count, -1), xi, _ACROSS)
