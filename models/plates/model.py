"""One design at one resolution: its static state, and its buckling modes about that state."""

from dataclasses import dataclass
from functools import cached_property, partial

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
from .shear_correction import corrected, greatest_loss, shear_energies
from .shell import Shell
from .splines import Splines
from .wall_model import WallModel

# Linear buckling means nothing at larger strains, so a load that has not buckled the member by then cannot.
MAX_STRAIN = 0.1
# Elements times unknowns a section squared; this many take about 2 GB.
_LARGEST = 1e7
# Enough modes to get past the global ones to a local one.
_RIVALS = 5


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
        search = partial(lowest_modes, stiffness, factor, self._geometric(self.scaled, scaled), ceiling=ceiling)
        found = search(count, guess=guess)
        if not self.shear_deformable or not len(found.factors):
            return found
        modes = self._corrected(found, stiffness)
        if modes is None or count >= _RIVALS:
            return modes
        # A mode further up may lose more, and so end up lowest.
        floor = found.factors[-1] / (1 + self.greatest_shear_loss(found.factors[-1]))
        if floor > 0.99 * modes.factors[min(count, len(modes.factors)) - 1]:
            return modes
        return self._corrected(search(_RIVALS, guess=0.99 * found.factors[0]), stiffness)

    @property
    def shear_deformable(self) -> bool:
        """The paper's frame elements are kept as published."""
        return not self.section.strips[0].frame_elements

    def greatest_shear_loss(self, load_factor: float) -> float:
        forces = [load_factor * own for own in self.scaled.forces]
        if split(self.loads)[0]:
            forces = [own + held for own, held in zip(forces, self.held.forces, strict=True)]
        return greatest_loss(self.walls, forces)

    def _corrected(self, modes: Modes, preloaded: Array) -> Modes | None:
        along = [self.derivatives(shape.reshape(self.splines.count, -1)) for shape in modes.shapes]
        return corrected(modes, self._stiffness, preloaded, shear_energies(self.walls, self.splines, along))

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
