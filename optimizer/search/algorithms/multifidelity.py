"""The multi-fidelity search: populations evolve on corrected estimates, and their best get a shell solve."""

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
from ..records import from_arrays, to_arrays
from ..surrogate.acquisition import HOPE, AcquisitionSearch, Trail
from ..surrogate.candidates import Candidates
from ..surrogate.discrepancy import DiscrepancyModel, Solved
from ..surrogate.expected_improvement import BatchSelection, Chosen
from ..surrogate.gaussian_process import Kernel
from ..surrogate.low_fidelity import Screen, Screened
from .strategy import Discrepancies, Strategy, WarmStart

_ROUNDS, _FIRST_ROUNDS = 3, 7  # of scouting in a generation; the first ones run while the workers start
# Unless the file says otherwise, batches for one goal start small, which learns most from each solve, and grow.
_FIRST_SOLVES, _FIRST_SOLVES_IF_TAUGHT = 8, 4
_FOR_THE_GAPS = (0.5, 0.85)  # the share of a batch on a front; more where the gaps promise more than the focus
# Turns that must neither make nor foresee a gain. With no value to polish, scouts need longer to find what there is.
_QUIET_TURNS = {True: 1, False: 3}
# The correction's time grows as the cube of what it remembers: the first solves, the best, and then the latest.
_MEMORY, _FIRST_REMEMBERED, _BEST_REMEMBERED = 256, 32, 24
# Trials are the budget, so each solve is stored with some designs that were turned down: few in a short run.
_PRUNED_A_SOLVE, _MOST_PRUNED_A_SOLVE, _TRIALS_FOR_ONE_MORE = 12, 24, 16


@dataclass(frozen=True, eq=False)
class Progress:
    """A screening search after `turn` generations. Genes are (n, variables).

    The workers have begun `solving` some designs, and the scouts go on from those `waiting` and the `starts`. Each
    focus has the `gains` of its last turns, (foci, turns), and a trail, the next one's first.
    The rest of a front has a `gap`.
    """

    turn: int
    solved: Solved
    solving: Array
    waiting: Screened
    starts: Array
    gains: Array
    gap: float
    kernels: tuple[Kernel, ...]
    trails: tuple[Trail, ...]


@dataclass(frozen=True, eq=False)
class _Survey:
    """What was prepared while the designs `solving`, with these `fingerprints`, were with the workers."""

    solving: Screened
    fingerprints: Array
    kernels: tuple[Kernel, ...]
    focus: WeightedSum
    scouting: AcquisitionSearch
    new: Screened
    shortlist: Candidates
    front: Screened
    members: Screened


