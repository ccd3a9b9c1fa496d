"""critload's sampler: a population that proposes whole generations, with a gradient polish running beside it."""

from dataclasses import dataclass

import numpy as np

from ...models.batch import Array
from ..design_space.domain import Domain
from ..design_space.fingerprints import hashed
from ..evaluation.scores import Layout
from ..local_search.sqp import FIRST_CURVATURE, TrustRegionSQP
from ..operators import selection
from ..operators.variation import offspring
from ..records import PerDesign

_TRIES = 7  # at breeding enough new children, each with wider moves; the last draws them at random
_SPARE, _MORE_EACH_TRY = 1.5, 1.6  # some children break the rules, and some have been seen before
_ENOUGH = 0.6  # of the children asked for; another try costs more than a smaller generation
_GAIN = 1e-6  # less is rounding
_WORTH_POLISHING = 1e-4  # the gain for which a family is polished again, or takes over a running polish
_CONTENDERS = 6  # the leading designs whose families may be polished
_STEPS = 25  # a polish settles in about ten
_STEPS_ON_FRONT, _POLISHES_ON_FRONT = 4, 2  # many short ones cover a front better than a few long ones
_LEAST_SPAN = 0.1  # of a goal along a young front, as a logarithm
_REMEMBERED = 200  # polished families
# A population is stuck after this many trials with no gain. Large generations count as small ones, or it would never
# get many of them.
_PATIENCE, _PATIENCE_A_GENE, _COUNTED_A_GENERATION = 200, 25, 64


@dataclass(frozen=True, eq=False)
class Proposal(PerDesign):
    """Designs `x` with their genes. It opens with each polish's design and its `probes`."""

    x: Array
    genes: Array
    fingerprints: Array
    probes: Array


@dataclass(frozen=True, eq=False)
class Curvature:
    """What the last polish learned: each piece's multiplier (pieces,), and the Lagrangian's Hessian (reals, reals)."""

    multipliers: Array
    hessian: Array

    @classmethod
    def unknown(cls, pieces: int, reals: int) -> "Curvature":
        return cls(np.zeros(pieces), FIRST_CURVATURE * np.eye(reals))


@dataclass(frozen=True, eq=False)
class Population:
    """An evolution between two generations. A front's `leading` designs come first. A family shares its discrete
    genes, and is listed with its merit when it was last polished. The `record` has stood for `idle` trials.
    """

    genes: Array
    scores: Array
    leading: int
    polishes: tuple[TrustRegionSQP, ...]
    curvature: Curvature
    polished_families: Array
    polished_merits: Array
    record: Array
    idle: int


