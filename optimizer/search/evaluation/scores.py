"""Goals and limits as numbers to drive down: logarithms, in which most responses are nearly linear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...studyfile.study import Study
from .branches import WHOLE
from .measurements import Measured, branch_names

LIMIT = -1
_FAR = 200.0  # stands for an infinite logarithm; three of them still have a finite exponential


@dataclass(frozen=True, eq=False)
class Layout:
    """What each column of a score table is: a piece of goal 0, 1, ..., or of a LIMIT.

    A goal is the largest of its pieces, and a design is feasible where no LIMIT piece is above zero.
    `signs` are -1 for a goal that is minus a logarithm, 1 for a logarithm, and 0 for any other.
    """

    owners: Array
    signs: tuple[int, ...]

    @property
    def has_front(self) -> bool:
        return len(self.signs) > 1

    @cached_property
    def is_limit(self) -> Array:
        return np.asarray(self.owners == LIMIT)

    @cached_property
    def limits(self) -> Array:
        return np.flatnonzero(self.is_limit)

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


@dataclass(frozen=True)
class Column:
    """One column of scores: a `branch` of a piece of a response, which the screen estimates unless it `is_exact`."""

    response: str
    piece: str
    branch: str
    is_exact: bool


class Scorer:
    """Where more is better, each branch of a response has a column; where less is, only the least of them counts."""

    def __init__(self, study: Study) -> None:
        self._table = study.response_table
        self._terms = [(goal.response, goal.maximize, 1.0) for goal in study.goals]
        self._terms += [(limit.response, limit.is_min, limit.value) for limit in study.limits]
        parts = [_columns(study, response, more_is_better) for response, more_is_better, _ in self._terms]
        owners = np.repeat([*range(len(study.goals)), *[LIMIT] * len(study.limits)], list(map(len, parts)))
        self.layout = Layout(owners, tuple(-1 if goal.maximize else 1 for goal in study.goals))
        self.columns = [column for part in parts for column in part]
        self.is_exact = np.array([column.is_exact for column in self.columns])

    def __call__(self, measured: Measured) -> Array:
        """(n, columns), with NaN for a design that failed."""
        parts = [
            -logarithm(self._table[name].branches(measured.read) / scale)
            if more_is_better
            else logarithm(measured.response(name) / scale)
            for name, more_is_better, scale in self._terms
        ]
        return np.column_stack(parts)

    def is_bound(self, measured: Measured) -> Array:
        """(n, columns): where the true score may be lower."""
        parts = [
            np.column_stack([measured.is_bound[piece.name] for piece in self._table[name].pieces])
            if more_is_better
            else np.zeros(len(measured), dtype=bool)
            for name, more_is_better, _ in self._terms
        ]
        return np.column_stack(parts)


def _columns(study: Study, response: str, more_is_better: bool) -> list[Column]:
    each = [
        Column(response, piece.name, branch, piece.estimate is None)
        for piece in study.response_table[response].pieces
        for branch in branch_names(study, piece)
    ]
    return each if more_is_better else [Column(response, WHOLE, WHOLE, all(column.is_exact for column in each))]


def logarithm(values: Array) -> Array:
    """Finite even for no load, or for one that cannot buckle the member."""
    return np.asarray(np.log(np.clip(values, np.exp(-_FAR), np.exp(_FAR))))


def objectives(study: Study, trials: Trials) -> Array:
    """(n, goals), in SI."""
    return trials.values[:, [study.value_names.index(goal.response) for goal in study.goals]]


def to_minimize(study: Study, trials: Trials) -> Array:
    return np.asarray(objectives(study, trials) * [-1 if goal.maximize else 1 for goal in study.goals])


def logarithmic_goals(study: Study, trials: Trials) -> Array:
    """(n, goals), of which less is better."""
    return np.asarray(logarithm(objectives(study, trials)) * [-1 if goal.maximize else 1 for goal in study.goals])


def constraints(study: Study, trials: Trials) -> dict[str, Array]:
    """As Optuna has them: met at zero or below. A limit's is the share by which it is missed."""
    found = {}
    for limit in study.limits:
        ratio = np.minimum(trials.values[:, study.value_names.index(limit.response)] / limit.value, 1e30)
        found[limit.name] = 1 - ratio if limit.is_min else ratio - 1
    has_rules = any(stack.rules.active for stack in study.stacks)
    return found | ({"rules": trials.values[:, study.value_names.index("rules")]} if has_rules else {})


def shortfall(study: Study, trials: Trials) -> Array:
    """Zero for a feasible trial, and infinite for one that the study's theory has not solved."""
    missed = sum((np.maximum(found, 0) for found in constraints(study, trials).values()), np.zeros(len(trials)))
    return np.where(trials.states == COMPLETE, missed, np.inf)
