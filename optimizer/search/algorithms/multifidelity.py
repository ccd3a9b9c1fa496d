"""Multi-fidelity Bayesian optimization, for members that a shell model solves.

A low-fidelity model plus a Gaussian process of its discrepancy stands in for the shell model (Kennedy and O'Hagan 2000,
"Predicting the output from a complex computer code when fast approximations are available"). Each generation searches
that surrogate, solves the batch of greatest expected improvement, and refits.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...db.trials import FAIL, PRUNED, Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..evaluation.evaluator import Batch, Evaluator
from ..evaluation.measurements import measure
from ..evaluation.scores import Scorer
from ..multiobjective.scalarization import WeightedSum
from ..operators import selection
from ..surrogate.acquisition import AcquisitionSearch, AcquisitionState
from ..surrogate.discrepancy import DiscrepancyModel, Solved
from ..surrogate.expected_improvement import BatchSelection
from ..surrogate.gaussian_process import Kernel
from ..surrogate.low_fidelity import Estimates, LowFidelityModel
from .strategy import Strategy, WarmStart

# The posterior covers only the candidates, and trusts its fitted kernels, so it understates the gain that remains.
# This factor was chosen on benchmarks/problems.py; `ablation.py calibration` tests it on problems held out from that.
CALIBRATION = 2.0
_ROUNDS, _FIRST_ROUNDS = 3, 7  # of the acquisition search in a generation; the first ones run while the workers start
# Unless the file says otherwise, batches for one goal start small, which learns most from each solve, and grow.
_FIRST_SOLVES, _FIRST_SOLVES_IF_WARM = 8, 4
_FOR_THE_GAPS = (0.5, 0.85)  # the share of a batch on a front; more where the gaps promise more than the weighted sum
# Turns that must neither make nor predict a gain. With no continuous value, it takes longer to find what there is.
_QUIET_TURNS = {True: 1, False: 3}
# A Gaussian process's time grows as the cube of its training set: the first solves, the best, and then the latest.
_MEMORY, _FIRST_REMEMBERED, _BEST_REMEMBERED = 256, 32, 24
# Trials are the budget, so each solve is stored with some designs that were turned down: few in a short run.
_PRUNED_A_SOLVE, _MOST_PRUNED_A_SOLVE, _TRIALS_FOR_ONE_MORE = 12, 24, 16


@dataclass(frozen=True, eq=False)
class Progress:
    """The search after `turn` generations. Genes are (n, variables).

    The workers have begun `solving` some designs, and the acquisition search goes on from those `waiting` and the
    `starts`. Each weighted sum has the `gains` of its last turns, (sums, turns), and one of the `acquisitions`, the
    next one's first. The rest of a front has a `gap`.
    """

    turn: int
    solved: Solved
    solving: Array
    waiting: Estimates
    starts: Array
    gains: Array
    gap: float = 0.0
    kernels: tuple[Kernel, ...] = ()
    acquisitions: tuple[AcquisitionState, ...] = ()


class MultiFidelitySearch(Strategy):
    """While the workers solve one batch, the acquisition search finds the candidates for the next.

    The choice among them is made only once every solve is in, so it is the same for any number of workers.
    """

    name = "screened"
    progress: Progress

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.scorer = Scorer(study)
        self.layout, self.low_fidelity = self.scorer.layout, LowFidelityModel(study, domain.genome, self.scorer)
        none = self.low_fidelity(np.zeros((0, len(study.space))))
        gains = np.full((WeightedSum.count(self.layout), _QUIET_TURNS[bool(len(domain.genome.real))]), np.inf)
        solved = Solved(none, none.estimates, none.estimates.astype(bool), np.zeros(0, dtype=bool))
        self.progress = Progress(0, solved, none.genes, none, none.genes, gains)
        self._stored: set[int] = set()
        self._batch: Batch | None = None

    def remember(self, trials: Trials) -> None:
        self._stored.update(trials.fingerprints.tolist())

    def begin(self, start: WarmStart) -> None:
        parts = [self.progress.solved]
        for genes, discrepancies, is_bound in start.discrepancies:
            designs = self.low_fidelity(genes)
            parts.append(Solved(designs, designs.estimates - discrepancies, is_bound, np.ones(len(genes), dtype=bool)))
        self.progress = replace(self.progress, starts=start.genes, solved=self._training_set(parts))

    def remaining_gain(self) -> float:
        return max(float(self.progress.gains.max()), self.progress.gap)

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        if not self.progress.turn:
            self._advance(evaluator, rng, 0)
        if not len(self.progress.solving):
            return None
        each = min(_PRUNED_A_SOLVE + done // _TRIALS_FOR_ONE_MORE, _MOST_PRUNED_A_SOLVE)
        return self._advance(evaluator, rng, each * len(self.progress.solving))

    def _advance(self, evaluator: Evaluator, rng: np.random.Generator, most_pruned: int) -> Trials:
        before, domain, decode = self.progress, self.domain, self.domain.genome.decode
        batch = self._batch or evaluator.start(decode(before.solving))
        search, fingerprints = self._searched(rng), domain.fingerprints(decode(before.solving))
        domain.seen = self._stored | set(fingerprints.tolist())
        candidates = search.candidates(before.solved.failures)
        candidates = candidates[domain.unseen(decode(candidates.designs.genes))]
        # Up to here the workers have been solving; from here they wait.
        measured = batch()
        scores, is_bound = self.scorer(measured), self.scorer.is_bound(measured)
        fresh = Solved(search.found[: len(scores)], scores, is_bound, np.zeros(len(scores), dtype=bool))
        solved = self._training_set([before.solved, fresh])
        model, count = DiscrepancyModel(self.low_fidelity, solved, search.model.kernels), self._batch_size(solved)
        spread, gap = self._along_the_front(search.front(), solved, model, count)
        best, count = _best(search.weighted, solved), count - len(spread)
        chosen, predicted = BatchSelection(candidates, model, search.weighted, best).chosen(count, rng)
        solving = np.concatenate([self._claimed(chosen, count), spread])
        # With nothing to go by, any new design will do; if it fails, its trial says why.
        solving = solving if len(solving) else self._claimed(search.found.genes, count)
        gains = self._gains(search.weighted, best, predicted)
        states = (*before.acquisitions, search.state())[-len(gains) :]
        waiting = Estimates.joined([search.members(), candidates.designs])
        self.progress = Progress(
            before.turn + 1, solved, solving, waiting, solving[:0], gains, gap, model.kernels, states
        )
        # If the run is about to end here, the workers are spared a batch that nobody would wait for.
        is_last = self.remaining_gain() <= (self.study.table.search.tolerance or -np.inf)
        self._batch = None if is_last else evaluator.start(decode(solving))
        trials = Trials.joined(
            [measured.trials(decode(before.solving), fingerprints), self._pruned(search, most_pruned)]
        )
        self.remember(trials)
        return trials

    def _searched(self, rng: np.random.Generator) -> AcquisitionSearch:
        """This turn's acquisition search, before the batch being solved is in. Its `found` opens with that batch."""
        now, domain = self.progress, self.domain
        kernels = DiscrepancyModel(self.low_fidelity, now.solved, now.kernels).refitted_kernels()
        weighted = WeightedSum.for_turn(now.turn, self.layout, now.solved.own.scores)
        state = now.acquisitions[0] if len(now.acquisitions) == len(now.gains) else None
        search = AcquisitionSearch(
            domain, DiscrepancyModel(self.low_fidelity, now.solved, kernels), weighted, state, rng
        )
        extra = np.concatenate([now.solving, now.starts])
        domain.seen = self._stored | self._fingerprints(extra, now.waiting.genes)
        known = Estimates.joined([now.solved.designs[now.solved.is_usable], now.waiting])
        search.explore(known, extra, _ROUNDS if state else _FIRST_ROUNDS)
        return search

    def _fingerprints(self, *genes: Array) -> set[int]:
        return set(self.domain.fingerprints(self.domain.genome.decode(np.concatenate(genes))).tolist())

    def _claimed(self, genes: Array, most: int) -> Array:
        return np.asarray(genes[self.domain.claim(self.domain.genome.decode(genes), most)[0]])

    def _gains(self, weighted: WeightedSum, best: float, predicted: float) -> Array:
        """A gain that has just been made counts like one predicted: no search has yet looked beyond it."""
        gains, before = self.progress.gains.copy(), _best(weighted, self.progress.solved)
        made = before - best if np.isfinite(before) else np.inf
        own = gains[self.progress.turn % len(gains)]
        own[:] = max(made, CALIBRATION * predicted) / weighted.unit(self.scorer.is_exact), *own[:-1]
        return gains

    def _batch_size(self, solved: Solved) -> int:
        search = self.study.table.search
        if "solves" in search.given() or self.layout.has_front:
            return search.solves
        least = _FIRST_SOLVES_IF_WARM if solved.is_transferred.any() else _FIRST_SOLVES
        return min(max(least, self.progress.turn), search.solves)

    def _along_the_front(
        self, designs: Estimates, solved: Solved, model: DiscrepancyModel, count: int
    ) -> tuple[Array, float]:
        """The genes that close the front's widest gaps, and the widest. They share the batch with the weighted sum."""
        if not len(designs):
            return designs.genes, 0.0
        now, designs = self.progress, designs[self.domain.unseen(self.domain.genome.decode(designs.genes))]
        means, deviations = model(designs)
        gaps = selection.widest_gains(self.layout, solved.own.scores, means + deviations * self.layout.is_limit, count)
        widest = max(gaps.values(), default=0.0)
        share = _FOR_THE_GAPS[bool(now.gains[now.turn % len(now.gains), 0] < widest < np.inf)]
        # Rounded up every other turn, so that even a batch of one serves both.
        return self._claimed(designs.genes[list(gaps)], int(share * count + now.turn % 2 / 2)), widest

    def _training_set(self, parts: list[Solved]) -> Solved:
        solved = Solved.joined(parts)
        if len(solved) <= _MEMORY:
            return solved
        usable = np.flatnonzero(solved.is_usable & ~solved.is_transferred)
        if self.layout.has_front:
            best = selection.best_for_a_front(self.layout, solved.scores[usable])[0]
        else:
            best = selection.feasible_first(self.layout, solved.scores[usable])[:_BEST_REMEMBERED]
        wanted = np.r_[np.arange(_FIRST_REMEMBERED), usable[best], np.arange(len(solved))[::-1]]
        return solved[np.sort(selection.first_of_each(wanted)[:_MEMORY])]

    def _pruned(self, search: AcquisitionSearch, most: int) -> Trials:
        """The least promising, since a stored design is not proposed again. They keep only their exact figures."""
        self.domain.seen |= self._fingerprints(self.progress.solving, self.progress.waiting.genes)
        order = np.r_[search.ranked(search.found)[1], np.flatnonzero(~search.found.is_usable)][::-1]
        x = self.domain.genome.decode(search.found.genes[order])
        places, prints = self.domain.claim(x, most)
        trials = measure(self.study, x[places], "weighing").trials(x[places], prints)
        return replace(trials, states=np.where(trials.states == FAIL, FAIL, PRUNED).astype(np.int8))


def _best(weighted: WeightedSum, solved: Solved) -> float:
    """The goal of the best design that meets the limits; infinite if none does."""
    return float(selection.incumbent(weighted.layout, weighted(solved.own.scores))[1])
