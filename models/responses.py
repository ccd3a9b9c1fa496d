"""Everything that can be asked of a batch of designs, each computed when first asked for."""

from collections.abc import Callable, Collection
from functools import cached_property

import numpy as np

from .batch import Array
from .cases import USUAL_STRAIN, Case, least
from .checks.failure import cure_warnings, is_rated
from .checks.nominal import NominalState
from .checks.validity import validity_warnings
from .design import Design
from .loads import actions_of
from .solution import Solution
from .strength.result import Strength
from .theories import Solver

CANNOT_BUCKLE = "This load cannot buckle the member."
FAILS_FIRST = "The material fails before the member buckles: see failure_load."
# A member that fails under this share of its buckling load is not to be sized on that load.
_WELL_BELOW = 0.9
WEAKER = (
    f"The imperfect member's strength is under {_WELL_BELOW * 100:.0f} % of its critical load; "
    "size it for strength or reserve_factor."
)
THIN_TUBE = (
    "A thin tube is very sensitive to imperfections, and a real one may buckle at half of its critical load or less; "
    "size it for strength or reserve_factor, not on buckling alone."
)
OVERSTRAINED = (
    f"A material with no strength passes {USUAL_STRAIN * 100:g} % strain before the member buckles, "
    "which few survive; give its strength."
)
WALL_FIRST = "The {wall} may buckle locally before this load, which `{theory}` does not see; check it with `plates`."


