import numpy as np
from pytest import approx
from scipy.optimize import approx_fprime
from scipy.stats import truncnorm

from critload.search.surrogate.gaussian_process import GaussianProcess, Kernel

INPUTS = np.random.default_rng(0).random((40, 3))
EXACT = np.zeros(len(INPUTS), dtype=bool)


def wave(inputs):
    return 0.1 * np.sin(3 * inputs[:, 0]) + 0.05 * inputs[:, 1]


def test_the_likelihoods_gradient_is_that_of_its_values():
    logs = Kernel.expected(3).logs + np.linspace(-0.3, 0.3, 7)
    differences = approx_fprime(logs, lambda each: Kernel(each).negative_log_likelihood(INPUTS, wave(INPUTS))[0], 1e-6)
    assert Kernel(logs).negative_log_likelihood(INPUTS, wave(INPUTS))[1] == approx(differences, rel=1e-3, abs=1e-3)


def test_a_fit_finds_the_feature_that_matters_and_knows_its_own_error():
    kernel = Kernel.expected(3).fitted(INPUTS, wave(INPUTS)).fitted(INPUTS, wave(INPUTS))
    reach = kernel.scaled(np.ones(3))
    assert reach[0] > 3 * reach[2]
    unseen = np.random.default_rng(1).random((200, 3))
    mean, deviation = GaussianProcess(kernel, INPUTS, wave(INPUTS), EXACT).marginal(unseen)
    assert np.mean(np.abs(mean - wave(unseen)) < 2 * deviation) > 0.9 and np.median(deviation) < 0.003


def test_one_lower_bound_gives_the_truncated_normal_distribution():
    kernel, point, bound = Kernel.expected(3), INPUTS[:1], 0.2
    prior = GaussianProcess(kernel, point[:0], np.zeros(0), EXACT[:0]).marginal(0 * point)[1][0]
    mean, deviation = GaussianProcess(kernel, point, np.array([bound]), ~EXACT[:1]).marginal(point)
    cut = truncnorm(bound / prior, np.inf, scale=prior)
    assert (mean[0], deviation[0]) == approx((cut.mean(), cut.std()), rel=2e-3)


def test_bounds_that_hold_anyway_change_nothing():
    kernel, is_bound = Kernel.expected(3), np.arange(len(INPUTS)) >= 30
    near, far = (GaussianProcess(kernel, INPUTS, wave(INPUTS) - gap * is_bound, is_bound) for gap in (0.5, 5))
    assert near.marginal(INPUTS)[0] == approx(far.marginal(INPUTS)[0])
