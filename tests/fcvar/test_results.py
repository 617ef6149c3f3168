"""What a fit says of other periods and of the long run, and how it is shown and stored."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.fractional import filter_weights
from statsmodels_fracoint.fcvar.engine.process import Process
from tests.fcvar import literal
from tools.fcvar.designs import Design

X = Design(0.9, 0.7, gamma=(0.2,)).sample(140, 0)
FRAME = pd.DataFrame(X, pd.date_range("2000", periods=140, freq="QS"), ["spot", "future"])
STEP = pd.DataFrame({"step": np.arange(140) >= 60}, FRAME.index, dtype=float)


@pytest.fixture(scope="module")
def plain():
    model = fc.FCVAR(X - 10, rank=1, constant=["restricted", "unrestricted"], burn=2)
    return model.fit(d=0.9, b=0.7)


@pytest.fixture(scope="module")
def dated():
    return fc.FCVAR(FRAME[:130], rank=1, k_ar_diff=0, seasonal=True, deterministic=STEP[:130]).fit()


def test_forecasts_have_zero_innovations(plain):
    path = np.vstack([X - 10, plain.forecast(70)])
    assert_allclose(literal.residuals_of(plain, path)[140:], 0, atol=1e-9)


def test_responses_are_the_effects_of_a_shock(plain):
    path = np.vstack([X - 10, plain.forecast(70) + plain.impulse_responses(69, impulse=1)])
    assert_allclose(
        literal.residuals_of(plain, path)[140:], np.outer(np.eye(70)[0], [0, 1]), atol=1e-9
    )
    paths = [plain.impulse_responses(69, impulse=j, orthogonalized=True) for j in range(2)]
    assert_allclose(plain.get_forecast(70).variance, np.square(paths).sum(axis=0).cumsum(axis=0))
    errors = plain.impulse_responses(69, relations=True, orthogonalized=True, cumulative=True)
    assert_allclose(errors, paths[0].cumsum(axis=0) @ plain.beta)


def test_the_first_response_has_the_standard_error_of_its_coefficients():
    fit = fc.FCVAR(X, rank=1, k_ar_diff=0).fit(d=1)
    assert_allclose(fit.stderr_impulse_responses(1), [[0, 0], fit.stderr_alpha[:, 0]], atol=1e-7)
    known, estimated = (fit.get_forecast(5, parameter_uncertainty=flag) for flag in (False, True))
    assert (
        (estimated.variance / known.variance > 1) & (estimated.variance / known.variance < 1.3)
    ).all()


def test_simulated_innovations_have_the_fitted_covariance(plain):
    path = plain.simulate(600, rng=0)
    assert_allclose(path[:2], X[:2] - 10)
    assert_allclose(np.cov(literal.residuals_of(plain, path)[2:].T), plain.sigma_u, atol=0.15)
    futures, forecast = (
        plain.simulate(5, anchor="end", repetitions=4000, rng=0),
        plain.get_forecast(5),
    )
    assert_allclose(futures.mean(axis=-1), forecast.mean, atol=0.15)
    assert_allclose(futures.var(axis=-1), forecast.variance, rtol=0.1)


@pytest.mark.simulation
def test_forecast_intervals_cover():
    design, rng = Design(0.8, 0.8), np.random.default_rng(0)
    results = fc.FCVAR(design.sample(3000, 1), rank=1, k_ar_diff=0).fit()
    forecast, shocks = (
        results.get_forecast(12),
        rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], (2000, 12)),
    )
    futures = design.process.extend(
        results.model.endog.T, np.ones((1, 3012)), shocks.swapaxes(1, 2)
    )
    inside = np.abs(futures - forecast.mean.T) < 1.96 * forecast.se_mean.T
    assert_allclose(inside.mean(axis=0), 0.95, atol=0.025)


@pytest.mark.parametrize("b", [0.4, 1.0, 1.6])
@pytest.mark.parametrize("alpha", [0.3, -0.5, -1.5, -4.0])
def test_stability_is_that_of_the_responses(b, alpha):
    gamma, none = np.array([[0.2, -0.9], [0.9, 0.2]]), np.zeros((2, 0))
    process = Process(
        np.array([b, b]),
        np.array([[alpha], [0]]),
        np.array([[1.0], [-1]]),
        gamma,
        none,
        np.zeros(2),
    )
    early, late = (
        np.abs(process.response(np.ones(2), 32 * 4)).max(axis=0).reshape(4, 32).max(axis=1)[2:]
    )
    if process.growth() > 1.01:
        assert (late / early) ** (1 / 32) == pytest.approx(process.growth(), rel=0.05)
    else:
        assert late / early < 1.5
    for root in process.roots():
        polynomial = (1 - root) * (np.eye(2) - root * gamma) - root * process.pi
        assert abs(np.linalg.det(polynomial)) < 1e-8


def test_the_long_run_impact_is_the_limit_of_the_responses(plain):
    late = plain.impulse_responses(5000)[-1] / filter_weights(-0.9, 5001)[-1]
    assert_allclose(late, plain.long_run_impact[:, 0], rtol=0.02)


def test_trends_and_the_split_of_the_series():
    fit = fc.FCVAR(X, rank=1, k_ar_diff=0).fit(d=1)
    permanent, transitory = fit.permanent_transitory()
    assert_allclose(permanent + transitory, X)
    assert_allclose((permanent - fit.mu) @ fit.beta, 0, atol=1e-10)
    # Without lags, at whole orders, Stock and Watson's trend is Gonzalo and Granger's.
    assert_allclose(fit.common_trends(), (permanent - fit.mu)[:, 1:], atol=1e-9)


def test_price_discovery(plain):
    (a1, a2), table = plain.alpha[:, 0], plain.price_discovery()
    shares, sigma = np.array([a2, -a1]) / (a2 - a1), plain.sigma_u
    assert_allclose(table["share"], shares)
    slope = np.array([a2, -a1]) / (a2 - a1) ** 2
    assert_allclose(table["bse"], np.sqrt(slope @ plain.cov_params()[2:4, 2:4] @ slope))
    information = (shares @ np.linalg.cholesky(sigma)) ** 2 / (shares @ sigma @ shares)
    assert_allclose(
        [table["information_first"].iloc[0], table["information_last"].iloc[1]], information
    )
    with pytest.warns(fc.InferenceWarning, match="one for one"):
        fc.FCVAR(X * [1, 10], rank=1).fit(d=1).price_discovery()
    with pytest.raises(ValueError, match="rank=1"):
        fc.FCVAR(X, rank=0).fit(d=1).price_discovery()


def test_labels(dated):
    assert (
        list(dated.alpha.index) == list(dated.resid) == list(dated.mu.index) == ["spot", "future"]
    )
    assert list(dated.det_coef) == ["season2", "season3", "season4", "step"]
    assert dated.params["delta.future.step"] == dated.det_coef.loc["future", "step"]
    assert dated.conf_int().loc["beta.spot.ec1"].tolist() == [1, 1]
    assert (dated.rho, dated.xi) == (None, None)
    assert list(dated.wald_test_terms().table.index) == ["d", "b", "alpha", "beta", "delta", "mu"]


def test_predictions_join_the_fit_to_the_forecasts(dated):
    forecast = dated.forecast("2033", deterministic=STEP[130:136])
    joined = dated.predict("2032", "2033", deterministic=STEP[130:136])
    assert_frame_equal(joined, pd.concat([dated.fittedvalues[-2:], forecast]), check_freq=False)
    assert_frame_equal(dated.predict(), dated.fittedvalues)
    for given, message in ((None, "Pass their values"), (STEP[:6], "disagrees"), ([1], "6 rows")):
        with pytest.raises(ValueError, match=message):
            dated.forecast(6, deterministic=given)


def test_append_and_apply(dated):
    longer = dated.append(FRAME[130:], deterministic=STEP[130:])
    assert longer.params.equals(dated.params)
    assert_allclose(longer.resid[:130], dated.resid, atol=1e-10)
    assert_allclose(longer.fittedvalues[130:131], dated.forecast(deterministic=STEP[130:131]))
    assert dated.apply(FRAME[:130], deterministic=STEP[:130]).llf == pytest.approx(dated.llf)
    later = dated.apply(FRAME.iloc[1:, ::-1], deterministic=STEP[1:])
    assert_allclose(later.model._data.terms, longer.model._data.terms[:, 1:])
    fresh = fc.FCVAR(FRAME, rank=1, k_ar_diff=0, seasonal=4, deterministic=STEP)
    refitted = dated.append(FRAME[130:], deterministic=STEP[130:], refit=True)
    assert_allclose(refitted.params, fresh.fit().params)
    assert_allclose(fresh._head(130).fit().params, dated.params)


def test_dates_in_a_column_place_new_rows(dated):
    with pytest.raises(ValueError, match="Append only later rows"):
        dated.append(FRAME[125:].reset_index(), deterministic=STEP[125:])


def test_the_spread_does_not_look_ahead(dated):
    own, new = dated.spread(standardize=True), dated.spread(FRAME, standardize=True)
    assert_allclose([own.mean(), own.std()], [[0], [1]], atol=1e-12)
    assert_frame_equal(new[:130], own)
    assert_allclose(np.diff(dated.spread(), axis=0), np.diff(X[:130] @ dated.beta, axis=0))


def test_the_summary(dated):
    text = str(dated.summary(yname=["S", "F"], title="Prices"))
    for part in ("Prices", "Equation F", "Relation ec1", "season4", "fixed", "Imposed: d = b."):
        assert part in text
    assert "my slope" in str(dated.summary(xname={"beta.future.ec1": "my slope"}))


def test_storage(dated):
    small = FRAME[:60]
    others = [
        dated.lr_test("d = 1"),
        fc.fcvar_rank_test(small, d=1),
        fc.fcvar_select_order(small, d=1),
    ]
    for results in (dated, *others):
        results.save(file := io.BytesIO())
        assert str(fc.load(io.BytesIO(file.getvalue())).summary()) == str(results.summary())
    again = pickle.loads(pickle.dumps(dated))
    assert again.lr_test("d = 1").statistic == others[0].statistic
    assert pickle.loads(pickle.dumps(dated.model)).fit().llf == dated.llf
    again.remove_data()
    again = pickle.loads(pickle.dumps(again))
    assert str(again.summary()) == str(dated.summary())
    assert_frame_equal(again.impulse_responses(), dated.impulse_responses())
    for needs_data in (again.forecast, again.spread, again.predict, again.test_whiteness):
        with pytest.raises(ValueError, match="remove_data"):
            needs_data()


def test_plots_show_the_results(dated):
    curve, estimate = dated.plot_likelihood().axes[0].lines[:2]
    assert np.nanmax(curve.get_ydata()) == pytest.approx(dated.llf, abs=0.05)
    assert estimate.get_xdata() == [dated.d]
    assert_allclose(dated.plot_roots().axes[0].lines[0].get_xdata(), dated.roots.real)
    assert_allclose(dated.plot_spread().axes[0].lines[0].get_ydata(), dated.spread()["ec1"])
    responses = dated.plot_impulse_responses(5, impulse="future").axes[1].lines[0]
    assert_allclose(responses.get_ydata(), dated.impulse_responses(5, impulse=1)["future"])
    assert len(dated.plot_forecast(2, deterministic=[1, 1]).axes) == 2
    plane = fc.FCVAR(X[:40], rank=1, k_ar_diff=0, constant="none", burn=1).fit(equal_orders=False)
    assert plane.plot_likelihood().axes[0].get_ylabel() == "b"
    pyplot.close("all")


def test_seasons_that_cannot_be_placed_are_warned_of(dated):
    bare = pickle.loads(pickle.dumps(dated))
    bare.remove_data()
    periods = FRAME[1:].to_period(), STEP[1:].to_period()
    for results, (data, step) in ((bare, (FRAME[1:], STEP[1:])), (dated, periods)):
        with pytest.warns(fc.InferenceWarning, match="does not tell the season of 2000"):
            results.apply(data, deterministic=step)


def test_future_columns_may_span_a_holiday():
    days = pd.bdate_range(end="2024-04-02", periods=143).delete([-70, -3, -2])  # Easter is last.
    frame, step = FRAME.set_axis(days), STEP.set_axis(days)
    results = fc.FCVAR(frame[:-3], rank=1, k_ar_diff=0, deterministic=step[:-3]).fit(d=1, b=1)
    expected = results.forecast(3, deterministic=step[-3:].to_numpy())
    assert_frame_equal(results.forecast(3, deterministic=step[-3:].set_axis(days[-3:])), expected)


def test_numbered_columns_can_be_renamed_by_their_numbers():
    results = fc.FCVAR(pd.DataFrame(X), rank=1, k_ar_diff=0).fit(d=1, b=1)
    assert "Equation spot" in str(results.summary(yname={0: "spot"}))
