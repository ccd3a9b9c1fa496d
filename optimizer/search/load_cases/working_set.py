"""The working set: the rows of a load table in which a search solves its designs.

A design that would become the best is first screened in the other rows. The row in which it fares worst joins the set,
if it misses a limit there or has a worse goal. This is the exchange method of semi-infinite programming (Blankenship
and Falk 1976, "Infinitely constrained optimization problems").
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...case_checks import checked_responses, rating
from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...models.response_table import Response, work_of
from ...studyfile.study import Study
from ..archive.incumbents import Archive
from ..evaluation.evaluator import Evaluator
from ..evaluation.scores import shortfall
from .envelope import Envelope

_SOLVED_AT_ONCE = 4  # fixed, so that the set is the same for any number of workers


class WorkingSet:
    """`places` are its rows among the study's `optional_cases`; none stands for the rows that a search starts with."""

    def __init__(self, evaluator: Evaluator, places: Iterable[int] = ()) -> None:
        self.study, self.evaluator = evaluator.study, evaluator
        self._rows, self._responses = self.study.optional_cases, checked_responses(self.study)
        first = (self._rows.index(name) for name in self.study.first_cases)
        self.places: list[int] = sorted(set(places) or first)
        # The temperature stresses plies, and leaves buckling alone.
        is_heated = bool(work_of(self._responses))
        self._envelope = Envelope([self.study.cases[name] for name in self._rows], is_heated)
        self._needed = np.array([_needed_rating(self.study, response) for response in self._responses])

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._rows[place] for place in self.places)

    def screened(self, trials: Trials, archive: Archive) -> Trials:
        """The generation, with each trial that would lead screened. If the set grows, all are solved again."""
        is_screened = np.zeros(len(trials), dtype=bool)
        while (due := archive.records_among(trials) & (shortfall(self.study, trials) == 0) & ~is_screened).any():
            if self.screen(trials.x[due]):
                trials = self.solved_again(trials, np.flatnonzero(trials.states == COMPLETE))
            else:
                is_screened |= due
        return trials

    def screen(self, x: Array) -> list[int]:
        """Takes in and returns the rows that govern the designs x, of those that the envelope does not clear."""
        solved = np.array(self.places)
        ratings = self._ratings(x, solved)
        candidates = np.setdiff1d(np.arange(len(self._rows)), solved)
        while len(candidates) and self._responses:
            with np.errstate(divide="ignore", invalid="ignore"):
                reserves = ratings / np.minimum(ratings.min(axis=1, keepdims=True), self._needed)
            reserves = np.where(np.isnan(reserves), 1, reserves).min(axis=(0, 2))
            candidates, chosen = self._envelope.outside(candidates, solved, reserves, _SOLVED_AT_ONCE)
            ratings = np.concatenate([ratings, self._ratings(x, chosen)], axis=1)
            solved, candidates = np.r_[solved, chosen], np.setdiff1d(candidates, chosen)
        return self.take_in(solved, ratings)

    def take_in(self, solved: Array, ratings: Array) -> list[int]:
        """Takes in and returns the rows that govern, from the `ratings` in the rows `solved`, which include its own."""
        enough = np.minimum(ratings[:, np.isin(solved, self.places)].min(axis=1), self._needed)
        governing: list[int] = np.unique(solved[ratings.argmin(axis=1)[ratings.min(axis=1) < enough]]).tolist()
        self.places = sorted([*self.places, *governing])
        return governing

    def solved_again(self, trials: Trials, rows: Array) -> Trials:
        """With these `rows` solved in the set as it is now."""
        found = self.evaluator.start(trials.x[rows], self.names)().trials(trials.x[rows], trials.fingerprints[rows])
        values, states = trials.values.copy(), trials.states.copy()
        # A user's function is not run when results are read, so its stored value stands.
        is_unknown = np.isnan(found.values) & (found.states == COMPLETE)[:, None]
        values[rows], states[rows] = np.where(is_unknown, values[rows], found.values), found.states
        notes = trials.notes | {int(rows[row]): note for row, note in found.notes.items()}
        return replace(trials, values=values, states=states, notes=notes)

    def _ratings(self, x: Array, places: Array) -> Array:
        return self.evaluator.check(x, [self._rows[place] for place in places]).ratings


def _needed_rating(study: Study, response: Response) -> float:
    """The rating above which a case does not matter; infinite unless the response only has to meet a limit."""
    limits = [limit for limit in study.limits if limit.response == response.name]
    in_formulas = {term.name for own in study.own_responses.values() for term in own.terms.values()}
    is_goal = any(goal.response == response.name for goal in study.goals)
    if is_goal or response.name in in_formulas or any(own.is_min != (response.worst == "least") for own in limits):
        return np.inf
    return float(rating(response, np.array([limit.value for limit in limits])).max())
