from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.no_cointegration.lags import choose_lags
from statsmodels_fracoint.cointegration.engine.no_cointegration.moments import (
    Moments,
    adjustment_moments,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.diagnostics import stale_delays
from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation

MOST = 4
STALE = Relation((1, 1), rho=0.7, stale=0.5)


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


@given(st.integers(20, 400), st.floats(0, 0.95))
def test_a_stale_delay_is_the_greatest_age_that_enough_quotes_reach(nobs, share):
    z = draw(Relation((1, 1), stale=share), 1, nobs)[0]
    ages = [age for _, run in groupby(z[0]) for age, _ in enumerate(run)]
    common = [age for age in ages if ages.count(age) > max(nobs**0.5 / 4, 1)]
    assert_array_equal(stale_delays(z), [max(common, default=0), 0])


def test_one_long_peg_is_not_staleness():
    z = draw(Relation((1, 1)), 1, 200)[0]
    z[0, 50:120] = z[0, 50]
    assert_array_equal(stale_delays(z), [0, 0])


@pytest.mark.parametrize("stale", [0, 1])
@pytest.mark.parametrize(("held", "lags"), [(7, 6), (21, 20), (36, 25)])
def test_the_default_lags_reach_as_far_as_a_value_is_held(stale, held, lags):
    z = draw(Relation((1, 1)), 1, 252)[0]
    z[stale] = z[stale, ::held].repeat(held)
    assert fc.coint_test(*z, draws=19).lags == lags
    assert fc.coint_test(*z, draws=19, lags=2).lags == 2


def test_a_stale_pair_changes_nothing_for_the_rest_of_its_batch():
    z = draw(Relation((1, 1), ar=0.4), 20, 252)
    alone = Evidence.of(z[1:], z[0, :0])
    z[0, 0] = z[0, 0, ::21].repeat(21)
    together = Evidence.of(z, z[0, :0])
    assert_array_equal(together.lags, [20, *alone.lags])
    assert_allclose(together.ratios[1:], alone.ratios)


def test_a_rejection_says_when_the_lags_fall_short_of_a_stale_series():
    y, x = draw(Relation((0, 1), 1), 1, 600)[0]
    y = y[::4].repeat(4)
    enough, short = (fc.coint_test(y, x, lags=lags, draws=19) for lags in (3, 2))
    assert enough.cointegrated
    assert not any("stale" in note for note in enough.notes)
    assert short.notes[-1].startswith("y often keeps its value for 4 periods")


@pytest.mark.simulation
def test_a_stale_series_is_no_relation():
    # With the lags that the data alone ask for, four in ten of these are rejected.
    assert rejection_rate(draw(STALE, 200, 250), np.random.default_rng(0)) <= 0.08


@pytest.mark.simulation
@pytest.mark.slow
def test_a_search_around_a_trend_sees_a_stale_series_too():
    found = [fc.select_structure(z.T, trend="ct", draws=99).tests for z in draw(STALE, 30, 500)]
    assert np.mean([tests["coint_pvalue"].min() < 0.05 for tests in found]) < 0.15
