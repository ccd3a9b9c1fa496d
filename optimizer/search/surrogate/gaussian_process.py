"""Gaussian process regression (Rasmussen and Williams 2006), on values and on censored ones: lower bounds.

Inputs are (n, features), each of order one. The hyperparameters are fitted by maximum a posteriori.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import minimize
from scipy.special import erfcx

from ...models.batch import Array

# What is expected of a logarithm's error before any is seen, as a median and the standard deviation of its logarithm.
_AMPLITUDE = (0.15, 0.7)  # estimates are 15 to 50 % off
_NOISE = (2e-3, 0.7)  # a shell model's load jumps by about this much where its mesh changes
_TREND = (1.0, 1.0)  # the linear part against the curved one
_INVERSE_LENGTH = (0.5, 0.7)  # one over the distance within which errors are alike
_RELEVANCE = (1.0, 0.7)  # of one feature against the rest
_LEAST_NOISE = 3e-4  # keeps the matrix well conditioned
_FIT_STEPS = 12  # each fit starts from the last, so it need not converge
_FEWEST_TO_FIT = 4
_SLACK_BOUND = 2.0  # standard deviations; a bound further below the mean teaches nothing


@dataclass(frozen=True, eq=False)
class Kernel:
    """A constant, a linear trend and a Matérn 5/2 kernel.

    `logs` has the logarithms of the amplitude, noise, trend and inverse length scale, then of each relevance.
    """

    logs: Array

    @classmethod
    def expected(cls, features: int) -> "Kernel":
        return cls(np.log(_priors(features)[0]))

    @property
    def noise(self) -> float:
        """A variance."""
        return float(np.exp(2 * self.logs[1]) + _LEAST_NOISE**2)

    def scaled(self, inputs: Array) -> Array:
        return np.asarray(inputs * np.exp(self.logs[3] + self.logs[4:]))

    def between(self, first: Array, second: Array) -> Array:
        """The covariances of scaled inputs."""
        products = first @ second.T
        return self._from(products, _distances(first, second, products))

    def variances(self, points: Array) -> Array:
        return self._from((points**2).sum(axis=1), np.zeros(1))

    def _from(self, products: Array, r: Array) -> Array:
        size, trend = np.exp(2 * self.logs[[0, 2]])
        return np.asarray(size * (1 + trend * products + (1 + r + r * r / 3) * np.exp(-r)))

    def fitted(self, inputs: Array, targets: Array) -> "Kernel":
        """Moved towards the most probable one, given these values."""
        if len(targets) < _FEWEST_TO_FIT:
            return self
        centre, spread = _priors(inputs.shape[1])
        inputs = inputs - inputs.mean(axis=0)

        def negative_log_posterior(standard: Array) -> tuple[float, Array]:
            value, gradient = Kernel(np.log(centre) + spread * standard).negative_log_likelihood(inputs, targets)
            return value + standard @ standard / 2, gradient * spread + standard

        start, bounds = (self.logs - np.log(centre)) / spread, [(-4, 4)] * len(spread)
        found = minimize(negative_log_posterior, start, jac=True, bounds=bounds, options={"maxfun": _FIT_STEPS})
        return Kernel(np.log(centre) + spread * found.x)

    def negative_log_likelihood(self, inputs: Array, targets: Array) -> tuple[float, Array]:
        """That of the marginal likelihood, and its gradient by `logs`."""
        points, unit = self.scaled(inputs), np.eye(len(inputs))
        products = points @ points.T
        r = _distances(points, points, products)
        covariance = self._from(products, r)
        lower = cholesky(covariance + self.noise * unit, lower=True, check_finite=False)
        inverse = cho_solve((lower, True), unit, check_finite=False)
        weights = inverse @ targets
        pull = inverse - np.outer(weights, weights)
        size, noise, trend = np.exp(2 * self.logs[:3])
        curved = pull * (-5 / 3 * size) * (1 + r) * np.exp(-r)
        linear = size * trend * (points * (pull @ points)).sum(axis=0)
        by_feature = linear + curved.sum(axis=1) @ points**2 - (points * (curved @ points)).sum(axis=0)
        gradient = np.r_[(pull * covariance).sum(), noise * np.trace(pull), linear.sum(), by_feature.sum(), by_feature]
        return float(weights @ targets / 2 + np.log(lower.diagonal()).sum()), gradient


def _priors(features: int) -> Array:
    return np.array([_AMPLITUDE, _NOISE, _TREND, _INVERSE_LENGTH, *[_RELEVANCE] * features]).T


def _distances(first: Array, second: Array, products: Array) -> Array:
    """Times √5, as the Matérn kernel takes them."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * products
    return np.asarray(np.sqrt(5 * np.maximum(squares, 0)))


