"""A cross-section as sample points, for end restraints and end loads."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array
from .across import SectionBasis
from .shell import Shell, Strip


@dataclass(frozen=True, eq=False)
class Cut:
    """`offsets` (points, 3) are from the elastic centroid; `widths` (m) and `stiffness` (N) are each point's share."""

    offsets: Array
    widths: Array
    stiffness: Array
    on_web: Array

    @classmethod
    def at(cls, shell: Shell, xi: float, rules: list[tuple[Strip, Array, Array]]) -> "Cut":
        """`rules` give each strip's points s and their weights."""
        where = np.array([xi])
        points = np.concatenate([shell.points(strip, where, s)[0] for strip, s, _ in rules])
        widths = np.concatenate([weights * shell.width(strip, where) for strip, _, weights in rules])
        counts = [len(s) for _, s, _ in rules]
        moduli = [strip.wall.along(lambda w: 1 / w.compliance[:, 0, 0], where[None])[0, 0] for strip, *_ in rules]
        stiffness = widths * np.repeat(moduli, counts)
        on_web = np.repeat([strip.name == "web" for strip, *_ in rules], counts)
        return cls(points - stiffness @ points / stiffness.sum(), widths, stiffness, on_web)

    @property
    def planes(self) -> Array:
        """(points, 3): 1, y and z."""
        return np.asarray(np.c_[np.ones(len(self.widths)), self.offsets[:, 1:]])

    def axial_forces(self, compression: float, sagging: float) -> Array:
        """The points' forces (N, tension positive) by beam theory."""
        weighted = self.planes * self.stiffness[:, None]
        return np.asarray(weighted @ np.linalg.solve(self.planes.T @ weighted, [-compression, 0, -sagging]))


def sampled(shell: Shell, section: SectionBasis, xi: float) -> tuple[Cut, Array]:
    """The cut at the section's quadrature points, and their displacements, (points, xyz, size)."""
    rules = [(basis.strip, *basis.quadrature) for basis in section.strips]
    return Cut.at(shell, xi, rules), np.concatenate([section.displacement(strip, s) for strip, s, _ in rules])
