"""What is known of a batch of designs under one load case, each part worked out when first asked for."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .batch import Array
from .checks.failure import has_strength, panel_failure
from .checks.nominal import NominalState, has_nominal_state
from .checks.nominal_strength import nominal_deflection, nominal_failure, nominal_strength
from .checks.panel_estimates import PanelEstimates
from .checks.wall_buckling import wall_estimates
from .collapse.result import Collapse
from .collapse.solver import collapse
from .design import Design, Settings
from .loads import Loads, actions_of, split
from .moving import least_over_positions, moves, placed, trial_positions
from .plates.solver import PlateDesign, PlateSolver
from .solution import Solution
from .strength import perfect
from .strength.result import Strength
from .strength.solver import strength
from .theories import solvers

Found = TypeVar("Found")
USUAL_STRAIN = 0.005
"""Few structural materials stay elastic and whole past this."""
_BY_BEAM_THEORY = "first failure or buckling by beam theory, with no credit for walls that have buckled"

# The estimate turns from the member's strength to its walls' as smoothly as the true one; a kink could not be learned.
_SHARPNESS = 4


class Case:
    """Arrays are (n,) or (1,). `design` has this load case alone. A `solution` that is given spares the solve.

    Work that is `spared` is not done unless the solution has its result: beam theory stands in, or nothing.
    """

    def __init__(self, design: Design, solution: Solution | None = None, spared: Collection[str] = ()) -> None:
        self.design, self.member, self.loads, self.spared = design, design.member, design.loads, spared
        (self.solver,) = solvers(design).values()
        if solution is not None:
            self.solution = solution

    @cached_property
    def solution(self) -> Solution:
        return self.solver.solve()

    @cached_property
    def nominal_states(self) -> list[NominalState]:
        """One, or one for each position of a moving load; none if beam theory does not give the stresses."""
        member, fixed = self.member, [self.loads]
        if moves(self.loads):
            fixed = [placed(self.loads, member.length, position) for position in trial_positions(member, self.loads).T]
        return [NominalState(member, loads) for loads in fixed if has_nominal_state(member, loads)]

    @cached_property
    def panel_estimates(self) -> PanelEstimates | None:
        return PanelEstimates(self.member, self.member.skin, self.loads) if self.member.skin else None

    @cached_property
    def wall_estimates(self) -> dict[str, Array]:
        """By wall, a cautious estimate of the load factor at which it buckles."""
        if self.panel_estimates:
            return self.panel_estimates.walls
        found = [wall_estimates(state) for state in self.nominal_states]
        return {wall: least([own[wall] for own in found]) for wall in (found or [{}])[0]}

    @cached_property
    def imperfect_shell_factor(self) -> Array:
        """An estimate of the load factor at which a round tube's imperfect wall buckles; inf for other members."""
        states = self.nominal_states if self.member.section.radius is not None else []
        found = [wall_estimates(state, self.design.settings.imperfections.local) for state in states]
        return least([np.full(1, np.inf), *(factor for own in found for factor in own.values())])

    @cached_property
    def rigid_factor(self) -> Array:
        """The load factor if the section kept its shape, where there are quick estimates."""
        if self.panel_estimates:
            return self.panel_estimates.overall
        return Case(Design(self.member, self.loads, "beam")).solution.load_factor

    @cached_property
    def failure_factor(self) -> Array:
        settings = self.design.settings
        if self.is_plain_plate:
            return panel_failure(self.member, self.loads, settings)
        if not any(map(has_strength, self.member.walls.values())):
            return np.full(1, np.inf)
        if self.by_beam_theory("failure"):
            return self._factored._least_by_beam_theory(nominal_failure, self._unfactored) / settings.safety_factor
        return np.array(self.noted("failure", lambda design: _failure(design, design.settings)))

    @cached_property
    def overstrain_factor(self) -> Array:
        """The load factor at which a material that has no strength passes a strain that few survive."""
        changes: dict[str, Any] = {"unrated_strain": USUAL_STRAIN, "safety_factor": 1.0}
        settings = replace(self.design.settings, **changes)
        if self.is_plain_plate:
            return panel_failure(self.member, self.loads, settings)
        if self.nominal_states:
            return self._least_by_beam_theory(nominal_failure, settings)
        return np.array(self.noted("overstrain", lambda design: _failure(design, replace(design.settings, **changes))))

    @cached_property
    def strengths(self) -> list[Strength] | None:
        """One for each design; None if that work is spared."""
        if "strength" in self.spared and not self.has_noted("strength"):
            return None
        if self.by_beam_theory("strength"):
            factors = np.broadcast_to(self._beam_strength_factor, self.design.size)
            found = [Strength(factor, _BY_BEAM_THEORY) for factor in factors.tolist()]
        else:
            found = self._each([Strength.from_json(stored) for stored in self.noted("strength", _strength)])
        if not (self.design.softens_before_yield and self.collapses):
            return found
        return [
            own if own.factor <= early.factor else replace(early, detail=f"collapse before first yield: {early.detail}")
            for own, early in zip(found, self.collapses, strict=True)
        ]

    @cached_property
    def collapses(self) -> list[Collapse] | None:
        """One for each design, by the shell model whatever the theory; None if that work is spared."""
        return self._collapses("collapse", _collapse)

    @cached_property
    def factored_collapses(self) -> list[Collapse] | None:
        """With the safety factor on the held loads; None where there is no such run."""
        return self._collapses("factored collapse", _when_factored(_collapse)) if self._holds_factored_loads else None

    @cached_property
    def collapse_load_factor(self) -> Array:
        """NaN if that work is spared."""
        return _factors(self.collapses)

    @cached_property
    def collapse_reserve_factor(self) -> Array:
        """With the safety factor in it, as in `reserve_factor`."""
        runs = [self.collapses, self.factored_collapses] if self._holds_factored_loads else [self.collapses]
        return np.asarray(least(list(map(_factors, runs))) / self.design.settings.safety_factor)

    def _collapses(self, key: str, work: Callable[[PlateDesign], dict[str, Any]]) -> list[Collapse] | None:
        limits_strength = self.design.softens_before_yield and "strength" not in self.spared
        if "collapse" in self.spared and not (limits_strength or self.has_noted(key)):
            return None
        return self._each([Collapse.from_json(stored) for stored in self.noted(key, work)])

    def _each(self, found: list[Found]) -> list[Found]:
        return found * (self.design.size // len(found))

    @cached_property
    def strength_factor(self) -> Array:
        """NaN if that work is spared."""
        if self.by_beam_theory("strength") and "strength" not in self.spared and not self.design.softens_before_yield:
            return self._beam_strength_factor
        return _factors(self.strengths)

    @cached_property
    def factored_strengths(self) -> list[Strength] | None:
        """The shell model's, with the safety factor on the held loads; None where there is no such run."""
        if not self._holds_factored_loads or self.by_beam_theory("strength") or self.strengths is None:
            return None
        if "strength" in self.spared and not self.has_noted("factored strength"):
            return None
        return [Strength.from_json(stored) for stored in self.noted("factored strength", _when_factored(_strength))]

    @cached_property
    def reserve_factor(self) -> Array:
        """What the loads that scale may be multiplied by, if all loads are then multiplied by the safety factor.

        Held loads that relieve the member count only as given, so a higher safety factor never helps.
        """
        factor = self.strength_factor
        if self.factored_strengths:
            factor = np.minimum(factor, [found.factor for found in self.factored_strengths])
        elif self._holds_factored_loads:
            is_known = self.by_beam_theory("strength") and "strength" not in self.spared
            factor = np.minimum(factor, self._factored._beam_strength_factor if is_known else np.nan)
        factor = factor / self.design.settings.safety_factor
        return np.asarray(
            np.minimum(factor, self.collapse_reserve_factor) if self.design.softens_before_yield else factor
        )

    def reserve_detail(self, row: int) -> str | None:
        """What ends the path with factored held loads, where that governs the reserve factor."""
        if not (self.factored_strengths and self.strengths):
            return None
        factored, given = (found[row % len(found)] for found in (self.factored_strengths, self.strengths))
        return f"with the held loads factored, {factored.detail}" if factored.factor < given.factor else None

    @cached_property
    def estimated_reserve_factor(self) -> Array:
        cases = (self, self._factored)
        return np.asarray(least([c.estimated_strength_factor for c in cases]) / self.design.settings.safety_factor)

    @cached_property
    def estimated_failure_factor(self) -> Array:
        """1 where there is no quick estimate."""
        if self.panel_estimates:
            return self.panel_estimates.failure_factor(self.design.settings)
        if not self.nominal_states:
            return np.ones(1)
        found = least([nominal_failure(state, self._unfactored) for state in self._factored.nominal_states])
        return np.asarray(found / self.design.settings.safety_factor)

    @cached_property
    def estimated_strength_factor(self) -> Array:
        """1 where there is no quick estimate. A buckled wall carries about the geometric mean of its two loads.

        That is von Kármán's effective width.
        """
        settings, panel = self.design.settings, self.panel_estimates
        if panel is None and not self.nominal_states:
            return np.ones(1)
        if self.member.section.radius is not None:
            # A buckled cylinder has no reserve.
            return least([nominal_strength(state, settings) for state in self.nominal_states])
        if panel is None:
            whole = least([nominal_strength(state, settings, walls_buckle=False) for state in self.nominal_states])
            with np.errstate(all="ignore"):
                excess = sum(np.nan_to_num(whole / own) ** _SHARPNESS for own in self.wall_estimates.values())
                return np.where(np.isinf(whole), whole, whole / (1 + excess) ** (0.5 / _SHARPNESS))
        flat = panel.failure_factor(self._unfactored)
        overall = [panel.overall] if len(self.member.walls) > 1 else []
        return least([flat, np.sqrt(flat * least([panel.overall, *panel.walls.values()])), *overall])

    @cached_property
    def deflection(self) -> Array:
        """Inf if the loads as given amplify it without bound."""
        if (self.member.is_panel and not self._is_pressed) or self.by_beam_theory("deflection"):
            return self.nominal_deflection
        return np.array(self.noted("deflection", _deflection))

    @cached_property
    def nominal_deflection(self) -> Array:
        if self.panel_estimates and self._is_pressed:
            return self.panel_estimates.deflection
        if not self.nominal_states:
            return np.full(1, np.nan)
        if not moves(self.loads):
            return nominal_deflection(self.nominal_states[0])
        with np.errstate(divide="ignore"):
            return 1 / self._least_by_beam_theory(lambda state, _: 1 / nominal_deflection(state), self.design.settings)

    @cached_property
    def _beam_strength_factor(self) -> Array:
        return self._least_by_beam_theory(nominal_strength, self.design.settings)

    def _least_by_beam_theory(self, check: Callable[[NominalState, Settings], Array], settings: Settings) -> Array:
        """With a moving load at the worst of all places. An estimate makes do with the `nominal_states`."""
        if not moves(self.loads):
            return check(self.nominal_states[0], settings)
        return least_over_positions(
            lambda member, fixed, own: check(NominalState(member, fixed), own), self.member, self.loads, settings
        )[0]

    @property
    def _holds_factored_loads(self) -> bool:
        return self.design.settings.safety_factor != 1 and bool(split(self.loads)[0])

    @property
    def _unfactored(self) -> Settings:
        return replace(self.design.settings, safety_factor=1.0)

    @property
    def _factored(self) -> "Case":
        """With the safety factor on the held loads: not on the stresses, as deflections grow faster than loads."""
        return self._with_factored_loads if self._holds_factored_loads else self

    @cached_property
    def _with_factored_loads(self) -> "Case":
        return Case(replace(self.design, loads=_with_factored_held_loads(self.loads, self.design.settings)))

    @property
    def _is_pressed(self) -> bool:
        return bool(actions_of(self.loads).pressures)

    @property
    def is_plain_plate(self) -> bool:
        return self.member.is_panel and self.solver.effort != "shell"

    def by_beam_theory(self, work: str) -> bool:
        if self.design.theory == "plates":
            is_allowed = work in self.spared and not self.has_noted(work)
        else:
            # The published box is a shell model, whose displacements are among the paper's results.
            is_allowed = work != "deflection" or self.solver.effort != "shell"
        return is_allowed and bool(self.nominal_states)

    @cached_property
    def _plates(self) -> PlateSolver:
        """The paper's frame elements are too few for the plies' strains."""
        is_own = self.design.theory == "plates" and self.solver.plates
        return is_own or PlateSolver(self.member, self.loads, self.design.settings)

    @cached_property
    def _notes(self) -> list[dict[str, Any]]:
        rows = self.solution.details or [{} for _ in range(self._plates.size)]
        return [row.setdefault("second_order", {}) for row in rows]

    def has_noted(self, key: str) -> bool:
        return self.solver.effort == "shell" and all(key in notes for notes in self._notes)

    def noted(self, key: str, work: Callable[[PlateDesign], Any]) -> list[Any]:
        """A result that needs each design's shell model. It is kept with the solution, and so stored with it."""
        plates = self.solver.plates if key == "deflection" and self.solver.plates else self._plates
        for row, notes in enumerate(self._notes):
            if key not in notes:
                notes[key] = work(plates.design(row))
        return [notes[key] for notes in self._notes]


def _failure(design: PlateDesign, settings: Settings) -> float:
    return min(perfect.failure_factor(found.model, settings) for found in design.where_it_may_fail())


def _deflection(design: PlateDesign) -> float:
    return perfect.deflection(design.buckled(design.places.deflection).model)


def _strength(design: PlateDesign) -> dict[str, Any]:
    found = [strength(buckled, design.settings) for buckled in design.where_it_may_fail()]
    return min(found, key=lambda own: own.factor).to_json()


def _collapse(design: PlateDesign) -> dict[str, Any]:
    found = [collapse(buckled, design.settings) for buckled in design.where_it_may_fail()]
    return min(found, key=lambda own: own.factor).to_json()


def _when_factored(work: Callable[[PlateDesign], Found]) -> Callable[[PlateDesign], Found]:
    """The same work, with the safety factor on the held loads."""

    def factored(design: PlateDesign) -> Found:
        loads = _with_factored_held_loads(design.loads, design.settings)
        return work(PlateSolver(design.member, loads, design.settings).design(0))

    return factored


def _factors(found: Sequence[Strength] | None) -> Array:
    return np.array([own.factor for own in found] if found else [np.nan])


def _with_factored_held_loads(loads: Loads, settings: Settings) -> Loads:
    return tuple(load.times(settings.safety_factor) if load.held else load for load in loads)


def least(arrays: list[Array]) -> Array:
    return np.asarray(np.min(np.broadcast_arrays(*arrays), axis=0))
