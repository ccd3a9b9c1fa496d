"""The best trial or the front, kept up as trials come in."""

import numpy as np

from ..db.trials import Trials
from ..models.batch import Array
from ..studyfile.study import Study
from . import pareto
from .scores import logarithm, objectives, shortfall, to_minimize

# Smaller gains than these do not end a stall: of the best design, and of a point on a front.
_PROGRESS = {True: 1e-4, False: 5e-3}


def leading(study: Study, trials: Trials) -> Array:
    """The places of the best feasible trial or the front; with none feasible, of the nearest trial."""
    if not len(trials):
        return np.zeros(0, dtype=int)
    missed = shortfall(study, trials)
    feasible = np.flatnonzero(missed == 0)
    if len(feasible):
        return np.asarray(feasible[pareto.front(to_minimize(study, trials[feasible]))])
    return np.flatnonzero(np.isfinite(missed) & (missed == missed.min()))[:1]


class Leaders:
    """`records` are the trials that led when they came, from which everything here can be rebuilt."""

    def __init__(self, study: Study, records: Trials) -> None:
        self.study, self._records = study, [records] if len(records) else []
        self.current = records[leading(study, records)]

    @property
    def feasible(self) -> bool:
        return bool(len(self.current)) and shortfall(self.study, self.current[:1])[0] == 0

    def records_among(self, new: Trials) -> Array:
        places = leading(self.study, Trials.joined([self.current, new]) if len(self.current) else new) - len(
            self.current
        )
        return np.isin(np.arange(len(new)), places)

    def add(self, records: Trials) -> None:
        if len(records):
            self._records.append(records)
            both = Trials.joined([self.current, records]) if len(self.current) else records
            self.current = both[leading(self.study, both)]

    def last_progress(self) -> int:
        """The number of the last trial that was a real gain."""
        if not self.feasible:
            return int(self.current.numbers.max(initial=0))
        records = Trials.joined(self._records)
        records = records[shortfall(self.study, records) == 0]
        signs = np.array([-1 if goal.maximize else 1 for goal in self.study.goals])
        coarse = np.floor(signs * logarithm(objectives(self.study, records)) / _PROGRESS[len(signs) == 1])
        return int(records.numbers[pareto.front(coarse)].max())
