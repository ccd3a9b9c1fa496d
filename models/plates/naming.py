"""Names a buckling mode by how it moves the section."""

from typing import NamedTuple

import numpy as np

from ..batch import Array
from ..loads import Axial, Load, Tip
from .model import ShellModel

_ACROSS = np.linspace(0, 1, 9)
_DISTORTED = 0.35
_JUNCTIONS_MOVE = 0.4


class ModeName(NamedTuple):
    """`detail` says where and how it buckles; a local mode names its `wall`."""

    kind: str
    detail: str
    wall: str = ""


class ModeNamer:
    def __init__(self, model: ShellModel) -> None:
        self.model, shell = model, model.shell
        self.xi = np.r_[0, model.splines.xi[model.splines.weights > 0][1::2], 1]
        points = np.concatenate([shell.points(strip, self.xi, _ACROSS) for strip in shell.strips], axis=1)
        self.offsets = points - points.mean(axis=1, keepdims=True)
        squares = self.offsets.swapaxes(1, 2) @ self.offsets
        self.inertia = np.trace(squares, axis1=1, axis2=2)[:, None, None] * np.eye(3) - squares

    def name(self, shape: Array) -> ModeName:
        model, shell = self.model, self.model.shell
        by_strip = model.displacements(shape, self.xi, _ACROSS)
        sizes = np.linalg.norm(by_strip, axis=3)
        strip, station, _ = np.unravel_index(sizes.argmax(), sizes.shape)
        moves = np.concatenate(by_strip, axis=1)
        shift = moves.mean(axis=1, keepdims=True)
        turn = np.linalg.solve(self.inertia, np.cross(self.offsets, moves).sum(axis=1)[:, :, None]).swapaxes(1, 2)
        turned = np.cross(turn, self.offsets)
        distortion = np.linalg.norm(moves - shift - turned, axis=2).max() / sizes.max()
        junctions = np.linalg.norm(model.line_displacements(shape, self.xi)[:, shell.junctions], axis=2).max()
        where = f"near x/L = {self.xi[station]:.2f}"
        if distortion > _DISTORTED / 2 and junctions < _JUNCTIONS_MOVE * sizes.max():
            wall = shell.strips[strip].name
            return ModeName(
                "local", f"{self._local_kind(shape, int(strip), self.xi[station])} of the {wall} {where}", wall
            )
        if distortion > _DISTORTED:
            return ModeName("distortional", f"the section distorts, most {where}")
        _, sideways, vertical = np.abs(shift).max(axis=(0, 1)) / sizes.max()
        twist = np.linalg.norm(turned[:, :, 1:], axis=2).max() / sizes.max()
        if vertical > max(sideways, twist):
            return ModeName("flexural", f"bending in the web's plane, most {where}")
        if not all(map(_is_thrust, model.loads)):
            return ModeName("lateral-torsional", f"sideways bending with twist, most {where}")
        kind = "flexural" if twist < 0.1 else "torsional" if sideways < 0.1 else "flexural-torsional"
        return ModeName(kind, f"the whole member, most {where}")

    def _local_kind(self, shape: Array, strip: int, at: float) -> str:
        model, supports = self.model, self.model.shell.supports
        if (at == 0 and not supports.start.deflection) or (at == 1 and not supports.end.deflection):
            return "free-edge buckling"
        shear = model.walls[strip].shear_share(
            model.derivatives(shape), model.scaled.forces[strip], model.splines.weights
        )
        return "shear buckling" if shear > 0.5 else "compression buckling"


def _is_thrust(load: Load) -> bool:
    return isinstance(load, Axial) or (isinstance(load, Tip) and not any(np.any(part) for part in load.force[1:]))
