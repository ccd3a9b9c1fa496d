"""Batch expected improvement: which candidates get a solve, and how much all of them may still gain.

The batch is built greedily, over samples of the joint posterior (Wilson, Hutter and Deisenroth 2018, "Maximizing
acquisition functions for Bayesian optimization"). Each chosen design is then projected onto its limits.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...models.batch import Array
from ..local_search.subproblem import ELASTIC, Linearized
from ..multiobjective.scalarization import WeightedSum
from ..records import PerDesign
from .discrepancy import DiscrepancyModel
from .low_fidelity import Estimates

RADIUS = 0.12
"""Of a range: further out, a design's gradients no longer hold to a per cent."""
# A design that is off its limits by d is projected as if the curvature were this / d: enough to reach them, and too
# little to slide far along them.
_STIFFNESS, _LEAST_OFF = 0.3, 1e-3
_APART = 0.05  # in features; a second design this close to a chosen one would teach nothing more
# In standard deviations within each limit. Three limits hold together six times in ten at the first; the second is
# for when the discrepancy model is surer than it should be.
_SAFE_MARGINS = (1.0, 3.0)
_USUAL_MARGIN = 0.3  # of a design that is solved to learn from; it may as well have a chance to be the optimum
_SPARE = 2  # designs, for those that turn out the same once they are projected
_SAMPLES = 256
_CONFIDENCE = 0.9  # the share of the samples in which the predicted gain is not exceeded
_LEAST_MULTIPLIER = 0.3  # of a limit that was slack and is missed: 10 % more load takes about 3 % more mass
# A multiplier says nothing of a limit that is missed by more than this, so the rest costs more than any real trade.
_REPAIRABLE, _PENALTY_BEYOND = 0.2, 2.0
_MOST_MULTIPLIER = 1.0  # more is that of a limit that cannot be met, which slack does not pay back


@dataclass(frozen=True, eq=False)
class Candidates(PerDesign):
    """`gradients` (n, pieces, reals) are those of the weighted scores, and `multipliers` (n, limits) Lagrange's."""

    designs: Estimates
    gradients: Array
    multipliers: Array


class BatchSelection:
    """`best` is the goal of the best design that has been solved and meets the limits; infinite if there is none."""

    def __init__(self, candidates: Candidates, model: DiscrepancyModel, weighted: WeightedSum, best: float) -> None:
        self._candidates, self._model, self._weighted, self._best = candidates, model, weighted, best
        self._real, self._layout = model.low_fidelity.genome.real, weighted.layout
        self._means, self._deviations = map(weighted, model(candidates.designs))

    def chosen(self, count: int, rng: np.random.Generator) -> tuple[Array, float]:
        """The genes of `count` designs and a few to spare, best first, and the gain that the candidates may hold."""
        designs = self._candidates.designs
        if not len(designs):
            return designs.genes, 0.0
        merits = self._merit(self._means + self._weighted(self._model.posterior_samples(designs, _SAMPLES, rng)))
        aims = self._safe_choices()
        others = _most_improving(merits, designs.features, self._best, [a[0] for a in aims], count + _SPARE - len(aims))
        places, margins = map(np.array, zip(*aims, *((place, _USUAL_MARGIN) for place in others), strict=True))
        gain = float(self._best - np.quantile(merits.min(axis=1), 1 - _CONFIDENCE))
        return self._projected(places, margins[:, None]) if len(self._real) else designs.genes[places], max(gain, 0.0)

    def _safe_choices(self) -> list[tuple[int, float]]:
        """Places and margins that are meant to meet the limits at once, where the others are meant to explore."""
        if not len(self._layout.limits):
            return []
        found = []
        if np.isinf(self._best):
            # So that even a run of one generation has a feasible design.
            found.append((int(self._layout.excess(self._means + self._deviations).argmin()), max(_SAFE_MARGINS)))
        for margin in _SAFE_MARGINS:
            merits = self._merit(self._means + margin * self._deviations)
            found += [(int(merits.argmin()), margin)] if merits.min() < self._best else []
        return found

    def _projected(self, places: Array, margins: Array) -> Array:
        """The genes of these candidates, moved along their gradients to lie `margins` (n, 1) deviations within limits.

        A step may cross a kink, where another mode takes over, so it is kept only if the model confirms its merit.
        """
        chosen, layout, real = self._candidates[places], self._layout, self._real
        genes, before = chosen.designs.genes.copy(), self._means[places] + margins * self._deviations[places]
        for row, excess in enumerate(before[:, layout.limits]):
            off = np.where(chosen.multipliers[row] > 0, np.abs(excess), excess).max(initial=_LEAST_OFF)
            linear = Linearized(genes[row, real], before[row], chosen.gradients[row])
            if best := linear.best_within(RADIUS, _STIFFNESS / off * np.eye(len(real)), layout.is_limit):
                genes[row, real] = best[0]
        means, deviations = map(self._weighted, self._model(self._model.low_fidelity(genes)))
        penalty = np.maximum(2 * chosen.multipliers.sum(axis=1), _PENALTY_BEYOND)
        old, new = (
            layout.goals(scores)[:, 0] + penalty * np.maximum(layout.excess(scores), 0)
            for scores in (before, means + margins * deviations)
        )
        return np.where((new <= old)[:, None], genes, chosen.designs.genes)

    def _merit(self, scores: Array) -> Array:
        """The goal once a design is resized to meet its limits exactly: scores (..., n, pieces) give (..., n)."""
        excess, multipliers = scores[..., self._layout.limits], self._candidates.multipliers
        if_missed = np.maximum(multipliers, _LEAST_MULTIPLIER if len(self._real) else ELASTIC)
        repair = np.where(excess > 0, if_missed, np.minimum(multipliers, _MOST_MULTIPLIER)) * excess
        repair += _PENALTY_BEYOND * np.maximum(excess - _REPAIRABLE, 0)
        return np.asarray(scores[..., ~self._layout.is_limit].max(axis=-1) + repair.sum(axis=-1))


def _most_improving(merits: Array, features: Array, best: float, taken: list[int], count: int) -> list[int]:
    """Beside those `taken`, the places that in turn lower the best of `merits` (samples, n) most, or come closest."""
    lowest, is_near = merits.min(axis=0), cdist(features, features) < _APART
    chosen = list(taken)
    for _ in range(min(count, len(lowest) - len(set(taken)))):
        incumbent = np.minimum(best, merits[:, chosen].min(axis=1, initial=merits.max()))
        improvements = np.maximum(incumbent[:, None] - merits, 0).mean(axis=0)
        order = np.lexsort((lowest, -improvements, is_near[chosen].any(axis=0)))
        chosen.append(next(place for place in order.tolist() if place not in chosen))
    return chosen[len(taken) :]
