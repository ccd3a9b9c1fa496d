"""The lowest positive λ of K x = λ G x for banded matrices, with a proof that none lies lower.

Lanczos estimates λ from above. A Cholesky factor of K - σ G exists only if no λ lies in [0, σ], so each
factor proves a lower bound, and then serves as the shift that separates clustered modes.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, eigh_tridiagonal, lapack

from ..batch import Array

_GAP = 1e-3
_SETTLED = 2e-3
_ROUNDS = 40


class NotSolvedError(ArithmeticError):
    """The solver could not vouch for a result."""


@dataclass(frozen=True, eq=False)
class Modes:
    """Ascending load factors, and their shapes (modes, unknowns)."""

    factors: Array
    shapes: Array


def cholesky(band: Array, overwrite: bool = False) -> Array | None:
    """None if the matrix is not positive definite."""
    factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=overwrite)
    return None if failed else np.asarray(factor)


def solve(factor: Array, vector: Array) -> Array:
    return np.asarray(lapack.dpbtrs(factor, vector.ravel(), lower=1)[0].reshape(vector.shape))


def lowest_modes(stiffness: Array, factor: Array, geometric: Array, count: int, ceiling: float, guess: float) -> Modes:
    """At least `count` modes where that many lie below `ceiling`. `factor` is K's; `guess` is a likely lower bound."""
    random = np.random.default_rng(0)
    start = np.asarray(random.standard_normal(stiffness.shape[1]))
    shift, upper = 0.0, ceiling

    def shifted(trial: float) -> Array | None:
        band = geometric * -trial
        band += stiffness
        return cholesky(band, overwrite=True)

    if 0 < guess < ceiling:
        closer = shifted(guess)
        factor, shift, upper = (factor, 0.0, guess) if closer is None else (closer, guess, ceiling)
    for _ in range(_ROUNDS):
        inverse, errors, vectors = _lanczos(factor, geometric, start, count)
        estimate = shift + 1 / inverse[0] if inverse[0] > 0 else np.inf
        if estimate < ceiling and errors[0] <= _SETTLED * inverse[0]:
            trial = (1 - _GAP) * estimate
        elif estimate < upper:
            trial = min(shift + 1 / (inverse[0] + 2 * errors[0]), (1 - _GAP) * estimate)
        else:
            trial = ceiling if upper == ceiling else (shift + upper) / 2
        closer = factor if trial <= shift else shifted(trial)
        if closer is not None and trial >= ceiling:
            return Modes(np.zeros(0), np.zeros((0, len(start))))
        if closer is not None and trial >= (1 - _GAP) * estimate and errors[0] <= _SETTLED * inverse[0]:
            return _settled(factor, shift, inverse, errors, vectors, ceiling)
        while closer is None:
            upper, trial = trial, shift + (trial - shift) * (0.7 if estimate < ceiling else 0.05)
            closer = shifted(trial)
        shape = _shape(factor, vectors[0])
        factor, shift = closer, max(trial, shift)
        start = blas.dtbmv(len(factor) - 1, factor, shape, lower=1, trans=1)
        # Some noise, in case the last start had nothing of the lowest mode in it.
        start = start / np.linalg.norm(start) + 0.1 * random.standard_normal(len(start)) / np.sqrt(len(start))
    raise NotSolvedError("the lowest buckling load could not be isolated")


def _shape(factor: Array, vector: Array) -> Array:
    return np.asarray(blas.dtbsv(len(factor) - 1, factor, vector, lower=1, trans=1))


def _settled(factor: Array, shift: float, inverse: Array, errors: Array, vectors: Array, ceiling: float) -> Modes:
    """The leading run of converged modes: past a gap in it, one could be missing."""
    good = (inverse > 1 / (ceiling - shift)) & (errors <= 5 * _SETTLED * inverse)
    kept = int(np.argmin(np.r_[good, False]))
    return Modes(shift + 1 / inverse[:kept], np.array([_shape(factor, vector) for vector in vectors[:kept]]))


def _lanczos(factor: Array, geometric: Array, start: Array, count: int) -> tuple[Array, Array, Array]:
    """The largest eigenvalues of L⁻¹ G L⁻ᵀ, descending, with bounds on their errors and their vectors."""
    bandwidth, most = len(factor) - 1, min(24 if count == 1 else 40 + 12 * count, len(start) - 1)
    basis = np.empty((most + 1, len(start)))
    basis[0] = start / np.linalg.norm(start)
    diagonal, beside = np.zeros((2, most))
    for step in range(most):
        image = blas.dsbmv(bandwidth, 1.0, geometric, _shape(factor, basis[step]), lower=1)
        image = blas.dtbsv(bandwidth, factor, image, lower=1, overwrite_x=1)
        diagonal[step] = basis[step] @ image
        for _ in range(2):
            image -= (basis[: step + 1] @ image) @ basis[: step + 1]
        beside[step] = np.linalg.norm(image)
        basis[step + 1] = image / max(beside[step], 1e-300)
        if step < min(count + 3, most - 1):
            continue
        values, mixes = eigh_tridiagonal(diagonal[: step + 1], beside[:step], check_finite=False)
        values, mixes = values[::-1], mixes[:, ::-1]
        errors = beside[step] * np.abs(mixes[-1])
        if np.all(errors[:count] <= _SETTLED * values[:count]):
            break
    kept = count + 3
    return values[:kept], errors[:kept], mixes[:, :kept].T @ basis[: step + 1]
