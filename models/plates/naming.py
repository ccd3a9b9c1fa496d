"""Names a buckling mode by how it moves the section."""

from typing import Literal, NamedTuple

import numpy as np

from ..batch import Array
from ..loads import actions_of
from ..supports import Skin
from .model import ShellModel

_ACROSS = np.linspace(0, 1, 7)
# As shares of the largest movement: what is left of it beside a rigid section's, and how far the folds move.
_DISTORTED, FOLDS_MOVE = 0.35, 0.4
# A sway or a twist below this share of the movement does not count.
_SLIGHT = 0.1


class ModeName(NamedTuple):
    """`detail` says where and how it buckles. Unless the `family` is global, `strip` moves most; it is of `wall`."""

    kind: str
    detail: str
    family: Literal["global", "distortional", "local"] = "global"
    wall: str = ""
    strip: int = 0


class ModeNamer:
    def __init__(self, model: ShellModel) -> None:
        self.model, shell = model, model.shell
        self.xi = np.concatenate([[0], model.splines.xi[model.splines.weights > 0][1::2], [1]])
        strips = np.arange(len(shell.walls))
        points = shell.points(self.xi, strips.repeat(len(_ACROSS)), np.tile(_ACROSS, len(strips)))
        self.offsets = points - points.mean(axis=1, keepdims=True)
        squares = self.offsets.swapaxes(1, 2) @ self.offsets
        inertia = (1 + 1e-9) * np.trace(squares, axis1=1, axis2=2)[:, None, None] * np.eye(3) - squares
        self.flexibility = np.linalg.inv(inertia)

    def name(self, shape: Array) -> ModeName:
        model, shell = self.model, self.model.shell
        moves = model.displacements(shape, self.xi, _ACROSS).swapaxes(0, 1).reshape(self.offsets.shape)
        sizes = _lengths(moves)
        station, place = np.unravel_index(sizes.argmax(), sizes.shape)
        strip, at, largest = int(place) // len(_ACROSS), float(self.xi[station]), sizes.max()
        where, wall = f"near x/L = {at:.2f}", shell.section.strips[strip].wall
        lines = model.line_displacements(shape, self.xi) / largest
        if shell.member.skin:
            return self._of_panel(shell.member.skin, shape, lines, strip, at)
        shift, moments = moves.mean(axis=1, keepdims=True), self.offsets.swapaxes(1, 2) @ moves
        turn = self.flexibility @ (moments - moments.swapaxes(1, 2))[:, [1, 2, 0], [2, 0, 1], None]
        turned = self.offsets @ np.cross(turn.swapaxes(1, 2), np.eye(3))
        distortion = _lengths(moves - shift - turned).max() / largest
        if distortion > _DISTORTED / 2 and _lengths(lines[:, shell.folds]).max(initial=0) < FOLDS_MOVE:
            return ModeName(
                "local", f"{self._local_kind(shape, strip, at)} of the {wall} {where}", "local", wall, strip
            )
        if distortion > _DISTORTED:
            return ModeName("distortional", f"the section distorts, most {where}", "distortional", wall, strip)
        _, sideways, vertical = np.abs(shift).max(axis=(0, 1)) / largest
        twist = _lengths(turned[:, :, 1:]).max() / largest
        if vertical > max(sideways, twist) and twist < 2 * _SLIGHT:
            return ModeName("flexural", f"bending in the upright plane, most {where}")
        if actions_of(model.loads).bends:
            return ModeName("lateral-torsional", f"sideways bending with twist, most {where}")
        kind = (
            "flexural"
            if twist < _SLIGHT
            else "torsional"
            if max(sideways, vertical) < _SLIGHT
            else "flexural-torsional"
        )
        return ModeName(kind, f"the whole member, most {where}")

    def _of_panel(self, skin: Skin, shape: Array, lines: Array, strip: int, at: float) -> ModeName:
        section, where = self.model.shell.section, f"near x/L = {at:.2f}"
        on_skin = self.model.shell.member.skin_strips
        wall = skin.wall if strip in on_skin else section.strips[strip].wall
        feet = np.intersect1d(self.model.shell.folds, section.ends[:, on_skin]).astype(int)
        if _lengths(lines[:, feet]).max(initial=0) > FOLDS_MOVE:
            return ModeName("overall", f"the stringers bend with the skin, most {where}")
        how = self._local_kind(shape, strip, at)
        if self.model.shell.member.is_bare_plate:
            return ModeName("local", f"{how} of the plate {where}", "local", wall, strip)
        if wall == skin.wall:
            return ModeName("skin", f"local {how} of the skin {where}", "local", wall, strip)
        if _lengths(lines[:, self.model.shell.folds]).max() > FOLDS_MOVE:
            return ModeName("stringer", f"a stringer rolls over {where}", "distortional", wall, strip)
        return ModeName("stringer", f"local {how} of a stringer's {wall} {where}", "local", wall, strip)

    def _local_kind(self, shape: Array, strip: int, at: float) -> str:
        model, supports = self.model, self.model.shell.member.supports
        if (at == 0 and not supports.start.deflection) or (at == 1 and not supports.end.deflection):
            return "free-edge buckling"
        index = next(i for i, wall in enumerate(model.walls) if strip in wall.family.strips)
        along = model.splines.derivatives(shape)
        shear = model.walls[index].shear_share(along, model.scaled.forces[index], model.splines.weights)
        return "shear buckling" if shear > 0.5 else "compression buckling"


def _lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("...i,...i->...", vectors, vectors)))
