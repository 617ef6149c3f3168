"""Intervals for orders and half-lives, where an order and a root trade off."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.likelihood.maximum import solution
from statsmodels_fracoint.triangular.engine.likelihood.persistence import order_curve, order_ratios
from statsmodels_fracoint.triangular.engine.likelihood.ratio import (
    adjusted,
    at_orders,
    fit_null,
)
from tests.samples import model_of, pair
from tests.triangular.literal import literal_llf
from tools.triangular.cell import Cell
from tools.triangular.stress import Stress, own


@pytest.mark.simulation
@pytest.mark.parametrize("root", [0.3, 0.95])
def test_the_interval_of_an_order_allows_for_a_root(root):
    cell = Cell(Stress((0.2, 1), ar=own(root)), 120)
    ratios = cell.outcomes(lambda z, _: cell.orders(cell.likelihood(z)), 100, 0)
    assert ((ratios <= 3.84).mean() > 0.87).all()


@pytest.mark.simulation
@pytest.mark.slow
def test_the_interval_of_an_order_allows_for_one_more_lag():
    # No candidate has a fourth lag here, and three with a higher order often fit best.
    cell = Cell(Stress((0.3, 1), ar=[0, 0, 0, 0.5]), 64, thorough=True)
    ratios = cell.outcomes(lambda z, _: cell.orders(cell.likelihood(z)), 300, 0)
    assert ((ratios <= 3.84).mean() > 0.9).all()


@pytest.mark.simulation
def test_the_interval_of_an_order_allows_for_a_root_times_a_seasonal_one():
    # With lags 1 and 4 but not 5, the regressor's intervals cover seven times in ten.
    ar = [own(0, 0.5), own(0), own(0), own(0.6, 0.6), own(0, -0.3)]
    cell = Cell(Stress((0, 1), ar=ar, season=4), 160)
    ratios = cell.outcomes(lambda z, _: cell.orders(cell.likelihood(z)), 80, 0)
    assert ((ratios <= 3.84).mean() > 0.87).all()


@pytest.mark.simulation
def test_the_interval_of_an_order_allows_for_a_moving_average():
    # With autoregressions alone, these intervals cover less than half the time.
    cell = Cell(Stress((0.3, 1), ma=-0.6), 150)
    ratios = cell.outcomes(lambda z, _: cell.orders(cell.likelihood(z)), 150, 0)
    assert ((ratios <= 3.84).mean() > 0.87).all()


@pytest.mark.simulation
def test_the_interval_of_an_order_allows_for_noise():
    # A VAR is chosen here. Without a moving average beside it, they cover a third of the time.
    cell = Cell(Stress((0.3, 1), noise=1), 500)
    ratios = cell.outcomes(lambda z, _: cell.orders(cell.likelihood(z)), 100, 0)
    assert ((ratios <= 3.84).mean() > 0.87).all()


@pytest.mark.simulation
@pytest.mark.parametrize(("d", "root"), [(0.4, 0.8), (0, 0.95)])
def test_the_interval_of_a_regressors_order_reaches_below_its_floor(d, root):
    cell = Cell(Stress((0, d), ar=own(0, root)), 150)
    likelihood = cell.likelihood(cell.design.draw(np.random.default_rng(0), 60, 150))
    assert (likelihood.floors[:, 1] > d).mean() > 0.3
    assert (cell.orders(likelihood)["x's d"] <= 3.84).mean() > 0.87


@pytest.mark.simulation
def test_a_unit_root_does_not_put_zero_in_the_interval_of_a_long_random_walk():
    cell, x, zero = Cell(Stress((0, 1)), 1000), np.array([1]), np.zeros(1)
    likelihood = cell.likelihood(cell.design.draw(np.random.default_rng(0), 30, 1000))
    assert (fit_null(likelihood, at_orders(x, zero, 2)).statistic < 3.84).mean() > 0.87
    assert (order_ratios(likelihood, x, zero) > 3.84).mean() > 0.95


@pytest.mark.parametrize("lags", [1, 2])
def test_below_the_floor_the_ratio_is_that_of_a_literal_fit_whose_lags_sum_to_095(lags):
    model = model_of(pair(200, (-0.2, 1.1)))
    options = {"lags": lags, "own_lags": True, "d_resid": -0.2, "cov_type": "asymptotic"}
    results, null = (model.fit("mle", d_exog=order, **options) for order in (None, 0))
    likelihood, x, zero = results._refits.likelihood, np.array([1]), np.zeros(1)
    own_lags = np.diagonal(null.short_run.ar, axis1=1, axis2=2)
    assert own_lags[:, 1].sum() > 0.95

    def loss(point):
        ar = np.append(point[4:], 0.95 - point[5::2].sum()).reshape(lags, 2, 1) * np.eye(2)
        return 2 * (null.llf - literal_llf(model, point[:4], [-0.2, 0], ar))

    start = np.r_[null._fitted.params, own_lags.ravel()[:-1]]
    unlimited = adjusted(likelihood, fit_null(likelihood, at_orders(x, zero, 2)))
    added = order_ratios(likelihood, x, zero) - unlimited
    assert added == pytest.approx(optimize.minimize(loss, start).fun, abs=0.01)


def test_a_test_of_an_order_below_its_floor_agrees_with_the_interval():
    results = model_of(pair(600, (0, 1))).fit("mle", cov_kwds={"draws": 0})
    test = results.lr_test(d_exog=0)
    assert test.pvalue == pytest.approx(results.d_pvalues["x"], rel=1e-3)
    assert test.pvalue < 0.05
    as_in_a_draw = results._refits.ratios(at_orders(np.array([1]), np.zeros(1), 2))
    assert test.statistic == pytest.approx(as_in_a_draw[0])
    assert "may sum to at most 0.95" in test.notes[-1]
    assert results.lr_test(d_exog=0, bootstrap=39).pvalue <= 0.05


def test_the_draws_of_such_a_test_have_the_limited_root():
    refits = model_of(pair(600, (0, 1))).fit("mle", cov_type="asymptotic")._refits
    world = refits._worlds.under(at_orders(np.array([1]), np.zeros(1), 2))
    assert world.short_run.ar[0, :, 1, 1].sum() == pytest.approx(0.95)


@pytest.mark.parametrize("method", ["mle", "weighted"])
def test_the_gaps_count_a_large_root_as_memory_and_the_summary_says_so(method):
    model = fc.FractionalCointModel(*Stress((0, 1)).draw(np.random.default_rng(0), 1, 150)[0])
    options = {"cov_type": "bootstrap", "cov_kwds": {"draws": 19}}
    results = model.fit(method, **({"cov_kwds": {"draws": 0}} if method == "mle" else options))
    assert results.d_conf_int().loc["x", 0] < 0.3 < results.gap_conf_int().loc["x", 0]
    assert results.d_pvalues["x"] > 0.05
    assert any("For x, a much lower order" in note for note in results.notes)


def test_a_long_sample_needs_no_such_note():
    results = model_of(pair(1000, (0.3, 1))).fit("mle", cov_kwds={"draws": 0})
    assert results.d_conf_int().loc["x", 0] > 0.8
    assert not any("much lower order" in note for note in results.notes)


def test_a_gap_takes_no_floor_for_granted_on_which_the_estimate_presses():
    samples = Stress((0, 0.3), ar=own(0, 0.9)).draw(np.random.default_rng(0), 12, 150)
    fits = [fc.FractionalCointModel(*z).fit("mle", lags=1, cov_kwds={"draws": 0}) for z in samples]
    pressing = [fit for fit in fits if fit._fitted.on_bound[1]]
    assert pressing
    for fit in pressing:
        below = fit.d["x"] - fit.d_conf_int().loc["x", 0]
        assert fit.gap["x"] - fit.gap_conf_int().loc["x", 0] > below > 0
        assert not any("much lower order" in note for note in fit.notes)


def test_the_allowance_for_noise_does_not_reach_below_the_estimate():
    cell = Cell(Stress((0.3, 1), noise=1), 500)
    likelihood = cell.likelihood(cell.design.draw(np.random.default_rng(0), 10, 500))
    for step, is_averaged in ((-0.2, False), (0.2, True)):
        orders = at_orders(np.array([1]), likelihood.best.points[:, 1] + step, 2)
        found = solution(*fit_null(likelihood, orders)[:2])
        assert (np.median(found.short_run.ma.sum(axis=(1, 2, 3))) < 0) == is_averaged


@pytest.mark.simulation
def test_a_spare_moving_average_does_not_hide_cointegration():
    # Free of charge at any order, it would keep an order of one in a quarter of these samples.
    cell = Cell(Stress((0.2, 1)), 150)
    likelihood = cell.likelihood(cell.design.draw(np.random.default_rng(0), 100, 150))
    assert (order_ratios(likelihood, np.array([0]), np.ones(1)) > 3.84).mean() > 0.93


def test_an_order_is_followed_beyond_the_first_grid():
    results = model_of(pair(100, (0, 1))).fit("mle", lags=0, cov_type="asymptotic")
    likelihood, error = results._refits.likelihood, np.array([0])
    factor = order_ratios(likelihood, error, np.array([1.6]))[0] / 4
    assert order_curve(likelihood, error, factor, 2).hull(2)[1] == pytest.approx(1.6, abs=0.05)


def test_an_order_at_its_floor_has_a_pvalue():
    results = model_of(pair(70, ar=-0.4, rng=1)).fit("mle", lags=1, cov_kwds={"draws": 0})
    assert results._fitted.on_bound[1]
    assert results.d_pvalues["x"] < 0.05


def test_slow_adjustment_is_not_read_as_memory():
    model = model_of(pair(1000, (0, 1), ar=own(0.5 ** (1 / 20))))
    results = model.fit("mle", cov_type="asymptotic")
    lower, upper = results.half_life_conf_int()
    assert lower < 20 < upper
    assert 12 < results.half_life() < 32
    assert model.fit("gls_time").lr_test(d_resid=0).pvalue > 0.05
    assert model_of(pair(1000, (0.6, 1.5))).fit("gls_time").lr_test(d_resid=0).pvalue < 0.001


@pytest.mark.simulation
@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "least", "most"),
    [(Stress((0, 1), ar=own(0.5)), 0, 0.12), (Stress((0.4, 1.4)), 0.15, 1)],
)
def test_the_size_and_power_of_a_test_of_the_errors_order(design, least, most):
    samples = design.draw(np.random.default_rng(0), 40, 200)
    fits = [fc.FractionalCointModel(*z).fit("gls_time") for z in samples]
    for draws in (None, 19):
        pvalues = np.array([fit.lr_test(d_resid=0, bootstrap=draws).pvalue for fit in fits])
        assert least <= np.mean(pvalues <= 0.05) <= most


def test_slow_adjustment_beside_a_seasonal_lag_is_not_read_as_memory():
    ar = [own(0.7), own(0), own(0), own(0.5, 0.5), own(-0.35)]
    y, x = Stress((0, 1), ar=ar).draw(np.random.default_rng(0), 1, 600)[0]
    dated = pd.Series(y, pd.period_range("1870", periods=600, freq="Q"))
    results = fc.FractionalCointModel(dated, x).fit("mle", cov_type="asymptotic")
    by_bic = results.candidates.sort_values("bic")
    assert by_bic.iloc[0, :2].tolist() == ["own lag 4, error 1, 5", "0, 1"]
    assert results.d.tolist() == [0, 1]
    assert_allclose(results.short_run.ar, ar, atol=0.1)


def test_a_half_life_warns_only_if_the_data_cannot_bound_it(recwarn):
    quick = model_of(pair(200, (0, 1), ar=own(0.5))).fit("mle", cov_type="asymptotic")
    recwarn.clear()
    lower, upper = quick.half_life_conf_int()
    assert lower < quick.half_life() < upper < 3
    assert not recwarn.list
    slow = model_of(pair(100, (0.9, 1.8))).fit("gls_time", lags=0)
    with pytest.warns(fc.InferenceWarning, match="cannot bound the half-life"):
        slow.half_life()
    assert slow.system.half_life_conf_int().loc["y", 1] == np.inf


def test_singular_information_does_not_send_the_orders_to_infinity():
    # A filter of infinite order would exhaust the memory.
    y, *x = Stress((0.35, 1.1, 0.9), ar=0.2).draw(np.random.default_rng(20), 80, 150)[40]
    lower, upper = fc.FractionalCointModel(y, np.transpose(x)).fit("ols").half_life_conf_int()
    assert 0 < lower < upper


def test_known_orders_leave_the_interval_of_an_autoregression():
    results = model_of(pair(500, (0, 1), ar=own(0.9))).fit(
        "mle", d_resid=0, d_exog=1, own_lags=True, cov_type="asymptotic"
    )
    root, ends = results.short_run.ar[0, 0, 0], np.array(results.half_life_conf_int())
    # The other equation's innovations, correlated 1/2, explain a quarter of the variance.
    margin = 1.96 * np.sqrt(0.75 * (1 - root**2) / 500)
    # The upper end also makes up for the root's bias, of about (1 + root) / n a coefficient.
    expected = [root - margin, root + margin + 2 * (1 + root) / 500]
    assert_allclose(0.5 ** (1 / ends), expected, atol=0.005)
    assert results.d_conf_int().isna().all(axis=None)
