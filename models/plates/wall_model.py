"""One wall's elastic stiffness, stresses and geometric stiffness."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, scalar
from .across import StripBasis, is_unsymmetric
from .band import BandBuilder, Terms
from .shell import Shell, Strip
from .splines import Splines
from .surface import DERIVATIVES, Surface

_MEMBRANE, _BENDING, _BOTH = slice(0, 3), slice(3, 6), slice(0, 6)


@dataclass(frozen=True, eq=False)
class _Part:
    """Some of the six strains: `operator` is (strains, terms, xi, s)."""

    strains: slice
    terms: Terms
    operator: Array


class WallModel:
    def __init__(self, shell: Shell, basis: StripBasis, splines: Splines) -> None:
        self.basis, self.strip = basis, basis.strip
        self.s, weights = basis.quadrature
        self.surface = Surface(shell, basis, splines.xi, self.s)
        self.area = self.surface.area * weights
        self._blend = self.strip.wall.blend(splines.xi[None])[0][:, None]
        self._edge_relief = _edge_relief(shell, self.strip, splines.xi, self.s)
        self._shapes = basis.local(self.s)
        in_plane = [(d, direction) for d in DERIVATIVES if sum(d) == 1 for direction in (0, 1)]
        normal = [(d, 2) for d in DERIVATIVES]
        if not basis.flat:
            groups = [(_BOTH, [(d, direction) for d in DERIVATIVES for direction in range(3)])]
        elif is_unsymmetric(self.strip):
            groups = [(_BOTH, sorted(in_plane + normal))]
        else:
            groups = [(_MEMBRANE, in_plane), (_BENDING, normal)]
        self._parts = [self._part(strains, terms) for strains, terms in groups]
        self._slopes = Terms((0, 1), self._shapes[[1, 0]], basis.columns)

    def add_elastic(self, builder: BandBuilder) -> None:
        for part in self._parts:
            builder.add(part.terms, part.operator, self._resultants(part.strains, part.operator) * self.area)

    def strains(self, along: Sequence[Array]) -> Array:
        """(6, xi, s), with curvatures signed so that the first ply lies at negative z."""
        return np.concatenate(
            [np.einsum("ktxs,txs->kxs", p.operator, p.terms.values(along)[:, 0]) for p in self._parts]
        )

    def membrane_forces(self, strains: Array) -> Array:
        """(Nx, Ny, Nxy), (3, xi, s), N/m, tension positive."""
        return self._resultants(_BOTH, strains)[:3]

    def moments(self, along: Sequence[Array]) -> Array:
        """(Mx, My, Mxy), (3, xi, s), N."""
        return self._resultants(_BOTH, self.strains(along))[3:]

    @cached_property
    def shear_flexibility(self) -> Array:
        """Along and across, (2, xi, 1), m/N."""
        wall = self.strip.wall
        start, end = (1 / side.shear_flexibility[0, :, None, None] for side in (wall, wall.far_end))
        return np.asarray(1 / (start + (end - start) * self._blend))

    def add_geometric(self, builder: BandBuilder, forces: Array) -> None:
        gradient = self.surface.gradient[:, ::-1]
        stress = forces[[[0, 2], [2, 1]]] * -self.area
        builder.add(self._slopes, gradient, np.einsum("ijxs,jtxs->itxs", stress, gradient))

    def shear_share(self, along: Sequence[Array], forces: Array, weights: Array) -> float:
        """The share of shear in the work that this wall's stresses do on a mode."""
        dx, dy = np.einsum("itxs,tpxs->ipxs", self.surface.gradient[:, ::-1], self._slopes.values(along))
        work = np.einsum("kpxs,kxs,xs,x->k", np.array([dx * dx, dy * dy, 2 * dx * dy]), forces, self.area, weights)
        return float(work[2] / work.sum()) if work.sum() < 0 else 0.0

    def _part(self, strains: slice, terms: list[tuple[tuple[int, int], int]]) -> _Part:
        columns = []
        for term in terms:
            rows = [self.surface.stretching(*term)] if strains != _BENDING else []
            if strains != _MEMBRANE:
                rows.append(self.surface.bending(*term) * (-1 if self.strip.flipped else 1))
            columns.append(np.concatenate(rows))
        shapes = np.array([self._shapes[derivative[1], :, direction, None] for derivative, direction in terms])
        orders = [derivative[0] for derivative, _ in terms]
        return _Part(strains, Terms(orders, shapes, self.basis.columns), np.stack(columns, axis=1))

    def _resultants(self, which: slice, strains: Array) -> Array:
        wall = self.strip.wall
        start = wall.stiffness.abd[0, which, which]
        resultants: Array = np.tensordot(start, strains, 1)
        if wall.far_end is not wall:
            resultants += np.tensordot(wall.far_end.stiffness.abd[0, which, which] - start, strains, 1) * self._blend
        if self._edge_relief is not None and which != _MEMBRANE:
            twisting = start[:, -1].reshape(-1, *[1] * (strains.ndim - 1))
            resultants -= twisting * (resultants[-1] / start[-1, -1] * self._edge_relief)
        return resultants


def _edge_relief(shell: Shell, strip: Strip, xi: Array, s: Array) -> Array | None:
    """The share of its twisting moment that an outstand loses towards its free edge, (xi, s).

    That moment dies away over a boundary layer √(D66 / transverse shear stiffness) wide. Kirchhoff walls have none,
    which is fair for one isotropic material (t/√10) but not for ±45° plies; the excess is taken off here.
    """
    edge, wall = shell.free_edge(strip), strip.wall.stiffness
    excess = scalar(np.sqrt(wall.abd[:, 5, 5] / wall.transverse_shear) - wall.thickness / np.sqrt(10))
    if edge is None or excess <= 1e-9 * scalar(wall.thickness):
        return None
    return np.asarray(np.minimum(excess / shell.width(strip, xi), 0.2)[:, None] * 4 * (1 - np.abs(s - edge)) ** 3)
