"""Rigid joints: walls turn together where they meet, and so do the straight pieces of one wall.

Displacements are shared outright. Rotations are tied by stiff springs, which errs on the soft side by 0.01 %.
"""

import numpy as np

from ..batch import Array
from .across import SectionBasis, StripBasis
from .band import BandBuilder, Terms
from .shell import Shell
from .splines import SUPPORT
from .surface import Surface

_STIFFER = 2e4


def _bending_stiffness(basis: StripBasis) -> float:
    wall = basis.strip.wall
    return max(float(end.stiffness.abd[0, 3:, 3:].max()) for end in (wall, wall.far_end))


def join_walls(builder: BandBuilder, shell: Shell, section: SectionBasis) -> None:
    xi = builder.splines.xi
    for line in shell.junctions:
        meeting = [basis for basis in section.strips if line in (basis.strip.a, basis.strip.b)]
        columns = np.unique(np.concatenate([basis.columns for basis in meeting]))
        terms = []
        for index, basis in enumerate(meeting):
            edge = np.array([float(line == basis.strip.b)])
            surface = Surface(shell, basis, xi, edge)
            rotation = surface.rotation(surface.along)
            shapes = np.zeros((3, 1, 3, len(columns)))
            shapes[..., np.searchsorted(columns, basis.columns)] = basis.local(edge)
            for order in (0, 1):
                for direction in (2,) if basis.flat else range(3):
                    terms.append((order, index, shapes[1 - order, :, direction, None], rotation[1 - order, direction]))
        terms.sort(key=lambda term: term[0])
        # Each spring ties one wall to the first.
        signs = np.array([[(term[1] == other) - (term[1] == 0) for term in terms] for other in range(1, len(meeting))])
        gaps = signs[:, :, None, None] * np.array([term[3] for term in terms])
        spring = _STIFFER * np.max([_bending_stiffness(b) / shell.width(b.strip, xi) for b in meeting], axis=0)
        spring = spring * np.linalg.norm(shell.rates(xi)[:, line], axis=1)
        builder.add(
            Terms([t[0] for t in terms], np.array([t[2] for t in terms]), columns), gaps, gaps * spring[:, None]
        )


def join_pieces(builder: BandBuilder, shell: Shell, section: SectionBasis) -> None:
    for station in shell.at[1:-1]:
        for basis in section.strips:
            first, before, spring = _edge_rotation(builder, shell, basis, np.nextafter(station, 0))
            _, after, _ = _edge_rotation(builder, shell, basis, station)
            # Only the function at the station and its two neighbours have a slope there.
            gap = np.concatenate([-before[:, -2:-1], after[:, :1] - before[:, -1:], after[:, 1:2]], axis=1)
            builder.add_springs(first + SUPPORT - 2, gap, spring)


def clamp_walls(builder: BandBuilder, shell: Shell, section: SectionBasis, end: float) -> None:
    for basis in section.strips:
        builder.add_springs(*_edge_rotation(builder, shell, basis, end))


def _edge_rotation(builder: BandBuilder, shell: Shell, basis: StripBasis, at: float) -> tuple[int, Array, Array]:
    """A wall's rotation about its cut at one station, as spring rows, and their stiffnesses."""
    xi = np.array([at])
    s, weights = basis.quadrature
    surface = Surface(shell, basis, xi, s)
    rotation, shapes = surface.rotation(surface.across)[:, :, 0], basis.local(s)
    first, values = builder.splines.local(xi)
    slopes = builder.splines.local(xi, 1)[1]
    rows = np.zeros((len(s), SUPPORT, builder.size))
    rows[:, :, basis.columns] = np.einsum("ads,asdc,an->snc", rotation, shapes[:2], np.r_[slopes, values])
    return int(first[0]), rows, 10 * _STIFFER * _bending_stiffness(basis) * weights
