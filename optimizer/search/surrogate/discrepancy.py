"""The discrepancy model: Gaussian processes that learn, from the solves so far, the low-fidelity model's error."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky

from ...models.batch import Array
from ..evaluation.branches import WHOLE
from ..records import PerDesign
from .gaussian_process import GaussianProcess, Kernel
from .low_fidelity import Estimates, LowFidelityModel

_WALL_RESTRAINT = 0.25  # the wall formulas take every junction as a hinge; until a solve says otherwise, add this
_WILDEST = 3.0  # an error further than this from the median (no load at all, say) would swamp the rest
_TRANSFERRED = 0.1  # as a feature, how far another study's solves lie from this one's, until the two are seen to differ
_JITTER = 1e-9


@dataclass(frozen=True, eq=False)
class Solved(PerDesign):
    """The true `scores` of `designs`, (n, columns), with NaN for a failure. Where `is_bound`, one may be lower.

    A design that `is_transferred` was solved in another study. It trains the model, and is never an answer.
    """

    designs: Estimates
    scores: Array
    is_bound: Array
    is_transferred: Array

    @property
    def is_usable(self) -> Array:
        return np.asarray(self.designs.is_usable & ~np.isnan(self.scores).any(axis=1))

    @property
    def own(self) -> "Solved":
        return self[self.is_usable & ~self.is_transferred]

    @property
    def failures(self) -> Estimates:
        """The designs that could be estimated and not solved."""
        return self.designs[self.designs.is_usable & ~self.is_usable]


class DiscrepancyModel:
    """A Gaussian process for each column that is estimated. It learns by how much the truth is better."""

    def __init__(self, low_fidelity: LowFidelityModel, solved: Solved, kernels: tuple[Kernel, ...] = ()) -> None:
        self.low_fidelity, scorer = low_fidelity, low_fidelity.scorer
        self._columns = np.flatnonzero(~scorer.is_exact)
        solved = solved[solved.is_usable]
        self._inputs = np.c_[solved.designs.features, _TRANSFERRED * solved.is_transferred]
        self._is_bound = solved.is_bound[:, self._columns].T
        errors = (solved.designs.estimates - solved.scores)[:, self._columns].T
        expected = [0.0 if scorer.columns[column].branch == WHOLE else _WALL_RESTRAINT for column in self._columns]
        self._typical = np.array([_typical(*each) for each in zip(errors, self._is_bound, expected, strict=True)])
        self._errors = np.clip(errors - self._typical[:, None], -_WILDEST, _WILDEST)
        self.kernels = kernels or (Kernel.expected(self._inputs.shape[1]),) * len(self._columns)
        self._processes = [
            GaussianProcess(kernel, self._inputs, own, is_bound)
            for kernel, own, is_bound in zip(self.kernels, self._errors, self._is_bound, strict=True)
        ]

    def refitted_kernels(self) -> tuple[Kernel, ...]:
        each = zip(self.kernels, self._errors, self._is_bound, strict=True)
        return tuple(kernel.fitted(self._inputs[~bound], errors[~bound]) for kernel, errors, bound in each)

    def __call__(self, designs: Estimates) -> tuple[Array, Array]:
        """The scores' posterior means and standard deviations, each (n, columns)."""
        scores, deviations = designs.estimates.copy(), np.zeros(designs.estimates.shape)
        inputs = _own(designs)
        for column, typical, process in zip(self._columns, self._typical, self._processes, strict=True):
            error, deviations[:, column] = process.marginal(inputs)
            scores[:, column] -= typical + error
        return scores, deviations

    def posterior_samples(self, designs: Estimates, count: int, rng: np.random.Generator) -> Array:
        """Of the scores less their posterior means, (count, n, columns)."""
        drawn, inputs = np.zeros((count, *designs.estimates.shape)), _own(designs)
        for column, process in zip(self._columns, self._processes, strict=True):
            covariance = process.joint(inputs)[1]
            covariance += _JITTER * (1 + covariance.trace()) * np.eye(len(designs))
            root = cholesky(covariance, check_finite=False)
            drawn[:, :, column] = rng.standard_normal((count, len(designs))) @ root
        return drawn


def _own(designs: Estimates) -> Array:
    return np.column_stack([designs.features, np.zeros(len(designs))])


def _typical(errors: Array, is_bound: Array, expected: float) -> float:
    """A branch that has never governed is at least as good as its bounds say."""
    if is_bound.all():
        return max(expected, float(np.median(errors))) if len(errors) else expected
    return float(np.median(errors[~is_bound]))