class MultiFidelitySearch(Strategy):
    """While the workers solve one batch, the scouts make a shortlist for the next.

    The choice from it is made only once every solve is in, so it is the same for any number of workers.
    """

    name = "screened"

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.scorer = Scorer(study)
        self.layout, self.screen = self.scorer.layout, Screen(study, domain.genome, self.scorer)
        none, foci = np.zeros((0, len(study.space))), WeightedSum.count(self.layout)
        nobody = self.screen(none)
        gains = np.full((foci, _QUIET_TURNS[bool(len(domain.genome.real))]), np.inf)
        self.progress = Progress(0, Solved.none_of(nobody), none, nobody, none, gains, 0.0, (), ())
        self._stored: set[int] = set()
        self._batch: Batch | None = None

    def remember(self, trials: Trials) -> None:
        self._stored.update(trials.fingerprints.tolist())

    def begin(self, start: WarmStart) -> None:
        solved = Solved.joined([self.progress.solved, *(self._borrowed(lesson) for lesson in start.lessons)])
        self.progress = replace(self.progress, starts=start.genes, solved=self._remembered(solved))

    def _borrowed(self, lesson: Discrepancies) -> Solved:
        designs = self.screen(lesson.genes)
        return Solved(designs, designs.estimates - lesson.errors, lesson.is_bound, np.ones(len(designs), dtype=bool))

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
        before, decode = self.progress, self.domain.genome.decode
        batch = self._batch or evaluator.start(decode(before.solving))
        survey = self._survey(rng)
        measured = batch()
        is_borrowed = np.zeros(len(measured), dtype=bool)
        fresh = Solved(survey.solving, self.scorer(measured), self.scorer.is_bound(measured), is_borrowed)
        solved = self._remembered(Solved.joined([before.solved, fresh]))
        correction = DiscrepancyModel(self.scorer, solved, survey.kernels)
        count = self._batch_size(solved)
        spread, gap = self._along_the_front(survey.front, solved, correction, count)
        chosen = self._for_the_focus(survey, solved, correction, count - len(spread), rng)
        solving = np.concatenate([chosen.genes, spread])
        if not len(solving):
            # With nothing to go by, any new design will do; if it fails, its trial says why.
            solving = survey.new.genes[self.domain.claim(decode(survey.new.genes), count)[0]]
        gains = self._gains(survey.focus, solved, chosen.gain)
        trails = (*before.trails, survey.scouting.trail())[-len(gains) :]
        self.progress = Progress(
            before.turn + 1, solved, solving, survey.members, solving[:0], gains, gap, survey.kernels, trails
        )
        # If the run is about to end here, the workers are spared a batch that nobody would wait for.
        is_last = self.remaining_gain() <= (self.study.table.search.tolerance or -np.inf)
        self._batch = None if is_last else evaluator.start(decode(solving))
        trials = measured.trials(decode(before.solving), survey.fingerprints)
        trials = Trials.joined([trials, self._pruned(survey, most_pruned)])
        self.remember(trials)
        return trials

    def _survey(self, rng: np.random.Generator) -> _Survey:
        """All that needs no result of the batch that is being solved."""
        now, domain = self.progress, self.domain
        extra = np.concatenate([now.solving, now.starts])
        fingerprints = domain.fingerprints(domain.genome.decode(np.concatenate([extra, now.waiting.genes])))
        kernels = DiscrepancyModel(self.scorer, now.solved, now.kernels).refitted_kernels()
        focus = WeightedSum.number(now.turn, self.layout, now.solved.own.scores)
        trail = now.trails[0] if len(now.trails) == len(now.gains) else None
        scouting = AcquisitionSearch(
            domain, self.screen, DiscrepancyModel(self.scorer, now.solved, kernels), focus, trail, rng
        )
        known = Screened.joined([now.solved.designs[now.solved.is_usable], now.waiting])
        domain.seen = self._stored | set(fingerprints.tolist())
        new = scouting.explore(known, extra, _ROUNDS if trail else _FIRST_ROUNDS)
        solving = slice(len(now.solving))
        domain.seen = self._stored | set(fingerprints[solving].tolist())
        failures = now.solved.designs[now.solved.designs.is_usable & ~now.solved.is_usable]
        pool = Screened.joined([known, new])
        shortlist = scouting.shortlist(pool, failures)
        shortlist = shortlist[domain.unseen(domain.genome.decode(shortlist.designs.genes))]
        front, members = scouting.front(pool), Screened.joined([scouting.members(pool), shortlist.designs])
        return _Survey(new[solving], fingerprints[solving], kernels, focus, scouting, new, shortlist, front, members)

    def _for_the_focus(
        self, survey: _Survey, solved: Solved, correction: DiscrepancyModel, count: int, rng: np.random.Generator
    ) -> Chosen:
        def can_be_built(genes: Array) -> Array:
            """The workers wait, so it is checked only where the scouts have met a design that cannot."""
            if survey.new.is_usable.all():
                return np.ones(len(genes), dtype=bool)
            return ~measure(self.study, self.domain.genome.decode(genes), "weighing").has_failed

        batch = BatchSelection(survey.shortlist, correction, survey.focus, self.domain, _best(survey.focus, solved))
        return batch.made(count, can_be_built, rng)

    def _gains(self, focus: WeightedSum, solved: Solved, foreseen: float) -> Array:
        """A gain that has just been made counts like one foreseen: the scouts have not yet looked beyond it."""
        gains, before = self.progress.gains.copy(), _best(focus, self.progress.solved)
        made = before - _best(focus, solved) if np.isfinite(before) else np.inf
        own = gains[self.progress.turn % len(gains)]
        own[:] = max(made, foreseen) / focus.unit(self.scorer.is_exact), *own[:-1]
        return gains

    def _batch_size(self, solved: Solved) -> int:
        search = self.study.table.search
        if "solves" in search.given() or self.layout.has_front:
            return search.solves
        least = _FIRST_SOLVES_IF_TAUGHT if solved.is_borrowed.any() else _FIRST_SOLVES
        return min(max(least, self.progress.turn), search.solves)

    def _along_the_front(
        self, designs: Screened, solved: Solved, correction: DiscrepancyModel, count: int
    ) -> tuple[Array, float]:
        """The genes that close the front's widest gaps, and the widest. They share the batch with the focus."""
        if not len(designs):
            return designs.genes, 0.0
        now, decode = self.progress, self.domain.genome.decode
        designs = designs[self.domain.unseen(decode(designs.genes))]
        scores, doubts = correction(designs)
        gaps = selection.widest_gains(self.layout, solved.own.scores, scores + doubts * self.layout.is_limit, count)
        widest = max(gaps.values(), default=0.0)
        share = _FOR_THE_GAPS[bool(now.gains[now.turn % len(now.gains), 0] < widest < np.inf)]
        genes = designs.genes[np.array(list(gaps), dtype=int)]
        # Rounded up every other turn, so that even a batch of one serves both.
        return genes[self.domain.claim(decode(genes), int(share * count + now.turn % 2 / 2))[0]], widest

    def _remembered(self, solved: Solved) -> Solved:
        if len(solved) <= _MEMORY:
            return solved
        usable = np.flatnonzero(solved.is_usable & ~solved.is_borrowed)
        scores = solved.scores[usable]
        best = (
            selection.best_for_a_front(self.layout, scores)[0]
            if self.layout.has_front
            else selection.feasible_first(self.layout, scores)[:_BEST_REMEMBERED]
        )
        wanted = np.r_[np.arange(_FIRST_REMEMBERED), usable[best], np.arange(len(solved))[::-1]]
        return solved[np.sort(selection.first_of_each(wanted)[:_MEMORY])]

    def _pruned(self, survey: _Survey, most: int) -> Trials:
        """The least promising, since a stored design is not proposed again. They keep only their exact figures."""
        domain, now, new = self.domain, self.progress, survey.new
        domain.seen.update(domain.fingerprints(domain.genome.decode(np.r_[now.solving, now.waiting.genes])).tolist())
        order = np.r_[survey.scouting.ranked(new, HOPE), np.flatnonzero(~new.is_usable)][::-1]
        x = domain.genome.decode(new.genes[order])
        places, prints = domain.claim(x, most)
        trials = measure(self.study, x[places], "weighing").trials(x[places], prints)
        return replace(trials, states=np.where(trials.states == FAIL, FAIL, PRUNED).astype(np.int8))

    def state(self) -> dict[str, Array]:
        return to_arrays(self.progress, "progress")

    def restore(self, state: dict[str, Array]) -> None:
        self.progress = from_arrays(Progress, state, "progress")


def _best(focus: WeightedSum, solved: Solved) -> float:
    """The goal of the best design that meets the limits; infinite if none does."""
    return float(selection.standing(focus.layout, focus(solved.own.scores))[1])
