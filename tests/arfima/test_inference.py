"""A fixed d, standard errors from the Hessian, the profile's reach, and the caveats."""

import pickle

import numpy as np
import pytest
from arch.data import sp500
from numpy.testing import assert_allclose
from scipy import optimize, stats
from statsmodels.datasets import co2, macrodata
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.arima.model import ARIMA

import statsmodels_fracoint as fc
from tests.arfima.samples import covariance, draw
from tests.arfima.test_model import literal_criterion


@pytest.mark.parametrize("d", [0, 1])
def test_a_whole_order_gives_arima(d):
    y = fc.fracdiff(draw(0.0, [0.5], [0.3]), -d)
    results = fc.ARFIMA(y, order=(1, 1), trend="n").fit(d=d, cov_type="hessian")
    peer = ARIMA(np.diff(y, d), order=(1, 0, 1), trend="n").fit(cov_type="approx")
    assert (results.d, results.diff, results.df_resid) == (d, d, 200 - d - 3)
    assert_allclose(results.params[1:], peer.params, atol=1e-3)
    assert_allclose(results.bse[1:3], peer.bse[:2], rtol=2e-3)
    assert_allclose([results.aic, results.bic], [peer.aic, peer.bic], atol=1e-3)


def test_a_fixed_order_is_imposed_and_cannot_be_tested():
    y = draw(0.3, [0.5], nobs=100)
    model = fc.ARFIMA(y, order=(1, 0))
    results = pickle.loads(pickle.dumps(model.fit(d=0.3)))
    best = optimize.minimize_scalar(
        lambda ar: literal_criterion("exact", y, 0.3, [ar], []), bounds=(-0.9, 0.9)
    )
    assert results.d == 0.3
    assert_allclose(results.arparams, best.x, atol=1e-4)
    assert_allclose(results.bse[2], np.sqrt((1 - best.x**2) / 100), rtol=1e-3)
    assert results.wald_test("ar.L1 = 0").pvalue < 0.01
    assert list(results.wald_test_terms().table.index) == ["const", "ar", "sigma2"]
    assert "ARFIMA(1, 0.3, 0)" in str(results.summary())
    with pytest.raises(ValueError, match="d is fixed"):
        results.wald_test("d = 0")
    with pytest.raises(ValueError, match="With diff=0, d must"):
        fc.ARFIMA(y, diff=0).fit(d=1)
    assert fc.ARFIMA(y).fit(d=0.5).diff == 1


@pytest.mark.parametrize("method", ["exact", "reml", "whittle", "whittle_likelihood", "css"])
def test_hessian_errors_are_the_curvature_of_the_literal_criterion(method):
    y = draw(0.2, [-0.5], [-0.4], nobs=100) + 3
    results = fc.ARFIMA(y, order=(1, 1), diff=0).fit(method, cov_type="hessian")
    hessian = approx_hess3(
        results.params[1:4], lambda v: literal_criterion(method, y, v[0], v[1:2], v[2:])
    )
    cov = 2 * np.linalg.inv(hessian) / (100 - (method == "reml"))
    assert_allclose(results.cov_params()[1:4, 1:4], cov, rtol=1e-3)


def test_a_chosen_diff_shuts_no_order_out_of_the_profile():
    y = draw(0.0, [0.95], nobs=120)
    x = np.diff(y, 2)

    def deviance(d):
        def at(ar):
            cov = covariance(d - 2, [ar], [], len(x))
            return len(x) * np.log(x @ np.linalg.solve(cov, x)) + np.linalg.slogdet(cov)[1]

        halves = [(-0.9, 0.7), (0.7, 0.999)]
        return min(optimize.minimize_scalar(at, bounds=half).fun for half in halves)

    results = fc.ARFIMA(y, order=(1, 0)).fit()
    low, high = results.profile_conf_int()
    assert results.diff == 1
    assert low < 0 < results.d < high
    assert "profile_conf_int" in results.notes[-1]
    peaks = [(-0.3, 0.4), (0.6, 1.3)]
    least = min(optimize.minimize_scalar(deviance, bounds=b, tol=None).fun for b in peaks)
    assert_allclose([deviance(low), deviance(high)], least + stats.chi2.isf(0.05, 1), atol=0.01)
    assert fc.ARFIMA(y, order=(1, 0), diff=1).fit().profile_conf_int()[0] != low


def test_a_split_interval_is_reported_and_selection_keeps_the_reach():
    walk = draw(0.0, nobs=400).cumsum()
    with pytest.warns(fc.InferenceWarning, match="two intervals"):
        low, high = fc.ARFIMA(walk, order=(1, 0)).fit().profile_conf_int()
    assert low < 0.2 < 1 < high
    selected = fc.arfima_select_order(draw(0.0, [0.95]).cumsum(), max_order=(1, 0)).results
    assert selected.model._profile().lower == -1.5


def test_the_observation_that_drives_the_estimate_is_named():
    prices = sp500.load().loc[:"2018-02-05"].iloc[-250:]
    squared_range = np.log(prices["High"] / prices["Low"]) ** 2
    with pytest.warns(fc.InferenceWarning, match="with the value at 2018-02-05"):
        fc.ARFIMA(squared_range).fit()
    walk = draw(0.0).cumsum()
    assert not fc.ARFIMA(walk).fit().notes
    spike = np.arange(200) == 77
    with pytest.warns(fc.InferenceWarning, match="in row 77"):
        fc.ARFIMA(walk + 25 * spike).fit()
    assert not fc.ARFIMA(walk + 25 * spike, spike).fit().notes


def test_a_season_that_distorts_the_estimate_is_named():
    monthly = np.log(co2.load_pandas().data["co2"].resample("MS").mean().interpolate())
    with pytest.warns(fc.InferenceWarning, match="remove it with seasonal=12"):
        fc.ARFIMA(monthly, trend="ct").fit()
    assert not fc.ARFIMA(monthly, trend="ct", seasonal=12).fit().notes
    with pytest.warns(fc.InferenceWarning, match=r"cycle of about 7\.\d.*sines and cosines"):
        fc.ARFIMA(draw(0.2) + 3 * np.sin(2 * np.pi / 7.4 * np.arange(200))).fit()


def test_a_nearly_flat_series_is_named():
    with pytest.warns(fc.InferenceWarning, match="hardly varies"):
        results = fc.ARFIMA(np.r_[np.full(299, 5.0), 5.01]).fit()
    assert "hardly varies" in results.notes[0]


def test_a_trend_that_passes_for_memory_is_named():
    income = np.log(macrodata.load_pandas().data["realdpi"])
    with_trend = fc.ARFIMA(income, trend="ct").fit()
    with pytest.warns(
        fc.InferenceWarning, match=f"linear trend, with which d is {with_trend.d:.2f}"
    ):
        plain = fc.ARFIMA(income).fit()
    assert with_trend.conf_int().loc["d"].iloc[1] < plain.d
    given = fc.ARFIMA(income, np.arange(len(income))).fit()
    assert not any("linear trend" in note for note in with_trend.notes + given.notes)


@pytest.mark.simulation
@pytest.mark.parametrize(("drift", "least", "most"), [(0, 0, 0.05), (0.5, 0.9, 1)])
def test_the_size_and_power_of_the_check_for_a_trend(drift, least, most):
    walks = (drift + np.random.default_rng(0).standard_normal((60, 300))).cumsum(axis=-1)
    assert (
        least <= np.mean(["linear trend" in str(fc.ARFIMA(y).fit().notes) for y in walks]) <= most
    )
