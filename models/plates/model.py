"""One design at one resolution: its static state, and its buckling modes about that state."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..eigen import Modes, NotSolvedError, Spectrum
from ..loads import Loads, split
from ..sparse import Factor, Matrix, too_large
from ..supports import Supports
from .across import SectionBasis
from .assembly import Builder, Rows, Unknowns
from .edges import hold_edges
from .joints import join_pieces, join_walls
from .loading import Loading, is_cantilever
from .restraints import Seat, TurningPlate, brace, keep_shape, support
from .ribs import ribs_of
from .shear_correction import corrected, greatest_loss, shear_energies
from .splines import Splines
from .wall_model import WallModel

# Linear buckling means nothing at larger strains, so a load that has not buckled the member by then cannot.
MAX_STRAIN = 0.1
# Unknowns; the walls' own arrays take about 0.5 GB at this many.
_LARGEST = 2.5e5
# Splines times the square of a section's unknowns; a factor then takes 20 MB.
_WORTH_FREEING = 5e5
# Enough modes to get past the global ones to a local one.
_RIVALS = 5


@dataclass(frozen=True, eq=False)
class StaticState:
    """`displacement` is (splines, size). By wall, `strains` are (6, xi, s) and `forces` (3, xi, s), N/m."""

    loading: Loading
    displacement: Array
    strains: list[Array]
    forces: list[Array]


class ShellModel:
    def __init__(self, loads: Loads, section: SectionBasis, splines: Splines) -> None:
        self.shell, self.loads, self.section, self.splines = section.shell, loads, section, splines
        if splines.count * section.size > _LARGEST:
            raise too_large()
        self.unknowns = Unknowns(splines, section.across)
        self.walls = [WallModel(section, family, splines.xi) for family in section.families]
        self.ribs = ribs_of(section, self.unknowns)
        self.stiffness, self._seats, self._plates, self.restraints = self._elastic(self.shell.member.supports)
        self._factor: Factor | None = _factored(self.stiffness)

    @property
    def factor(self) -> Factor:
        """The Cholesky factor of `stiffness`."""
        self._factor = self._factor or _factored(self.stiffness)
        return self._factor

    def release(self) -> None:
        """Frees a large model's factors and geometric stiffnesses. They are made again if they are needed."""
        if self.splines.count * self.section.size**2 > _WORTH_FREEING:
            self._factor = None
            for name in ("spectrum", "held_geometric", "scaled_geometric"):
                vars(self).pop(name, None)

    def under(self, loads: Loads) -> "ShellModel":
        """The same model under other loads."""
        other = copy(self)
        other.loads = loads
        for name, value in vars(ShellModel).items():
            if isinstance(value, cached_property):
                vars(other).pop(name, None)
        return other

    def builder(self) -> Builder:
        """For a matrix that can be added to `stiffness`."""
        return Builder(self.unknowns, self.stiffness.ordering)

    @cached_property
    def held(self) -> StaticState | None:
        return self.static(loads) if (loads := split(self.loads)[0]) else None

    @cached_property
    def scaled(self) -> StaticState:
        return self.static(split(self.loads)[1])

    @cached_property
    def held_geometric(self) -> Matrix | None:
        return None if self.held is None else self.geometric(self.held)

    @cached_property
    def scaled_geometric(self) -> Matrix:
        return self.geometric(self.scaled)

    def displacements(self, coefficients: Array, xi: Array, s: Array) -> Array:
        """(strips, xi, s, xyz)."""
        columns = self.section.columns
        moves = self.section.on_each(s).moves.reshape(len(columns), 3 * len(s), -1)
        along = self.splines.evaluate(coefficients, xi)[:, columns].swapaxes(0, 1)
        return np.asarray(along @ moves.swapaxes(1, 2)).reshape(len(columns), len(xi), len(s), 3)

    def line_displacements(self, coefficients: Array, xi: Array) -> Array:
        """(xi, lines, xyz)."""
        lines = self.shell.lines.shape[1]
        return self.splines.evaluate(coefficients[:, : 3 * lines], xi).reshape(len(xi), lines, 3)

    @cached_property
    def spectrum(self) -> Spectrum | None:
        """None if the held loads alone buckle the member."""
        stiffness = self.stiffness if self.held_geometric is None else self.stiffness - self.held_geometric
        factor = self.factor if self.held is None else stiffness.factor()
        if factor is None:
            return None
        areas = [wall.area * self.splines.weights[:, None] for wall in self.walls]
        squares = sum(np.sum(strain[:3] ** 2 * area) for strain, area in zip(self.scaled.strains, areas, strict=True))
        ceiling = MAX_STRAIN / np.sqrt(max(squares, 1e-200) / sum(area.sum() for area in areas))
        return Spectrum(stiffness, factor, self.scaled_geometric, ceiling)

    def buckle(self, count: int, guess: float = 0.0) -> Modes | None:
        """None if the held loads alone buckle the member."""
        if (spectrum := self.spectrum) is None:
            return None
        found = spectrum.lowest(count, guess)
        if not self.shear_deformable or not len(found.factors):
            return found
        modes = self._corrected(found, spectrum)
        if modes is None or count >= _RIVALS:
            return modes
        # A mode further up may lose more, and so end up lowest.
        floor = min(found.beyond, spectrum.ceiling)
        if floor / (1 + self.greatest_shear_loss(floor)) > 0.99 * modes.factors[min(count, len(modes.factors)) - 1]:
            return modes
        rivals = spectrum.more(_RIVALS)
        return self._corrected(rivals, spectrum) if len(rivals.factors) > len(found.factors) else modes

    @cached_property
    def rib_factor(self) -> float:
        """The lowest load factor at which a stiffener buckles by itself."""
        held = None if self.held is None else self.held.displacement
        factor = min((rib.own_factor(held, self.scaled.displacement) for rib in self.ribs), default=np.inf)
        return factor if self.spectrum is None or factor < self.spectrum.ceiling else np.inf

    @property
    def shear_deformable(self) -> bool:
        """The paper's frame elements are kept as published."""
        return not self.section.frame_elements

    def greatest_shear_loss(self, load_factor: float) -> float:
        forces = [load_factor * own for own in self.scaled.forces]
        if self.held is not None:
            forces = [own + held for own, held in zip(forces, self.held.forces, strict=True)]
        return greatest_loss(self.walls, forces)

    def static(self, loads: Loads) -> StaticState:
        loading, member = Loading(self.section, self.unknowns, loads), self.shell.member
        vector, thrust, moments = loading.on_span(), loading.ends.thrust, loading.ends.moments
        bent = np.zeros(1)
        if (released := loading.ends.supports(member)) != member.supports:
            bent, moments = _factored(self._elastic(released)[0]).solve(loading.on_ends(0.0, moments)), 0 * moments
            if is_cantilever(member):
                # The free end takes as its load what the fork gave it, shear flow and all.
                vector[-1], bent = vector[-1] + (self.stiffness @ bent)[-1], np.zeros(1)
        vector += loading.on_ends(thrust, moments)
        displacement = self.factor.solve(vector)
        if self._seats:
            displacement = self.factor.solve(vector + sum(seat.spread_reaction(displacement) for seat in self._seats))
        along = self.splines.derivatives(displacement + bent)
        strains = [wall.strains(along) for wall in self.walls]
        forces = [wall.membrane_forces(own) for wall, own in zip(self.walls, strains, strict=True)]
        return StaticState(loading, displacement + bent, strains, forces)

    def geometric(self, state: StaticState) -> Matrix:
        """What a state's stresses take away from the stiffness."""
        builder = self.builder()
        for wall, forces in zip(self.walls, state.forces, strict=True):
            wall.add_geometric(builder, forces)
        for rib in self.ribs:
            rib.add_geometric(builder, state.displacement)
        for plate in self._plates:
            plate.add_geometric(builder, state.displacement)
        state.loading.add_load_height_stiffness(builder)
        return builder.matrix()

    def load_height_stiffness(self, state: StaticState) -> Matrix | None:
        """The part of that which comes from loads on brackets, if any are."""
        builder = self.builder()
        return builder.matrix() if state.loading.add_load_height_stiffness(builder) else None

    def _corrected(self, modes: Modes, spectrum: Spectrum) -> Modes | None:
        along = [self.splines.derivatives(shape.reshape(self.splines.count, -1)) for shape in modes.shapes]
        return corrected(modes, self.stiffness, spectrum.stiffness, shear_energies(self.walls, self.splines, along))

    def _elastic(self, supports: Supports) -> tuple[Matrix, list[Seat], list[TurningPlate], list[tuple[Rows, Array]]]:
        """The stiffness, the supports that have a bearing, the plates that twist, and all restraints' springs."""
        builder, skin = Builder(self.unknowns), self.shell.member.skin
        for wall in self.walls:
            wall.add_elastic(builder)
        for rib in self.ribs:
            rib.add_elastic(builder)
        join_walls(builder, self.section)
        join_pieces(builder, self.section)
        joints = len(builder.springs)
        brace(builder, self.section)
        plates = keep_shape(builder, self.section, supports, self.loads)
        if skin:
            hold_edges(builder, self.section, skin)
        seats = [] if skin else support(builder, self.section, supports)
        return builder.matrix(), seats, plates, builder.springs[joints:]


def _factored(stiffness: Matrix) -> Factor:
    factor = stiffness.factor()
    if factor is None:
        raise NotSolvedError('the member is too slender for `plates` in double precision; use theory = "beam"')
    return factor
