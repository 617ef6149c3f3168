"""Predictions, forecasts, impulse responses and sensitivity."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.arima_process import arma2ma

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.orders import separate
from tests import literal
from tests.samples import EFFICIENT, correlated, model_of, nested, pair
from tools.triangular.forecast_coverage import coverage


@pytest.mark.parametrize("method", [*EFFICIENT, "ols"])
def test_forecasts_under_orders_0_and_1_equal_the_closed_form(method):
    data, steps = pair(300, d=(0, 1)), np.arange(1, 6)
    results = model_of(data).fit(method, d_resid=0, d_exog=1)
    assert results.lags == []
    (const, slope, _, drift), cov = results.system.params, results.short_run.cov
    x = data["x"].iloc[-1] + drift * steps
    y_variance = cov[0, 0] + 2 * slope * cov[0, 1] + slope**2 * cov[1, 1] * steps
    forecast = results.get_forecast(5)
    assert_allclose(forecast.predicted_mean, np.c_[const + slope * x, x], rtol=1e-10)
    assert_allclose(forecast.var_pred_mean, np.c_[y_variance, cov[1, 1] * steps], rtol=1e-10)
    assert_allclose(forecast.conf_int(0.1)["upper x"], x + 1.6448536 * forecast.se_mean["x"])
    assert_allclose(forecast.summary_frame()["y", "mean"], results.forecast(5)["y"])


def test_forecasts_are_the_gaussian_conditional_moments():
    nobs, steps, d = 30, 4, [0.3, 1.2]
    ar, ma = np.array([[0.4, 0.2], [0, -0.3]]), np.array([[0.2, 0], [0.3, 0.1]])
    data, short_run = pair(nobs, d), correlated(2, ar, ma)
    results = model_of(data).fit("gls_freq", d_resid=d[0], d_exog=d[1], short_run=short_run)
    const, slope, level, drift = results.system.params
    # All periods of y, then all of x, as a linear function of the innovations.
    total, t = nobs + steps, np.arange(1, nobs + steps + 1)
    unit, shift = np.eye(2 * total), np.eye(total, k=-1)
    integrals = [np.linalg.inv(literal.difference_matrix(order, total)) for order in d]
    to_levels = np.block([[integrals[0], slope * integrals[1]], [0 * shift, integrals[1]]])
    loadings = to_levels @ np.linalg.solve(unit - np.kron(ar, shift), unit + np.kron(ma, shift))
    cov = loadings @ np.kron(short_run.cov, np.eye(total)) @ loadings.T
    mean, past = (
        np.r_[const + slope * (level + drift * t), level + drift * t],
        np.tile(t <= nobs, 2),
    )
    gain = np.linalg.solve(cov[past][:, past], cov[past][:, ~past]).T
    forecast = results.get_forecast(steps)
    expected = mean[~past] + gain @ (data.to_numpy().T.ravel() - mean[past])
    assert_allclose(forecast.mean.T.ravel(), expected, rtol=1e-8)
    assert_allclose(
        forecast.variance.T.ravel(),
        np.diag(cov[~past][:, ~past] - gain @ cov[past][:, ~past]),
        rtol=1e-7,
    )

    scenario = data["x"].iloc[-1] + np.array([1.0, -2, 0, 3])
    known = past | (np.arange(2 * total) >= total)
    gain = np.linalg.solve(cov[known][:, known], cov[known][:, ~known]).T
    expected = mean[~known] + gain @ (np.r_[data["y"], data["x"], scenario] - mean[known])
    variance = np.diag(cov[~known][:, ~known] - gain @ cov[known][:, ~known])
    conditional = results.get_forecast(exog=scenario)
    assert_allclose(conditional.mean, np.c_[expected, scenario], rtol=1e-8)
    assert_allclose(conditional.variance, np.c_[variance, np.zeros(steps)], rtol=1e-7)


@pytest.mark.simulation
@pytest.mark.slow
def test_forecast_intervals_cover():
    covered = coverage((0.3, 1.1), 0.3, "weighted", draws=300)
    assert ((covered > 0.90) & (covered < 0.98)).all(axis=None)


@pytest.mark.parametrize(
    ("relabel", "expected"),
    [
        (lambda index: index, pd.DatetimeIndex(["1995-01-01", "1995-02-01"])),
        (
            lambda index: pd.DatetimeIndex(index.to_numpy()),
            pd.DatetimeIndex(["1995-01-01", "1995-02-01"]),
        ),
        (lambda index: index.to_period(), pd.PeriodIndex(["1995-01", "1995-02"], freq="M")),
        (lambda index: pd.Index(range(1901, 1961)), pd.Index([1961, 1962])),
        (lambda index: pd.bdate_range("2020-01-01", periods=61).delete(9), pd.Index([1, 2])),
    ],
)
def test_forecasts_are_dated_where_they_can_be(relabel, expected):
    data = pair(60)
    assert list(model_of(data.set_axis(relabel(data.index))).fit().forecast(2).index) == list(
        expected
    )


@pytest.mark.parametrize(
    "relabel",
    [
        lambda index: index,
        lambda index: index.to_period(),
        lambda index: index.tz_localize("Asia/Tokyo"),
        lambda index: index.strftime("%b %Y"),
        lambda index: pd.Index(index, dtype="timestamp[us][pyarrow]"),
    ],
)
def test_a_date_is_a_horizon(relabel):
    data = pair(60)
    results = model_of(data.set_axis(relabel(data.index))).fit()
    for date, steps in {"1995-03": 3, "1996": 24, pd.Timestamp("1995-06-01"): 6}.items():
        forecast = results.forecast(date)
        assert_allclose(forecast, results.forecast(steps))
        assert forecast.index[0].year == 1995
    with pytest.raises(ValueError, match="after the sample, which ends at 1994-12"):
        results.forecast("1994")


@pytest.mark.parametrize(
    ("index", "steps", "message"),
    [
        (pd.RangeIndex(60), "2030", "the data have no dates"),
        (pd.bdate_range("2020", periods=61).delete(9), "2030", "no frequency"),
        (pd.date_range("2020", periods=60), "soon", "must be an integer or a date"),
        (pd.date_range("2020", periods=60, freq="s"), "2030", "more than 100000 periods"),
        (pd.date_range("1950", periods=60, freq="YS"), 100_000, "beyond the last date"),
        (pd.date_range("1950", periods=60, freq="MS", unit="ns"), 5000, "beyond the last date"),
    ],
)
def test_horizons_that_cannot_be_met_are_explained(index, steps, message):
    with pytest.raises(ValueError, match=message):
        model_of(pair(60).set_axis(index)).fit().forecast(steps)


def test_start_and_end_select_periods_and_run_on_into_forecasts():
    results = model_of(pair(60), trend="ct").fit()
    assert results.predict(start=10, end=19).equals(results.predict().iloc[10:20])
    assert results.predict(start="1991", end="1992").equals(results.predict().loc["1991":"1992"])
    assert results.predict(start=-3).equals(results.predict().iloc[-3:])
    both, forecast = results.system.get_prediction(start=58, end="1995-03"), results.get_forecast(3)
    expected = pd.concat([results.predict().iloc[58:], forecast.predicted_mean["y"]])
    assert both.predicted_mean["y"].equals(expected)
    assert_allclose(both.variance[2:, 0], forecast.variance[:, 0])
    scenario = [1.0, 2.0]
    assert_allclose(
        results.predict(scenario, start=60, end=61), results.forecast(exog=scenario)["y"]
    )
    assert results.predict(scenario, start="1995-02").tolist() == list(
        results.predict(scenario, start=62)
    )
    with pytest.raises(ValueError, match="No period lies"):
        results.predict(start=20, end=10)


@pytest.mark.parametrize("formula", ["y ~ x", "y ~ x + C(half)", "y ~ x - 1"])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_models_own_exog_can_be_predicted(formula, trend):
    data = pair(60).assign(half=np.arange(60) % 2)
    results = fc.FractionalCointModel.from_formula(formula, data, trend=trend).fit()
    assert_allclose(results.predict(results.model.exog), results.fittedvalues)
    assert_allclose(results.predict(results.model.exog[5:8]), results.fittedvalues.iloc[5:8])


@pytest.mark.parametrize("rows", [1, 3])
def test_a_regressor_in_the_place_of_the_constant_is_refused(rows):
    y, x = np.asarray(pair()).T
    results = fc.FractionalCointModel(y, np.c_[np.ones(len(x)), x]).fit()
    new, ones = x[:rows] + 1, np.ones(rows)
    assert_allclose(results.predict(np.c_[ones, new]), results.params @ [ones, new])
    for call in (results.predict, lambda exog: results.forecast(exog=exog)):
        with pytest.raises(ValueError, match="Column 0 of exog must be the constant"):
            call(np.c_[new, ones])


def test_a_scenario_goes_through_the_formula_and_must_come_next():
    data = pair(66).assign(half=np.arange(66) % 2)
    past, future = data.iloc[:60], data.iloc[60:].drop(columns="y")
    results = fc.FractionalCointModel.from_formula("y ~ x.shift(1) + C(half)", past).fit()
    forecast = results.forecast(exog=future)
    assert forecast["x.shift(1)"].equals(data["x"].shift(1).iloc[60:])
    with pytest.raises(ValueError, match="starts at 1995-02-01 and disagrees"):
        results.forecast(exog=future.iloc[1:])
    with pytest.raises(ValueError, match="a row for each of 3 periods; got 6"):
        results.forecast(3, exog=future)


def test_the_forecast_path_as_a_scenario_changes_nothing():
    results = fc.MultiCointSystem(nested(), ranks=(2, 1)).fit("gls_time", lags=1)
    forecast = results.forecast(8)
    assert_allclose(results.forecast(exog=forecast[["c"]]), forecast, rtol=1e-8)


def test_simulated_futures_have_the_forecasts_moments():
    results = model_of(pair(ar=0.4)).fit("gls_time", lags=1)
    forecast, count = results.get_forecast(6), 20_000
    paths = results.simulate(6, anchor="end", repetitions=count, rng=0)["y"]
    errors = (paths.mean(axis=1) - forecast.predicted_mean["y"]) / forecast.se_mean["y"]
    assert np.abs(errors).max() < 4 / np.sqrt(count)
    assert_allclose(paths.std(axis=1), forecast.se_mean["y"], rtol=4 / np.sqrt(2 * count))


def test_a_simulation_from_the_start_is_the_fitted_process():
    data = pair(60)
    results = model_of(data).fit("gls_time", lags=1)
    const, _, level, drift = results.system.params
    expected = fc.simulate_system(
        80,
        results.d,
        upsilon=results.system.cointegrating_matrix,
        short_run=results.short_run,
        trend="ct",
        trend_coef=[[const, 0], [level, drift]],
        rng=4,
    )
    path = results.simulate(80, rng=4)
    assert_allclose(path, expected)
    assert path.index.equals(pair(80).index)
    plain = fc.MultiCointSystem(data.to_numpy(), ranks=1).fit()
    assert plain.simulate(5, repetitions=3).shape == (5, 2, 3)
    with pytest.raises(ValueError, match="exceed the limit"):
        plain.simulate(10**10)


def test_long_sparse_lags_give_the_responses_of_the_recursion():
    ar = np.zeros(40)
    ar[[0, 39]] = 0.3, 0.65
    results = model_of(pair()).fit("gls_time", d_resid=0.2, d_exog=1, short_run=correlated(2, ar))
    own = literal.difference(arma2ma(np.r_[1, -ar], [1], 600), -0.2)
    assert_allclose(results.impulse_responses(599), own, atol=1e-12)
    assert int(results.half_life()) == np.flatnonzero(own >= 0.5)[-1] >= 40


def test_intervals_too_long_for_so_many_series_are_refused():
    data = fc.simulate_system(150, [0.2] + [1] * 29, rng=0)
    results = fc.MultiCointSystem(data, ranks=1).fit("ols", d=[0] + [1] * 29)
    with pytest.raises(ValueError, match="at most 55,555 steps"):
        results.get_forecast(100_000)


def test_factors_need_their_future_values():
    data = pair(122).assign(half=lambda f: np.where(f.index.month % 2, "odd", "even"))
    results = fc.FractionalCointModel.from_formula("y ~ x + half", data.iloc[:120]).fit()
    with pytest.raises(ValueError, match="deterministic="):
        results.forecast(2)
    by_factor = results.forecast(2, deterministic=data[["half"]].iloc[120:])
    assert by_factor.equals(results.forecast(2, deterministic={"half": ["odd", "even"]}))
    assert results.predict(data[["x"]], deterministic=data[["half"]]).equals(results.predict(data))
    with pytest.raises(ValueError, match="cannot be told from its dummies"):
        results.forecast(2, deterministic=[1, 0])
    with pytest.raises(ValueError, match="starts at 1990-01-01 and disagrees"):
        results.forecast(2, deterministic=data.iloc[:2])
    assert_allclose(results.predict(data).iloc[:120], results.fittedvalues)


def test_prediction_continues_the_trend():
    data = pair(110)
    results = model_of(data.iloc[:100], trend="ct").fit()
    design = np.c_[np.ones(110), np.arange(1, 111), data["x"]]
    expected = design @ results.params
    prediction = results.get_prediction(data.iloc[[5, 99, 100, 109]])
    assert prediction.predicted_mean.index.equals(data.index[[5, 99, 100, 109]])
    assert_allclose(prediction.predicted_mean, expected[[5, 99, 100, 109]])
    assert_allclose(
        prediction.var_pred_mean.iloc[-1], design[-1] @ results.cov_params() @ design[-1]
    )
    assert_allclose(results.predict(data["x"].to_numpy()[100:]), expected[100:])
    assert_allclose(results.predict(data.iloc[100:].reset_index(drop=True)), expected[100:])
    assert_allclose(results.predict(data["x"].to_numpy()[50:], start=51), expected[50:])
    assert_allclose(results.predict(), results.fittedvalues)
    with pytest.raises(ValueError, match="does not tell the t of 1999-12-15"):
        results.predict(pd.DataFrame({"x": 1.0}, pd.DatetimeIndex(["1999-12-15"])))


@pytest.mark.parametrize(
    "relabel", [lambda f: f, lambda f: f.to_period(), lambda f: f.reset_index(drop=True)]
)
def test_the_whole_frame_and_scenarios_on_it_stay_in_the_sample(relabel):
    data = relabel(pair(80))
    data.iloc[:3, 0] = np.nan
    results = fc.FractionalCointModel.from_formula("y ~ x.shift(1)", data, trend="ct").fit()
    assert_allclose(results.predict(data).iloc[2:], results.fittedvalues)
    assert_allclose(results.predict(data + 1) - results.predict(data), results.params.iloc[-1])


def test_prediction_asks_for_the_start_where_it_cannot_know():
    data = pair(110).set_axis(pd.bdate_range("2020-01-01", periods=111).delete(9))
    results = model_of(data.iloc[:100], trend="ct").fit()
    assert results.predict(data.iloc[100:]).equals(results.predict(data.iloc[100:], start=101))
    for unclear in (data.iloc[-1:], data.iloc[100:].tz_localize("UTC"), np.ones(100)):
        with pytest.raises(ValueError, match="Pass start="):
            results.predict(unclear)


def test_prediction_matches_columns_by_name_and_keeps_transforms():
    data = nested(110)
    results = fc.MultiCointSystem.from_formula(
        ["a ~ b + center(c)", "b ~ center(c)"], data.iloc[:100]
    ).fit()
    new = data.iloc[100:][["c", "b"]]
    const, slope = results.params[["b.Intercept", "b.center(c)"]]
    assert_allclose(
        results.predict(new)["b"], const + slope * (new["c"] - data["c"].iloc[:100].mean())
    )
    assert list(results.get_prediction(new).se_mean) == ["a", "b"]
    with pytest.raises(ValueError, match="'b'"):
        results.predict(new[["c"]])
    with pytest.raises(ValueError, match="'b' is missing at 1998-07-01"):
        results.predict(new.assign(b=new["b"].mask(new.index == "1998-07-01")))


def test_impulse_responses():
    results = model_of(pair()).fit("gls_time", d_resid=0.3, d_exog=1, short_run=correlated(2, 0.5))
    own = literal.difference(arma2ma([1, -0.5], [1], 11), -0.3)
    assert_allclose(results.impulse_responses(10), own)
    assert_allclose(results.impulse_responses(10, cumulative=True), own.cumsum())
    assert_allclose(results.impulse_responses(10, impulse="x"), 0, atol=1e-12)
    levels = results.impulse_responses(10, orthogonalized=True, levels=True)
    assert_allclose(levels["x"], 0.5 * (2 - 0.5 ** np.arange(11)))
    assert_allclose(levels["y"] - results.params["x"] * levels["x"], own)


@pytest.mark.parametrize(
    ("d", "ar", "expected"),
    [(0, 0.5 ** (1 / 3), 3), (0.5, None, 1), (1, None, np.inf), (1.1, -0.9, np.inf)],
)
def test_half_life(d, ar, expected):
    results = model_of(pair()).fit("gls_time", d_resid=d, d_exog=2, short_run=correlated(2, ar))
    assert results.half_life() == pytest.approx(expected)
    assert results.system.half_life().to_dict() == {"y": results.half_life()}


@pytest.mark.parametrize(
    ("method", "grid"),
    [
        ("weighted", {"bandwidth": [5, 9], "d_bandwidth": [20, 40], "burn": [0, 4]}),
        ("zero_freq", {"spectrum_bandwidth": [10, 30]}),
        ("gls_time", {"burn": [0, 3]}),
    ],
)
def test_sensitivity_equals_refitting(method, grid):
    model, hypothesis = fc.MultiCointSystem(nested(), ranks=(2, 1)), "a.b = 1, a.c = -2"
    frame = model.fit(method).sensitivity(hypothesis, alpha=0.1, **grid).frame
    assert len(frame) == 7 * 2 ** len(grid)
    for setting, rows in frame.groupby(list(grid)):
        refit = model.fit(method, **dict(zip(grid, setting, strict=True)))
        assert_allclose(
            rows[["estimate", "lower", "upper"]], np.c_[refit.params, refit.conf_int(0.1)]
        )
        assert_allclose(rows["pvalue"], refit.wald_test(hypothesis).pvalue)


def test_sensitivity_reuses_the_orders(monkeypatch):
    results, calls, estimate = model_of(pair()).fit(), [], separate.estimate_order
    monkeypatch.setattr(
        separate, "estimate_order", lambda *args: calls.append(1) or estimate(*args)
    )
    results.sensitivity(bandwidth=[4, 6, 8], spectrum_bandwidth=[20, 30])
    assert len(calls) == 3 + 1


def test_sensitivity_has_a_default_grid_and_refuses_idle_options():
    assert model_of(pair()).fit().sensitivity().varied == ["bandwidth", "burn"]
    known = model_of(pair()).fit("fmnbls", d_resid=0.2, d_exog=1.2)
    assert known.sensitivity().varied == ["bandwidth"]
    with pytest.raises(ValueError, match="bandwidth has no effect"):
        model_of(pair()).fit("gls_time").sensitivity(bandwidth=[4])
