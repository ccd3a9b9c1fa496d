"""Tunes a design's continuous values by sequential quadratic programming, one step a generation.

Each step is evaluated together with its finite-difference probes, so the solver still sees only batches.
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.optimize import nnls

from ..models.batch import Array
from .scores import LIMIT, Layout

_PROBE = 1e-4
_INACTIVE = 8.0
_INSIDE = 1e-7
_ELASTIC = 30.0
_FIRST_CURVATURE = 0.3


@dataclass(frozen=True, eq=False)
class Polish:
    """It minimizes the largest of the goals' pieces, each times `scale` plus `shift`, within the limits.

    `genes` is the design to try next. `centre`, `values` and `slopes` describe the last step taken.
    """

    genes: Array
    scale: Array
    shift: Array
    hessian: Array
    multipliers: Array
    steps_left: int
    radius: float = 0.5
    promised: float = 0.0
    centre: Array | None = None
    values: Array | None = None
    slopes: Array | None = None

    @classmethod
    def start(
        cls, genes: Array, real: Array, scale: Array, shift: Array, steps: int, hessian: Array | None = None
    ) -> "Polish":
        curvature = _FIRST_CURVATURE * np.eye(len(real)) if hessian is None else hessian
        return cls(genes, scale, shift, curvature, np.zeros(len(scale)), steps)

    def designs(self, real: Array, rng: np.random.Generator) -> Array:
        """The design to try, then one probe for each continuous value."""
        genes = np.tile(self.genes, (1 + len(real), 1))
        inward = np.where(self.genes[real] > 0.5, -1, 1) * _PROBE * (1 + rng.random(len(real)))
        if self.centre is None:
            # The start has been evaluated already, perhaps by another model; this keeps it a design of its own.
            genes[:, real] += 1e-3 * inward
        genes[1 + np.arange(len(real)), real] += inward
        return genes

    def advanced(self, genes: Array, scores: Array, real: Array, layout: Layout) -> "Polish":
        """After `designs` were scored. It has finished when no steps are left."""
        is_limit = layout.owners == LIMIT
        values = scores * self.scale + self.shift
        slopes = (values[1:] - values[0]).T / (genes[1:, real].diagonal() - genes[0, real])
        taken = replace(self, centre=genes[0, real], values=values[0], slopes=slopes)
        usable = bool(np.isfinite(slopes).all())
        if self.centre is not None and self.values is not None and self.slopes is not None:
            step = genes[0, real] - self.centre
            gained = self._merit(self.values, is_limit) - self._merit(values[0], is_limit)
            size = float(np.abs(step).max())
            if usable:
                taken = replace(taken, hessian=_bfgs(self.hessian, step, self.multipliers @ (slopes - self.slopes)))
            # A step along a curved limit may lose a little and still be a good one.
            if not usable or gained < -0.5 * self.promised:
                taken = replace(self, hessian=taken.hessian, radius=0.35 * size)
            else:
                taken = replace(
                    taken, radius=0.6 * size if gained < 0.1 * self.promised else min(max(self.radius, 2 * size), 1)
                )
        elif not usable:
            return replace(self, steps_left=0)
        return taken._planned(real, is_limit)

    def _merit(self, values: Array, is_limit: Array) -> float:
        penalty = max(1.5 * self.multipliers[is_limit].sum(), 0.1)
        return float(values[~is_limit].max() + penalty * values[is_limit].max(initial=0))

    def _planned(self, real: Array, is_limit: Array) -> "Polish":
        assert self.centre is not None and self.values is not None and self.slopes is not None
        low, high = np.maximum(-self.centre, -self.radius), np.minimum(1 - self.centre, self.radius)
        gaps = np.where(is_limit, self.values + _INSIDE, self.values - self.values[~is_limit].max())
        active = gaps > -_INACTIVE
        multipliers = np.zeros(len(gaps))
        try:
            step, multipliers[active] = _step(
                self.hessian, self.slopes[active], gaps[active], is_limit[active], low, high
            )
        except (RuntimeError, np.linalg.LinAlgError):
            return replace(self, steps_left=0)
        genes = self.genes.copy()
        moved = self.centre + step
        genes[real] = np.where(moved < 1e-9, 0, np.where(moved > 1 - 1e-9, 1, moved))
        planned = replace(self, genes=genes, multipliers=multipliers)
        promised = planned._merit(self.values, is_limit) - planned._merit(self.values + self.slopes @ step, is_limit)
        settled = promised < 1e-7 and self.values[is_limit].max(initial=0) <= 0 and np.abs(step).max() < 1e-3
        on_bounds = np.any((genes[real] % 1 == 0) & (genes[real] != self.centre))
        done = (settled and not on_bounds) or np.abs(step).max() < 1e-10
        return replace(planned, promised=promised, steps_left=0 if done else self.steps_left - 1)

    def arrays(self) -> dict[str, Array]:
        return {f.name: np.asarray(getattr(self, f.name)) for f in fields(self) if getattr(self, f.name) is not None}

    @classmethod
    def from_arrays(cls, arrays: dict[str, Array]) -> "Polish":
        return cls(**{name: array if array.ndim else array.item() for name, array in arrays.items()})  # type: ignore[arg-type]


def _bfgs(hessian: Array, step: Array, change: Array) -> Array:
    """With Powell's damping, which keeps it positive definite."""
    image = hessian @ step
    assumed, seen = step @ image, step @ change
    if assumed < 1e-10:
        return hessian
    if seen < 0.2 * assumed:
        change = image + (change - image) * 0.8 * assumed / (assumed - seen)
    updated = hessian - np.outer(image, image) / assumed + np.outer(change, change) / (step @ change)
    return np.asarray(updated + 1e-4 * np.eye(len(step)))


def _step(hessian: Array, slopes: Array, gaps: Array, is_limit: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The quadratic program's step and multipliers, as a least-distance problem (Lawson and Hanson's method).

    Its unknowns are the step, the goal's change t, and an excess e ≥ 0 that keeps impossible limits solvable.
    It minimizes step·H·step / 2 + t + _ELASTIC e, with slight squares of t and e added.
    """
    size, count = len(low), len(gaps)
    root = np.zeros((size + 2, size + 2))
    root[:size, :size] = np.linalg.inv(np.linalg.cholesky(hessian)).T
    root[size, size], root[-1, -1] = 5.0, 1.0
    origin = np.r_[np.zeros(size), -25.0, -_ELASTIC]
    unit = np.eye(size + 2)
    rows = np.concatenate([np.c_[-slopes, ~is_limit, is_limit], unit[:size], -unit[:size], unit[-1:]])
    needed = np.r_[gaps, low, -high, 0] - rows @ origin
    matrix = np.r_[(rows @ root).T, needed[None] / _ELASTIC]
    weights = nnls(matrix, np.eye(size + 3)[-1], maxiter=50 * len(rows))[0]
    residual = matrix @ weights
    scale = _ELASTIC / max(1 - residual[-1], 1e-12)
    return np.clip((root @ residual[:-1])[:size] * scale, low, high), weights[:count] * scale
