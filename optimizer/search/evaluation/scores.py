"""Goals and limits as numbers to drive down: logarithms, in which most responses are nearly linear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...studyfile.study import Study
from .measurements import Measured
from .user_scores import FAR, term_of
from .user_scores import Column as Column
from .user_scores import logarithm as logarithm

LIMIT = -1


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
        return np.asarray(scores[:, self.limits].max(axis=1, initial=-FAR))

    def plotted(self, goals: Array) -> Array:
        """The goals on the linear axes that a front is judged by."""
        signs = np.array(self.signs)
        return np.where(signs == 0, goals, signs * np.exp(signs * goals))


class Scorer:
    """The scores of all goals and limits, side by side."""

    def __init__(self, study: Study) -> None:
        self._terms = [term_of(study, goal.response, goal.maximize, None) for goal in study.goals]
        self._terms += [term_of(study, limit.response, limit.is_min, limit.value) for limit in study.limits]
        counts = [len(term.columns) for term in self._terms]
        owners = np.repeat([*range(len(study.goals)), *[LIMIT] * len(study.limits)], counts)
        self.layout = Layout(owners, tuple(-1 if goal.maximize else 1 for goal in study.goals))
        self.columns = [column for term in self._terms for column in term.columns]
        self.is_exact = np.array([column.is_exact for column in self.columns])

    def __call__(self, measured: Measured) -> Array:
        """(n, columns), with NaN for a design that failed."""
        return np.column_stack([term.scores(measured) for term in self._terms])

    def is_bound(self, measured: Measured) -> Array:
        """(n, columns): where the true score may be lower."""
        return np.column_stack([term.is_bound(measured) for term in self._terms])


def objectives(study: Study, trials: Trials) -> Array:
    """(n, goals), in SI."""
    return trials.values[:, [study.value_names.index(goal.response) for goal in study.goals]]


def to_minimize(study: Study, trials: Trials) -> Array:
    return np.asarray(objectives(study, trials) * [-1 if goal.maximize else 1 for goal in study.goals])


def logarithmic_goals(study: Study, trials: Trials) -> Array:
    """(n, goals), of which less is better."""
    values = objectives(study, trials)
    # A goal of the user's may be negative; those keep their order below all the positive ones.
    return np.asarray(
        np.where(values < 0, -2 * FAR - logarithm(-values), logarithm(values))
        * [-1 if goal.maximize else 1 for goal in study.goals]
    )


def constraints(study: Study, trials: Trials) -> dict[str, Array]:
    """As Optuna has them: met at zero or below. A limit's is the share by which it is missed, if not 0."""
    found = {}
    for limit in study.limits:
        excess = (trials.values[:, study.value_names.index(limit.response)] - limit.value) / (abs(limit.value) or 1.0)
        found[limit.name] = np.clip(-excess if limit.is_min else excess, -1e30, 1e30)
    has_rules = any(stack.rules.active for stack in study.stacks)
    return found | ({"rules": trials.values[:, study.value_names.index("rules")]} if has_rules else {})


def shortfall(study: Study, trials: Trials) -> Array:
    """Zero for a feasible trial, and infinite for one that the study's theory has not solved."""
    missed = sum((np.maximum(found, 0) for found in constraints(study, trials).values()), np.zeros(len(trials)))
    return np.where(trials.states == COMPLETE, missed, np.inf)
