"""SQP's quadratic subproblem in elastic mode, and its damped BFGS update (Nocedal and Wright 2006, chapter 18)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from ...models.batch import Array

ELASTIC = 30.0
"""What a missed limit costs against the goal: far more than any real trade, yet impossible limits stay solvable."""
_INACTIVE = 8.0  # a piece this far below its limit cannot come to matter within a step
_INSIDE = 1e-7  # aims within the limits, so that rounding leaves the design feasible
_ON_BOUND = 1e-9
_GOAL_ROOT = 5.0  # the least-distance form needs the goal's change squared too; it gets a weight of 1 / this²
_ITERATIONS_A_ROW = 50
_DAMPING = 0.2  # Powell's: the share of the assumed curvature that an update keeps at least
_LEAST_CURVATURE = 1e-4


@dataclass(frozen=True, eq=False)
class Linearized:
    """Scores `values` (pieces,) with their `gradients` (pieces, reals), at the continuous genes `centre` (reals,)."""

    centre: Array
    values: Array
    gradients: Array

    @classmethod
    def of(cls, reals: Array, scores: Array) -> "Linearized":
        """From a design and its finite-difference points: (1 + reals, reals) and (1 + reals, pieces)."""
        return cls(reals[0], scores[0], (scores[1:] - scores[0]).T / (reals[1:].diagonal() - reals[0]))

    def at(self, reals: Array) -> Array:
        return np.asarray(self.values + self.gradients @ (reals - self.centre))

    def best_within(self, radius: float, hessian: Array, is_limit: Array) -> tuple[Array, Array] | None:
        """The continuous genes, and each piece's multiplier there. None if the program breaks down."""
        low, high = np.maximum(-self.centre, -radius), np.minimum(1 - self.centre, radius)
        gaps = np.where(is_limit, self.values + _INSIDE, self.values - self.values[~is_limit].max())
        rows = gaps > -_INACTIVE
        multipliers = np.zeros(len(gaps))
        try:
            step, multipliers[rows] = _step(hessian, self.gradients[rows], gaps[rows], is_limit[rows], low, high)
        except (RuntimeError, ValueError, np.linalg.LinAlgError):
            return None
        moved = self.centre + step
        return np.where(moved < _ON_BOUND, 0, np.where(moved > 1 - _ON_BOUND, 1, moved)), multipliers


def updated_hessian(hessian: Array, step: Array, change: Array) -> Array:
    """BFGS with Powell's damping, which keeps it positive definite. `change` is that of the Lagrangian's gradients."""
    image = hessian @ step
    assumed, seen = step @ image, step @ change
    if assumed < 1e-10:
        return hessian
    if seen < _DAMPING * assumed:
        change = image + (change - image) * (1 - _DAMPING) * assumed / (assumed - seen)
    updated = hessian - np.outer(image, image) / assumed + np.outer(change, change) / (step @ change)
    return np.asarray(updated + _LEAST_CURVATURE * np.eye(len(step)))


def _step(hessian: Array, slopes: Array, gaps: Array, is_limit: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The quadratic program's step and multipliers, as a least-distance problem (Lawson and Hanson's method).

    Its unknowns are the step, the goal's change t, and the limits' excess e ≥ 0.
    It minimizes step·H·step / 2 + t + ELASTIC e, with slight squares of t and e added.
    """
    size, count = len(low), len(gaps)
    root = np.zeros((size + 2, size + 2))
    root[:size, :size] = np.linalg.inv(np.linalg.cholesky(hessian)).T
    root[size, size], root[-1, -1] = _GOAL_ROOT, 1.0
    origin = np.concatenate([np.zeros(size), [-(_GOAL_ROOT**2), -ELASTIC]])
    unit = np.eye(size + 2)
    rows = np.concatenate([np.column_stack([-slopes, ~is_limit, is_limit]), unit[:size], -unit[:size], unit[-1:]])
    needed = np.concatenate([gaps, low, -high, [0]]) - rows @ origin
    matrix = np.vstack([(rows @ root).T, needed / ELASTIC])
    weights = nnls(matrix, np.eye(size + 3)[-1], maxiter=_ITERATIONS_A_ROW * len(rows))[0]
    residual = matrix @ weights
    scale = ELASTIC / max(1 - residual[-1], 1e-12)
    return np.clip((root @ residual[:-1])[:size] * scale, low, high), weights[:count] * scale
