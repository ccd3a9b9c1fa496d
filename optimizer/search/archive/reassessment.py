"""Solves a stored study's best trials again, after a correction of the mechanics."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...studyfile.study import Study
from ..evaluation.evaluator import Evaluator
from .incumbents import leading, standings

# By effort, so many trials take a few seconds at most; up to that, all are solved again.
_FEW = {"light": 5000, "medium": 200, "shell": 4}


def solved_again(study: Study, old: Trials, evaluator: Evaluator, every: bool) -> Trials:
    """Today's figures for each of the complete trials `old` that may lead, or for `every` one; in their order.

    A trial is passed over only if it is beaten both as stored and with the most favourable change seen in any other.
    Batches double, so that a correction which leaves this study alone costs one solve of its incumbents.
    """
    fresh, values, states = np.zeros(len(old), dtype=bool), old.values.copy(), old.states.copy()
    notes: dict[int, dict[str, Any]] = {}
    everything = every or len(old) <= _FEW[study.effort]
    rows = np.arange(len(old)) if everything else leading(standings(study, old))
    while len(rows):
        found = evaluator(old.x[rows]).trials(old.x[rows], old.fingerprints[rows])
        # A user's function is not run when results are read, so its stored value stands.
        is_unknown = np.isnan(found.values) & (found.states == COMPLETE)[:, None]
        fresh[rows], values[rows], states[rows] = True, np.where(is_unknown, values[rows], found.values), found.states
        notes |= {int(rows[row]): note for row, note in found.notes.items()}
        optimistic = _optimistic_standings(study, old, replace(old, values=values, states=states), fresh)
        rows = _contenders(optimistic, fresh)
    return replace(old, values=values, states=states, notes=notes)[fresh]


def _optimistic_standings(study: Study, old: Trials, now: Trials, fresh: Array) -> Array:
    """(1 + goals, n): the true standings of the `fresh` trials, and an optimistic bound on those of the others."""
    known = fresh & (now.states == COMPLETE)
    with np.errstate(all="ignore"):
        ratios = now.values[known] / old.values[known]
    ratios[~np.isfinite(ratios) | (ratios <= 0)] = 1
    extremes = np.array([ratios.min(axis=0, initial=1), ratios.max(axis=0, initial=1)])
    low, high = np.sort(np.where(fresh[:, None], now.values, old.values * extremes[:, None]), axis=0)
    for_goals, for_limits = low.copy(), now.values.copy()
    for column in (study.value_names.index(goal.response) for goal in study.goals if goal.maximize):
        for_goals[:, column] = high[:, column]
    for limit in study.limits:
        column = study.value_names.index(limit.response)
        wanted = (np.maximum if limit.is_min else np.minimum)(for_limits[:, column], limit.value)
        for_limits[:, column] = np.clip(wanted, low[:, column], high[:, column])
    missed = standings(study, replace(now, values=for_limits))[:1]
    return np.vstack([missed, standings(study, replace(now, values=for_goals))[1:]])


def _contenders(optimistic: Array, fresh: Array) -> Array:
    """The places of the trials to solve next: those that no fresh one beats, the most promising first."""
    has_front = len(optimistic) > 2 and bool(np.any(optimistic[0] == 0))
    if has_front:
        places = leading(optimistic)
        return np.asarray(places[~fresh[places]])
    order = np.lexsort(optimistic[::-1])
    return np.asarray(order[: min(int(fresh[order].argmax()), int(fresh.sum()))])
