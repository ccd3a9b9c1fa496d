"""Soltani and Soltani (2021): Eq. 6, and the one-term Galerkin solution of Eq. 25 and 26."""

import numpy as np

from ..batch import Array, column
from ..beam.grid import Grid, breakpoints
from ..loads.actions import LineForce
from ..member import Member
from ..solution import Solution
from ..walls import Wall
from .i_section import PaperBeam, Section, Strip, above_centroid

_POINTS = 17


def solve_girder(given: Member, member: PaperBeam, load: LineForce) -> Solution:
    grid = Grid.on(given, breakpoints(given, ()), _POINTS)
    xi, length, q = grid.xi, column(member.length), load.profile.sizes[:, :1]
    section = Section(member.depths(xi), member.widths(xi), _strip(member.flange, xi), _strip(member.web, xi))
    sine, cosine = grid.weights * np.sin(np.pi * xi) ** 2, grid.weights * np.cos(np.pi * xi) ** 2
    wave = (np.pi / length) ** 2
    resistance = (wave**2 * section.warping_rigidity * sine + wave * section.torsional_rigidity * cosine).sum(axis=1)
    bending = ((q * length**2 * xi * (1 - xi) / 2) ** 2 / section.minor_rigidity * sine).sum(axis=1)
    height = (q * above_centroid(load.height, section.depth) * sine).sum(axis=1)
    # The positive root of bending λ² + height λ = resistance.
    factor = 2 * resistance / (height + np.sqrt(height**2 + 4 * bending * resistance))
    return Solution({"lateral-torsional": factor[:, None]})


def _strip(wall: Wall, xi: Array) -> Strip:
    """A11, D11 and D66, as if the wall could not contract."""
    return Strip(*(wall.along(lambda s, i=i: s.abd[:, i, i], xi) for i in (0, 3, 5)))  # type: ignore[misc]
