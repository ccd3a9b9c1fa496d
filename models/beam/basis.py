"""Ritz functions whose curvatures are orthonormal Legendre polynomials on each element.

Such functions stay well conditioned however short an element is, so a search may move a brace onto a load.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre

from ..batch import Array
from .grid import Grid


@cache
def _coefficients(terms: int) -> tuple[Array, ...]:
    """Legendre series of the second integral, the first, and the polynomials themselves, on [0, 1]."""
    normal = np.diag(np.sqrt(2 * np.arange(terms) + 1.0))
    return tuple(legendre.legint(normal, times, lbnd=-1, scl=0.5) for times in (2, 1, 0))


def _reference(place: Array, terms: int, derivative: int) -> Array:
    series = _coefficients(terms)[derivative]
    values: Array = legendre.legvander(2 * place - 1, len(series) - 1) @ series
    return values


@dataclass(frozen=True, eq=False)
class Basis:
    """`terms` functions an element, lowest orders first, that meet the end conditions.

    `held` says whether (value at 0, slope at 0, value at 1, slope at 1) is zero. Arrays are
    (n, points, functions), with derivatives by x/L.
    """

    grid: Grid
    terms: int
    held: tuple[bool, bool, bool, bool]

    def at(self, xi: Array, derivative: int = 0) -> Array:
        return self._constrained(self._free(xi, derivative))

    @cached_property
    def value(self) -> Array:
        return self.at(self.grid.xi)

    @cached_property
    def slope(self) -> Array:
        return self.at(self.grid.xi, 1)

    @cached_property
    def curvature(self) -> Array:
        sizes = self.grid.sizes
        elements = sizes.shape[1]
        free = np.zeros((len(sizes), elements, self.grid.count, 2 + self.terms * elements))
        for e, values in enumerate(_reference(self.grid.local[0], self.terms, 2)):
            free[:, e, :, 2 + e :: elements] = values / np.sqrt(sizes[:, e, None, None])
        return self._constrained(free.reshape(len(sizes), -1, free.shape[-1]))

    @property
    def size(self) -> int:
        return 2 + self.terms * int(self.grid.sizes.shape[1]) - sum(self.held)

    def _free(self, xi: Array, derivative: int) -> Array:
        sizes = self.grid.sizes[:, None, :]
        past_start = xi[:, :, None] - self.grid.breaks[:, None, :-1]
        inside = _reference(np.clip(past_start / sizes, 0, 1), self.terms, derivative)
        inside *= (sizes ** (1.5 - derivative))[..., None]
        if derivative == 0:
            inside[..., 0] += np.sqrt(sizes) * np.maximum(past_start - sizes, 0)
        free = np.zeros((*inside.shape[:2], 2 + self.terms * sizes.shape[2]))
        free[..., 0], free[..., 1] = (1, xi) if derivative == 0 else (0, 1)
        free[..., 2:] = inside.swapaxes(2, 3).reshape(*inside.shape[:2], -1)
        return free

    @cached_property
    def _allowed(self) -> Array:
        """Combinations of the functions that reach the ends: the two straight lines and orders 0 and 1."""
        ends = np.array([[0.0, 1.0]])
        reach = 2 + 2 * self.grid.sizes.shape[1]
        rows = np.stack([self._free(ends, 0), self._free(ends, 1)], axis=2)[..., :reach]
        conditions = rows.reshape(len(rows), 4, reach)[:, list(self.held)]
        allowed: Array = np.linalg.qr(conditions.swapaxes(1, 2), mode="complete")[0][:, :, sum(self.held) :]
        return allowed

    def _constrained(self, free: Array) -> Array:
        reach = self._allowed.shape[1]
        return np.concatenate([free[..., :reach] @ self._allowed, free[..., reach:]], axis=2)


shared_basis = lru_cache(maxsize=32)(Basis)
"""For a grid that all designs share."""


def integrate(weight: Array, test: Array, trial: Array) -> Array:
    """Σ weight · test_i · trial_j over the points: (n, i, j)."""
    if len(test) == len(trial) == 1:
        products = (test[0, :, :, None] * trial[0, :, None, :]).reshape(test.shape[1], -1)
        summed: Array = (weight @ products).reshape(len(weight), test.shape[2], trial.shape[2])
    else:
        summed = (test * weight[:, :, None]).swapaxes(1, 2) @ trial
    return summed
