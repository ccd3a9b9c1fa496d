"""Tunes a design's continuous values by sequential quadratic programming, one step a generation.

Each step is evaluated together with its finite-difference probes, so the solver still sees only batches.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...models.batch import Array
from ..evaluation.scores import Layout
from .subproblem import Linearized, updated_hessian

FIRST_CURVATURE = 0.3
"""Scores are nearly linear in the genes, so the first steps may be long."""
_PROBE = 1e-4  # of a range: well above a batched solver's rounding
_NUDGE = 1e-3  # of a probe: enough for a fingerprint of its own
_FIRST_RADIUS = 0.5
# A step that gains less than this share of its promise is undone, or else kept; the trust radius then shrinks so.
_UNDONE, _AFTER_UNDONE = -0.5, 0.35
_POOR, _AFTER_POOR = 0.1, 0.6
# An exact penalty must outweigh the multipliers, which are still unknown at first.
_PENALTY_MARGIN, _LEAST_PENALTY = 1.5, 0.1
_SETTLED_GAIN, _SETTLED_STEP, _NO_STEP = 1e-7, 1e-3, 1e-10


def with_probes(genes: Array, real: Array, rng: np.random.Generator) -> Array:
    """One design's genes, then a copy for each continuous one with that moved a little: (1 + reals, genes)."""
    block = np.tile(genes, (1 + len(real), 1))
    block[1 + np.arange(len(real)), real] += np.where(genes[real] > 0.5, -1, 1) * _PROBE * (1 + rng.random(len(real)))
    return block


@dataclass(frozen=True, eq=False)
class TrustRegionSQP:
    """It minimizes the largest of the goals' pieces, each times `scale` plus `shift`, within the limits.

    `genes` is the design to try next, which `promised` that gain over the one `taken` last.
    """

    genes: Array
    scale: Array
    shift: Array
    hessian: Array
    multipliers: Array
    steps_left: int
    radius: float = _FIRST_RADIUS
    promised: float = 0.0
    taken: Linearized | None = None

    def designs(self, real: Array, rng: np.random.Generator) -> Array:
        """The design to try, and its probes."""
        block = with_probes(self.genes, real, rng)
        if self.taken is None:
            # The start has been evaluated already, perhaps by another model; this keeps it a design of its own.
            block[:, real] += _NUDGE * (block[1:, real].diagonal() - block[0, real])
        return block

    def advanced(self, genes: Array, scores: Array, real: Array, layout: Layout) -> "TrustRegionSQP":
        """After `designs` were scored. It has finished when no steps are left."""
        new, old = Linearized.of(genes[:, real], scores * self.scale + self.shift), self.taken
        usable = bool(np.isfinite(new.slopes).all())
        if old is None:
            return self._planned(new, real, layout.is_limit) if usable else replace(self, steps_left=0)
        step = new.centre - old.centre
        gained = self._merit(old.values, layout.is_limit) - self._merit(new.values, layout.is_limit)
        size, hessian = float(np.abs(step).max()), self.hessian
        if usable:
            hessian = updated_hessian(hessian, step, self.multipliers @ (new.slopes - old.slopes))
        # A step along a curved limit may lose a little and still be a good one.
        if not usable or gained < _UNDONE * self.promised:
            new, radius = old, _AFTER_UNDONE * size
        else:
            radius = _AFTER_POOR * size if gained < _POOR * self.promised else min(max(self.radius, 2 * size), 1)
        return replace(self, hessian=hessian, radius=radius)._planned(new, real, layout.is_limit)

    def _merit(self, values: Array, is_limit: Array) -> float:
        penalty = max(_PENALTY_MARGIN * self.multipliers[is_limit].sum(), _LEAST_PENALTY)
        return float(values[~is_limit].max() + penalty * values[is_limit].max(initial=0))

    def _planned(self, taken: Linearized, real: Array, is_limit: Array) -> "TrustRegionSQP":
        best = taken.best_within(self.radius, self.hessian, is_limit)
        if best is None:
            return replace(self, taken=taken, steps_left=0)
        genes = self.genes.copy()
        genes[real], multipliers = best
        planned = replace(self, genes=genes, multipliers=multipliers, taken=taken)
        promised = planned._merit(taken.values, is_limit) - planned._merit(taken.at(genes[real]), is_limit)
        size = np.abs(genes[real] - taken.centre).max()
        settled = promised < _SETTLED_GAIN and taken.values[is_limit].max(initial=0) <= 0 and size < _SETTLED_STEP
        onto_bounds = np.any((genes[real] % 1 == 0) & (genes[real] != taken.centre))
        done = (settled and not onto_bounds) or size < _NO_STEP
        return replace(planned, promised=promised, steps_left=0 if done else self.steps_left - 1)
