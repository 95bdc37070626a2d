import numpy as np
import pytest
from scipy.stats import multivariate_normal
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from modelling.kalman import FilterStep, Gaussian, run_filter, smooth
from modelling.kalman.gaussian import outer_square, sigma_point_transform

pytestmark = pytest.mark.lower_bounds

STATES, SERIES, TIMES = 4, 2, 30


def linear(matrix):
    return lambda points: np.einsum("ij,jbs->ibs", matrix, points)


def covariance(rng, size):
    factor = rng.normal(size=(size, size))
    return factor @ factor.T / size + 0.1 * np.eye(size)


class System:
    """A random linear model, and two series drawn from it with different gaps."""

    def __init__(self, seed, times=TIMES):
        rng = np.random.default_rng(seed)
        self.move = 0.9 * np.linalg.qr(rng.normal(size=(STATES, STATES)))[0]
        self.see = rng.normal(size=(SERIES, STATES))
        self.process, self.error = covariance(rng, STATES), covariance(rng, SERIES)
        self.mean, self.spread = rng.normal(size=STATES), covariance(rng, STATES)
        state, rows = rng.multivariate_normal(self.mean, self.spread), []
        for _ in range(times):
            rows.append(rng.multivariate_normal(self.see @ state, self.error))
            state = rng.multivariate_normal(self.move @ state, self.process)
        self.data = np.where(rng.random((times, SERIES)) < 0.3, np.nan, rows)
        self.data[[0, 11, 12]] = np.nan

    def filter(self, scales=(1.0,)):
        scales = np.array(scales)[:, None, None]
        steps = [
            FilterStep(
                y,
                linear(self.see),
                scales * self.error,
                linear(self.move),
                scales**0 * self.process,
            )
            for y in self.data
        ]
        return run_filter(
            Gaussian(np.tile(self.mean, (len(scales), 1)), scales**0 * self.spread), steps
        )

    def reference(self, scale=1.0):
        model = KalmanSmoother(SERIES, STATES, tolerance=0)
        model.bind(self.data.copy())
        model["design"], model["obs_cov"] = self.see, scale * self.error
        model["transition"], model["state_cov"], model["selection"] = (
            self.move,
            self.process,
            np.eye(STATES),
        )
        model.initialize_known(self.mean, self.spread)
        return model.smooth()


def assert_agrees(system, scales=(1.0,)):
    filtered = system.filter(scales)
    smoothed = smooth(filtered)
    for batch, scale in enumerate(scales):
        expected = system.reference(scale)
        pairs = [
            (filtered.log_likelihood[batch], expected.llf),
            ([s.mean[batch] for s in filtered.states], expected.filtered_state.T),
            ([s.covariance[batch] for s in filtered.states], expected.filtered_state_cov.T),
            ([s.mean[batch] for s in smoothed], expected.smoothed_state.T),
            ([s.covariance[batch] for s in smoothed], expected.smoothed_state_cov.T),
        ]
        for ours, theirs in pairs:
            np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_filter_smoother_and_likelihood_agree_with_statsmodels_for_each_set_in_a_batch(seed):
    assert_agrees(System(seed), scales=(1.0, 0.2, 3.0))


def test_likelihood_of_two_series_with_different_gaps_is_the_multivariate_normal_one():
    s = System(7)
    powers = [np.linalg.matrix_power(s.move, t) for t in range(TIMES)]
    zero = np.zeros((SERIES, STATES))
    loading = np.block(
        [[s.see @ powers[t - u] if u <= t else zero for u in range(TIMES)] for t in range(TIMES)]
    )
    shocks = np.kron(np.eye(TIMES), s.process)
    shocks[:STATES, :STATES] = s.spread
    joint = loading @ shocks @ loading.T + np.kron(np.eye(TIMES), s.error)
    seen = ~np.isnan(s.data.ravel())
    direct = multivariate_normal((loading[:, :STATES] @ s.mean)[seen], joint[np.ix_(seen, seen)])
    assert s.filter().log_likelihood[0] == pytest.approx(
        direct.logpdf(s.data.ravel()[seen]), abs=1e-8
    )


def test_a_state_with_no_variance_still_agrees_with_statsmodels():
    system = System(3)
    system.move[0] = [1, 0, 0, 0]
    for matrix in (system.process, system.spread):
        matrix[0, :] = matrix[:, 0] = 0
    assert_agrees(system)


@pytest.mark.parametrize("error_scale", [1.0, 1e-12, 0.0])
def test_a_very_vague_start_and_exact_data_give_no_negative_variance(error_scale):
    system = System(4)
    system.spread = 1e12 * np.eye(STATES)
    filtered = system.filter([error_scale])
    assert np.isfinite(filtered.log_likelihood).all()
    for state in [*filtered.states, *smooth(filtered)]:
        assert (np.diagonal(state.covariance[0]) >= 0).all()


def test_residuals_of_data_from_the_model_are_standard_normal():
    residuals = System(5, times=3000).filter().residuals[0]
    assert abs(residuals.mean()) < 3 / np.sqrt(len(residuals))
    assert residuals.std() == pytest.approx(1, abs=3 / np.sqrt(2 * len(residuals)))


def test_sigma_points_give_the_exact_moments_of_a_square():
    mean, variance = 1.5, 0.49
    squared = sigma_point_transform(
        np.square, Gaussian(np.array([[mean]]), np.array([[[variance]]]))
    )
    assert squared.mean.item() == pytest.approx(mean**2 + variance)
    spread = outer_square(squared.slope) + outer_square(squared.curvature)
    assert spread.item() == pytest.approx(4 * mean**2 * variance + 2 * variance**2)