class GaussianProcess:
    """Its mean is zero until it learns. Where `is_bound`, a target says only that the value is no lower."""

    def __init__(self, kernel: Kernel, inputs: Array, targets: Array, is_bound: Array) -> None:
        self.kernel = kernel
        self._centre = inputs.mean(axis=0) if len(inputs) else np.zeros(inputs.shape[1])
        points, noise = kernel.scaled(inputs - self._centre), np.full(len(inputs), kernel.noise)
        self._learn(points[~is_bound], targets[~is_bound], noise[~is_bound])
        if is_bound.any():
            targets = targets.copy()
            targets[is_bound], noise[is_bound] = _as_values(
                *self.joint(inputs[is_bound]), targets[is_bound], kernel.noise
            )
            useful = np.isfinite(noise)
            self._learn(points[useful], targets[useful], noise[useful])

    def marginal(self, inputs: Array) -> tuple[Array, Array]:
        """The means and standard deviations, (n,)."""
        points, cross = self._towards(inputs)
        variances = self.kernel.variances(points) - ((cross @ self._whitening) ** 2).sum(axis=1)
        return cross @ self._weights, np.sqrt(np.maximum(variances, 0) + self.kernel.noise)

    def joint(self, inputs: Array) -> tuple[Array, Array]:
        """The means (n,) and their covariance (n, n)."""
        points, cross = self._towards(inputs)
        explained = cross @ self._whitening
        return cross @ self._weights, self.kernel.between(points, points) - explained @ explained.T

    def _towards(self, inputs: Array) -> tuple[Array, Array]:
        points = self.kernel.scaled(inputs - self._centre)
        return points, self.kernel.between(points, self._points)

    def _learn(self, points: Array, targets: Array, noise: Array) -> None:
        lower = cholesky(self.kernel.between(points, points) + np.diag(noise), lower=True, check_finite=False)
        self._whitening = solve_triangular(lower, np.eye(len(points)), lower=True, check_finite=False).T
        self._points, self._weights = points, self._whitening @ (targets @ self._whitening)


def _as_values(mean: Array, covariance: Array, bounds: Array, noise: float) -> tuple[Array, Array]:
    """Values and variances that teach what the bounds do; the variance is infinite for a bound that holds anyway.

    This is assumed-density filtering: the bound that is least likely to hold cuts the normal distribution, whose first
    two moments are kept, and so on to the next.
    """
    values, variances = bounds.copy(), np.full(len(bounds), np.inf)
    for _ in bounds:
        spread = np.sqrt(np.maximum(covariance.diagonal(), 0) + noise)
        slack = np.where(np.isinf(variances), (mean - bounds) / spread, np.inf)
        at = slack.argmin()
        if slack[at] > _SLACK_BOUND:
            break
        lift = np.sqrt(2 / np.pi) / erfcx(-slack[at] / np.sqrt(2))
        shrink = min(lift * (lift + slack[at]), 1)
        values[at] = mean[at] + spread[at] * lift / shrink
        variances[at] = spread[at] ** 2 * (1 / shrink - 1) + noise
        reach = covariance[at] / spread[at]
        mean, covariance = mean + lift * reach, covariance - shrink * np.outer(reach, reach)
    return values, variances
