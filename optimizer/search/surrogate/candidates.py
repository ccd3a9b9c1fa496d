"""The designs that may be worth a solve, each with what it takes to retune it once more is known."""

from dataclasses import dataclass

import numpy as np

from ...models.batch import Array
from ..local_search.sqp import with_probes
from ..local_search.subproblem import Linearized
from ..multiobjective.scalarization import WeightedSum
from ..records import PerDesign
from .discrepancy import DiscrepancyModel
from .low_fidelity import Screen, Screened

RADIUS = 0.12
"""Of a range: further out, a design's slopes no longer hold to a per cent."""


@dataclass(frozen=True, eq=False)
class Candidates(PerDesign):
    """`slopes` (n, pieces, reals) are those of the focus's scores, and `prices` (n, limits) the limits' multipliers."""

    designs: Screened
    slopes: Array
    prices: Array


@dataclass(frozen=True, eq=False)
class Tuner:
    """`hessian` (reals, reals) serves for every design."""

    screen: Screen
    correction: DiscrepancyModel
    focus: WeightedSum
    hessian: Array

    def listed(self, designs: Screened, hopes: Array, rng: np.random.Generator) -> Candidates:
        """Each design after a step of tuning; and as it is, since a step across a kink of the screen makes it worse.

        A step gives the estimates the benefit of `hopes` (n,) standard deviations.
        """
        real, layout, count = self.screen.genome.real, self.focus.layout, len(designs)
        slopes, prices = np.zeros((count, len(layout.owners), len(real))), np.zeros((count, len(layout.limits)))
        if not len(real) or not count:
            return Candidates(designs, slopes, prices)
        blocks = self.screen(np.concatenate([with_probes(genes, real, rng) for genes in designs.genes]))
        scores, doubts = (self.focus(part).reshape(count, 1 + len(real), -1) for part in self.correction(blocks))
        reals, stepped = blocks.genes[:, real].reshape(count, 1 + len(real), -1), designs.genes.copy()
        for place in np.flatnonzero(np.isfinite(scores).all(axis=(1, 2))):
            slopes[place] = Linearized.of(reals[place], scores[place]).slopes
            hoped = Linearized.of(reals[place], scores[place] - hopes[place] * (doubts[place] - doubts[place, 0]))
            if best := hoped.best_within(RADIUS, self.hessian, layout.is_limit):
                stepped[place, real], prices[place] = best[0], best[1][layout.limits]
        both = Candidates.joined([Candidates(each, slopes, prices) for each in (self.screen(stepped), designs)])
        return both[both.designs.is_usable]
