"""Arc-length continuation of an imperfect member, from no load to its first failure or its limit point."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from ..batch import Array
from ..plates.model import StaticState
from ..sparse import Matrix
from .green import Membranes
from .series import Equilibrium, Forces, State, Step
from .stresses import Stresses
from .subspace import Subspace

Ending = Literal["material", "limit point", "bifurcation", "rotation", "unfinished", "survived"]

MAX_ROTATION = 0.5
"""The sine of the largest turn of a wall. The curvatures are linear, which softens a wall by its square."""
_MOST_STEPS = 30
_PRECISION = 1e-3
# A limit point's own tangent is singular, so stability is checked this far along the arc to it.
_SHORT_OF_PEAK = 0.9
# Where a path branches, the branch's mode joins the imperfection: with this share of its slope, and at least with
# the slope of a bow of L/30,000. If that does not turn the path, these multiples of it are added in turn.
_SEED_SHARE, _LEAST_SEED, _SEEDS = 0.04, 1e-4, (1, 2, 6)
_LANCZOS_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Path:
    """It ends at `end`, and `steps` lead there; those keep no strains.

    `imperfection` (splines, size) is the one that it was followed with. At a bifurcation, `branch` is the mode.
    """

    ending: Ending
    end: State
    imperfection: Array
    steps: list[Step] = field(default_factory=list)
    branch: Array | None = None


@dataclass(frozen=True, eq=False)
class Continuation:
    """`reference` is a typical load factor. All moduli are taken times `softening`, for the walls' transverse shear."""

    membranes: Membranes
    stresses: Stresses
    reference: float
    softening: float

    def follow(self, imperfection: Array, enough: float = np.inf) -> Path:
        """The path of the scaled loads, up to a factor of `enough` at most. It ends at 0 if the held loads end it."""
        seeded, furthest = imperfection, None
        seed = max(_SEED_SHARE * np.abs(self.membranes.gradient(imperfection)).max(), _LEAST_SEED)
        for multiple in (*_SEEDS, 0):
            path = self._both_stages(seeded, enough)
            if path.branch is None:
                return path
            furthest = path if furthest is None or path.end.factor > furthest.end.factor else furthest
            # Along the way that the member has begun to go, so as not to undo an imperfection.
            gradient = self.membranes.gradient(path.branch)
            way = np.vdot(gradient * self.membranes.area, self.membranes.gradient(path.end.displacement + seeded))
            seeded = seeded + np.copysign(multiple * seed / np.abs(gradient).max(), way) * path.branch
        return furthest or path

    def strains(self, state: State, held: float = 1.0) -> Array:
        """Those that stress the plies, (6, xi, s), where the held loads have reached this share."""
        membranes, stresses, grid = self.membranes, self.stresses, self.membranes.grid
        total = grid.strains(state.displacement)
        total[:3] = membranes.on_walls(state.strains)
        # Linear curvatures show only the cosine of a wall's turn.
        total[3:] /= np.sqrt(1 - np.minimum(self.turns(state), MAX_ROTATION) ** 2)
        added = self.softening * total - held * self.linear[0] - state.factor * self.linear[1]
        return np.asarray(held * stresses.held + state.factor * stresses.scaled + stresses.second_order(added))

    def turns(self, state: State) -> Array:
        """The sine of the angle by which the walls have turned, (xi, s)."""
        gradient = self.membranes.gradient(state.displacement)
        normal = np.einsum("aip,ip->ap", gradient, self._normals)
        return self.membranes.on_walls(np.hypot(*normal))

    @cached_property
    def _normals(self) -> Array:
        along, across = self.membranes.axes
        return np.asarray(np.cross(along, across, axis=0))

    @cached_property
    def linear(self) -> list[Array]:
        """The strains of the held and of the scaled loads, with their peaks."""
        grid = self.membranes.grid
        return [grid.joined(state.strains) if state else np.zeros(1) for state in (grid.model.held, grid.model.scaled)]

    def _forces(self, state: StaticState) -> Forces:
        model = self.membranes.model
        brackets, scale = model.load_height_stiffness(state), 1 / self.softening
        return Forces(model.stiffness @ state.displacement * scale, brackets and brackets * scale)

    def unloaded(self) -> State:
        membranes = self.membranes
        return State(0.0, np.zeros_like(membranes.model.scaled.displacement), np.zeros((3, len(membranes.area))))

    def stages(self, imperfection: Array) -> tuple[Equilibrium | None, Equilibrium]:
        """As the held loads grow, if there are any, and as the scaled ones then do."""
        model, nothing = self.membranes.model, Forces(0 * imperfection)
        held = self._forces(model.held) if model.held else nothing
        preloading = Equilibrium(self.membranes, imperfection, nothing, held, 1.0) if model.held else None
        return preloading, Equilibrium(self.membranes, imperfection, held, self._forces(model.scaled), self.reference)

    def _both_stages(self, imperfection: Array, enough: float) -> Path:
        (preloading, loading), start = self.stages(imperfection), self.unloaded()
        if preloading:
            preload = _Stage(self, preloading, True).run(start, 1.0)
            start = replace(preload.end, factor=0.0)
            if preload.ending != "survived":
                return replace(preload, end=start, steps=[])
        return _Stage(self, loading, False).run(start, enough)


