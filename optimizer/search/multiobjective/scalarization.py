"""Weighted-sum scalarization: the ends and the knee of a Pareto front, each posed as a problem with one goal."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ...models.batch import Array
from ..evaluation.scores import LIMIT, Layout
from . import pareto

# At an end the other goals only break ties: it takes 50 % of them to outweigh 1 % of the end's own.
_TIE_BREAK = 0.02
_LEAST_SPAN = 1e-3


@dataclass(frozen=True, eq=False)
class WeightedSum:
    """Minimizes the sum of the goals of `whole`, which are logarithms, by `weights` (goals,)."""

    whole: Layout
    weights: Array

    @staticmethod
    def count(whole: Layout) -> int:
        """An end for each goal, and the knee."""
        return len(whole.signs) + whole.has_front

    @classmethod
    def for_turn(cls, turn: int, whole: Layout, scores: Array) -> "WeightedSum":
        """Each in turn. The knee of the front among `scores` is where it bulges furthest, on logarithmic axes."""
        place, goals = turn % cls.count(whole), np.arange(len(whole.signs))
        if place < len(goals):
            return cls(whole, np.where(goals == place, 1, _TIE_BREAK))
        points = whole.goals(scores)[whole.excess(scores) <= 0]
        spans = np.ptp(points[pareto.front(points)], axis=0) if len(points) else np.ones(len(goals))
        weights = 1 / np.maximum(spans, _LEAST_SPAN)
        return cls(whole, weights / weights.max())

    @cached_property
    def _mixture(self) -> Array:
        """(pieces of the whole, own pieces). A sum of largest pieces is the largest of all sums of pieces."""
        owners = self.whole.owners
        unit = np.eye(len(owners))
        pieces = [np.flatnonzero(owners == goal) for goal in range(len(self.weights))]
        sums = [unit[:, list(chosen)] @ self.weights for chosen in product(*pieces)]
        return np.column_stack([*sums, unit[:, self.whole.limits]])

    @cached_property
    def layout(self) -> Layout:
        limits = len(self.whole.limits)
        return Layout(np.repeat([0, LIMIT], [self._mixture.shape[1] - limits, limits]), (0,))

    def __call__(self, scores: Array) -> Array:
        """Scores (..., pieces) of the whole, as `layout` has them."""
        return np.asarray(scores @ self._mixture)

    def unit(self, is_exact: Array) -> float:
        """The change of the sum that counts as a gain of one: that of the weightiest goal that is estimated.

        So where the mass is known exactly, the lightest end is judged by the load that it carries.
        """
        estimated = np.unique(self.whole.owners[~is_exact])
        return 1.0 if LIMIT in estimated or not len(estimated) else float(self.weights[estimated].max())
