"""Multistart local search: independent searches run side by side, so that each local optimum keeps one of its own.

A population would settle on the best optimum, which the low-fidelity model's errors may have put in the wrong place.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from ...models.batch import Array
from ..algorithms.population import Proposal
from ..design_space.domain import Domain
from ..evaluation.scores import Layout
from ..operators import selection
from ..operators.variation import offspring
from .sqp import Lagrangian, TrustRegionSQP

FIRST_COUNT, _COUNT = 14, 8  # many at first, to find every optimum; the best of them go on
_PENALTY = 0.7  # on a missed limit where there is no SQP to give multipliers; a little above what load costs in mass
_SAME_PLACE = 0.15  # of the ranges; two that come this close are on one optimum
_STALLED = 0.01  # the gain in a generation below which one has reached its optimum


class Multistart:
    """In a round, each search takes a step of SQP, and moves to the best of some discrete neighbours.

    `reached` has the designs that they last moved to, and `genes` those after the next step: (searches, variables).
    """

    def __init__(self, domain: Domain, layout: Layout, genes: Array) -> None:
        self.domain, self.layout, self._real = domain, layout, domain.genome.real
        self.genes, self.reached = genes.copy(), genes.copy()
        self._searches = [
            TrustRegionSQP(own, Lagrangian.unknown(len(layout.owners), len(self._real)), 1) for own in genes
        ]
        self._owners = np.zeros(0, dtype=int)
        self._merits: list[Array] = []

    def ask(self, count: int, rng: np.random.Generator) -> Proposal:
        """Each search's design with its finite-difference points, and then up to `count` neighbours of each."""
        domain, real = self.domain, self._real
        blocks = np.concatenate([search.designs(real, rng) for search in self._searches])
        centres = blocks[:: 1 + len(real)]
        owners = np.repeat(np.arange(len(centres)), count)
        children = offspring(domain, centres[owners], centres[rng.permutation(owners)], centres, rng, 0)
        children[:, real] = centres[owners][:, real]
        # Repair drops some, so each child carries its owner along in an extra column.
        children = domain.repaired(np.column_stack([children, owners]), rng)
        children, owners = children[:, :-1], children[:, -1].astype(int)
        differs = np.any(children != centres[owners], axis=1)
        genes, self._owners = np.concatenate([blocks, children[differs]]), owners[differs]
        place = np.arange(len(genes))
        return Proposal(genes, genes, place, (place < len(blocks)) & (place % (1 + len(real)) > 0))

    def tell(self, proposal: Proposal, scores: Array) -> None:
        block, merits = 1 + len(self._real), np.zeros(len(self.genes))
        for own, search in enumerate(self._searches):
            rows = slice(own * block, (own + 1) * block)
            if len(self._real):
                search = search.advanced(proposal.genes[rows], scores[rows], self._real, self.layout)
            rivals = np.r_[own * block, len(self.genes) * block + np.flatnonzero(self._owners == own)]
            found = np.nan_to_num(self._merit(scores[rivals], search), nan=np.inf)
            self.reached[own], merits[own] = proposal.genes[rivals[found.argmin()]], found.min()
            self.genes[own] = self.reached[own]
            self.genes[own, self._real] = search.genes[self._real]
            self._searches[own] = replace(search, genes=self.genes[own].copy())
        self._merits.append(merits)

    def _merit(self, scores: Array, search: TrustRegionSQP) -> Array:
        if len(self._real):
            return selection.merit(self.layout, scores, search.lagrangian.multipliers)
        return np.asarray(self.layout.goals(scores)[:, 0] + _PENALTY * np.maximum(self.layout.excess(scores), 0))

    def next_starts(self, rng: np.random.Generator) -> Array:
        """The next generation's genes. One starts afresh if it has met a better one, or stalled in the worse half."""
        genome, first, last = self.domain.genome, self._merits[0], self._merits[-1]
        numeric = np.r_[genome.real, genome.stepped]
        varied = numeric if len(numeric) else np.arange(len(genome.top))
        order = np.argsort(last, kind="stable")
        places = self.genes[order][:, varied] / np.maximum(genome.top[varied], 1)
        has_met = np.tril(cdist(places, places) < _SAME_PLACE, -1).any(axis=1)
        has_stalled = ~(last + _STALLED < first)[order] & (np.arange(len(order)) >= len(order) // 2)
        is_done = has_met | has_stalled | np.isinf(last[order])
        return np.concatenate([self.genes[order[~is_done]], self.domain.random(_COUNT, rng)])[:_COUNT]
