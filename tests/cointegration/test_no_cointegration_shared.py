"""The null in which y is x plus an error of the same order, but with other dynamics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from statsmodels_fracoint.cointegration.engine.no_cointegration.lags import most_lags
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.shared import shared_order
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.memory.engine.profiles import order_profiles
from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation


def found_in(design, size, nobs):
    z = design.draw(np.random.default_rng(0), size, nobs)
    with np.errstate(all="ignore"):
        return shared_order(z, Terms.fit(z, z[0, :0]))


@pytest.mark.parametrize(("nobs", "atol"), [(90, 0.1), (91, 0.1), (5000, 1.5)])
@pytest.mark.parametrize("dynamics", [{"ar": 0.45}, {"ma": -0.5}], ids=str)
def test_the_profiles_are_whittles_likelihood(nobs, atol, dynamics):
    u = Relation((0.1,), **dynamics).draw(np.random.default_rng(0), 1, nobs)[0, 0]
    orders, ordinates = np.array([0.9, 1.1, 1.2]), np.abs(np.fft.fft(u)[1:]) ** 2 / (2 * nobs)
    lag = np.exp(2j * np.pi * np.arange(1, nobs) / nobs)

    def deviance(d, root=0.0, average=0.0):
        density = np.abs((1 + average * lag) / (1 - root * lag) / (1 - lag) ** (d - 1)) ** 2
        return nobs * (np.log(np.sum(ordinates / density)) + np.log(density).mean())

    def with_root(d):
        return optimize.minimize_scalar(lambda root: deviance(d, root), bounds=(0, 0.9)).fun

    found = order_profiles(u, 1.0, orders, 0.9)
    averaged = [min(deviance(d, average=-k / 10) for k in range(1, 9)) for d in orders]
    # The root is that of least squares, and a long sample's neighbouring ordinates are added up.
    assert_allclose(found.plain, list(map(deviance, orders)), atol=atol)
    assert_allclose(found.with_root, list(map(with_root, orders)), atol=atol)
    assert_allclose(found.with_average, averaged, atol=atol)


@pytest.mark.parametrize("reverse", [False, True])
def test_the_order_under_a_smooth_component_is_found(reverse):
    found = found_in(Relation((1.21, 1.21), 1, ar=(0, 0.55), reverse=reverse), 30, 4000)
    # The median's standard error is 0.007. Orders on a grid would coincide.
    assert np.median(found.order) == pytest.approx(1.21, abs=0.02)
    assert len(set(found.order)) > 25
    assert found.is_noisy.mean() < 0.2


def test_a_real_gap_is_neither_dynamics_nor_noise():
    found = found_in(Relation((0.7, 1.2), 1), 30, 1000)
    assert np.isinf(found.order).mean() > 0.9
    assert not found.is_noisy.any()


def test_a_noisy_error_gets_all_the_lags():
    z = Relation((1, 1), 2, noise=(1, 0)).draw(np.random.default_rng(0), 30, 1000)
    auto, bic = (Evidence.of(z, z[0, :0], lags=rule).lags for rule in ("auto", "bic"))
    assert np.mean(auto == most_lags(1000)) > 0.7
    assert bic.max() < most_lags(1000) - 1


@pytest.mark.simulation
@pytest.mark.parametrize(
    "design",
    [Relation((1, 1), 1, ar=(0, 0.55)), Relation((1, 1), 2, ar=(0, 0.7), reverse=True)],
    ids=["smooth x", "smooth y"],
)
@pytest.mark.slow
def test_a_smooth_series_plus_a_walk_is_no_relation(design):
    # At their rough orders, over a quarter of these samples look related.
    rng = np.random.default_rng(0)
    assert rejection_rate(design.draw(rng, 100, 400), rng) < 0.12


@pytest.mark.simulation
def test_a_smooth_regressor_does_not_hide_slow_adjustment():
    rng = np.random.default_rng(0)
    assert rejection_rate(Relation((0, 1), 1, ar=(0.85, 0.5)).draw(rng, 60, 250), rng) > 0.8
