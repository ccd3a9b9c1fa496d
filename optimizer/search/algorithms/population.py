"""A memetic algorithm: an elitist genetic algorithm, whose best designs are refined by SQP.

It follows the ask-and-tell pattern, a whole generation at a time. The local search takes one step a generation, and
its points are evaluated in the same batch as the offspring.
"""

from dataclasses import dataclass, field

import numpy as np

from ...models.batch import Array
from ..design_space.domain import Domain
from ..design_space.fingerprints import hashed
from ..evaluation.scores import Layout
from ..local_search.sqp import Lagrangian, TrustRegionSQP
from ..operators import selection
from ..operators.variation import offspring
from ..records import PerDesign

_TRIES = 7  # at breeding enough new children, each with wider moves; the last draws them at random
_SPARE, _MORE_EACH_TRY = 1.5, 1.6  # some children break the rules, and some have been seen before
_ENOUGH = 0.6  # of the children asked for; another try costs more than a smaller generation
_GAIN = 1e-6  # less is rounding
_WORTH_REFINING = 1e-4  # the gain in merit for which a configuration is refined again
_CONTENDERS = 6  # the best designs, from which a local search may start
_STEPS = 25  # SQP converges in about ten
_STEPS_ON_FRONT, _SEARCHES_ON_FRONT = 4, 2  # many short local searches cover a front better than a few long ones
_LEAST_SPAN = 0.1  # of a goal along a young front, as a logarithm
_REMEMBERED = 200  # refined configurations
# A population has stagnated after this many trials with no gain. Large generations count as small ones, or it would
# never get many of them.
_PATIENCE, _PATIENCE_A_GENE, _COUNTED_A_GENERATION = 200, 25, 64


@dataclass(frozen=True, eq=False)
class Proposal(PerDesign):
    """Designs `x` with their genes. It opens with each local search's design and its finite-difference points."""

    x: Array
    genes: Array
    fingerprints: Array
    is_finite_difference: Array


@dataclass(eq=False)
class Population:
    """`genes` (n, variables) with their `scores` (n, pieces), best first; of a front, the first `front_size` are on it.

    A configuration is a hash of a design's discrete genes. Those `refined` had `refined_merits` when their local search
    ended. The `incumbent` has stood for `idle` trials.
    """

    genes: Array
    scores: Array
    lagrangian: Lagrangian
    front_size: int = 0
    local_searches: tuple[TrustRegionSQP, ...] = ()
    refined: Array = field(default_factory=lambda: np.zeros(0, dtype=np.uint64))
    refined_merits: Array = field(default_factory=lambda: np.zeros(0))
    incumbent: Array = field(default_factory=lambda: np.full(2, np.inf))
    idle: int = 0


