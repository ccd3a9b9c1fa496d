"""First failure, deformations and the crooked member's strength, by second-order beam theory.

The stresses leave out the peaks right under a point load and at a clamp.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..batch import Array, column, take
from ..beam.assembly import Motion
from ..beam.second_order import amplified, amplifying_factor, centroid_deflections, lowest_bows
from ..beam.solver import solve_beam
from ..design import Settings
from ..loads import split
from .failure import failure_factor
from .nominal import NominalState, WallForces
from .nominal_strains import WallStrains
from .transverse import Transverse
from .wall_buckling import Pressure, Usage, WallCheck

# The secant method stops at a step of this relative size; the result is then good to about its square.
_SETTLED = 3e-4
_MOST_STEPS = 40
# With deflections amplified this many times, the load is the buckling load to all intents.
_MOST_AMPLIFIED = 1e4
# Until the root is bracketed, a step changes the amplified load by no more than this factor.
_LONGEST_STEP = 30.0


def nominal_deflection(state: NominalState) -> Array:
    """The centroid's largest deflection under the loads as given, (n,), m; inf if they amplify it without bound."""

    def largest(part: NominalState, _: slice) -> Array:
        forces, stable = amplified(part.model, np.ones((1, 1)))
        return np.where(stable, np.hypot(*centroid_deflections(forces)).max(axis=1), np.inf)

    return state.in_parts(largest)


def nominal_twist(state: NominalState) -> Array:
    """The largest turn of the section about x under the loads as given, (n,), rad; inf if it has no bound."""

    def largest(part: NominalState, _: slice) -> Array:
        forces, stable = amplified(part.model, np.ones((1, 1)))
        twist, moved = (
            np.abs(own).max(axis=1) for own in (forces.motion["t"], np.hypot(*centroid_deflections(forces)))
        )
        # A section that only bends has a turn of the size of rounding.
        return np.where(stable, twist * (twist * part.member.section.size > 1e-9 * moved), np.inf)

    return state.in_parts(largest)


def nominal_strain(state: NominalState) -> Array:
    """The largest strain in any ply under the loads as given, (n,); inf if they amplify it without bound."""

    def largest(part: NominalState, _: slice) -> Array:
        material, (forces, stable) = _Material(part, Settings()), amplified(part.model, np.ones((1, 1)))
        walls, across = part.wall_forces(forces), material.across[0] + material.across[1]
        return np.where(stable, _greatest(*(w.largest(w.actions(walls, across)) for w in material.walls)), np.inf)

    return state.in_parts(largest)


def nominal_failure(state: NominalState, settings: Settings) -> Array:
    """The load factor (n,) at the perfect member's first yield or ply failure."""
    return state.in_parts(lambda part, rows: _failure(part, take(settings, rows)))


def nominal_usage(state: NominalState, settings: Settings) -> dict[str, Array]:
    """By wall, how near one design comes to first failure under the loads as given, (1, points): 1 at failure."""
    material, (forces, stable) = _Material(state, settings), amplified(state.model, np.ones((1, 1)))
    walls, across = state.wall_forces(forces), material.across[0] + material.across[1]
    return {
        wall.name: np.where(stable[:, None], wall.usage(wall.actions(walls, across), settings), np.inf)
        for wall in material.walls
    }


def nominal_strength(state: NominalState, settings: Settings, walls_buckle: bool = True) -> Array:
    """The load factor (n,) at which the crooked member first fails, with no credit for walls that have buckled."""
    return state.in_parts(
        lambda part, rows: _strength(part, replace(take(settings, rows), safety_factor=1.0), walls_buckle)
    )


@dataclass(frozen=True, eq=False)
class _Material:
    """How near a state comes to each wall's first failure."""

    state: NominalState
    settings: Settings

    @cached_property
    def walls(self) -> list[WallStrains]:
        return [WallStrains(self.state, name) for name in self.state.member.section.wall_names]

    @cached_property
    def across(self) -> list[Array]:
        """Ny from the held loads, and from the scaled ones."""
        return [Transverse(self.state, loads).line_forces for loads in split(self.state.model.loads)]

    def first_order(self) -> Array:
        state, lowest = self.state, np.full(1, np.inf)
        for wall in self.walls:
            held = wall.actions(state.held, self.across[0]) if split(state.case)[0] else None
            lowest = np.minimum(lowest, wall.factor(held, wall.actions(state.scaled, self.across[1]), self.settings))
        return lowest

    def usages(self, forces: WallForces, factors: Array) -> dict[str, Array]:
        """By wall, (n,): 1 at first failure."""
        across = self.across[0] + factors[:, None, None] * self.across[1]
        return {
            wall.name: _inverse(wall.factor(None, wall.actions(forces, across), self.settings)) for wall in self.walls
        }


def _failure(state: NominalState, settings: Settings) -> Array:
    material, critical = _Material(state, settings), amplifying_factor(state.model)
    linear = material.first_order()
    if critical is None or np.all(np.isinf(linear)):
        return linear

    def usage(factors: Array) -> Array:
        forces, stable = amplified(state.model, factors)
        return np.where(stable, _greatest(*material.usages(state.wall_forces(forces), factors).values()), np.inf)

    found = _root(usage, linear, critical, bool(split(state.case)[0]))
    # A clamp that let the given end moments in cannot be counted on to relieve them afterwards.
    has_yielded = state.model.held.passes_clamp or state.model.scaled.passes_clamp
    return np.where(np.isinf(linear), linear, np.minimum(found, linear) if has_yielded else found)


