"""Acquisition search: optimizes the corrected low-fidelity model, which costs no solve, for candidates worth one.

A population minimizes the posterior mean, and a multistart local search minimizes a lower confidence bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...models.batch import Array
from ..algorithms.population import Evolution, Proposal
from ..design_space.domain import Domain
from ..design_space.fingerprints import hashed
from ..local_search.multistart import FIRST_COUNT, Multistart
from ..local_search.sqp import Lagrangian, with_finite_differences
from ..local_search.subproblem import Linearized
from ..multiobjective.scalarization import WeightedSum
from ..operators import selection
from .discrepancy import DiscrepancyModel
from .expected_improvement import RADIUS, Candidates
from .low_fidelity import Estimates

CONFIDENCE_BOUND = 1.0
"""How far the bound lies below the posterior mean, in standard deviations."""
_NOBODY = -1
_CHILDREN, _NEIGHBOURS = 96, 28  # in a round: of a population, and of each local search
_LISTED, _LISTED_IF_DISCRETE = 10, 64  # by the mean and by the bound; with no gradients, a candidate costs little
_CONSIDERED = 400  # the best of all, from which those are taken
_APART = 0.05  # in features; designs closer than this would come to the same once refined
_NEAR_FAILURE = 0.1  # in features; where the solver has failed, it would again


@dataclass(frozen=True, eq=False)
class AcquisitionState:
    """Where the search of one weighted sum left off: the genes that its local searches start from, and its SQP's."""

    starts: Array
    lagrangian: Lagrangian


