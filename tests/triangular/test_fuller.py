"""Fuller's modification of the likelihood's estimates."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize
from statsmodels.datasets import macrodata

import statsmodels_fracoint as fc
from tests.samples import model_of, pair, two_regressors
from tests.triangular.literal import literal_llf
from tools.triangular.cell import Cell
from tools.triangular.stress import Stress, own

QUICK = {"cov_type": "asymptotic"}


@pytest.mark.parametrize("d", [(0.4, 0.9), (0.3, 0.8, 1.1)], ids=str)
@pytest.mark.parametrize("constant", [1, 4])
def test_the_estimates_minimise_the_literal_criterion(d, constant):
    z = Stress(d, rho=0.6).draw(np.random.default_rng(0), 1, 80)[0]
    model = fc.FractionalCointModel(z[0], z[1:].T)
    plain, results = (model.fit("mle", lags=0, fuller=each, **QUICK) for each in (0, constant))

    def objective(point):
        return -2 * literal_llf(model, *np.split(point, [-len(d)]), fuller=constant)

    found = optimize.minimize(objective, np.r_[plain._fitted.params, plain.d]).x
    assert_allclose(np.r_[results._fitted.params, results.d], found, atol=2e-4)
    assert abs(results.params[1] - plain.params[1]) > 2e-3


def test_with_trends_for_instruments_it_is_the_k_class_estimator():
    # Without memory, the model is an instrumental-variable regression and the maximum is LIML.
    nobs, time = 200, np.arange(1, 201) / 200
    u, v = np.linalg.cholesky([[1, 0.6], [0.6, 1]]) @ np.random.default_rng(0).normal(size=(2, 200))
    x = 3 * time - time**2 + v
    model = fc.FractionalCointModel(x + u, x, exog_trend="ctt")
    series = np.c_[x + u, x]
    centred = series - series.mean(axis=0)
    residuals = series - np.vander(time, 3) @ np.polyfit(time, series, 2)
    total, unexplained = centred.T @ centred, residuals.T @ residuals
    slopes, expected = [], []
    for constant in (0, 4):
        moments = total - (linalg.eigvalsh(total, unexplained)[0] - constant / nobs) * unexplained
        expected.append(moments[0, 1] / moments[1, 1])
        options = {"d_resid": 0, "d_exog": 1e-9, "lags": 0, "fuller": constant}
        slopes.append(model.fit("mle", **options, **QUICK).params[1])
    assert slopes[0] == pytest.approx(expected[0], abs=1e-6)
    assert np.diff(slopes) == pytest.approx(np.diff(expected), rel=0.03)


def test_a_maximum_that_has_strayed_far_is_brought_back():
    data, y = macrodata.load_pandas().data, "tbilrate"
    model = fc.FractionalCointModel(data[y], data["infl"])
    results, least_squares = model.fit("mle", **QUICK), model.fit("ols").params["infl"]
    assert abs(results.candidates.loc[0, f"{y}.infl"] - least_squares) > 30
    assert abs(results.params["infl"] - least_squares) < 1
    # A descent that stalls ends wherever rounding leaves it.
    rescaled = fc.FractionalCointModel(100 * data[y] + 3, data["infl"] / 7).fit("mle", **QUICK)
    assert rescaled.params["infl"] == pytest.approx(700 * results.params["infl"], rel=1e-4)


def test_a_constant_of_all_periods_gives_least_squares():
    model = model_of(pair(60, (0, 1)))
    results = model.fit("mle", d_resid=0, d_exog=1, lags=0, fuller=60, **QUICK)
    assert_allclose(results.params, model.fit("ols").params)


def test_it_changes_the_estimates_and_nothing_that_rests_on_the_maximum():
    model, options = model_of(pair(80, (0.5, 1))), {"cov_kwds": {"draws": 19}}
    results, plain = (model.fit("mle", fuller=each, **options) for each in (None, 0))
    assert results.params["x"] != plain.params["x"] == plain.candidates.loc[0, "y.x"]
    assert results.params.equals(model.fit("mle", fuller=4, **QUICK).params)
    assert results.candidates.equals(plain.candidates)
    assert_allclose(results.conf_int(), plain.conf_int())
    assert_allclose(results.d_conf_int(), plain.d_conf_int())
    assert results.lr_test("x = 2").pvalue == plain.lr_test("x = 2").pvalue
    assert "(fuller=4)" in results.summary().as_text()
    assert "Fuller" not in plain.summary().as_text()


def test_given_lags_leave_the_plain_maximum():
    results = model_of(pair(80, (0.5, 1))).fit("mle", lags=1, **QUICK)
    assert results.params["x"] == results.candidates.loc[0, "y.x"]


def test_it_does_not_depend_on_how_regressors_of_one_order_are_mixed():
    data = two_regressors(80, (0.5, 1, 1))
    fits = [
        fc.MultiCointSystem(each, ranks=1).fit("mle", lags=1, fuller=4, **QUICK)
        for each in (data, data.assign(b=data["b"] + 3 * data["a"]))
    ]
    assert fits[1].params["y.b"] == pytest.approx(fits[0].params["y.b"], abs=1e-5)


def test_a_monte_carlo_study_has_it_too():
    design = {"nobs": 40, "d": [0, 0.2], "upsilon": [[1, -1], [0, 1]]}
    methods = {each: {"method": "mle", "fuller": int(each), "lags": 0, **QUICK} for each in "04"}
    table = fc.monte_carlo(design, methods, draws=100, rng=0)
    plain, modified = table.query("parameter == 'y1.y2'")["sd"]
    assert modified < plain / 2


@pytest.mark.simulation
def test_a_poorly_identified_slope_does_not_stray():
    cell = Cell(Stress((0, 0.5), rho=0.2, ar=own(0.4)), 64)
    errors = cell.outcomes(lambda z, _: cell.errors(z), 300, 0).quantile([0.5, 0.9])
    assert (errors["error, mle"] < [0.75, 0.4] * errors["error, plain"]).all()
    assert (errors["error, mle"] < errors["error, weighted"]).all()
