"""One design at one resolution: its static state, and its buckling modes about that state."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..errors import InputError
from ..loads import Loads, split
from ..supports import Supports
from .across import SectionBasis
from .band import BandBuilder
from .eigen import Modes, NotSolvedError, cholesky, lowest_modes, solve
from .joints import join_pieces, join_walls
from .loading import Loading, end_actions, moment_supports
from .restraints import restrain
from .shell import Shell
from .splines import Splines
from .wall_model import WallModel

# Linear buckling means nothing at larger strains, so a load that has not buckled the member by then cannot.
MAX_STRAIN = 0.1
# Elements times unknowns a section squared; this many take about 2 GB.
_LARGEST = 1e7


@dataclass(frozen=True, eq=False)
class StaticState:
    """`displacement` is (splines, size). By wall, `strains` are (6, xi, s) and `forces` (3, xi, s), N/m."""

    displacement: Array
    strains: list[Array]
    forces: list[Array]


class ShellModel:
    def __init__(self, shell: Shell, loads: Loads, section: SectionBasis, splines: Splines) -> None:
        self.shell, self.loads, self.section, self.splines = shell, loads, section, splines
        if splines.count * section.size**2 > _LARGEST:
            raise InputError(
                "solver.refinement", "makes the model too large for this member; lower it, or use a shorter member"
            )
        self.walls = [WallModel(shell, basis, splines) for basis in section.strips]
        self._loading = Loading(shell, section, splines, self.walls)
        self._stiffness = self._elastic(shell.supports)
        self._factor = _factored(self._stiffness)

    @cached_property
    def held(self) -> StaticState:
        return self._static(split(self.loads)[0])

    @cached_property
    def scaled(self) -> StaticState:
        return self._static(split(self.loads)[1])

    def derivatives(self, coefficients: Array) -> list[Array]:
        return [self.splines.evaluate(coefficients, self.splines.xi, order) for order in range(3)]

    def displacements(self, coefficients: Array, xi: Array, s: Array) -> Array:
        """(strips, xi, s, xyz)."""
        along = self.splines.evaluate(coefficients, xi)
        across = np.array([self.section.displacement(strip, s) for strip in self.shell.strips])
        return np.asarray(np.moveaxis(across @ along.T, 3, 1))

    def line_displacements(self, coefficients: Array, xi: Array) -> Array:
        """(xi, lines, xyz)."""
        lines = self.shell.lines.shape[1]
        return self.splines.evaluate(coefficients[:, : 3 * lines], xi).reshape(len(xi), lines, 3)

    def buckle(self, count: int, guess: float) -> Modes | None:
        """None if the held loads alone buckle the member."""
        held, scaled = split(self.loads)
        stiffness, factor = self._stiffness, self._factor
        if held:
            stiffness = stiffness - self._geometric(self.held, held)
            weakened = cholesky(stiffness)
            if weakened is None:
                return None
            factor = weakened
        areas = [wall.area * self.splines.weights[:, None] for wall in self.walls]
        squares = sum(np.sum(strain[:3] ** 2 * area) for strain, area in zip(self.scaled.strains, areas, strict=True))
        if squares == 0:
            return Modes(np.zeros(0), np.zeros((0, factor.shape[1])))
        ceiling = MAX_STRAIN / np.sqrt(squares / sum(area.sum() for area in areas))
        return lowest_modes(stiffness, factor, self._geometric(self.scaled, scaled), count, ceiling, guess)

    def _elastic(self, supports: Supports) -> Array:
        builder = BandBuilder(self.splines, self.section.size)
        for wall in self.walls:
            wall.add_elastic(builder)
        restrain(builder, self.shell, self.section, supports)
        join_walls(builder, self.shell, self.section)
        join_pieces(builder, self.shell, self.section)
        return builder.band()

    def _static(self, loads: Loads) -> StaticState:
        thrust, moments = end_actions(self.shell, loads)
        released = moment_supports(self.shell.supports)
        if moments.any() and released != self.shell.supports:
            bent = solve(_factored(self._elastic(released)), self._loading.on_ends(0.0, moments))
            moments = np.zeros(2)
        else:
            bent = np.zeros(1)
        displacement = bent + solve(self._factor, self._loading.on_span(loads) + self._loading.on_ends(thrust, moments))
        along = self.derivatives(displacement)
        strains = [wall.strains(along) for wall in self.walls]
        return StaticState(
            displacement, strains, [w.membrane_forces(e) for w, e in zip(self.walls, strains, strict=True)]
        )

    def _geometric(self, state: StaticState, loads: Loads) -> Array:
        builder = BandBuilder(self.splines, self.section.size)
        for wall, forces in zip(self.walls, state.forces, strict=True):
            wall.add_geometric(builder, forces)
        self._loading.add_posts(builder, loads)
        return builder.band()


def _factored(stiffness: Array) -> Array:
    factor = cholesky(stiffness)
    if factor is None:
        raise NotSolvedError('the member is too slender for `plates` in double precision; use theory = "beam"')
    return factor
