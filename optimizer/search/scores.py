"""Goals and limits as numbers to drive down: logarithms, in which most responses are nearly linear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..db.trials import COMPLETE, Trials
from ..models.batch import Array
from ..studyfile.study import Study
from .measures import VALUES, WIDTH, pieces

LIMIT = -1
_FAR = 200.0


@dataclass(frozen=True, eq=False)
class Layout:
    """What each column of a score table is: a piece of goal 0, 1, ..., or of a LIMIT.

    A goal is the largest of its pieces, and a design is feasible where no LIMIT piece is above zero.
    `signs` are -1 for a goal that is minus a logarithm, 1 for a logarithm, and 0 for any other.
    """

    owners: Array
    signs: tuple[int, ...]

    @cached_property
    def limits(self) -> Array:
        return np.flatnonzero(self.owners == LIMIT)

    def goals(self, scores: Array) -> Array:
        """(n, goals)."""
        return np.array([scores[:, np.flatnonzero(self.owners == i)].max(axis=1) for i in range(len(self.signs))]).T

    def excess(self, scores: Array) -> Array:
        """The worst limit, (n,); below zero, that is the slack."""
        return np.asarray(scores[:, self.limits].max(axis=1, initial=-_FAR))

    def plotted(self, goals: Array) -> Array:
        """The goals on the linear axes that a front is judged by."""
        signs = np.array(self.signs)
        return np.where(signs == 0, goals, signs * np.exp(signs * goals))


class Scorer:
    def __init__(self, study: Study) -> None:
        self.study = study
        widths = [part.shape[1] for part in self._parts(np.ones((1, WIDTH)))]
        owners = np.repeat([*range(len(study.goals)), *[LIMIT] * len(study.limits)], widths)
        self.layout = Layout(owners, tuple(-1 if goal.maximize else 1 for goal in study.goals))

    def __call__(self, table: Array) -> Array:
        return np.concatenate(self._parts(table), axis=1)

    def _parts(self, table: Array) -> list[Array]:
        def part(response: str, more_is_better: bool, scale: float) -> Array:
            values = logarithm(pieces(table, response) / scale)
            return -values if more_is_better else values.min(axis=1, keepdims=True)

        goals = [part(goal.response, goal.maximize, 1.0) for goal in self.study.goals]
        return goals + [part(limit.response, limit.is_min, limit.value) for limit in self.study.limits]


def logarithm(values: Array) -> Array:
    """Finite even for no load, or for one that cannot buckle the member."""
    return np.asarray(np.log(np.clip(values, np.exp(-_FAR), np.exp(_FAR))))


def objectives(study: Study, trials: Trials) -> Array:
    """(n, goals), in SI."""
    return trials.values[:, [VALUES.index(goal.response) for goal in study.goals]]


def to_minimize(study: Study, trials: Trials) -> Array:
    return np.asarray(objectives(study, trials) * [-1 if goal.maximize else 1 for goal in study.goals])


def constraints(study: Study, trials: Trials) -> dict[str, Array]:
    """As Optuna has them: met at zero or below. A limit's is the share by which it is missed."""
    found = {}
    for limit in study.limits:
        ratio = np.minimum(trials.values[:, VALUES.index(limit.response)] / limit.value, 1e30)
        found[limit.name] = 1 - ratio if limit.is_min else ratio - 1
    return found | ({"rules": trials.values[:, -1]} if any(stack.rules.active for stack in study.stacks) else {})


def shortfall(study: Study, trials: Trials) -> Array:
    """Zero for a feasible trial, and infinite for one that the study's theory has not solved."""
    missed = sum((np.maximum(found, 0) for found in constraints(study, trials).values()), np.zeros(len(trials)))
    return np.where(trials.states == COMPLETE, missed, np.inf)
