"""Batches of small dense eigenproblems K x = λ G x, each refined until it has converged."""

from collections.abc import Callable, Sequence

import numpy as np

from .batch import Array
from .solution import lowest_factors

Estimate = tuple[dict[str, Array], Array]
"""Load factors by kind, (n, modes), and their relative change from a coarser basis, (n,)."""


def whitened(stiffness: Array, geometric: Array, check: bool) -> tuple[Array, Array, Array]:
    """L⁻¹ G L⁻ᵀ for K = L Lᵀ, then L⁻¹, and which K are positive definite (looked at only with `check`)."""
    stable = np.ones(len(stiffness), dtype=bool)
    if check:
        scale = 1 / np.sqrt(np.abs(np.diagonal(stiffness, axis1=1, axis2=2)))
        stable = np.linalg.eigvalsh(stiffness * scale[:, :, None] * scale[:, None, :])[:, 0] > 1e-14
        stiffness = np.where(stable[:, None, None], stiffness, np.eye(stiffness.shape[1]))
    inverse = _inverse_lower(np.linalg.cholesky(stiffness))
    return inverse @ geometric @ inverse.swapaxes(1, 2), inverse, stable


def nested_factors(stiffness: Array, geometric: Array, coarse: int, count: int, check: bool) -> tuple[Array, Array]:
    """Symmetric matrices: the lowest factors, and those from the first `coarse` unknowns alone."""
    reduced, _, stable = whitened(stiffness, geometric, check)
    fine, rough = (lowest_factors(np.linalg.eigvalsh(part), count) for part in (reduced, reduced[:, :coarse, :coarse]))
    return np.where(stable[:, None], fine, 0), np.where(stable[:, None], rough, 0)


def general_factors(stiffness: Array, geometric: Array, count: int) -> Array:
    """The lowest factors of matrices that need not be symmetric."""
    scale = 1 / np.abs(stiffness).max(axis=2, keepdims=True)
    return lowest_factors(np.linalg.eigvals(np.linalg.solve(stiffness * scale, geometric * scale)), count)


def relative_change(fine: Array, rough: Array) -> Array:
    same = fine == rough
    with np.errstate(invalid="ignore", divide="ignore"):
        change: Array = np.where(same, 0, np.nan_to_num(np.abs(rough / fine - 1), nan=1)).max(axis=1)
    return change


def refine(
    estimate: Callable[[Array, int], Estimate], size: int, ladder: Sequence[tuple[int, int]], tolerance: float
) -> Estimate:
    """Climb the (level, designs at a time) `ladder` with those designs that still change by over `tolerance`."""
    factors: dict[str, Array] = {}
    change = np.full(size, np.inf)
    for level, at_a_time in ladder:
        unsettled = np.flatnonzero(change > tolerance)
        for start in range(0, len(unsettled), at_a_time):
            rows = unsettled[start : start + at_a_time]
            found, change[rows] = estimate(rows, level)
            for kind, values in found.items():
                factors.setdefault(kind, np.full((size, values.shape[1]), np.inf))[rows] = values
    return factors, change


def _inverse_lower(lower: Array) -> Array:
    """By forward substitution across the whole batch, which is several times faster than a general inverse."""
    factor = np.ascontiguousarray(lower.transpose(1, 2, 0))
    inverse = np.zeros_like(factor)
    for i in range(len(factor)):
        inverse[i, i] = 1 / factor[i, i]
        inverse[i, :i] = -np.einsum("kn,kjn->jn", factor[i, :i], inverse[:i, :i]) * inverse[i, i]
    return np.ascontiguousarray(inverse.transpose(2, 0, 1))
