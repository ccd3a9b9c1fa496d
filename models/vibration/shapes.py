"""The shape of one design's lowest vibration mode, on its walls."""

import numpy as np

from ..batch import Array
from ..design import Design
from ..plates.shell import Shell
from .beam import beam_mode
from .plates import STIFFENER_VIBRATES, shell_modes

_STATIONS, _MOST_STATIONS = 49, 240
# Points across a strip: of a plate that is one strip, and of any other.
_ACROSS_PLATE, _ACROSS = 25, 7


def vibration_shape(design: Design) -> tuple[Array, Array]:
    """Points and their movements, each (strips, along, across, xyz), for a design of one load case.

    The largest movement is 1. The walls stand still in a mode in which a stiffener vibrates by itself.
    """
    shell, strips = Shell.of(design.member), np.arange(len(design.member.section.strips))
    s = np.linspace(0, 1, _ACROSS_PLATE if len(strips) == 1 else _ACROSS)

    def points(xi: Array) -> Array:
        found = shell.points(xi, strips.repeat(len(s)), np.tile(s, len(strips)))
        return found.reshape(len(xi), len(strips), len(s), 3).swapaxes(0, 1)

    if design.theory == "beam":
        xi = np.unique(np.r_[np.linspace(0, 1, _STATIONS), shell.at])
        v, w, twist = (own[:, None] for own in beam_mode(design.member, design.loads, xi).values())
        _, y, z = np.moveaxis(points(xi), 3, 0)
        moves = np.stack([0 * y, v - twist * z, w + twist * y], axis=3)
    else:
        found = shell_modes(design.member, design.loads, design.settings)
        edges = np.unique(found.model.splines.edges)
        xi = np.interp(np.linspace(0, len(edges) - 1, min(3 * len(edges), _MOST_STATIONS)), range(len(edges)), edges)
        if found.vibration().detail == STIFFENER_VIBRATES:
            return points(xi), 0 * points(xi)
        moves = found.model.displacements(found.shape(), xi, s)
    return points(xi), moves / np.linalg.norm(moves, axis=3).max()
