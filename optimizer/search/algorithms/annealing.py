"""Simulated annealing of stacking sequence tables, for bays; each bay's ply count follows from its own loads."""

from dataclasses import dataclass

import numpy as np

from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..operators.blending import FreeBlend
from .bay_sizing import BayCounts, Sized
from .strategy import Strategy, WarmStart

# Few chains get far on few trials, and several children each make a batch that is worth a solver's call.
_CHAINS, _CHILDREN = 8, 8
_CULLED_EVERY = 10  # steps; the worst chain then gives way to a copy of the best
# From an anneal's first step to its last: the temperature, as a share of the goal, and how much of what the bays have
# to spare counts as saved. That part leads a chain towards the next drop; the whole plies decide at the end.
_TEMPERATURES = (5e-4, 1e-4)
_CREDITS = (0.8, 0.5)
_STEPS_PER_PLY = 3  # of the table, in the first anneal; for 24 plies that about fits the default count of trials
_LONGER = 1.25  # each further anneal, which starts afresh
_PATIENCE = 2  # anneals in a row with no gain, after which the search has settled
_BARREN = 4  # steps in a row with no new design, which end an anneal
# Under strict rules most moves leave few counts allowed. This share of the children is therefore the best of several
# single and double moves, judged by the rules at the counts of a few bays.
_VETTED, _TRIED, _BAYS_ASKED = 0.75, 12, 3
_GAIN = 1e-9  # more than rounding


@dataclass
class _Progress:
    """`best` has the best of each blend so far. `last_gain` is an anneal, and `barren` counts steps."""

    chains: Sized
    best: Sized
    anneal: int = 0
    step: int = 0
    last_gain: int = 0
    barren: int = 0


class BayAnnealing(Strategy):
    """Every trial is sized. Bays that share no table do not affect each other, so each blend is judged by itself."""

    name = "sizing"
    ending = "settled"
    progress: _Progress

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.blends = [free for free in domain.stacks if isinstance(free, FreeBlend)]
        self.sized = BayCounts(study, self.blends)
        self._blend_of = np.empty(len(study.space), dtype=int)
        for place, free in enumerate(self.blends):
            self._blend_of[free.columns] = place
        self._first = np.zeros((0, len(study.space)))
        none = Sized(self._first, *np.zeros((2, 0, len(self.blends))))
        self.progress = _Progress(none, none)

    def begin(self, start: WarmStart) -> None:
        self._first = start.genes[:_CHAINS]

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        progress = self.progress
        while progress.anneal - progress.last_gain <= _PATIENCE:
            tried = self._stepped(rng) if progress.step else self._started(rng)
            self._note_best(tried)
            x = self.domain.genome.decode(np.concatenate([self.progress.best.genes, tried.genes]))
            places, prints = self.domain.claim(x, len(x))
            progress.step, progress.barren = progress.step + 1, 0 if len(places) else progress.barren + 1
            if progress.step > self._steps() or progress.barren >= _BARREN:
                progress.anneal, progress.step, progress.barren = progress.anneal + 1, 0, 0
            if len(places):
                return evaluator(x[places]).trials(x[places], prints)
        return None

    def _steps(self) -> float:
        return _STEPS_PER_PLY * max(1, self.study.stacks[0].choosing[1]) * _LONGER**self.progress.anneal

    def _started(self, rng: np.random.Generator) -> Sized:
        genes = np.concatenate([self._first, self.domain.random(_CHAINS, rng)])[:_CHAINS]
        self.progress.chains, self._first = self.sized(genes), self._first[:0]
        return self.progress.chains

    def _stepped(self, rng: np.random.Generator) -> Sized:
        """Each chain goes on to itself or a child, by Boltzmann's odds. Returns the children."""
        parents = np.repeat(np.arange(_CHAINS), _CHILDREN)
        genes = self.progress.chains.genes[parents]
        for free in self.blends:
            genes[:, free.columns] = _moved(free, genes[:, free.columns].astype(int), rng)
        every = Sized.joined([self.progress.chains, self.sized(genes)])
        children = _CHAINS + np.arange(len(parents))
        share = self.progress.step / self._steps()
        temperature = _TEMPERATURES[0] ** (1 - share) * _TEMPERATURES[1] ** share * self.progress.best.goal
        energy = every.goal - np.interp(share, (0, 1), _CREDITS) * every.spare
        # The least of the energies less Gumbel noise is a draw with those odds.
        families = np.c_[np.arange(_CHAINS), children.reshape(_CHAINS, _CHILDREN)]
        drawn = (energy - temperature * rng.gumbel(size=energy.shape))[families].argmin(axis=1)
        chosen = np.take_along_axis(families, drawn, axis=1)
        if not self.progress.step % _CULLED_EVERY:
            order, blends = np.take_along_axis(energy, chosen, axis=0).argsort(axis=0), np.arange(len(self.blends))
            chosen[order[-1], blends] = chosen[order[0], blends]
        self.progress.chains = self._picked(every, chosen)
        return self._picked(every, np.where(np.isfinite(every.goal[children]), children[:, None], parents[:, None]))

    def _note_best(self, tried: Sized) -> None:
        every = Sized.joined([self.progress.best, tried])
        best = self._picked(every, every.goal.argmin(axis=0)[None])
        if np.any(best.goal < (1 - _GAIN) * self.progress.best.goal):
            self.progress.last_gain = self.progress.anneal
        self.progress.best = best

    def _picked(self, designs: Sized, rows: Array) -> Sized:
        """Designs that take each blend from another of `designs`; `rows` is (n, blends)."""
        by_blend = (np.take_along_axis(values, rows, axis=0) for values in (designs.goal, designs.spare))
        return Sized(np.take_along_axis(designs.genes, rows[:, self._blend_of], axis=0), *by_blend)


def _moved(free: FreeBlend, genes: Array, rng: np.random.Generator) -> Array:
    moved, stack = free.moved(genes, rng), free.blend.stacks[0]
    rows = np.flatnonzero(rng.random(len(genes)) < _VETTED * stack.may_break_rules)
    if not len(rows):
        return moved
    before = np.repeat(genes[rows], _TRIED, axis=0)
    tried = free.moved(before, rng)
    tried[::2] = free.moved(tried[::2], rng)
    counts = genes[rows, free.plies :] + free.least
    asked = np.c_[counts.max(axis=1), rng.permuted(counts, axis=1)[:, : _BAYS_ASKED - 1]].repeat(_TRIED, axis=0)
    wrong = np.sum([stack.total_violation(tried[:, : free.plies], count[:, None]) for count in asked.T], axis=0)
    wrong = np.where(np.all(tried == before, axis=1), np.inf, wrong + rng.random(len(wrong)))
    moved[rows] = tried[wrong.reshape(-1, _TRIED).argmin(axis=1) + _TRIED * np.arange(len(rows))]
    return moved
