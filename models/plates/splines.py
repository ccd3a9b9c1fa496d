"""B-spline elements along the member, in x/L."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from ..batch import Array
from .across import gauss

DEGREE = 4
SUPPORT = DEGREE + 1
POINTS = 4


@dataclass(frozen=True, eq=False)
class Splines:
    """`edges` rise from 0 to 1. A repeated edge lowers the continuity there, and makes an empty element."""

    edges: Array

    @cached_property
    def knots(self) -> Array:
        return np.asarray(np.r_[np.zeros(DEGREE), self.edges, np.ones(DEGREE)])

    @property
    def count(self) -> int:
        return len(self.edges) - 1 + DEGREE

    @cached_property
    def xi(self) -> Array:
        """The quadrature points."""
        return np.asarray((self.edges[:-1, None] + np.diff(self.edges)[:, None] * gauss(POINTS)[0]).ravel())

    @cached_property
    def weights(self) -> Array:
        return np.asarray((np.diff(self.edges)[:, None] * gauss(POINTS)[1]).ravel())

    @cached_property
    def _cyclic(self) -> BSpline:
        # Functions SUPPORT apart never overlap, so SUPPORT sums of them give every value at once.
        return BSpline(self.knots, np.eye(SUPPORT)[np.arange(self.count) % SUPPORT], DEGREE)

    def local(self, xi: Array, derivative: int = 0) -> tuple[Array, Array]:
        """The first function that is not zero at each point, and the values of it and the next, (points, SUPPORT)."""
        first = np.clip(np.searchsorted(self.edges, xi, side="right") - 1, 0, len(self.edges) - 2)
        order = (first[:, None] + np.arange(SUPPORT)) % SUPPORT
        return first, np.take_along_axis(self._cyclic(xi, derivative), order, axis=1)

    def evaluate(self, coefficients: Array, xi: Array, derivative: int = 0) -> Array:
        """(count, size) to (points, size)."""
        return np.asarray(BSpline(self.knots, coefficients, DEGREE)(xi, derivative))

    def spread(self, xi: Array, values: Array) -> Array:
        """The transpose of `evaluate`: (points, size) to (count, size)."""
        return np.asarray(BSpline.design_matrix(xi, self.knots, DEGREE).T @ values)

    @cached_property
    def products(self) -> Array:
        """(3, 3, count, SUPPORT, SUPPORT · POINTS): weight · N_i^(a) · N_(i+k)^(b) over the support of N_i."""
        values = np.array([self.local(self.xi, a)[1] for a in range(3)]).reshape(3, -1, POINTS, SUPPORT)
        weighted = values * self.weights.reshape(-1, POINTS, 1)
        products = np.zeros((3, 3, self.count, SUPPORT, SUPPORT, POINTS))
        for own in range(SUPPORT):
            pairs = weighted[:, None, :, None, :, own] * values[None, :, :, :, own:].swapaxes(3, 4)
            products[:, :, own : own + values.shape[1], : SUPPORT - own, DEGREE - own] = pairs
        return products.reshape(3, 3, self.count, SUPPORT, -1)
