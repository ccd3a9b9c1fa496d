"""Searches the corrected screen, which costs no solve, for the designs that may be worth one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...models.batch import Array
from ..algorithms.population import Curvature, Evolution, Proposal
from ..design_space.domain import Domain
from ..design_space.fingerprints import hashed
from ..local_search import multistart
from ..multiobjective.scalarization import WeightedSum
from ..operators import selection
from .candidates import Candidates, Tuner
from .discrepancy import DiscrepancyModel
from .low_fidelity import Screen, Screened

HOPE = 1.0
"""In standard deviations, the benefit of the doubt that climbers give to each estimate."""
_NOBODY = -1
_CHILDREN = 96  # of a population in a round
_LISTED, _LISTED_IF_DISCRETE = 10, 64  # of the likely and of the hopeful; with nothing to tune, one is cheap to weigh
_CONSIDERED = 400  # the best of all, from which those are taken
_APART = 0.05  # in features; designs closer than this would come to the same once tuned
_NEAR_FAILURE = 0.1  # in features; where the solver has failed, it would again


@dataclass(frozen=True, eq=False)
class Trail:
    """Where the scouting of one focus left off: its climbers' genes, and what its polish had learned."""

    climbers: Array
    curvature: Curvature


@dataclass(frozen=True, eq=False)
class _Scout:
    """A search, and how it sees the likely scores and their doubts."""

    search: Evolution | multistart.Multistart
    ask: Callable[[], Proposal]
    view: Callable[[Array, Array], Array]


class AcquisitionSearch:
    """One generation's. A population seeks the likely best for the focus, and climbers seek whatever might beat it.

    On a front, a second population seeks the whole of it. They share each batch, and the populations all finds.
    """

    def __init__(
        self, domain: Domain, screen: Screen, correction: DiscrepancyModel, focus: WeightedSum, trail: Trail | None,
        rng: np.random.Generator,
    ) -> None:  # fmt: skip
        self._screen, self._correction, self._focus, self._rng = screen, correction, focus, rng
        self._likely = likely = Evolution(domain, focus.layout, restarts=False)
        likely.curvature = trail.curvature if trail else likely.curvature
        genes = trail.climbers if trail else domain.random(multistart.FIRST_COUNT, rng)
        self._climbers = hopeful = multistart.Multistart(domain, focus.layout, genes)
        self._front = front = Evolution(domain, focus.whole)
        self._scouts = [
            _Scout(likely, lambda: likely.ask(_CHILDREN, rng), lambda scores, _: focus(scores)),
            _Scout(hopeful, lambda: hopeful.ask(rng), lambda scores, doubts: focus(scores - HOPE * doubts)),
        ]
        if focus.whole.has_front:
            self._scouts.append(_Scout(front, lambda: front.ask(_CHILDREN, rng), lambda scores, _: scores))

    def explore(self, known: Screened, extra: Array, rounds: int) -> Screened:
        """The designs with the genes `extra`, and then the new ones that come of those and of the `known`.

        The screen's time goes by batches more than by designs, so the extra ones join the first round's.
        """
        self._share(known, *self._correction(known), np.full(len(known), _NOBODY))
        found = []
        for _ in range(rounds):
            proposals = [scout.ask() for scout in self._scouts]
            owners = np.repeat([_NOBODY, *range(len(proposals))], [len(extra), *map(len, proposals)])
            together = Proposal.joined(proposals)
            new = self._screen(np.concatenate([extra, together.genes]))
            kept, (scores, doubts) = np.r_[np.ones(len(extra), dtype=bool), ~together.probes], self._correction(new)
            self._share(new[kept], scores[kept], doubts[kept], owners[kept])
            for own, (scout, proposal) in enumerate(zip(self._scouts, proposals, strict=True)):
                scout.search.tell(proposal, scout.view(scores, doubts)[owners == own])
            found.append(new[kept])
            extra = extra[:0]
        return Screened.joined(found)

    def _share(self, designs: Screened, scores: Array, doubts: Array, owners: Array) -> None:
        for own, scout in enumerate(self._scouts):
            if isinstance(scout.search, Evolution):
                scout.search.admit(designs.genes[owners != own], scout.view(scores, doubts)[owners != own])

    def ranked(self, designs: Screened, hope: float) -> Array:
        """The places of those that the screen can estimate, best first."""
        usable = np.flatnonzero(designs.is_usable)
        scores, doubts = self._correction(designs[usable])
        view = self._focus(scores - hope * doubts)
        return np.asarray(usable[selection.ranked(self._focus.layout, view, self._likely.multipliers)])

    def shortlist(self, designs: Screened, failures: Screened) -> Candidates:
        """The likely best of these designs, the hopeful best, and the best that each climber has met."""
        is_tuned = bool(len(self._screen.genome.real))
        likely, hopeful = (self._distinct(designs, self.ranked(designs, hope), is_tuned) for hope in (0, HOPE))
        climbed = _places(designs, self._climbers.reached)
        places = selection.first_of_each(np.concatenate([likely, hopeful, climbed[designs.is_usable[climbed]]]))
        tuner = Tuner(self._screen, self._correction, self._focus, self._likely.curvature.hessian)
        found = tuner.listed(designs[places], HOPE * (np.arange(len(places)) >= len(likely)), self._rng)
        return found[cdist(found.designs.features, failures.features).min(axis=1, initial=np.inf) > _NEAR_FAILURE]

    def _distinct(self, designs: Screened, order: Array, is_tuned: bool) -> Array:
        order, chosen = order[:_CONSIDERED], order[:0]
        while len(order) and len(chosen) < (_LISTED if is_tuned else _LISTED_IF_DISCRETE):
            apart = np.linalg.norm(designs.features[order] - designs.features[order[0]], axis=1) > _APART * is_tuned
            chosen, order = np.append(chosen, order[0]), order[apart]
        return chosen

    def front(self, designs: Screened) -> Screened:
        """Those of the designs that make up the screen's front; none for one goal."""
        return designs[_places(designs, self._front.genes)]

    def members(self, designs: Screened) -> Screened:
        """Those that are in either population."""
        return designs[_places(designs, np.concatenate([self._likely.genes, self._front.genes]))]

    def trail(self) -> Trail:
        return Trail(self._climbers.going_on(self._rng), self._likely.curvature)


def _places(designs: Screened, genes: Array) -> Array:
    """Of the designs that have these genes."""
    return np.asarray(np.intersect1d(hashed(designs.genes), hashed(genes), return_indices=True)[1])
