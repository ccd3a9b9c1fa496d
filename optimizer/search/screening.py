"""The multi-fidelity search: the population evolves on corrected estimates, and its best get a shell solve."""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from ..db.trials import PRUNED, Trials
from ..models.batch import Array
from ..studyfile.study import Study
from . import pareto, selection
from .correction import Correction, features
from .domain import Domain
from .evolution import Evolution, section
from .measures import BUCKLING, DEFLECTION, FAILURE, MASS, WIDTH, Measured, measure
from .scores import Scorer
from .strategies import Strategy
from .workers import Evaluator

_ROUNDS = 6
_PATIENCE = 2
_GAIN = 1e-3
_MEMORY = 320
_FIRST_REMEMBERED = 32


class Screening(Strategy):
    """Designs are held as dictionaries of arrays: genes, fingerprints, the screen's measures and the features.

    `pending` ones are in the population but have no trial yet: each is stored once it is solved or dropped.
    `solved` ones also have their true measures, and the `epoch` that they were solved in.

    With one goal, a new epoch begins when the best has stopped improving. Most start afresh, keeping only the
    correction, to look for another optimum; every third goes back to the best of all.
    """

    name = "screening"

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.scorer = Scorer(study)
        self.evolution = Evolution(domain, self.scorer.layout, restarts=False)
        self.pending = _taken(self._screened(np.zeros((1, len(study.space))), np.zeros(1, dtype=np.uint64)), slice(0))
        self.solved = self.pending | {"truth": np.zeros((0, WIDTH)), "epoch": np.zeros(0, dtype=int)}
        self.epoch = self.idle = 0

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        evolution, solves = self.evolution, self.study.table.search.solves
        correction = Correction(self.solved["features"], self.solved["screen"], self.solved["truth"])
        # Some generations give the benefit of the doubt to what has not been solved yet.
        optimism = float(rng.choice([0, 0, 1.5])) if done else 0.0
        pool, left_behind = self.pending, 0
        if self.idle >= _PATIENCE:
            self.epoch, self.idle, left_behind = self.epoch + 1, 0, len(pool["genes"])
        before = self._best_of_epoch()

        def rows(designs: dict[str, Array], first: int) -> Array:
            """Scores, then each design's place in the pool."""
            scores = self.scorer(correction(designs["features"], designs["screen"], optimism))
            return np.asarray(np.c_[scores, first + np.arange(len(scores))])

        evolution.forget()
        known = self._solved_scores(correction)
        starters = np.r_[self._in_epoch(), np.arange(len(pool["genes"])) >= left_behind]
        scored = np.r_[np.c_[known, -np.ones(len(known))], rows(pool, 0)]
        evolution.admit(np.r_[self.solved["genes"], pool["genes"]][starters], scored[starters])
        for _ in range(_ROUNDS):
            count = 4 * solves if not len(evolution.genes) else min(12 + done // 16, 4 * solves)
            proposal = evolution.ask(count, rng)
            if not len(proposal.x):
                break
            new = self._screened(proposal.genes, proposal.fingerprints)
            scored = rows(new, 0)
            scored[:, -1] = len(pool["genes"]) + np.cumsum(~proposal.probes) - 1
            evolution.tell(proposal, scored)
            self.domain.seen.difference_update(proposal.fingerprints[proposal.probes].tolist())
            pool = _joined(pool, _taken(new, ~proposal.probes))
        if not len(pool["genes"]):
            return None
        scores = rows(pool, 0)[:, :-1]
        chosen = self._worth_solving(pool["features"], scores, known, solves)
        members = evolution.rows[:, -1].astype(int)
        waiting = np.setdiff1d(members[members >= 0], chosen)
        self.pending = _taken(pool, waiting)
        dropped = np.setdiff1d(np.arange(len(scores)), np.r_[chosen, waiting])
        solved = self._solve(evaluator, _taken(pool, chosen))
        self.idle = 0 if evolution.has_front or np.any(self._best_of_epoch() < before - _GAIN) else self.idle + 1
        return Trials.joined([solved, self._pruned(_taken(pool, dropped))])

    def _in_epoch(self) -> Array:
        return np.asarray((self.solved["epoch"] == self.epoch) | (self.epoch % 3 == 0))

    def _best_of_epoch(self) -> Array:
        layout = self.scorer.layout
        return selection.standing(layout, self.scorer(self.solved["truth"][self._in_epoch()]))

    def _screened(self, genes: Array, fingerprints: Array) -> dict[str, Array]:
        genome = self.domain.genome
        screen = measure(self.study, genome.decode(genes), screen=True).table
        return {
            "genes": genes,
            "fingerprints": fingerprints,
            "screen": screen,
            "features": features(self.study, genome, genes, screen),
        }

    def _solved_scores(self, correction: Correction) -> Array:
        """The true ones, with the estimates standing in for the modes that did not govern."""
        truth = self.solved["truth"].copy()
        estimates = correction(self.solved["features"], self.solved["screen"], 0)[:, BUCKLING]
        found = truth[:, BUCKLING]
        truth[:, BUCKLING] = np.where(np.isinf(found), np.maximum(estimates, found.min(axis=1, keepdims=True)), found)
        return self.scorer(truth)

    def _worth_solving(self, inputs: Array, scores: Array, known: Array, count: int) -> Array:
        layout = self.scorer.layout
        usable = np.flatnonzero(~np.isnan(scores).any(axis=1))
        if not len(usable):
            return np.arange(min(count, len(scores)))
        inputs, scores = inputs[usable], scores[usable]
        order = selection.feasible_first(layout, scores)
        if self.evolution.has_front:
            first = _widest_gains(
                layout.plotted(layout.goals(np.r_[known, scores])),
                layout.excess(np.r_[known, scores]) <= 0,
                len(known),
                count,
            )
        else:
            first = order[:2].tolist()
            order = np.c_[
                order, np.argsort(selection.merit(layout, scores, self.evolution.multipliers), kind="stable")
            ].ravel()
        # Until a solve has met the limits, one goes to the safest design, so that a short run has an answer.
        if len(layout.limits) and not np.any(layout.excess(known) <= 0):
            first = list(dict.fromkeys([int(layout.excess(scores).argmin()), *first]))
        # The rest are the best that differ enough, from all solved so far, to teach the correction something.
        distance = cdist(inputs, np.r_[self.solved["features"], inputs[first]]).min(axis=1, initial=np.inf)
        for apart in (0.02, 0.1, 0.3, 0.0):
            quota = count if not apart else min(len(first) + (count + 1) // 3, count)
            for place in order.tolist():
                if len(first) < quota and place not in first and distance[place] >= apart:
                    first.append(place)
                    distance = np.minimum(distance, np.linalg.norm(inputs - inputs[place], axis=1))
        return np.asarray(usable[first[:count]])

    def _solve(self, evaluator: Evaluator, designs: dict[str, Array]) -> Trials:
        x = self.domain.genome.decode(designs["genes"])
        measured = evaluator(x)
        good = ~np.isnan(measured.table[:, MASS] + designs["screen"][:, MASS])
        solved = _joined(
            self.solved, _taken(designs | {"truth": measured.table, "epoch": np.full(len(x), self.epoch)}, good)
        )
        self.solved = _taken(solved, self._to_remember(self.scorer(solved["truth"])))
        return measured.trials(x, designs["fingerprints"])

    def _to_remember(self, scores: Array) -> Array:
        """The first solves, which span the space; the best; and then the latest."""
        layout, count = self.scorer.layout, len(scores)
        best = (
            selection.best_for_a_front(layout, scores)[0]
            if self.evolution.has_front
            else selection.feasible_first(layout, scores)[:24]
        )
        wanted = np.r_[np.arange(min(_FIRST_REMEMBERED, count)), best, np.arange(count)[::-1]]
        return np.sort(wanted[np.sort(np.unique(wanted, return_index=True)[1])][:_MEMORY])

    def _pruned(self, designs: dict[str, Array]) -> Trials:
        """With their mass and cost, which are exact, and none of the estimates."""
        table = designs["screen"].copy()
        table[:, BUCKLING] = table[:, FAILURE] = table[:, DEFLECTION] = np.nan
        trials = Measured(table, {}).trials(self.domain.genome.decode(designs["genes"]), designs["fingerprints"])
        return replace(trials, states=np.full(len(table), PRUNED, dtype=np.int8))

    def state(self) -> dict[str, Array]:
        parts = {"evolution": self.evolution.state(), "pending": self.pending, "solved": self.solved}
        return {"epoch": np.array([self.epoch, self.idle])} | {
            f"{name}.{key}": array for name, part in parts.items() for key, array in part.items()
        }

    def restore(self, state: dict[str, Array]) -> None:
        self.evolution.restore(section(state, "evolution"))
        self.pending, self.solved = section(state, "pending"), section(state, "solved")
        self.epoch, self.idle = state["epoch"].tolist()
        self.domain.seen.update(self.pending["fingerprints"].tolist())


def _widest_gains(goals: Array, feasible: Array, known: int, count: int) -> list[int]:
    """Of the points after the first `known`, those that in turn reach furthest beyond the front so far."""
    if not feasible[known:].any():
        return []
    points = pareto.normalized(goals, goals[feasible][pareto.front(goals[feasible])])
    new = points[known:]
    chosen: list[int] = []
    gain = (points[:known][feasible[:known]] - new[:, None]).max(axis=2).min(axis=1, initial=np.inf)
    leading = np.flatnonzero(feasible[known:])
    gain[np.setdiff1d(np.arange(len(new)), leading[pareto.front(new[leading])])] = -np.inf
    while len(chosen) < count and gain.max() > 0:
        chosen.append(int(gain.argmax()))
        gain = np.minimum(gain, (new[chosen[-1]] - new).max(axis=1))
    return chosen


def _taken(designs: dict[str, Array], rows: Array | slice) -> dict[str, Array]:
    return {key: array[rows] for key, array in designs.items()}


def _joined(first: dict[str, Array], second: dict[str, Array]) -> dict[str, Array]:
    return {key: np.concatenate([first[key], second[key]]) for key in first}
