"""The elastic stiffness, stresses and geometric stiffness of one family of strips."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from .across import Family, SectionBasis, is_unsymmetric
from .assembly import Forms, Terms
from .surface import DERIVATIVES, Surface

MEMBRANE, BENDING, BOTH = slice(0, 3), slice(3, 6), slice(0, 6)
# The boundary layer of a free edge takes at most this share of an outstand.
_WIDEST_LAYER = 0.2
# That of an outstand ten times as wide as thick, which is where a wall stops being thin.
_THIN_LAYER = 0.1 / np.sqrt(10)


@dataclass(frozen=True, eq=False)
class Part:
    """Some of the six strains: `operator` is (strains, terms, xi, s)."""

    strains: slice
    terms: Terms
    operator: Array

    def of(self, along: Array) -> Array:
        return np.asarray(np.einsum("ktxs,txs->kxs", self.operator, self.terms.values(along)[:, 0]))


class WallModel:
    """Arrays end in (xi, s), where s runs through the quadrature points of one strip after another.

    The axis xi has one entry where nothing varies along the member. `area` is per unit x/L.
    """

    def __init__(self, section: SectionBasis, family: Family, xi: Array) -> None:
        self.shell, self.family, self.wall, self.xi = section.shell, family, family.wall, xi
        self.name = self.shell.section.strips[family.strips[0]].wall
        self.probe = section.on_each(family.nodes, family.strips)
        self.surface = Surface(self.shell, self.probe, xi)
        self.area = self.surface.area * np.tile(family.weights, len(family.strips))
        self._shapes = self.probe.local.reshape(3, len(family.strips), len(family.nodes), 3, -1)
        self._section, self._columns = section, section.columns[family.strips]
        in_plane = [(d, direction) for d in DERIVATIVES if sum(d) == 1 for direction in (0, 1)]
        normal = [(d, 2) for d in DERIVATIVES]
        if not family.is_flat:
            groups = [(BOTH, [(d, direction) for d in DERIVATIVES for direction in range(3)])]
        elif is_unsymmetric(self.wall):
            groups = [(BOTH, in_plane + normal)]
        else:
            groups = [(MEMBRANE, in_plane), (BENDING, normal)]
        self.parts = [self._part(strains, terms) for strains, terms in groups]

    @cached_property
    def slopes(self) -> Terms:
        """All three displacements' derivatives by s and by xi."""
        return self._section.kept(self.family, lambda: Terms.used((0, 1), self._shapes[[1, 0]], self._columns))

    @cached_property
    def all_strains(self) -> Part:
        """All six. The first six terms are each displacement's derivative by s, and then by xi."""
        slopes = [(d, direction) for d in ((0, 1), (1, 0)) for direction in range(3)]
        directions = [2] if self.family.is_flat else [0, 1, 2]
        terms = (*slopes, *((d, direction) for d in DERIVATIVES if sum(d) == 2 for direction in directions))
        columns = [np.r_[self.surface.stretching(*term), self.surface.bending(*term) * self._facing] for term in terms]
        return Part(BOTH, self._terms(terms), np.stack(columns, axis=1))

    @property
    def twisting_share(self) -> Array:
        """The share of its twisting stiffness that each point has, (xi, s)."""
        return np.ones((1, len(self.probe.s))) - (0 if self._edge_relief is None else self._edge_relief)

    @cached_property
    def _facing(self) -> Array:
        return np.array([-1.0 if strip.flipped else 1.0 for strip in self.shell.section.strips])[self.probe.strips]

    @cached_property
    def shares(self) -> Array:
        """Of each of the wall's parts, (parts, xi)."""
        return np.concatenate(np.broadcast_arrays(*self.wall.shares(self.xi[None])))

    def add_elastic(self, builder: Forms) -> None:
        for part in self.parts:
            builder.add(part.terms, part.operator, self.resultants(part.strains, part.operator) * self.area)

    def strains(self, along: Array) -> Array:
        """(6, xi, s), with curvatures signed so that the first ply lies at negative z."""
        return np.concatenate([part.of(along) for part in self.parts])

    def membrane_forces(self, strains: Array) -> Array:
        """(Nx, Ny, Nxy), (3, xi, s), N/m, tension positive."""
        which = self.parts[0].strains
        return self.resultants(which, strains[which])[:3]

    def moments(self, along: Array) -> Array:
        """(Mx, My, Mxy), (3, xi, s), N."""
        return self.resultants(self.parts[-1].strains, self.parts[-1].of(along))[-3:]

    @cached_property
    def shear_flexibility(self) -> Array:
        """Along and across, (2, xi, 1), m/N."""
        stiffness = np.array([1 / part.shear_flexibility[0] for part in self.wall.parts])
        return np.asarray(1 / (stiffness.T @ self.shares))[:, :, None]

    def add_geometric(self, builder: Forms, forces: Array) -> None:
        gradient = self.surface.gradient[:, ::-1]
        stress = forces[[[0, 2], [2, 1]]] * -self.area
        builder.add(self.slopes, gradient, np.einsum("ijxs,jtxs->itxs", stress, gradient))

    def shear_share(self, along: Array, forces: Array, weights: Array) -> float:
        """The share of shear in the work that these strips' stresses do on a mode."""
        dx, dy = np.einsum("itxs,tpxs->ipxs", self.surface.gradient[:, ::-1], self.slopes.values(along))
        products = np.array([dx * dx, dy * dy, 2 * dx * dy]).sum(axis=1)
        work = (products * forces * self.area).sum(axis=2) @ weights
        return float(work[2] / work.sum()) if work.sum() < 0 else 0.0

    def resultants(self, which: slice, strains: Array) -> Array:
        """Of some of the six strains, (strains, ..., xi, s)."""
        abd = self._abd[which, which]
        if abd.shape[2] == 1:
            resultants = (abd[:, :, 0] @ strains.reshape(len(strains), -1)).reshape(strains.shape)
        else:
            resultants = np.einsum("ijx,j...xs->i...xs", abd, strains)
        if self._edge_relief is not None and which != MEMBRANE:
            twisting = (abd[:, -1] / abd[-1, -1]).reshape(len(abd), *[1] * (strains.ndim - 3), -1, 1)
            resultants = resultants - twisting * (resultants[-1] * self._edge_relief)
        return np.asarray(resultants)

    @cached_property
    def _abd(self) -> Array:
        """(6, 6, xi)."""
        return np.asarray(np.stack([part.stiffness.abd[0] for part in self.wall.parts], axis=2) @ self.shares)

    def _part(self, strains: slice, terms: list[tuple[tuple[int, int], int]]) -> Part:
        def make() -> Part:
            columns = {}
            for term in terms:
                rows = [self.surface.stretching(*term)] if strains != BENDING else []
                if strains != MEMBRANE:
                    rows.append(self.surface.bending(*term) * self._facing)
                if (column := np.concatenate(rows)).any():
                    columns[term] = column
            return Part(strains, self._terms(tuple(columns)), np.stack(list(columns.values()), axis=1))

        return self._section.kept((self.family, tuple(terms)), make) if self.shell.is_prismatic else make()

    def _terms(self, terms: tuple[tuple[tuple[int, int], int], ...]) -> Terms:
        def make() -> Terms:
            shapes = np.array([self._shapes[derivative[1], :, :, direction, None] for derivative, direction in terms])
            return Terms.used([derivative[0] for derivative, _ in terms], shapes, self._columns)

        return self._section.kept((terms, self.family), make)

    @cached_property
    def _edge_relief(self) -> Array | None:
        """The share of its twisting moment that an outstand loses towards its free edge, (xi, s).

        That moment dies away over a boundary layer √(D66 / transverse shear stiffness) wide, which Kirchhoff walls
        lack. What thin-wall theory always neglects stays: the layer of a thin isotropic wall, t/√10.
        """
        edges = np.array([self.shell.free_edges[i] for i in self.probe.strips.tolist()], dtype=float)
        if np.isnan(edges).all():
            return None
        widths = np.sqrt((self.surface.across**2).sum(axis=0))
        layer = (
            self.wall.along(lambda wall: np.sqrt(wall.abd[:, 5, 5] / wall.transverse_shear), self.xi[None]).T / widths
        )
        isotropic = self.wall.along(lambda wall: wall.thickness, self.xi[None]).T / np.sqrt(10) / widths
        excess = np.minimum(layer - np.minimum(isotropic, _THIN_LAYER), _WIDEST_LAYER)
        if np.all(excess < 1e-9):
            return None
        return np.asarray(np.maximum(excess, 0) * np.nan_to_num(4 * (1 - np.abs(self.probe.s - edges)) ** 3))