class Responses:
    """What a batch of designs carries and weighs. Each attribute is (n,), in SI, and is worked out when first read.

    Parameters
    ----------
    design : Design
    solutions : dict, optional
        By load case, a solution found before, which is not solved again.
    spared : collection of str
        The dearer work that nobody has asked for: see `Case`.

    Attributes
    ----------
    load_factor, critical_load : array
        The factor on the scaled loads at buckling, in the worst load case, and that times the first load that scales.
    factors : dict of str to array
        The load factor of each kind of mode.
    failure_factor : array
        The same at first yield or first-ply failure of the perfect member.
    mass, cost, deflection : array
        In kg, in the currency of the materials' prices, and in m under the loads as given.
    warnings : dict of str to array
        Each message, with the designs that it concerns.

    Raises
    ------
    InputError
        If the design's theory does not apply to its member or its loads.

    Examples
    --------
    >>> import numpy as np
    >>> from critload.models import Axial, Design, IBeam, Responses, Solid, built_in
    >>> wall = Solid(built_in("al"), 0.003)
    >>> struts = IBeam(np.array([3.0, 6.0]), 0.1, 0.06, wall, wall)
    >>> Responses(Design(struts, (Axial(1e3),), "beam")).load_factor.round(1)
    array([8.6, 2.1])
    """

    def __init__(
        self, design: Design, solutions: dict[str, Solution] | None = None, spared: Collection[str] = ()
    ) -> None:
        self.design = design
        self.cases = {name: Case(design.of_case(name), (solutions or {}).get(name), spared) for name in design.cases}

    @property
    def solvers(self) -> dict[str, Solver]:
        return {name: case.solver for name, case in self.cases.items()}

    def of_case(self, name: str) -> "Responses":
        """Those of one load case alone, with no work done twice."""
        return self._by_case[name] if self.cases and not self.design.is_one_case else self

    @cached_property
    def _by_case(self) -> dict[str, "Responses"]:
        found = {name: object.__new__(Responses) for name in self.cases}
        for name, own in found.items():
            own.design, own.cases = self.cases[name].design, {name: self.cases[name]}
        return found

    def least(self, quantity: Callable[[Case], Array]) -> Array:
        """The least over the load cases of a quantity of one, (n,)."""
        return self._least([quantity(case) for case in self.cases.values()])

    def greatest(self, quantity: Callable[[Case], Array]) -> Array:
        return -self.least(lambda case: -quantity(case))

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        return {name: case.solution for name, case in self.cases.items()}

    @cached_property
    def by_shell(self) -> bool:
        return any(solver.effort == "shell" for solver in self.solvers.values())

    @cached_property
    def factors(self) -> dict[str, Array]:
        """The lowest load factor of each kind of mode, over all load cases."""
        lowest: dict[str, Array] = {}
        for solution in self.solutions.values():
            for kind, found in solution.factors.items():
                lowest[kind] = np.minimum(lowest.get(kind, np.inf), self._each(found[:, 0]))
        return lowest

    @cached_property
    def load_factor(self) -> Array:
        return self._least(list(self.factors.values()))

    @property
    def critical_load(self) -> Array:
        """The least of any load case, as a size of that case's first load that scales."""
        cases = map(self.of_case, self.solutions)
        return self._least([own.load_factor * own.design.reference_size for own in cases])

    @cached_property
    def mass(self) -> Array:
        return self._each(tidied(self.design.member.total(lambda wall: wall.areal_mass)))

    @cached_property
    def cost(self) -> Array:
        """NaN where a material has no price."""
        return self._each(tidied(self.design.member.total(lambda wall: wall.areal_cost)))

    @cached_property
    def metal_fraction(self) -> Array:
        """The isotropic materials' share of the volume of all walls and stiffeners."""
        pieces = self.design.member.pieces
        metal = sum(piece.total(lambda wall: wall.metal_thickness) for piece in pieces)
        return self._each(np.round(metal / sum(piece.total(lambda wall: wall.thickness) for piece in pieces), 13))

    @property
    def is_rated(self) -> bool:
        """Whether every material has a strength, so that `failure_factor` misses nothing."""
        return all(map(is_rated, self.design.member.all_walls))

    @cached_property
    def failure_factor(self) -> Array:
        """The load factor at first-ply failure or first yield, among the materials that have a strength."""
        return self.least(lambda case: case.failure_factor)

    @cached_property
    def strength_factor(self) -> Array:
        """The load factor at which the imperfect member first fails or reaches a limit point, if all is rated."""
        return self.least(lambda case: case.strength_factor)

    @cached_property
    def reserve_factor(self) -> Array:
        return self.least(lambda case: case.reserve_factor)

    @cached_property
    def strengths(self) -> list[tuple[str, Strength]] | None:
        """Each design's, with the load case that gives it; None where it is not known."""
        by_case = {name: case.strengths or [] for name, case in self.cases.items()} if self.is_rated else {}
        if not (by_case and all(by_case.values())):
            return None
        return [
            min(((name, own[row % len(own)]) for name, own in by_case.items()), key=lambda pair: pair[1].factor)
            for row in range(self.design.size)
        ]

    @cached_property
    def overstrain_factor(self) -> Array:
        return self.least(lambda case: case.overstrain_factor)

    @cached_property
    def deflection(self) -> Array:
        """The axis's largest deflection under the loads as given; for a panel its skin's, or NaN with no pressure."""
        return self._greatest_deflection(lambda case: case.deflection)

    @cached_property
    def bending_deflection(self) -> Array:
        return self._greatest_deflection(lambda case: case.nominal_deflection)

    def _greatest_deflection(self, deflection: Callable[[Case], Array]) -> Array:
        if self.design.member.is_panel and actions_of(self.design.loads).pressures:
            return self.greatest(lambda case: deflection(case) if actions_of(case.loads).pressures else np.zeros(1))
        return self.greatest(deflection)

    @cached_property
    def nominal_states(self) -> list[NominalState]:
        """Those of all load cases, or none if beam theory does not give this member's stresses in each."""
        found = [case.nominal_states for case in self.cases.values()]
        return [state for states in found for state in states] if all(found) else []

    @property
    def has_estimates(self) -> bool:
        """Whether the quick estimates apply: those of a beam, or of a panel."""
        return self.design.member.is_panel or bool(self.nominal_states)

    @cached_property
    def wall_estimates(self) -> dict[str, Array]:
        """By wall, a cautious estimate of the load factor at which it buckles."""
        found = [case.wall_estimates for case in self.cases.values()]
        return {wall: self._least([own[wall] for own in found]) for wall in (found[0] if all(found) else ())}

    @cached_property
    def rigid_factor(self) -> Array:
        """The load factor if the section kept its shape, where it `has_estimates`."""
        return self.least(lambda case: case.rigid_factor)

    @property
    def estimated_factor(self) -> Array:
        return self._least([self.rigid_factor, *self.wall_estimates.values()])

    @cached_property
    def estimated_failure_factor(self) -> Array:
        return self.least(lambda case: case.estimated_failure_factor)

    @cached_property
    def estimated_strength_factor(self) -> Array:
        return self.least(lambda case: case.estimated_strength_factor)

    @cached_property
    def estimated_reserve_factor(self) -> Array:
        return self.least(lambda case: case.estimated_reserve_factor)

    @cached_property
    def warnings(self) -> dict[str, Array]:
        """Each message with the designs that it concerns."""
        found = self.load_warnings
        for solution in self.solutions.values():
            found |= {text: found.get(text, False) | rows for text, rows in solution.warnings.items()}
        for case in self.cases.values() if self.is_rated else ():
            for runs in filter(None, (case.strengths, case.factored_strengths)):
                for text in dict.fromkeys(text for run in runs for text in run.warnings):
                    found[text] = found.get(text, False) | np.array([text in run.warnings for run in runs])
        if not self.by_shell:
            theory = self.design.theory
            for wall, estimate in self.wall_estimates.items():
                found[WALL_FIRST.format(wall=wall, theory=theory)] = estimate < self.load_factor
        designs = [case.design for case in self.cases.values()] if self.design.combinations else [self.design]
        for settings in {id(design.settings): design.settings for design in designs}.values():
            for text, rows in cure_warnings(self.design.member.walls, settings).items():
                found[text] = found.get(text, False) | rows
        found |= validity_warnings(self.design)
        return {text: self._each(rows) for text, rows in found.items()}

    @property
    def load_warnings(self) -> dict[str, Array]:
        """Those that set the buckling load against the others."""
        buckling = np.where(np.isfinite(self.load_factor), self.load_factor, 0)
        found = {CANNOT_BUCKLE: np.isinf(self.load_factor), FAILS_FIRST: self.failure_factor < buckling}
        if not self.design.member.is_panel and self.design.member.section.radius is not None:
            found[THIN_TUBE] = self.least(lambda case: case.imperfect_shell_factor) < buckling
        if self.is_rated:
            return found | {WEAKER: self.strength_factor < _WELL_BELOW * buckling}
        # Just under the buckling load, the least sideways load gives any strain.
        return found | {OVERSTRAINED: self.overstrain_factor < _WELL_BELOW * buckling}

    def _each(self, values: Array) -> Array:
        return np.broadcast_to(values, (self.design.size,))

    def _least(self, arrays: list[Array]) -> Array:
        return self._each(least(arrays)).copy()


def tidied(values: Array) -> Array:
    """To 13 digits, so that the same plies in another order weigh exactly the same."""
    scale = 10 ** (12 - np.floor(np.log10(np.maximum(values, 1e-200))))
    return np.asarray(np.round(values * scale) / scale)
