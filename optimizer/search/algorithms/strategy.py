"""What every search algorithm offers the runner, and the simplest of them: exhaustive enumeration."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...db.trials import PRUNED, Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..design_space.fingerprints import Fingerprints
from ..evaluation.evaluator import Evaluator
from ..records import from_arrays, to_arrays

_ENUMERATED_AT_ONCE = 512  # a batched solver is no faster a design beyond this
_SIGNED_AT_ONCE = 4096  # bounds the memory that fingerprints take
_MOST_LISTED = 400_000  # takes a few seconds
_MOST_EQUIVALENTS = 64  # of one design, in a list that is still worth making
_MOST_SHELL_SOLVES = 400  # about what a multi-fidelity search would spend

Discrepancies = tuple[Array, Array, Array]
"""Genes that another study solved; their low-fidelity scores less the true ones; and where that is a lower bound."""


@dataclass(frozen=True, eq=False)
class WarmStart:
    """Designs to begin from, as `genes` (n, variables) that keep the rules; the study's own if it `is_resumed`."""

    genes: Array
    discrepancies: tuple[Discrepancies, ...] = ()
    is_resumed: bool = False


class Strategy(ABC):
    """Yields one evaluated generation at a time.

    Between two, its `progress`, a dataclass of arrays, goes into the checkpoint under its `name`. `ending` is the
    reason that a run gives when the strategy has no more trials.
    """

    name: str
    ending = "exhausted"
    progress: Any = None

    def __init__(self, study: Study, domain: Domain) -> None:
        self.study, self.domain = study, domain

    @abstractmethod
    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        """The trials that follow the first `done`. It depends on nothing but its state and these arguments."""

    def remember(self, trials: Trials) -> None:
        """On resuming, this gets all earlier trials, in order."""
        self.domain.seen.update(trials.fingerprints.tolist())

    def begin(self, start: WarmStart) -> None:
        """Called in place of `restore` where there is no state to go on from."""
        return

    def remaining_gain(self) -> float | None:
        """The share that more solves are unlikely to exceed. None leaves that to be judged from the gains so far."""
        return None

    def has_proven(self) -> bool:
        """Whether the study's theory has solved every distinct design."""
        return False

    def state(self) -> dict[str, Array]:
        return to_arrays(self.progress, "progress")

    def restore(self, state: dict[str, Array]) -> None:
        self.progress = from_arrays(type(self.progress), state, "progress")


class Enumeration(Strategy):
    """Solves every distinct design, which proves the optimum."""

    name = "enumerating"

    def __init__(self, study: Study, domain: Domain, x: Array, fingerprints: Array) -> None:
        super().__init__(study, domain)
        self.x, self.fingerprints = x, fingerprints
        self.unsolved = np.ones(len(x), dtype=bool)

    @classmethod
    def within(cls, study: Study, domain: Domain, trials: int) -> "Enumeration | None":
        """None unless the distinct designs fit the budget."""
        most = min(trials, _MOST_SHELL_SOLVES) if study.effort == "shell" else trials
        x = domain.listed(min(_MOST_EQUIVALENTS * most, _MOST_LISTED))
        if x is None:
            return None
        signatures = Fingerprints(study)
        parts = [signatures.with_coupling(part) for part in np.array_split(x, 1 + len(x) // _SIGNED_AT_ONCE)]
        prints, coupling = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(coupling, kind="stable")
        distinct = order[np.unique(prints[order], return_index=True)[1]]
        return cls(study, domain, x[distinct], prints[distinct]) if len(distinct) <= most else None

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        size = self.study.table.search.solves if self.study.effort == "shell" else _ENUMERATED_AT_ONCE
        rows = np.flatnonzero(self.unsolved)[:size]
        self.unsolved[rows] = False
        return evaluator(self.x[rows]).trials(self.x[rows], self.fingerprints[rows]) if len(rows) else None

    def remember(self, trials: Trials) -> None:
        self.unsolved &= ~np.isin(self.fingerprints, trials.fingerprints[trials.states != PRUNED])

    def remaining_gain(self) -> float:
        """The order is blind, so any design left may be the best."""
        return np.inf

    def has_proven(self) -> bool:
        return not self.unsolved.any()
