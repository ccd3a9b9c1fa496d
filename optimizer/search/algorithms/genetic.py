"""The search for batched theories: every design that the population proposes is solved."""

from dataclasses import dataclass

import numpy as np

from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..evaluation.scores import Scorer
from ..multiobjective.scalarization import WeightedSum
from ..records import from_arrays, to_arrays
from .population import Evolution, Population, Proposal
from .strategy import Strategy, WarmStart

# Small generations learn fastest, and large ones run fastest; so each is a share of the trials so far.
_SMALLEST_GENERATION, _GENERATIONS_SO_FAR, _LARGEST_GENERATION = 32, 24, 2048
_FOCUSED = 16  # children a generation for an end or the knee of a front
_TURN = 6  # generations on each, which is about what a polish takes


def generation_size(done: int) -> int:
    return min(max(_SMALLEST_GENERATION, done // _GENERATIONS_SO_FAR), _LARGEST_GENERATION)


@dataclass(frozen=True, eq=False)
class Progress:
    """After so many `generations`. `starts` are genes yet to be solved. A front also has a population that is
    `focused` by `weights` on one of its ends or its knee.
    """

    generations: int
    starts: Array
    whole: Population
    weights: Array | None
    focused: Population | None


class GeneticSearch(Strategy):
    name = "evolved"

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.scorer = Scorer(study)
        self.evolution = Evolution(domain, self.scorer.layout)
        self._generations, self._starts = 0, self.evolution.genes
        self._focused: tuple[WeightedSum, Evolution] | None = None

    def begin(self, start: WarmStart) -> None:
        self._starts = start.genes

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        if len(self._starts) and len(trials := self._solve_starts(evaluator)):
            return trials
        if self.evolution.has_front and self._generations % _TURN == 1:
            self._turn_to(WeightedSum.number(self._generations // _TURN, self.scorer.layout, self.evolution.scores))
        own = self.evolution.ask(generation_size(done), rng)
        focused = self._focused[1].ask(_FOCUSED, rng) if self._focused else own[:0]
        both = Proposal.joined([own, focused])
        if not len(both):
            return None
        measured = evaluator(both.x)
        own_scores, focused_scores = np.split(self.scorer(measured), [len(own)])
        if self._focused:
            focus, evolution = self._focused
            evolution.admit(own.genes[~own.probes], focus(own_scores[~own.probes]))
            evolution.tell(focused, focus(focused_scores))
            own_finds = ~focused.probes
            self.evolution.admit(focused.genes[own_finds], focused_scores[own_finds])
        self.evolution.tell(own, own_scores)
        self._generations += 1
        return measured.trials(both.x, both.fingerprints)

    def _solve_starts(self, evaluator: Evaluator) -> Trials:
        """The trials of those that are not stored yet."""
        genes, self._starts = self._starts, self._starts[:0]
        x = self.domain.genome.decode(genes)
        measured = evaluator(x)
        self.evolution.admit(genes, self.scorer(measured))
        new, fingerprints = self.domain.claim(x, len(x))
        return measured[new].trials(x[new], fingerprints)

    def _turn_to(self, focus: WeightedSum) -> None:
        evolution = Evolution(self.domain, focus.layout, restarts=False)
        evolution.admit(self.evolution.genes, focus(self.evolution.scores))
        self._focused = focus, evolution

    def state(self) -> dict[str, Array]:
        weights, focused = (self._focused[0].weights, self._focused[1].state()) if self._focused else (None, None)
        return to_arrays(
            Progress(self._generations, self._starts, self.evolution.state(), weights, focused), "progress"
        )

    def restore(self, state: dict[str, Array]) -> None:
        progress = from_arrays(Progress, state, "progress")
        self._generations, self._starts = progress.generations, progress.starts
        self.evolution.restore(progress.whole)
        if progress.weights is not None and progress.focused is not None:
            focus = WeightedSum(self.scorer.layout, progress.weights)
            self._focused = focus, Evolution(self.domain, focus.layout, restarts=False)
            self._focused[1].restore(progress.focused)