@dataclass(frozen=True, eq=False)
class _Stage:
    """One set of loads growing: the held ones if `preloading`, and else the scaled ones."""

    continuation: Continuation
    equilibrium: Equilibrium
    preloading: bool

    def run(self, start: State, enough: float) -> Path:
        steps: list[Step] = []
        imperfection = self.equilibrium.imperfection
        tangent = self.equilibrium.tangent(start).factor()
        if tangent is None:
            return Path("unfinished", start, imperfection)
        for _ in range(_MOST_STEPS):
            step, ending = self._cut(self.equilibrium.step(start, tangent), enough)
            checked = step.length * (_SHORT_OF_PEAK if ending == "limit point" else 1)
            # One factor at a time: the one before is needed again only at a bifurcation.
            del tangent
            before, start = start, step.at(checked)
            tangent = self.equilibrium.tangent(start).factor()
            if tangent is None:
                stable, unstable = map(self.equilibrium.tangent, (before, start))
                share, mode = _lost_stability(stable, unstable, start.displacement.shape)
                step = replace(step, length=share * checked)
                return Path("bifurcation", step.at(step.length), imperfection, [*steps, _lightened(step)], mode)
            steps.append(_lightened(step))
            if ending:
                return Path(ending, step.at(step.length), imperfection, steps)
            del step
        return Path("unfinished", start, imperfection, steps)

    def _cut(self, step: Step, enough: float) -> tuple[Step, Ending | None]:
        """Up to whatever first ends the path within it."""
        # One that hardly curves would hold for ever.
        furthest = step.reaching(2 * max(step.factors[0], self.equilibrium.reference))
        step = replace(step, length=min(step.length, furthest))
        if step.peak < np.inf and not step.is_sure_of_peak:
            step = replace(step, length=_SHORT_OF_PEAK * step.peak)
        ends: dict[Ending | None, float] = {
            None: step.length,
            "limit point": step.peak,
            "survived": step.reaching(enough),
        }
        ending = min(reversed(ends), key=ends.__getitem__)
        length = ends[ending]
        measures: dict[Ending, Callable[[State], float]] = {"material": self._usage, "rotation": self._rotation}
        for reason, measure in measures.items():
            if measure(step.at(length)) > 1:
                ending, length = reason, _crossing(measure, step, length)
        return replace(step, length=length), ending

    def _usage(self, state: State) -> float:
        """1 at first failure."""
        continuation = self.continuation
        if self.preloading:
            strains = continuation.strains(replace(state, factor=0.0), held=state.factor)
        else:
            strains = continuation.strains(state)
        return 1 / max(continuation.stresses.factor(strains), 1e-9)

    def _rotation(self, state: State) -> float:
        """1 at the end of the range."""
        return float(self.continuation.turns(state).max() / MAX_ROTATION)


def _lightened(step: Step) -> Step:
    return replace(step, strains=np.zeros((len(step.factors), 0)))


def _crossing(measure: Callable[[State], float], step: Step, length: float) -> float:
    def excess(arc: float) -> float:
        return measure(step.at(arc)) - 1

    return 0.0 if excess(0) >= 0 else float(brentq(excess, 0, length, xtol=_PRECISION * length))


def _lost_stability(before: Matrix, after: Matrix, shape: tuple[int, ...]) -> tuple[float, Array]:
    """The share of a change in the tangent that makes it singular, and the mode that it then has."""
    stable, lost = before.factor(), before - after
    assert stable
    start = lost @ stable.solve(np.random.default_rng(0).standard_normal(shape))
    share, mode = Subspace.krylov(stable, lambda shape: lost @ shape, [start], _LANCZOS_ROUNDS).softest()
    return min(share, 1.0), mode
