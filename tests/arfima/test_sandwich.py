"""Standard errors under changing variance, and the note that names them."""

import numpy as np
import pytest
import statsmodels.api as sm
from arch.data import sp500
from numpy.testing import assert_allclose
from statsmodels.tools.numdiff import approx_fprime

import statsmodels_fracoint as fc
from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.arfima.engine.sandwich import sandwich
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.memory.designs import series, volatilities

BURST = "four times in the middle tenth"


def draw(size, nobs, name=BURST, **lags):
    shocks = volatilities(nobs)[name]
    return series(np.random.default_rng(0), size, nobs, 0.2, shocks=shocks, **lags)


@pytest.mark.parametrize("fixed", [False, True])
def test_it_is_the_covariance_of_the_regression_on_numerical_derivatives(fixed):
    x, point = draw(1, 200, ar=(0.4,), ma=(0.3,)), np.array([0.2, 0.4, 0.3])

    def shocks(point):
        return Arfima(np.asarray(point[0]), point[1:2], point[2:]).innovations(x)[0]

    derivatives = approx_fprime(point, shocks, centered=True)[:, int(fixed) :]
    # At an estimate the shocks are orthogonal to the derivatives, and so their own residuals.
    peer = sm.OLS(shocks(point), derivatives).fit()
    peer._results._cache["wresid"] = shocks(point)
    process = Arfima(np.asarray(0.2), point[1:2], point[2:])
    robust, plain = sandwich(process, shocks(point), fixed)
    assert_allclose(robust, peer.cov_HC3, rtol=1e-5)
    assert_allclose(plain, peer.normalized_cov_params * np.mean(shocks(point) ** 2), rtol=1e-5)


def test_an_autoregression_has_the_errors_of_least_squares():
    y = fc.fracdiff(draw(1, 2000, ar=(0.5,))[0], 0.2)
    results = fc.ARFIMA(y, order=(1, 0), trend="n").fit(d=0, cov_type="robust")
    peer = sm.OLS(y[1:], y[:-1]).fit(cov_type="HC3")
    assert np.isnan(results.bse[0])
    assert_allclose(results.bse[1], peer.bse[0], rtol=0.01)


def test_a_fit_without_free_coefficients_has_nothing_to_mend():
    model = fc.ARFIMA(draw(1, 100)[0])
    assert_allclose(model.fit(d=0.2, cov_type="robust").bse, model.fit(d=0.2).bse)


@pytest.mark.parametrize(("name", "is_flawed"), [("normal", False), (BURST, True)])
def test_it_covers_and_the_note_says_when_it_is_needed(name, is_flawed):
    def outcome(y):
        with collected_warnings():
            model = fc.ARFIMA(y, diff=0)
            fits = [model.fit("whittle_likelihood", cov_type=c) for c in ("information", "robust")]
        noted = [any("robust" in note for note in fit.notes) for fit in fits]
        return *(abs(fit.d - 0.2) < 1.96 * fit.bse[1] for fit in fits), *noted

    plain, robust, noted, noted_again = np.mean([outcome(y) for y in draw(150, 500, name)], axis=0)
    assert robust > 0.88
    assert (plain < 0.8) == is_flawed
    assert noted > 0.9 if is_flawed else noted < 0.03
    assert noted_again == 0


def test_stock_returns_need_it():
    model = fc.ARFIMA(np.log(sp500.load()["Adj Close"]).diff().dropna().to_numpy())
    plain, robust = model.fit(), model.fit(cov_type="robust")
    assert any('cov_type="robust"' in note for note in plain.notes)
    assert robust.bse[1] > 1.5 * plain.bse[1]
    assert "Robust" in str(robust.summary())