class AcquisitionSearch:
    """One generation's. On a front, a second population seeks the whole of it.

    The searches share each batch of the low-fidelity model, and the populations take in what any of them finds.
    """

    def __init__(
        self, domain: Domain, model: DiscrepancyModel, weighted: WeightedSum, state: AcquisitionState | None,
        rng: np.random.Generator,
    ) -> None:  # fmt: skip
        self.model, self.weighted, self._rng, self._real = model, weighted, rng, domain.genome.real
        self._by_mean, self._front = Evolution(domain, weighted.layout), Evolution(domain, weighted.whole)
        self._population = self._by_mean.population
        self._population.lagrangian = state.lagrangian if state else self._population.lagrangian
        self._by_bound = Multistart(domain, weighted.layout, state.starts if state else domain.random(FIRST_COUNT, rng))
        self._searches: list[Evolution | Multistart] = [self._by_mean, self._by_bound]
        self._searches += [self._front] if weighted.whole.has_front else []

    def explore(self, known: Estimates, extra: Array, rounds: int) -> None:
        """Sets `found`, the designs with the genes `extra` and then the new ones that come of those and the `known`.

        The low-fidelity model's time goes by batches more than by designs, so the extra ones join the first round's.
        """
        self._share(known.genes, self._views(known), np.full(len(known), _NOBODY))
        found = []
        for _ in range(rounds):
            asked = [s.ask(_NEIGHBOURS if s is self._by_bound else _CHILDREN, self._rng) for s in self._searches]
            owners = np.repeat([_NOBODY, *range(len(asked))], [len(extra), *map(len, asked)])
            together = Proposal.joined(asked)
            new = self.model.low_fidelity(np.concatenate([extra, together.genes]))
            kept, views = np.r_[np.ones(len(extra), dtype=bool), ~together.is_finite_difference], self._views(new)
            self._share(new.genes[kept], [view[kept] for view in views], owners[kept])
            for own, (search, proposal) in enumerate(zip(self._searches, asked, strict=True)):
                search.tell(proposal, views[own][owners == own])
            found.append(new[kept])
            extra = extra[:0]
        self.found = Estimates.joined(found)
        self._all = Estimates.joined([known, self.found])

    def _views(self, designs: Estimates) -> list[Array]:
        """Their scores as each of the searches sees them."""
        means, deviations = self.model(designs)
        return [self.weighted(means), self.weighted(means - CONFIDENCE_BOUND * deviations), means]

    def _share(self, genes: Array, views: list[Array], owners: Array) -> None:
        for own, search in enumerate(self._searches):
            if isinstance(search, Evolution):
                search.admit(genes[owners != own], views[own][owners != own])

    def ranked(self, designs: Estimates) -> list[Array]:
        """The places of those that can be estimated, best first: by the mean, and by the confidence bound."""
        usable, multipliers = np.flatnonzero(designs.is_usable), self._population.lagrangian.multipliers
        views = self._views(designs[usable])[:2]
        return [usable[selection.ranked(self.weighted.layout, view, multipliers)] for view in views]

    def candidates(self, failures: Estimates) -> Candidates:
        """The best designs by the mean, those by the confidence bound, and the best of each local search."""
        by_mean, by_bound = map(self._distinct, self.ranked(self._all))
        reached = self._places(self._by_bound.reached)
        places = selection.first_of_each(np.concatenate([by_mean, by_bound, reached[self._all.is_usable[reached]]]))
        found = self._refined(self._all[places], CONFIDENCE_BOUND * (np.arange(len(places)) >= len(by_mean)))
        return found[cdist(found.designs.features, failures.features).min(axis=1, initial=np.inf) > _NEAR_FAILURE]

    def _distinct(self, order: Array) -> Array:
        order, chosen, features, has_reals = order[:_CONSIDERED], order[:0], self._all.features, len(self._real) > 0
        while len(order) and len(chosen) < (_LISTED if has_reals else _LISTED_IF_DISCRETE):
            apart = np.linalg.norm(features[order] - features[order[0]], axis=1) > _APART * has_reals
            chosen, order = np.append(chosen, order[0]), order[apart]
        return chosen

    def _refined(self, designs: Estimates, bounds: Array) -> Candidates:
        """Each design after one step of SQP on its confidence bound, `bounds` (n,) deviations below the mean.

        It stays a candidate as it is, too, since a step across a kink of the model makes it worse.
        """
        real, layout, count, estimate = self._real, self.weighted.layout, len(designs), self.model.low_fidelity
        gradients, multipliers = np.zeros((count, len(layout.owners), len(real))), np.zeros((count, len(layout.limits)))
        if not len(real) or not count:
            return Candidates(designs, gradients, multipliers)
        blocks = estimate(np.concatenate([with_finite_differences(genes, real, self._rng) for genes in designs.genes]))
        means, deviations = (self.weighted(part).reshape(count, 1 + len(real), -1) for part in self.model(blocks))
        reals, stepped = blocks.genes[:, real].reshape(count, 1 + len(real), -1), designs.genes.copy()
        for row in np.flatnonzero(np.isfinite(means).all(axis=(1, 2))):
            gradients[row] = Linearized.of(reals[row], means[row]).gradients
            bound = Linearized.of(reals[row], means[row] - bounds[row] * (deviations[row] - deviations[row, 0]))
            if best := bound.best_within(RADIUS, self._population.lagrangian.hessian, layout.is_limit):
                stepped[row, real], multipliers[row] = best[0], best[1][layout.limits]
        both = Candidates.joined([Candidates(each, gradients, multipliers) for each in (estimate(stepped), designs)])
        return both[both.designs.is_usable]

    def front(self) -> Estimates:
        """The predicted Pareto front; none for one goal."""
        return self._all[self._places(self._front.population.genes)]

    def members(self) -> Estimates:
        """Of either population."""
        return self._all[self._places(np.concatenate([self._population.genes, self._front.population.genes]))]

    def state(self) -> AcquisitionState:
        return AcquisitionState(self._by_bound.next_starts(self._rng), self._population.lagrangian)

    def _places(self, genes: Array) -> Array:
        return np.asarray(np.intersect1d(hashed(self._all.genes), hashed(genes), return_indices=True)[1])
