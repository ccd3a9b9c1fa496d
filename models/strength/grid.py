"""All the walls' quadrature points as one grid: stations xi along the member, and places s side by side across it."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_array

from ..batch import Array
from ..geometry.section import cross
from ..plates.model import ShellModel, StaticState
from ..plates.splines import SUPPORT

# A pattern this much weaker than the strongest is one that the section lacks, as an angle lacks warping.
_ABSENT = 1e-6


class Grid:
    """`spans` are each wall family's places, and `widths` (xi, s) each point's area per unit x/L, m²."""

    def __init__(self, model: ShellModel) -> None:
        self.model, (self.probe, _) = model, model.section.sampled
        self.shape = len(model.splines.xi), len(self.probe.s)
        edges = np.cumsum([0, *(len(wall.probe.s) for wall in model.walls)]).tolist()
        self.spans = [slice(start, stop) for start, stop in pairwise(edges)]
        self.widths = self.joined([wall.area for wall in model.walls])

    def joined(self, by_wall: list[Array]) -> Array:
        """From each family's (..., xi or 1, s) to (..., xi, s)."""
        return np.concatenate([np.broadcast_to(v, (*v.shape[:-2], self.shape[0], v.shape[-1])) for v in by_wall], -1)

    @cached_property
    def abd(self) -> Array:
        """(6, 6, xi, s)."""
        by_wall = [
            np.stack([part.stiffness.abd[0] for part in w.wall.parts], axis=2) @ w.shares for w in self.model.walls
        ]
        spread = [abd[..., None].repeat(s.stop - s.start, -1) for abd, s in zip(by_wall, self.spans, strict=True)]
        if all(abd.shape[2] == 1 for abd in spread):
            return np.broadcast_to(np.concatenate(spread, -1), (6, 6, *self.shape))
        return self.joined(spread)

    def along(self, displacement: Array) -> Array:
        """The section's unknowns and two derivatives by x/L, (3, xi, size)."""
        return self.model.splines.derivatives(displacement)

    def spread(self, along: Array) -> Array:
        """The transpose of `along`."""
        return np.asarray(self._spreading @ along.reshape(-1, along.shape[2]))

    def strains(self, displacement: Array) -> Array:
        """The linear strains and curvatures, (6, xi, s)."""
        along = self.along(displacement)
        return self.joined([wall.strains(along) for wall in self.model.walls])

    def displacement(self, state: StaticState | None) -> Array:
        """Zero for loads that there are none of."""
        return np.zeros_like(self.model.scaled.displacement) if state is None else state.displacement

    @cached_property
    def moves(self) -> Array:
        """Each place's displacement per unknown of the section, (s, xyz, size)."""
        return self.probe.dense(self.probe.moves, self.model.section.size)

    def fitted(self, fields: Array) -> Array:
        """The section's unknowns (..., size) for displacements (..., s, xyz) that its functions can show."""
        loads = fields.reshape(-1, self.shape[1] * 3) @ self.moves.reshape(self.shape[1] * 3, -1)
        return np.asarray(cho_solve(self._gram, loads.T)).T.reshape(*fields.shape[:-2], -1)

    def points(self, xi: Array) -> Array:
        """The places at any stations, (xi, s, xyz), m."""
        return self.model.shell.points(xi, self.probe.strips, self.probe.s)

    @cached_property
    def axial_shares(self) -> Array:
        """Each place's share of the section's axial stiffness at x = 0, (s,)."""
        moduli = np.array([wall.stiffness.axial[0] for wall in self.model.shell.walls])
        shares = self.widths[0] * moduli[self.probe.strips]
        return np.asarray(shares / shares.sum())

    @cached_property
    def patterns(self) -> Array:
        """How beam theory lets a section stretch: evenly, then by bending both ways and by warping; (patterns, s).

        They are orthonormal in `axial_shares`. A taper scales the section, which changes none of them in kind.
        """
        shell = self.model.shell
        points, (a, b) = shell.section.points[0] / shell.section.size[0], shell.section.ends
        # Warping leaves the walls as little sheared as it can, and those of an open section not at all.
        shearing = np.sqrt([wall.stiffness.abd[0, 2, 2] for wall in shell.walls] / shell.section.widths[0])
        steps = np.eye(len(points))[b] - np.eye(len(points))[a]
        warping = np.linalg.lstsq(steps * shearing[:, None], cross(points[a], points[b]) * shearing)[0]
        (start, stop), s = np.c_[points, warping][shell.section.ends[:, self.probe.strips]], self.probe.s[:, None]
        patterns = start * (1 - s) + stop * s
        patterns -= self.axial_shares @ patterns
        sizes, mixes = np.linalg.eigh(patterns.T * self.axial_shares @ patterns)
        present = sizes > _ABSENT * sizes[-1]
        return np.asarray(np.c_[np.ones(len(s)), patterns @ mixes[:, present] / np.sqrt(sizes[present])].T)

    @cached_property
    def _gram(self) -> tuple[Array, bool]:
        moves = self.moves.reshape(self.shape[1] * 3, -1)
        factor, lower = cho_factor(moves.T @ moves)
        return factor, lower

    @cached_property
    def _spreading(self) -> csr_array:
        splines = self.model.splines
        first = splines.local(splines.xi)[0]
        values = np.ravel([splines.local(splines.xi, order)[1] for order in range(3)])
        columns, rows = np.tile((first[:, None] + np.arange(SUPPORT)).ravel(), 3), 3 * len(first)
        return csr_array(csr_array((values, columns, SUPPORT * np.arange(rows + 1)), (rows, splines.count)).T)