class Evolution:
    """The population is `genes` (n, variables), best first, with their `scores` (n, pieces).

    With `restarts`, a population that has stopped improving makes way for a new one.
    """

    def __init__(self, domain: Domain, layout: Layout, restarts: bool = True) -> None:
        self.domain, self.layout, self.restarts = domain, layout, restarts
        self.real, self.has_front = domain.genome.real, layout.has_front
        self.genes, self.scores = np.zeros((0, len(domain.genome.counts))), np.zeros((0, len(layout.owners)))
        self.polishes: list[TrustRegionSQP] = []
        self.curvature = Curvature.unknown(len(layout.owners), len(self.real))
        self.polished: dict[int, float] = {}
        self.leading = self.idle = 0
        self.record = np.full(2, np.inf)

    @property
    def multipliers(self) -> Array:
        return self.curvature.multipliers

    def ask(self, count: int, rng: np.random.Generator) -> Proposal:
        """About `count` new designs besides the polishes'; none once no new design can be found."""
        domain, block = self.domain, 1 + len(self.real)
        self._start_polishes(rng)
        tuned = np.concatenate([self.genes[:0], *(polish.designs(self.real, rng) for polish in self.polishes)])
        parts: list[tuple[Array, Array, Array]] = []
        for reach in range(_TRIES):
            genes = np.concatenate([tuned, self._children(int(count * _SPARE * _MORE_EACH_TRY**reach), rng, reach)])
            x = domain.genome.decode(genes)
            places, prints = domain.claim(x, len(tuned) + count - sum(len(part[0]) for part in parts))
            if len(tuned) and (len(places) < len(tuned) or places[len(tuned) - 1] != len(tuned) - 1):
                # A polish has stepped onto a known design, and has nothing more to find.
                self._retire(self.polishes)
                self.polishes = []
                domain.seen.difference_update(prints[places < len(tuned)].tolist())
                places, prints = places[places >= len(tuned)], prints[places >= len(tuned)]
            parts.append((x[places], genes[places], prints))
            tuned = tuned[:0]
            if sum(len(part[0]) for part in parts) >= block * len(self.polishes) + _ENOUGH * count:
                break
        x, genes, prints = map(np.concatenate, zip(*parts, strict=True))
        place = np.arange(len(x))
        return Proposal(x, genes, prints, (place < block * len(self.polishes)) & (place % block > 0))

    def tell(self, proposal: Proposal, scores: Array) -> None:
        """A row with NaN among its scores is a design that failed."""
        block = 1 + len(self.real)
        advanced = [
            polish.advanced(proposal.genes[i * block :][:block], scores[i * block :][:block], self.real, self.layout)
            for i, polish in enumerate(self.polishes)
        ]
        if advanced and not self.has_front and advanced[0].taken is not None:
            self.curvature = Curvature(advanced[0].multipliers, advanced[0].hessian)
        self.polishes = [polish for polish in advanced if polish.steps_left]
        self.admit(proposal.genes[~proposal.probes], scores[~proposal.probes])
        self._retire([polish for polish in advanced if not polish.steps_left])
        if self.restarts and not self.has_front and len(self.genes):
            self._restart_if_stuck(len(scores))

    def admit(self, genes: Array, scores: Array) -> None:
        """Adds designs, and keeps the best."""
        solved = ~np.isnan(scores).any(axis=1)
        self.genes = np.concatenate([self.genes, genes[solved]])
        self.scores = np.concatenate([self.scores, scores[solved]])
        if self.has_front:
            kept, self.leading = selection.best_for_a_front(self.layout, self.scores)
        else:
            mixed = 0 < len(self.real) < self.genes.shape[1]
            families = self._families(self.genes) if mixed else None
            kept = selection.best_for_one_goal(self.layout, self.scores, self.multipliers, families, self.idle)
        self.genes, self.scores = self.genes[kept], self.scores[kept]

    def forget(self) -> None:
        """Empties the population."""
        self.genes, self.scores, self.polishes, self.polished = self.genes[:0], self.scores[:0], [], {}
        self.idle, self.record = 0, np.full(2, np.inf)

    def _children(self, count: int, rng: np.random.Generator, reach: int) -> Array:
        if len(self.genes) < 2 or reach == _TRIES - 1:
            return self.domain.random(count, rng)
        if self.has_front:
            pairs = selection.neighbouring_pairs(
                self.layout.plotted(self.layout.goals(self.scores)), self.leading, count, rng
            )
        else:
            pairs = selection.ranked_pairs(len(self.genes), count, rng)
        children = offspring(self.domain, self.genes[pairs[0]], self.genes[pairs[1]], self.genes, rng, reach)
        return self.domain.repaired(children, rng)

    def _families(self, genes: Array) -> Array:
        return hashed(np.delete(genes, self.real, axis=1))

    def _start_polishes(self, rng: np.random.Generator) -> None:
        if not len(self.real) or not len(self.genes):
            return
        if self.has_front:
            self.polishes += [self._polish_on_front(rng) for _ in range(_POLISHES_ON_FRONT - len(self.polishes))]
            return
        merits = selection.merit(self.layout, self.scores, self.multipliers)
        families = self._families(self.genes).tolist()
        for place in np.argsort(merits, kind="stable")[:_CONTENDERS].tolist():
            if self.polishes:
                # A running polish moves over to a better family, unless it is about to win that back.
                (polish,) = self.polishes
                own = self._families(polish.genes[None])[0]
                ahead = min((m for m, family in zip(merits, families, strict=True) if family == own), default=np.inf)
                if merits[place] > ahead - max(polish.promised, _WORTH_POLISHING):
                    return
            if merits[place] < self.polished.get(families[place], np.inf) - _WORTH_POLISHING:
                zeros, hessian = np.zeros(len(self.multipliers)), self.curvature.hessian
                self.polishes = [TrustRegionSQP(self.genes[place], 1 + zeros, zeros, hessian, zeros, _STEPS)]
                return

    def _polish_on_front(self, rng: np.random.Generator) -> TrustRegionSQP:
        """Pushes one design straight at the front."""
        layout, goals = self.layout, self.layout.goals(self.scores[: self.leading])
        span, place = np.maximum(np.ptp(goals, axis=0), _LEAST_SPAN), int(rng.integers(len(goals)))
        scale = np.where(layout.is_limit, 1, span.mean() / span[layout.owners])
        shift = np.where(layout.is_limit, 0, -scale * goals[place, layout.owners])
        return TrustRegionSQP(
            self.genes[place], scale, shift, self.curvature.hessian, self.multipliers, _STEPS_ON_FRONT
        )

    def _retire(self, polishes: list[TrustRegionSQP]) -> None:
        """Notes how good each one's family is now, so that it is polished again only if it gets better."""
        for polish in () if self.has_front else polishes:
            family = self._families(polish.genes[None])[0]
            own = self._families(self.genes) == family
            best = selection.merit(self.layout, self.scores[own], self.multipliers).min(initial=np.inf)
            self.polished = dict([*self.polished.items(), (int(family), float(best))][-_REMEMBERED:])

    def _restart_if_stuck(self, trials: int) -> None:
        best = selection.standing(self.layout, self.scores)
        if np.any(best < self.record - _GAIN):
            self.idle, self.record = 0, best
            return
        self.idle += min(trials, _COUNTED_A_GENERATION)
        if self.idle > _PATIENCE + _PATIENCE_A_GENE * self.genes.shape[1]:
            self.forget()

    def state(self) -> Population:
        families, merits = np.array(list(self.polished), dtype=np.uint64), np.array(list(self.polished.values()))
        return Population(
            self.genes, self.scores, self.leading, tuple(self.polishes), self.curvature, families, merits,
            self.record, self.idle,
        )  # fmt: skip

    def restore(self, state: Population) -> None:
        self.genes, self.scores, self.leading = state.genes, state.scores, state.leading
        self.polishes, self.curvature = list(state.polishes), state.curvature
        self.polished = dict(zip(state.polished_families.tolist(), state.polished_merits.tolist(), strict=True))
        self.record, self.idle = state.record, state.idle
