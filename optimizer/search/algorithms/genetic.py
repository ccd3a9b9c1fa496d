"""The search for batched theories: the memetic algorithm of `population`, with every design that it proposes solved.

For a Pareto front, a second population takes the ends and the knee in turn, each as a weighted sum of the goals.
"""

from dataclasses import dataclass

import numpy as np

from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..evaluation.scores import Scorer
from ..multiobjective.scalarization import WeightedSum
from .population import Evolution, Population, Proposal
from .strategy import Strategy, WarmStart

# Small generations learn fastest, and large ones run fastest; so each is a share of the trials so far.
_SMALLEST_GENERATION, _GENERATIONS_SO_FAR, _LARGEST_GENERATION = 32, 24, 2048
_SCALARIZED = 16  # children a generation for an end or the knee of a front
_TURN = 6  # generations on each, which is about what a local search takes


def generation_size(done: int) -> int:
    return min(max(_SMALLEST_GENERATION, done // _GENERATIONS_SO_FAR), _LARGEST_GENERATION)


@dataclass
class _Progress:
    """`starts` are genes yet to be solved. On a front, the `scalarized` population has the goals' sum by `weights`."""

    starts: Array
    population: Population
    generations: int = 0
    weights: Array | None = None
    scalarized: Population | None = None


class GeneticSearch(Strategy):
    name = "evolved"
    progress: _Progress

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.scorer = Scorer(study)
        empty = Evolution(domain, self.scorer.layout).population
        self.progress = _Progress(empty.genes, empty)

    def begin(self, start: WarmStart) -> None:
        self.progress.starts = start.genes

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        now, layout = self.progress, self.scorer.layout
        whole = Evolution(self.domain, layout, now.population)
        if len(now.starts) and len(trials := self._solve_starts(whole, evaluator)):
            return trials
        if layout.has_front and now.generations % _TURN == 1:
            now.weights = WeightedSum.for_turn(now.generations // _TURN, layout, now.population.scores).weights
            now.scalarized = None
        own = whole.ask(generation_size(done), rng)
        other = own[:0]
        if now.weights is not None:
            weighted = WeightedSum(layout, now.weights)
            single = Evolution(self.domain, weighted.layout, now.scalarized)
            if now.scalarized is None:
                single.admit(now.population.genes, weighted(now.population.scores))
            other, now.scalarized = single.ask(_SCALARIZED, rng), single.population
        both = Proposal.joined([own, other])
        if not len(both):
            return None
        measured = evaluator(both.x)
        own_scores, other_scores = np.split(self.scorer(measured), [len(own)])
        if now.weights is not None:
            single.admit(own.genes[~own.is_finite_difference], weighted(own_scores[~own.is_finite_difference]))
            single.tell(other, weighted(other_scores))
            whole.admit(other.genes[~other.is_finite_difference], other_scores[~other.is_finite_difference])
        whole.tell(own, own_scores)
        whole.restart_if_stagnant(len(own))
        now.population, now.generations = whole.population, now.generations + 1
        return measured.trials(both.x, both.fingerprints)

    def _solve_starts(self, evolution: Evolution, evaluator: Evaluator) -> Trials:
        """The trials of those that are not stored yet."""
        genes, self.progress.starts = self.progress.starts, self.progress.starts[:0]
        x = self.domain.genome.decode(genes)
        measured = evaluator(x)
        evolution.admit(genes, self.scorer(measured))
        new, fingerprints = self.domain.claim(x, len(x))
        return measured[new].trials(x[new], fingerprints)
