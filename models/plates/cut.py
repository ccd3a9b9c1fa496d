"""A cross-section as sample points, for restraints and end loads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from .across import Probe, SectionBasis
from .assembly import Rows, Unknowns


@dataclass(frozen=True, eq=False)
class Cut:
    """At x/L = `at`. `offsets` (points, 3) are from the stiffness centroid.

    `widths` (m) and `stiffness` (N) are each point's share.
    """

    unknowns: Unknowns
    at: float
    probe: Probe
    offsets: Array
    widths: Array
    stiffness: Array

    @classmethod
    def of(cls, unknowns: Unknowns, section: SectionBasis, at: float) -> "Cut":
        return cls(unknowns, at, section.sampled[0], *section.kept(("cut", at), lambda: _measured(section, at)))

    @cached_property
    def planes(self) -> Array:
        """(points, 3): 1, y and z."""
        return np.asarray(np.c_[np.ones(len(self.widths)), self.offsets[:, 1:]])

    def axial_forces(self, compression: float, sideways: float, sagging: float) -> Array:
        """The points' forces (N, tension positive) by beam theory. A `sideways` moment stretches the side of +y."""
        sizes = np.array([1, *[np.abs(self.offsets).max()] * 2])
        planes = self.planes / sizes
        weighted = planes * self.stiffness[:, None]
        # Least squares, since a section that is one flat has no second plane.
        return np.asarray(
            weighted @ np.linalg.lstsq(planes.T @ weighted, [-compression, sideways, -sagging] / sizes)[0]
        )

    def along(self, directions: Array, at: Array | float | None = None) -> Rows:
        """Each point's displacement along a direction, (3,) or (points, 3)."""
        values = np.einsum("...i,...ic->...c", directions, self.probe.moves)
        return self.unknowns.rows(self.at if at is None else at, self.probe.columns, values)

    def loaded(self, forces: Array) -> Array:
        """The load vector of forces (points, 3) on it."""
        return self.unknowns.spread(self.along(forces), np.ones(len(forces)))

    def mixed(self, weights: Array) -> Rows:
        """Forms Σ weights · displacement, from weights (forms, points, xyz)."""
        size = self.unknowns.size
        values = np.einsum("fpi,pic->fpc", weights, self.probe.moves).reshape(len(weights), -1)
        rows = np.zeros((size, len(weights)))
        np.add.at(rows, self.probe.columns.ravel(), values.T)
        return self.unknowns.rows(self.at, np.arange(size)[None], rows.T)


def _measured(section: SectionBasis, at: float) -> tuple[Array, Array, Array]:
    shell, xi, (probe, weights) = section.shell, np.array([at]), section.sampled
    points, widths = shell.points(xi, probe.strips, probe.s)[0], weights * shell.widths(xi)[0, probe.strips]
    walls = shell.member.walls.items()
    moduli = {name: wall.along(lambda w: w.axial, xi[None])[0, 0] for name, wall in walls}
    stiffness = widths * np.array([moduli[strip.wall] for strip in shell.section.strips])[probe.strips]
    return points - stiffness @ points / stiffness.sum(), widths, stiffness
