"""Trust-region sequential quadratic programming on a design's continuous genes, with an exact penalty as its merit.

See Nocedal and Wright, Numerical Optimization (2006), chapter 18. It takes one step a generation. Each step is
evaluated together with its finite-difference points, so the solver still sees only batches.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...models.batch import Array
from ..evaluation.scores import Layout
from .subproblem import Linearized, updated_hessian

_FIRST_CURVATURE = 0.3  # scores are nearly linear in the genes, so the first steps may be long
_DIFFERENCE = 1e-4  # of a range: well above a batched solver's rounding
_NUDGE = 1e-3  # of a difference: enough for a fingerprint of its own
_FIRST_RADIUS = 0.5
# A step that gains less than this share of its prediction is rejected, or else poor; the trust radius then shrinks so.
_REJECTED, _AFTER_REJECTED = -0.5, 0.35
_POOR, _AFTER_POOR = 0.1, 0.6
# An exact penalty must outweigh the multipliers, which are still unknown at first.
_PENALTY_MARGIN, _LEAST_PENALTY = 1.5, 0.1
_CONVERGED_GAIN, _CONVERGED_STEP, _NO_STEP = 1e-7, 1e-3, 1e-10


def with_finite_differences(genes: Array, real: Array, rng: np.random.Generator) -> Array:
    """One design's genes, then a copy for each continuous one with that moved a little: (1 + reals, genes)."""
    block, inward = np.tile(genes, (1 + len(real), 1)), np.where(genes[real] > 0.5, -1, 1)
    block[1 + np.arange(len(real)), real] += inward * _DIFFERENCE * (1 + rng.random(len(real)))
    return block


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """Each piece's Lagrange multiplier (pieces,), and the quasi-Newton Hessian (reals, reals)."""

    multipliers: Array
    hessian: Array

    @classmethod
    def unknown(cls, pieces: int, reals: int) -> "Lagrangian":
        return cls(np.zeros(pieces), _FIRST_CURVATURE * np.eye(reals))


@dataclass(frozen=True, eq=False)
class TrustRegionSQP:
    """It minimizes the largest of the goals' pieces, each times `scale` plus `shift`, within the limits.

    `genes` is the design to try next, for which the gain `predicted` is over the last accepted `iterate`.
    """

    genes: Array
    lagrangian: Lagrangian
    steps_left: int
    scale: Array | float = 1.0
    shift: Array | float = 0.0
    radius: float = _FIRST_RADIUS
    predicted: float = 0.0
    iterate: Linearized | None = None

    def designs(self, real: Array, rng: np.random.Generator) -> Array:
        """The design to try, and its finite-difference points."""
        block = with_finite_differences(self.genes, real, rng)
        if self.iterate is None:
            # The start has been evaluated already, perhaps by another model; this keeps it a design of its own.
            block[:, real] += _NUDGE * (block[1:, real].diagonal() - block[0, real])
        return block

    def advanced(self, genes: Array, scores: Array, real: Array, layout: Layout) -> "TrustRegionSQP":
        """After `designs` were scored. It has finished when no steps are left."""
        new, old = Linearized.of(genes[:, real], scores * self.scale + self.shift), self.iterate
        usable, hessian, radius = bool(np.isfinite(new.gradients).all()), self.lagrangian.hessian, self.radius
        if old is None:
            return self._planned(new, hessian, real, layout.is_limit) if usable else replace(self, steps_left=0)
        step = new.centre - old.centre
        size = float(np.abs(step).max())
        gained = self._merit(old.values, layout.is_limit) - self._merit(new.values, layout.is_limit)
        if usable:
            hessian = updated_hessian(hessian, step, self.lagrangian.multipliers @ (new.gradients - old.gradients))
        # A step along a curved limit may lose a little and still be a good one.
        if not usable or gained < _REJECTED * self.predicted:
            new, radius = old, _AFTER_REJECTED * size
        else:
            radius = _AFTER_POOR * size if gained < _POOR * self.predicted else min(max(radius, 2 * size), 1)
        return replace(self, radius=radius)._planned(new, hessian, real, layout.is_limit)

    def _merit(self, values: Array, is_limit: Array) -> float:
        penalty = max(_PENALTY_MARGIN * self.lagrangian.multipliers[is_limit].sum(), _LEAST_PENALTY)
        return float(values[~is_limit].max() + penalty * values[is_limit].max(initial=0))

    def _planned(self, iterate: Linearized, hessian: Array, real: Array, is_limit: Array) -> "TrustRegionSQP":
        best = iterate.best_within(self.radius, hessian, is_limit)
        if best is None:
            return replace(self, iterate=iterate, steps_left=0)
        genes = self.genes.copy()
        genes[real], multipliers = best
        planned = replace(self, genes=genes, lagrangian=Lagrangian(multipliers, hessian), iterate=iterate)
        predicted = planned._merit(iterate.values, is_limit) - planned._merit(iterate.at(genes[real]), is_limit)
        size, is_feasible = np.abs(genes[real] - iterate.centre).max(), iterate.values[is_limit].max(initial=0) <= 0
        converged = predicted < _CONVERGED_GAIN and is_feasible and size < _CONVERGED_STEP
        onto_bounds = np.any((genes[real] % 1 == 0) & (genes[real] != iterate.centre))
        done = (converged and not onto_bounds) or size < _NO_STEP
        return replace(planned, predicted=predicted, steps_left=0 if done else self.steps_left - 1)
