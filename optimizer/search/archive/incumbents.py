"""The archive: the incumbent, which is the best trial, or the Pareto set, kept up as trials come in."""

import numpy as np

from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..evaluation.scores import logarithmic_goals, shortfall, to_minimize
from ..multiobjective import pareto

# Smaller gains than these do not end a stall: of the best design, and of a point on a front.
_PROGRESS = {True: 1e-4, False: 5e-3}
# The fewest trials without a gain that a tolerance takes as evidence: enough for a population to start afresh once.
_EVIDENCE, _EVIDENCE_A_VARIABLE = 400, 50
_SAMPLED = 32  # points of a front, at which its gain is measured
# A generation is about this many times smaller than all before it.
_GROWTH = 24


def standings(study: Study, trials: Trials) -> Array:
    """(1 + goals, n): how far each trial misses the limits, then its goals."""
    if not len(trials):
        return np.zeros((1 + len(study.goals), 0))
    return np.vstack([shortfall(study, trials), to_minimize(study, trials).T])


def leading(table: Array) -> Array:
    """In a table of standings, the places of the best feasible trial or the front; else of the nearest trial."""
    missed = table[0]
    feasible = np.flatnonzero(missed == 0)
    if len(feasible):
        return np.asarray(feasible[pareto.front(table[1:].take(feasible, axis=1).T)])
    return np.flatnonzero(np.isfinite(missed) & (missed == missed.min(initial=np.inf)))[:1]


def records_of(study: Study, trials: Trials) -> Trials:
    """Those that led when they came, were they to come in generations that grow as a search's do."""
    archive, records, start = Archive(study, trials[:0]), [trials[:0]], 0
    while start < len(trials):
        new = trials[start : start + 1 + start // _GROWTH]
        records.append(new[archive.records_among(new)])
        archive.add(records[-1])
        start += len(new)
    return Trials.joined(records)


class Archive:
    """`records` are the trials that led when they came, from which everything here can be rebuilt.

    A front can hold a great many trials, so a generation updates only their standings.
    """

    def __init__(self, study: Study, records: Trials) -> None:
        self.study = study
        self._records: list[Trials] = []
        self._standings = standings(study, records[:0])
        self._current: Trials | None = records[:0]
        self.add(records)

    @property
    def count(self) -> int:
        return int(self._standings.shape[1])

    @property
    def feasible(self) -> bool:
        return bool(self.count and self._standings[0, 0] == 0)

    @property
    def current(self) -> Trials:
        if self._current is None:
            records = Trials.joined(self._records)
            self._current = records[leading(standings(self.study, records))]
        return self._current

    def records_among(self, new: Trials) -> Array:
        places = leading(self._with(new)) - self.count
        return np.isin(np.arange(len(new)), places[places >= 0])

    def add(self, records: Trials) -> None:
        if len(records):
            self._records.append(records)
            both = self._with(records)
            self._standings, self._current = both.take(leading(both), axis=1), None

    def _with(self, new: Trials) -> Array:
        return np.hstack([self._standings, standings(self.study, new)])

    def last_progress(self) -> int:
        """The number of the last trial that was a real gain."""
        if not self.feasible:
            return int(self.current.numbers.max(initial=0))
        records = Trials.joined(self._records)
        records = records[shortfall(self.study, records) == 0]
        coarse = np.floor(logarithmic_goals(self.study, records) / _PROGRESS[len(self.study.goals) == 1])
        return int(records.numbers[pareto.front(coarse)].max())

    def recent_gain(self, done: int) -> float:
        """The largest share by which a goal has gained over the latter half of the `done` trials, or more of them.

        The next as many trials are taken to gain no more. It is infinite if nothing was feasible before those.
        """
        window = max(done // 2, _EVIDENCE + _EVIDENCE_A_VARIABLE * len(self.study.space))
        if not self.feasible or done <= window:
            return np.inf
        records = Trials.joined(self._records)
        records = records[shortfall(self.study, records) == 0]
        points = logarithmic_goals(self.study, records)
        before, now = points[records.numbers < done - window], points[pareto.front(points)]
        sampled = now[pareto.spread_out(now, _SAMPLED)]
        return float(max((before - point).max(axis=1).min(initial=np.inf) for point in sampled))
