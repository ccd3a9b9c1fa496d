"""Arc-length continuation of the inelastic member (Riks, 1979), by Newton's method, to the greatest load.

The path is followed for as long as the tangent stiffness is positive definite. So it ends at a limit point, and
never passes a load at which the member could buckle into another shape.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..batch import Array
from ..sparse import Factor
from ..strength.continuation import MAX_ROTATION, Path
from ..strength.green import strain
from ..strength.series import Equilibrium, Heading, State
from ..strength.subspace import Subspace
from .equilibrium import InelasticMember
from .walls import History, Rupture

Ending = Literal["limit point", "mechanism", "rupture", "rotation", "unstable", "unfinished", "survived"]

Direction = tuple[float, Array, Array]
"""The rates of the load factor, the displacement and its gradient."""

PRECISION = 0.004
"""The path ends once less than this share of the load is left to gain."""
_MOST_STEPS, _MOST_ITERATIONS, _MOST_CRACK_ROUNDS = 80, 8, 12
# Newton's method has converged at a correction of this arc length, or of this share of the step.
_SMALLEST, _OF_STEP = 1e-3, 0.03
# The first step's arc, against the load that it starts from. It grows by this if Newton's method needs few iterations.
_FIRST_STEP, _GROWTH, _FEW = 0.15, 1.6, 4
# The elastic path is left at these shares of its last load, whichever the inelastic member first stands at.
_STARTS = (0.97, 0.7, 0.45, 0.25, 0.1)
# A path that would gain less than this share over its own length again is at a limit point, and not at a branch.
_LEVEL = 0.15
# Where the path branches, the branch's mode joins the imperfection with these slopes, in turn.
_SEEDS, _LANCZOS_ROUNDS = (5e-4, 2e-3), 12


@dataclass(frozen=True, eq=False)
class Point:
    """A state of equilibrium. `heading` is the way on."""

    state: State
    history: History
    heading: Direction


@dataclass(frozen=True, eq=False)
class InelasticPath:
    """`states` lead up to the `peak`, and keep no strains. The peak is None if the held loads end the path."""

    ending: Ending
    peak: Point | None
    imperfection: Array
    states: list[State] = field(default_factory=list)
    rupture: Rupture | None = None

    @property
    def factor(self) -> float:
        return self.peak.state.factor if self.peak else 0.0


def follow(member: InelasticMember, elastic: Path, enough: float = np.inf) -> InelasticPath:
    """On from the `elastic` path of the same model, up to a load factor of `enough` at most."""
    continuation, virgin = member.continuation, member.walls.virgin()
    preloading, loading = continuation.stages(elastic.imperfection)
    stage, unloaded = _Stage(member, loading, False), continuation.unloaded()
    for share in _STARTS[int(not member.walls.yields_sharply) :] if elastic.steps else ():
        lead = _states(elastic, share * min(elastic.end.factor, enough))
        guess = replace(lead[-1], strains=loading.strains(lead[-1].displacement))
        start = stage.corrected(guess, virgin)
        if start and stage.usage(start) < 1:
            return stage.run(start, lead[:-1], enough)
    if preloading:
        first = _Stage(member, preloading, True)
        start = first.corrected(unloaded, virgin)
        held = first.run(start, [], 1.0) if start else None
        if not (held and held.peak and held.ending == "survived"):
            return InelasticPath(held.ending if held else "unfinished", None, elastic.imperfection)
        unloaded, virgin = replace(held.peak.state, factor=0.0), held.peak.history
    start = stage.corrected(unloaded, virgin)
    return stage.run(start, [], enough) if start else InelasticPath("unfinished", None, elastic.imperfection)


def _states(elastic: Path, factor: float) -> list[State]:
    """Some along the path, of which the last is at this load factor."""
    found: list[State] = []
    for step in elastic.steps:
        arc = step.reaching(factor)
        found += map(step.at, np.linspace(0, min(arc, step.length), 5)[min(len(found), 1) :])
        if arc < np.inf:
            break
    return found


class _Stage:
    """One set of loads growing: the held ones if `preloading`, and else the scaled ones."""

    def __init__(self, member: InelasticMember, elastic: Equilibrium, preloading: bool) -> None:
        self._member, self._elastic, self._preloading = member, elastic, preloading
        self._tangent: Factor | None = None
        self._iterations = 0

    def run(self, point: Point, states: list[State], enough: float) -> InelasticPath:
        peak, seeds, reference = point, list(_SEEDS), self._elastic.reference
        travelled = point.state.factor / reference or 1.0
        arc, states, kept = _FIRST_STEP * travelled, [*states, _lightened(point.state)], len(states) + 1
        ending: Ending = "unfinished"
        tangent, is_cut, rupture = self._tangent, False, None
        for _ in range(_MOST_STEPS):
            rising, negligible = point.heading[0], PRECISION * max(peak.state.factor, reference / 4)
            if rising * travelled < negligible:
                ending = "mechanism"
                break
            is_last = point.state.factor + arc * rising >= enough
            arc = min(arc, (enough - point.state.factor) / rising)
            self._tangent = tangent
            found = self._stepped(point, arc, is_last)
            usage = self.usage(found) if found else np.inf
            if found and usage <= 1:
                if found.state.factor < point.state.factor and found.history.cracks is point.history.cracks:
                    ending = "mechanism"
                    break
                point, travelled, tangent = found, travelled + arc, self._tangent
                states.append(_lightened(point.state))
                if point.state.factor > peak.state.factor:
                    peak, kept = point, len(states)
                if is_last:
                    ending = "survived"
                    break
                arc, is_cut = arc * (0.5 if is_cut else _GROWTH if self._iterations <= _FEW else 1), False
            elif point.state.factor + arc * rising > peak.state.factor + negligible or point is not peak:
                if arc < _SMALLEST * travelled:
                    ending = "limit point"
                    break
                before = self.usage(point)
                arc, is_cut = arc * (np.clip(0.9 * (1 - before) / (usage - before), 0.2, 0.9) if found else 0.5), True
            elif found:
                ending = "rotation" if self._rotation(found) > 1 else "rupture"
                rupture = self._rupture(found) if ending == "rupture" else None
                break
            elif rising * travelled < _LEVEL * point.state.factor:
                ending = "limit point"
                break
            elif seeds and tangent and (seeded := self._seeded(point, tangent, seeds.pop(0))):
                point, tangent, arc, is_cut = seeded, self._tangent, _FIRST_STEP * travelled / 4, False
                peak, states = point, [*states[:-1], _lightened(point.state)]
            else:
                ending = "unstable"
                break
        return InelasticPath(ending, peak, self._elastic.imperfection, states[:kept], rupture)

    def corrected(
        self, state: State, history: History, normal: Direction | None = None, arc: float = 0
    ) -> Point | None:
        """The stable equilibrium near a state: at its load, or on the plane through it that is `normal` to the path."""
        member, elastic = self._member, self._elastic
        self._iterations, left, rounds, before = 0, _MOST_ITERATIONS, _MOST_CRACK_ROUNDS, np.inf
        while left and rounds:
            self._iterations, left = self._iterations + 1, left - 1
            linearized = member.linearized(elastic, state, history, self._preloading)
            tangent = linearized.tangent.factor()
            if tangent is None and (self._tangent is None or self._iterations > 1):
                return None
            # The first guess may be unstable where the equilibrium is not.
            self._tangent = tangent or self._tangent
            assert self._tangent
            heading = Heading(member.membranes, self._tangent, linearized.rate, elastic.reference)
            change, moved, turned = heading.onto(linearized.unbalanced, normal)
            strains = elastic.strains(state.displacement) + strain(elastic.position(state.displacement), turned)
            state, size = (
                State(state.factor + change, state.displacement + moved, strains),
                heading.size(change, turned),
            )
            is_near = size < max(_SMALLEST, _OF_STEP * arc) and abs(change) < PRECISION / 2 * elastic.reference
            # One small correction proves little: it may carry points across the yield surface.
            if not (tangent and is_near and before < np.inf):
                if self._iterations > 2 and size > 2 * before:
                    return None
                before = size
                continue
            stressing = member.strains(state, self._preloading)
            if (cracks := member.walls.further_cracks(stressing, history)) is None:
                return Point(state, member.walls.correction(stressing, history)[1], heading.along)
            history, left, rounds, before = replace(history, cracks=cracks), _MOST_ITERATIONS, rounds - 1, np.inf
        return None

    def usage(self, point: Point) -> float:
        """1 where a material gives way, or the model's range ends."""
        return max(self._rupture(point).usage, self._rotation(point))

    def _rupture(self, point: Point) -> Rupture:
        return self._member.nearest_rupture(point.state, point.history, self._preloading)

    def _rotation(self, point: Point) -> float:
        return float(self._member.continuation.turns(point.state).max() / MAX_ROTATION)

    def _stepped(self, point: Point, arc: float, at_fixed_load: bool) -> Point | None:
        (rising, moving, turning), state = point.heading, point.state
        stretching = strain(self._elastic.position(state.displacement), turning)
        guess = State(state.factor + arc * rising, state.displacement + arc * moving, state.strains + arc * stretching)
        return self.corrected(guess, point.history, None if at_fixed_load else point.heading, arc)

    def _seeded(self, point: Point, tangent: Factor, slope: float) -> Point | None:
        """With a little of the softest mode added to the imperfection, along the way that the member is going."""
        membranes, before = self._member.membranes, self._elastic
        noise = membranes.stiffness @ tangent.solve(np.random.default_rng(0).standard_normal(before.imperfection.shape))
        mode = Subspace.krylov(tangent, membranes.stiffness.__matmul__, [noise], _LANCZOS_ROUNDS).softest()[1]
        gradient = membranes.gradient(mode)
        way = np.vdot(gradient * membranes.area, point.heading[2])
        seed = np.copysign(slope / np.abs(gradient).max(), way) * mode
        self._elastic, self._tangent = replace(before, imperfection=before.imperfection + seed), tangent
        if not (found := self.corrected(point.state, point.history, point.heading)):
            self._elastic = before
        return found


def _lightened(state: State) -> State:
    return replace(state, strains=np.zeros(0))
