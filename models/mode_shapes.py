"""Buckled shapes of one design, on its walls."""

import numpy as np

from .batch import Array
from .beam.solver import buckled_shape
from .design import Design
from .panel import panel_shape
from .plates.buckling import buckle
from .plates.shell import Shell
from .plates.solver import STIFFENER_BUCKLES, named_factors
from .theories import solvers

_STATIONS, _MOST_STATIONS = 49, 240
# Points across a strip: of a plate that is one strip, and of any other.
_ACROSS_PLATE, _ACROSS = 25, 7


def mode_shape(design: Design, case: str, mode: int) -> tuple[Array, Array]:
    """Points and their movements, (strips, along, across, xyz). A `published` I-beam takes its shape from `beam`.

    The walls stand still in a mode in which a stiffener buckles by itself.
    """
    member, loads, published = design.member, design.cases[case], design.theory == "published"
    shell, strips = Shell.of(member), np.arange(len(member.section.strips))
    xi = np.unique(np.r_[np.linspace(0, 1, _STATIONS), shell.at])
    s = np.linspace(0, 1, _ACROSS_PLATE if len(strips) == 1 else _ACROSS)

    def points() -> Array:
        found = shell.points(xi, strips.repeat(len(s)), np.tile(s, len(strips)))
        return found.reshape(len(xi), len(strips), len(s), 3).swapaxes(0, 1)

    if solvers(design)[case].effort == "shell":
        buckled = buckle(member, loads, design.settings, frame_elements=published)
        edges = np.unique(buckled.model.splines.edges)
        steps = np.linspace(0, len(edges) - 1, min(3 * len(edges), _MOST_STATIONS))
        xi = np.interp(steps, np.arange(len(edges)), edges)
        is_rib = [name is STIFFENER_BUCKLES for _, name in named_factors(buckled)]
        if is_rib[mode]:
            return points(), 0 * points()
        moves = buckled.model.displacements(buckled.shape(mode - sum(is_rib[:mode])), xi, s)
    elif member.is_panel:
        moves = panel_shape(member, loads, published, xi, s, mode)[None, :, :, None] * [0, 0, 1]
    else:
        rigid = buckled_shape(member, loads, xi, mode)
        v, w, twist = (rigid[name][:, None] for name in "vwt")
        _, y, z = np.moveaxis(points(), 3, 0)
        moves = np.stack([0 * y, v - twist * z, w + twist * y], axis=3)
    return points(), moves / np.linalg.norm(moves, axis=3).max()
