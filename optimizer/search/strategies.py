"""Ways to spend trials. Each yields one evaluated generation at a time, and can be saved between two."""

from abc import ABC, abstractmethod

import numpy as np

from ..db.trials import PRUNED, Trials
from ..models.batch import Array
from ..studyfile.study import Study
from .domain import Domain
from .evolution import Evolution
from .fingerprints import Fingerprints
from .scores import Scorer
from .workers import Evaluator

_LARGEST_GENERATION = 2048
_MOST_LISTED = 400_000
_MOST_SHELL_SOLVES = 400


class Strategy(ABC):
    """`name` goes into the checkpoint."""

    name: str

    def __init__(self, study: Study, domain: Domain) -> None:
        self.study, self.domain = study, domain

    @abstractmethod
    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        """The trials that follow the first `done`. It depends on nothing but its state and these arguments."""

    def remember(self, trials: Trials) -> None:
        """On resuming, this gets all earlier trials, in order."""
        self.domain.seen.update(trials.fingerprints.tolist())

    def has_proven(self) -> bool:
        """Whether the study's theory has solved every distinct design."""
        return False

    def state(self) -> dict[str, Array]:
        return {}

    def restore(self, state: dict[str, Array]) -> None:
        return


class Evolving(Strategy):
    """Every proposal is solved by the study's theory."""

    name = "evolving"

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.scorer = Scorer(study)
        self.evolution = Evolution(domain, self.scorer.layout)

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        proposal = self.evolution.ask(generation_size(done), rng)
        if not len(proposal.x):
            return None
        measured = evaluator(proposal.x)
        self.evolution.tell(proposal, self.scorer(measured.table))
        return measured.trials(proposal.x, proposal.fingerprints)

    def state(self) -> dict[str, Array]:
        return self.evolution.state()

    def restore(self, state: dict[str, Array]) -> None:
        self.evolution.restore(state)


def generation_size(done: int) -> int:
    """Small generations learn fastest, and large ones run fastest."""
    return min(max(32, done // 24), _LARGEST_GENERATION)


class Enumerating(Strategy):
    """Solves every distinct design, which proves the optimum."""

    name = "enumerating"

    def __init__(self, study: Study, domain: Domain, x: Array, fingerprints: Array) -> None:
        super().__init__(study, domain)
        self.x, self.fingerprints = x, fingerprints
        self.unsolved = np.ones(len(x), dtype=bool)

    @classmethod
    def within(cls, study: Study, domain: Domain, trials: int) -> "Enumerating | None":
        """None unless the distinct designs fit the budget."""
        most = min(trials, _MOST_SHELL_SOLVES) if study.effort == "shell" else trials
        x = domain.listed(min(64 * most, _MOST_LISTED))
        if x is None:
            return None
        signatures = Fingerprints(study)
        parts = [signatures.with_coupling(part) for part in np.array_split(x, 1 + len(x) // 4096)]
        prints, coupling = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(coupling, kind="stable")
        distinct = order[np.unique(prints[order], return_index=True)[1]]
        return cls(study, domain, x[distinct], prints[distinct]) if len(distinct) <= most else None

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        size = self.study.table.search.solves if self.study.effort == "shell" else _LARGEST_GENERATION // 4
        rows = np.flatnonzero(self.unsolved)[:size]
        self.unsolved[rows] = False
        return evaluator(self.x[rows]).trials(self.x[rows], self.fingerprints[rows]) if len(rows) else None

    def remember(self, trials: Trials) -> None:
        self.unsolved &= ~np.isin(self.fingerprints, trials.fingerprints[trials.states != PRUNED])

    def has_proven(self) -> bool:
        return not self.unsolved.any()
