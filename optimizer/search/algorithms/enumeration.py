"""Exhaustive enumeration, which proves the optimum; of a catalogue it is best-first, by a goal that needs no solver.

The first design in that order that meets the limits is the optimum, since every better one has been solved and has
failed. No estimate takes part, so the answer is that of solving every design.
"""

from dataclasses import dataclass

import numpy as np

from ...db.trials import PRUNED, Trials
from ...models.batch import Array
from ...studyfile.objectives import Goal
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..design_space.fingerprints import Fingerprints
from ..evaluation.evaluator import Evaluator
from ..evaluation.measurements import measure
from ..evaluation.scores import shortfall
from .strategy import Strategy

# Designs in a generation: a batched solver is no faster beyond the first. Of a catalogue, those after the first
# feasible one are solved in vain.
_GENERATION, _ORDERED_GENERATION = 512, {"light": 128, "medium": 16, "shell": 8}
_MOST_SHELL_SOLVES = 400  # about what a multi-fidelity search would spend
_MOST_ORDERED = {"light": 100_000, "medium": 5_000, "shell": 2_000}  # beyond these, a search is quicker
_MOST_LISTED = 400_000  # takes a few seconds
_MOST_EQUIVALENTS = 64  # of one design, in a list that is still worth making
_AT_ONCE = 2048  # bounds the memory that fingerprints and masses take
_TIE = 1e-9  # goals that differ by rounding alone are ties, and are all solved


@dataclass
class _Progress:
    least_feasible_cost: float = np.inf


class Enumeration(Strategy):
    """Solves the distinct designs among `x` (n, variables), by rising `goal` if one is given, and `size` at a time.

    Of equivalent designs, it takes the one with the least bend-twist coupling.
    """

    name = "enumerating"

    def __init__(self, study: Study, domain: Domain, x: Array, size: int, goal: Goal | None = None) -> None:
        super().__init__(study, domain)
        parts = map(Fingerprints(study).with_coupling, np.array_split(x, 1 + len(x) // _AT_ONCE))
        prints, coupling = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(coupling, kind="stable")
        distinct = order[np.unique(prints[order], return_index=True)[1]]
        distinct = distinct if study.space.catalogue is None else np.sort(distinct)
        self.x, self.fingerprints, self.size, self.progress = x[distinct], prints[distinct], size, _Progress()
        self.costs = unsolved_costs(study, self.x, goal) if goal else np.zeros(len(distinct))
        self.unsolved = np.argsort(self.costs, kind="stable")

    @classmethod
    def within(cls, study: Study, domain: Domain, trials: int) -> "Enumeration | None":
        """None unless the designs that a proof may take fit the budget. A catalogue's rows alone always do."""
        search, effort, goal = study.table.search, study.effort, study.goals[0]
        if study.space.catalogue is not None:
            is_ordered = len(study.goals) == 1 and needs_no_solver(study, goal.response)
            rows = study.space.variables[study.space.catalogue].count
            if (x := domain.listed(max(rows, min(trials, _MOST_ORDERED[effort]) * is_ordered))) is not None:
                size = search.solves if "solves" in search.given() else _ORDERED_GENERATION[effort]
                return cls(study, domain, x, size, goal if is_ordered else None)
        most, size = (min(trials, _MOST_SHELL_SOLVES), search.solves) if effort == "shell" else (trials, _GENERATION)
        x = domain.listed(min(_MOST_EQUIVALENTS * most, _MOST_LISTED))
        found = None if x is None else cls(study, domain, x, size)
        return found if found and len(found.x) <= most else None

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        if not len(rows := self._contenders()[: self.size]):
            return None
        trials = evaluator(self.x[rows]).trials(self.x[rows], self.fingerprints[rows])
        feasible, self.unsolved = self.costs[rows][shortfall(self.study, trials) == 0], self.unsolved[len(rows) :]
        self.progress = _Progress(feasible.min(initial=self.progress.least_feasible_cost))
        return trials

    def remember(self, trials: Trials) -> None:
        solved = trials.fingerprints[trials.states != PRUNED]
        self.unsolved = self.unsolved[~np.isin(self.fingerprints[self.unsolved], solved)]

    def remaining_gain(self) -> float:
        """Any design that is left may be the best."""
        return np.inf

    def has_proven(self) -> bool:
        return not len(self._contenders())

    def _contenders(self) -> Array:
        """The unsolved designs that are as good as the best feasible one so far, or better."""
        best = self.progress.least_feasible_cost
        return np.asarray(self.unsolved[self.costs[self.unsolved] <= best + _TIE * abs(best)])


def needs_no_solver(study: Study, response: str) -> bool:
    """Whether it follows from the design's sizes and materials alone, as the mass does."""
    return not any(piece.estimate or piece.work for piece in study.response_table[response].inputs)


def unsolved_costs(study: Study, x: Array, goal: Goal) -> Array:
    """A goal that needs no solver, for each design, as a value to minimize; infinite if it cannot be built."""
    parts = np.array_split(x, 1 + len(x) // _AT_ONCE)
    values = np.concatenate([measure(study, part, "weighing").response(goal.response) for part in parts])
    return np.where(np.isnan(values), np.inf, -values if goal.maximize else values)
