"""What every search algorithm offers the runner."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..records import from_arrays, to_arrays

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