class Evolution:
    """Evolves a `population`, which is empty at first unless one is given."""

    def __init__(self, domain: Domain, layout: Layout, population: Population | None = None) -> None:
        self.domain, self.layout, self._real, pieces = domain, layout, domain.genome.real, len(layout.owners)
        self.population = population or Population(
            np.zeros((0, len(domain.genome.counts))), np.zeros((0, pieces)), Lagrangian.unknown(pieces, len(self._real))
        )

    def ask(self, count: int, rng: np.random.Generator) -> Proposal:
        """About `count` new designs besides the local searches'; none once no new design can be found."""
        domain, now, block = self.domain, self.population, 1 + len(self._real)
        if len(self._real) and len(now.genes):
            now.local_searches = self._on_front(rng) if self.layout.has_front else now.local_searches or self._on_best()
        local = np.concatenate([now.genes[:0], *(search.designs(self._real, rng) for search in now.local_searches)])
        parts: list[tuple[Array, Array, Array]] = []
        for reach in range(_TRIES):
            genes = np.concatenate([local, self._children(int(count * _SPARE * _MORE_EACH_TRY**reach), rng, reach)])
            x = domain.genome.decode(genes)
            places, prints = domain.claim(x, len(local) + count - sum(len(part[0]) for part in parts))
            is_local = places < len(local)
            if is_local.sum() < len(local):
                # A local search has stepped onto a known design, and has nothing more to find.
                self._finish(now.local_searches)
                now.local_searches = ()
                domain.seen.difference_update(prints[is_local].tolist())
                places, prints = places[~is_local], prints[~is_local]
            parts.append((x[places], genes[places], prints))
            local = local[:0]
            if sum(len(part[0]) for part in parts) >= block * len(now.local_searches) + _ENOUGH * count:
                break
        x, genes, prints = map(np.concatenate, zip(*parts, strict=True))
        place = np.arange(len(x))
        return Proposal(x, genes, prints, (place < block * len(now.local_searches)) & (place % block > 0))

    def tell(self, proposal: Proposal, scores: Array) -> None:
        """A row with NaN among its scores is a design that failed."""
        now, real, block = self.population, self._real, 1 + len(self._real)
        advanced = [
            search.advanced(proposal.genes[i * block :][:block], scores[i * block :][:block], real, self.layout)
            for i, search in enumerate(now.local_searches)
        ]
        if advanced and not self.layout.has_front and advanced[0].iterate is not None:
            now.lagrangian = advanced[0].lagrangian
        now.local_searches = tuple(search for search in advanced if search.steps_left)
        self.admit(proposal.genes[~proposal.is_finite_difference], scores[~proposal.is_finite_difference])
        self._finish(tuple(search for search in advanced if not search.steps_left))

    def admit(self, genes: Array, scores: Array) -> None:
        """Adds designs, and keeps the best."""
        now, solved = self.population, ~np.isnan(scores).any(axis=1)
        genes, scores = np.concatenate([now.genes, genes[solved]]), np.concatenate([now.scores, scores[solved]])
        if self.layout.has_front:
            kept, now.front_size = selection.best_for_a_front(self.layout, scores)
        else:
            kept = selection.best_for_one_goal(self.layout, scores, now.lagrangian.multipliers, now.idle)
        now.genes, now.scores = genes[kept], scores[kept]

    def restart_if_stagnant(self, trials: int) -> None:
        """After a generation of so many trials. With one goal, a population that no longer improves is emptied."""
        now = self.population
        if self.layout.has_front or not len(now.genes):
            return
        best = selection.incumbent(self.layout, now.scores)
        now.idle += min(trials, _COUNTED_A_GENERATION)
        if np.any(best < now.incumbent - _GAIN):
            now.idle, now.incumbent = 0, best
        if now.idle > _PATIENCE + _PATIENCE_A_GENE * now.genes.shape[1]:
            self.population = Population(now.genes[:0], now.scores[:0], now.lagrangian)

    def _children(self, count: int, rng: np.random.Generator, reach: int) -> Array:
        now, layout = self.population, self.layout
        if len(now.genes) < 2 or reach == _TRIES - 1:
            return self.domain.random(count, rng)
        if layout.has_front:
            pairs = selection.neighbouring_pairs(layout.plotted(layout.goals(now.scores)), now.front_size, count, rng)
        else:
            pairs = selection.ranked_pairs(len(now.genes), count, rng)
        children = offspring(self.domain, now.genes[pairs[0]], now.genes[pairs[1]], now.genes, rng, reach)
        return self.domain.repaired(children, rng)

    def _configurations(self, genes: Array) -> Array:
        return hashed(np.delete(genes, self._real, axis=1))

    def _on_best(self) -> tuple[TrustRegionSQP, ...]:
        """A local search from the best design whose configuration has improved since it was last refined, if any."""
        now = self.population
        merits = selection.merit(self.layout, now.scores, now.lagrangian.multipliers)
        configurations = self._configurations(now.genes)
        for place in np.argsort(merits, kind="stable")[:_CONTENDERS]:
            before = now.refined_merits[now.refined == configurations[place]][-1:].min(initial=np.inf)
            if merits[place] < before - _WORTH_REFINING:
                return (TrustRegionSQP(now.genes[place], now.lagrangian, _STEPS),)
        return ()

    def _on_front(self, rng: np.random.Generator) -> tuple[TrustRegionSQP, ...]:
        """Each new local search pushes one design straight at the front, by Chebyshev scalarization about it."""
        now, layout = self.population, self.layout
        goals, searches = layout.goals(now.scores[: now.front_size]), list(now.local_searches)
        span = np.maximum(np.ptp(goals, axis=0), _LEAST_SPAN)
        scale = np.where(layout.is_limit, 1, span.mean() / span[layout.owners])
        for place in rng.integers(len(goals), size=_SEARCHES_ON_FRONT - len(searches)):
            shift = np.where(layout.is_limit, 0, -scale * goals[place, layout.owners])
            searches.append(TrustRegionSQP(now.genes[place], now.lagrangian, _STEPS_ON_FRONT, scale, shift))
        return tuple(searches)

    def _finish(self, searches: tuple[TrustRegionSQP, ...]) -> None:
        """Notes how good each one's configuration is now, so that it is refined again only if it gets better."""
        now = self.population
        for search in () if self.layout.has_front else searches:
            configuration = self._configurations(search.genes[None])
            own = now.scores[self._configurations(now.genes) == configuration]
            best = selection.merit(self.layout, own, now.lagrangian.multipliers).min(initial=np.inf)
            now.refined = np.append(now.refined, configuration)[-_REMEMBERED:]
            now.refined_merits = np.append(now.refined_merits, best)[-_REMEMBERED:]