def _strength(state: NominalState, settings: Settings, walls_buckle: bool) -> Array:
    model, material, imperfections = state.model, _Material(state, settings), settings.imperfections
    check = WallCheck(state, imperfections.local)
    critical, shapes = lowest_bows(model, column(imperfections.bow.of(state.member.length)))
    # This model's fixed degree may miss the shortest waves, which the converged solution does not.
    critical = np.minimum(critical, solve_beam(state.member, state.case, Settings()).load_factor)
    held, scaled = (check.pressure(loads) for loads in split(model.loads))
    wrinkling = {name: _usage_per_curvature(state, name, settings) for name in state.member.section.wall_names}
    bows: list[Motion | None] = [Motion(model.mesh).plus(bow, sign) for bow in shapes for sign in (1.0, -1.0)]

    def usage(factors: Array) -> Array:
        pressure = Pressure(held.line + factors[:, None] * scaled.line, held.point + factors[:, None] * scaled.point)
        found = []
        for shape in bows or [None]:
            forces, stable = amplified(model, factors, shape)
            walls = state.wall_forces(forces)
            stressed = material.usages(walls, factors)
            modes = check.usages(walls, pressure) if walls_buckle else []
            found += [np.where(stable, 0, np.inf), *stressed.values()]
            found += [_interaction(stressed[mode.wall], mode, wrinkling[mode.wall]) for mode in modes]
        return _greatest(*found)

    return _root(usage, material.first_order(), critical, bool(split(state.case)[0]))


def _usage_per_curvature(state: NominalState, name: str, settings: Settings) -> Array:
    """Of a wall that bulges equally along and across, to either side; (n,), m."""
    bulges = np.array([[[0, 0, 0, 1, 1, 0], [0, 0, 0, -1, -1, 0]]], dtype=float)
    parts = state.member.walls[name].parts
    return _greatest(*(_inverse(failure_factor(part, np.zeros((1, 1, 6)), bulges, settings)) for part in parts))


def _interaction(stressed: Array, mode: Usage, per_curvature: Array) -> Array:
    """Perry's formula for a wall whose initial waves grow as it nears buckling, and add their bending stress."""
    buckled, bent = mode.share.max(axis=1), np.zeros(1)
    if mode.curvature is not None:
        bent = np.minimum(per_curvature, 1e300) * mode.curvature.max(axis=1)
    stressed = np.minimum(stressed, 1e100)
    total = stressed + buckled + np.minimum(bent, 1e100)
    return np.asarray((total + np.sqrt(np.maximum(total**2 - 4 * stressed * buckled, 0))) / 2)


def _root(usage: Callable[[Array], Array], guess: Array, critical: Array, has_held: bool) -> Array:
    """The load factor (n,) up to `critical` at which `usage`, of factors (n, 1), reaches 1.

    Against the amplified load λ / (1 - λ / critical), the usage is nearly a power law: the secant method on the
    logarithms settles in a few steps, and bisection guards it.
    """
    guess, critical = np.broadcast_arrays(guess, critical)
    start = usage(np.zeros((1, 1))) if has_held else np.zeros(1)
    is_lost = (start >= 1) | (critical == 0) | (guess == 0)
    start, flexible = np.where(is_lost, 0, start), np.where(is_lost, 1, _inverse(critical))

    def factors(logarithm: Array) -> Array:
        return np.asarray(1 / (np.exp(-logarithm) + flexible))

    with np.errstate(divide="ignore", invalid="ignore"):
        top = np.log(_MOST_AMPLIFIED / flexible)
        here = np.minimum(np.log(np.where(is_lost | np.isinf(guess), 1, guess)), top)
        low, high = np.full(len(here), -np.inf), np.full(len(here), np.inf)
        slope, before, settled = np.ones(len(here)), None, is_lost
        for _ in range(_MOST_STEPS):
            excess = np.log(np.maximum(usage(factors(here)[:, None]) - start, 1e-300) / (1 - start))
            low, high = np.where(excess <= 0, here, low), np.where(excess > 0, here, high)
            if before is not None:
                slope = (excess - before[1]) / (here - before[0])
            step = np.where((slope > 0) & np.isfinite(slope), -excess / slope, -np.sign(excess) * np.inf)
            ahead = np.minimum(here + np.clip(np.nan_to_num(step), -np.log(_LONGEST_STEP), np.log(_LONGEST_STEP)), top)
            ahead = np.where(settled, here, np.where((ahead < low) | (ahead > high), (low + high) / 2, ahead))
            is_near = (np.abs(ahead - here) < _SETTLED) & (
                (np.abs(excess) < 1) | (high - low < _SETTLED) | (here == top)
            )
            before, here, settled = (here, excess), ahead, settled | is_near
            if settled.all():
                break
    # Should it not settle, the last load known to hold stands.
    found = np.where(here == top, critical, factors(np.where(settled, here, low)))
    return np.where(is_lost, 0, found)


def _inverse(factors: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(1 / factors)


def _greatest(*usages: Array) -> Array:
    return np.asarray(np.max(np.broadcast_arrays(*usages), axis=0))
