"""Which designs of a shortlist get a solve, and how much all of them may still gain.

The workers wait for this, so it calls no solver: a chosen design is moved to its limits along the slopes it came with.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...models.batch import Array
from ..design_space.domain import Domain
from ..local_search.subproblem import ELASTIC, Linearized
from ..multiobjective.scalarization import WeightedSum
from .candidates import RADIUS, Candidates
from .discrepancy import DiscrepancyModel

# A design that is off its limits by d is moved as if the curvature were this / d: enough to reach them, and too little
# to slide along them, where it might cross a kink of the screen unseen.
_STIFFNESS, _LEAST_OFF = 0.3, 1e-3
_APART = 0.05  # in features; a second design this close to a chosen one would teach nothing more
# In standard deviations within each limit. Three limits hold together six times in ten at the first; the second is
# for when the correction is surer than it should be.
_CAUTIONS = (1.0, 3.0)
_USUAL_CAUTION = 0.3  # of a design that is solved to teach; it may as well have a chance to be the answer
_SPARE = 2  # designs, for those that turn out the same once they are moved
_DRAWS = 256
_CONFIDENCE = 0.9  # of the draws, in which the remaining gain is not exceeded
# The draws know only the shortlist and trust the fitted kernels. On the problems of benchmarks/optimum.py the gain
# that really remained was up to this many times theirs.
_UNDERSTATED = 2.0
_PRICE = 0.3  # of a limit that was slack and is missed: 10 % more load takes about 3 % more mass
# A design's prices say nothing of a limit that it misses by more than this, so the rest costs more than any real trade.
_REPAIRABLE, _PRICE_BEYOND = 0.2, 2.0
_DEAREST_SLACK = 1.0  # more is the price of a limit that cannot be met, which slack does not pay back


@dataclass(frozen=True, eq=False)
class Chosen:
    """The `genes` to solve, and the `gain` that may remain."""

    genes: Array
    gain: float


class BatchSelection:
    """`best` is the goal of the best design that has been solved and meets the limits; infinite if there is none."""

    def __init__(
        self, shortlist: Candidates, correction: DiscrepancyModel, focus: WeightedSum, domain: Domain, best: float
    ) -> None:
        self._listed, self._correction, self._focus, self._domain = shortlist, correction, focus, domain
        self._best, self._real, self._layout = best, domain.genome.real, focus.layout
        self._scores, self._doubts = map(focus, correction(shortlist.designs))

    def made(self, count: int, can_be_built: Callable[[Array], Array], rng: np.random.Generator) -> Chosen:
        """`can_be_built` says so of each row of genes, since a move may lead to sizes that do not fit together."""
        designs = self._listed.designs
        if not len(designs):
            return Chosen(designs.genes, 0.0)
        outcomes = self._worth(self._scores + self._focus(self._correction.posterior_samples(designs, _DRAWS, rng)))
        answers = self._answers()
        taken = [place for place, _ in answers]
        others = _most_improving(outcomes, designs.features, self._best, taken, count + _SPARE - len(answers))
        aims = [*answers, *((place, _USUAL_CAUTION) for place in others)]
        genes = np.array([self._moved(place, caution) for place, caution in aims])
        genes = np.where(can_be_built(genes)[:, None], genes, designs.genes[taken + others])
        gain = _UNDERSTATED * (self._best - np.quantile(outcomes.min(axis=1), 1 - _CONFIDENCE))
        return Chosen(genes[self._domain.claim(self._domain.genome.decode(genes), count)[0]], max(float(gain), 0.0))

    def _answers(self) -> list[tuple[int, float]]:
        """Places and cautions that are meant to meet the limits at once, where the others are meant to teach."""
        if not len(self._layout.limits):
            return []
        found = []
        if np.isinf(self._best):
            # So that even a run of one generation has an answer.
            found.append((int(self._layout.excess(self._scores + self._doubts).argmin()), max(_CAUTIONS)))
        for caution in _CAUTIONS:
            worth = self._worth(self._scores + caution * self._doubts)
            found += [(int(worth.argmin()), caution)] if worth.min() < self._best else []
        return found

    def _moved(self, place: int, caution: float) -> Array:
        """The genes of a listed design, moved to lie `caution` standard deviations within its limits."""
        genes: Array = self._listed.designs.genes[place].copy()
        if len(self._real):
            aimed = self._scores[place] + caution * self._doubts[place]
            excess = aimed[self._layout.limits]
            off = np.where(self._listed.prices[place] > 0, np.abs(excess), excess).max(initial=_LEAST_OFF)
            model = Linearized(genes[self._real], aimed, self._listed.slopes[place])
            best = model.best_within(RADIUS, _STIFFNESS / off * np.eye(len(self._real)), self._layout.is_limit)
            genes[self._real] = best[0] if best else model.centre
        return genes

    def _worth(self, scores: Array) -> Array:
        """The goal once a design is retuned to meet its limits exactly: scores (..., n, pieces) give (..., n)."""
        excess, prices = scores[..., self._layout.limits], self._listed.prices
        dear = np.maximum(prices, _PRICE if len(self._real) else ELASTIC)
        repair = np.where(excess > 0, dear, np.minimum(prices, _DEAREST_SLACK)) * excess
        repair += _PRICE_BEYOND * np.maximum(excess - _REPAIRABLE, 0)
        return np.asarray(scores[..., ~self._layout.is_limit].max(axis=-1) + repair.sum(axis=-1))


def _most_improving(outcomes: Array, features: Array, best: float, taken: list[int], count: int) -> list[int]:
    """Beside those `taken`, the places that in turn lower the best of `outcomes` (draws, n) most, or come closest."""
    hopes, is_near = outcomes.min(axis=0), cdist(features, features) < _APART
    chosen = list(taken)
    for _ in range(min(count, len(hopes) - len(set(taken)))):
        record = np.minimum(best, outcomes[:, chosen].min(axis=1, initial=outcomes.max()))
        gains = np.maximum(record[:, None] - outcomes, 0).mean(axis=0)
        order = np.lexsort((hopes, -gains, is_near[chosen].any(axis=0)))
        chosen.append(next(place for place in order.tolist() if place not in chosen))
    return chosen[len(taken) :]
