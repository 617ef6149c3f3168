import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

from statsmodels_fracoint.cointegration.engine.no_cointegration.lags import choose_lags
from statsmodels_fracoint.cointegration.engine.no_cointegration.moments import (
    Moments,
    adjustment_moments,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation

MOST = 4


def draw(design, size, nobs):
    return design.draw(np.random.default_rng(0), size, nobs)


def literal_last_lag(changes, sums, lagged):
    """Each lag of each series is tested given those before it, by regressions of its own."""

    def residual_products(count):
        columns = np.vstack([sums, *lagged[:count]]).T
        resid = changes.T - columns @ np.linalg.lstsq(columns, changes.T)[0]
        return resid.T @ resid

    cov = residual_products(2 * MOST) / (changes.shape[-1] - 2 * MOST - 6)
    gains = [residual_products(k) - residual_products(k + 1) for k in range(2 * MOST)]
    wald = np.array([np.trace(np.linalg.solve(cov, gain)) for gain in gains])
    nobs = changes.shape[-1]
    squares = nobs * np.linalg.qr(changes.T).Q ** 2
    factors = [squares[k:].mean(axis=1) @ squares[:-k] / nobs for k in range(1, MOST + 1)]
    pvalues = stats.chi2.sf(wald / np.maximum(np.ravel(factors), 1), 2)
    return max([1, *(1 + np.flatnonzero(pvalues < 0.05 / (2 * MOST - 2)) // 2)])


@pytest.mark.parametrize(("nobs", "added"), [(80, 0), (499, 0), (500, 1)])
def test_the_default_takes_bic_s_lags_one_more_if_long_and_any_significant_one(nobs, added):
    # The rows of y, f and the deviation: changes, two kinds of sum, an intercept, and the lags.
    rows = np.random.default_rng(0).normal(size=(100, 10 + 3 * MOST, nobs))
    rows[:, 1] += 0.7 * rows[:, 0]
    rows[:50, 0] += 2.7 / nobs**0.5 * rows[:50, 17]
    lagged = [10 + 3 * lag + series for lag in range(MOST) for series in (0, 1)]
    last = np.array([literal_last_lag(own[:2], own[[3, 4, 8, 9]], own[lagged]) for own in rows])
    moments = Moments(rows @ rows.swapaxes(1, 2), rows[:, :2])
    auto, aic, bic = (choose_lags(moments, rule) for rule in ("auto", "aic", "bic"))
    assert (last > bic + 1).any()
    assert (aic > np.maximum(last, bic)).any()
    assert_array_equal(auto, np.maximum(last, bic + added * (aic > bic)))


@pytest.mark.parametrize("reverse", [False, True])
def test_a_delayed_response_gets_the_lag_that_bic_misses(reverse):
    z = draw(Relation((1, 1), rho=0.4, delay=4, reverse=reverse), 40, 250)
    auto, bic = (Evidence.of(z, z[0, :0], lags=rule).lags >= 4 for rule in ("auto", "bic"))
    assert bic.mean() < 0.2
    assert auto.mean() > 0.9


def test_quick_adjustment_seldom_makes_a_lag_significant():
    # Without the deviation's plain sum among the regressors, it does so three times in four.
    z = draw(Relation((0, 1), 1), 100, 250)
    auto, bic = (Evidence.of(z, z[0, :0], lags=rule).lags for rule in ("auto", "bic"))
    assert (auto > bic).mean() < 0.25


def test_the_test_of_lags_keeps_its_level_in_a_turbulent_spell():
    # Without White's correction it rejects six times in ten.
    shocks = np.random.default_rng(0).normal(size=(1000, 2, 250))
    shocks[..., 100:150] *= 3
    z = shocks.cumsum(axis=-1)
    moments = adjustment_moments(z, Terms.fit(z, z[0, :0]), 5)
    assert 0.02 < (choose_lags(moments, "auto") > choose_lags(moments, "bic")).mean() < 0.08


@pytest.mark.simulation
def test_a_delayed_response_is_no_relation():
    # With BIC's lags, a fifth of these are rejected.
    z = draw(Relation((1, 1), rho=0.42, delay=3), 200, 250)
    assert rejection_rate(z, np.random.default_rng(0)) <= 0.08
