"""Best-first enumeration of a catalogue: designs are solved in the order of a goal that needs no solver.

The first design in that order that meets the limits is the optimum, since every better one has been solved and has
failed. No estimate takes part, so the answer is that of solving every design.
"""

import numpy as np

from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.objectives import Goal
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..evaluation.measurements import measure
from ..evaluation.scores import shortfall
from .strategy import Strategy

# Designs in a generation. Those after the first feasible one are solved in vain.
_GENERATION = {"light": 128, "medium": 16, "shell": 8}
# With other choices beside the rows, a search by a surrogate is quicker than solving up to this many.
_MOST_DESIGNS = {"light": 100_000, "medium": 5_000, "shell": 2_000}
_WEIGHED_AT_ONCE = 2048
# Goals that differ by rounding alone are ties, and are all solved.
_TIE = 1e-9


class OrderedEnumeration(Strategy):
    """Solves the designs `x` (n, variables) in their order, which is that of `costs` (n,), the goal to minimize."""

    name = "ordered"

    def __init__(self, study: Study, domain: Domain, x: Array, costs: Array) -> None:
        super().__init__(study, domain)
        self.x, self.costs = x, costs
        self.solved, self.best = 0, np.inf

    @classmethod
    def of(cls, study: Study, domain: Domain, trials: int) -> "OrderedEnumeration | None":
        """None unless the study has a catalogue, and few enough designs. A goal that needs a solver tries them all."""
        if study.space.catalogue is None:
            return None
        goal = study.goals[0]
        is_ordered = len(study.goals) == 1 and needs_no_solver(study, goal.response)
        rows = study.space.variables[study.space.catalogue].count
        x = domain.listed(max(rows, min(trials, _MOST_DESIGNS[study.effort]) * is_ordered))
        if x is None:
            return None
        x = x[domain.unseen(x)]
        costs = unsolved_costs(study, x, goal) if is_ordered else np.zeros(len(x))
        order = np.argsort(costs, kind="stable")
        return cls(study, domain, x[order], costs[order])

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        search = self.study.table.search
        size = search.solves if "solves" in search.given() else _GENERATION[self.study.effort]
        part = slice(self.solved, min(self.solved + size, self._contenders))
        if not len(x := self.x[part]):
            return None
        trials = evaluator(x).trials(x, self.domain.fingerprints(x))
        self.solved += len(x)
        self.best = self.costs[part][shortfall(self.study, trials) == 0].min(initial=self.best)
        return trials

    def remaining_gain(self) -> float:
        """Nothing is gained by stopping before the proof."""
        return np.inf

    def has_proven(self) -> bool:
        return self.solved >= self._contenders

    def state(self) -> dict[str, Array]:
        return {"solved": np.array(self.solved), "best": np.array(self.best)}

    def restore(self, state: dict[str, Array]) -> None:
        self.solved, self.best = int(state["solved"]), float(state["best"])

    @property
    def _contenders(self) -> int:
        """How many designs are as good as the best feasible one so far, or better."""
        return int(np.searchsorted(self.costs, self.best + _TIE * abs(self.best), side="right"))


def needs_no_solver(study: Study, response: str) -> bool:
    """Whether it follows from the design's sizes and materials alone, as the mass does."""
    return not any(piece.estimate or piece.work for piece in study.response_table[response].inputs)


def unsolved_costs(study: Study, x: Array, goal: Goal) -> Array:
    """A goal that needs no solver, for each design, as a value to minimize; infinite if it cannot be built."""
    parts = np.array_split(x, 1 + len(x) // _WEIGHED_AT_ONCE)
    values = np.concatenate([measure(study, part, "weighing").response(goal.response) for part in parts])
    return np.where(np.isnan(values), np.inf, -values if goal.maximize else values)
