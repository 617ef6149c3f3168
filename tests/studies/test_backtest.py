"""Backtests against loops written by hand, and the Diebold-Mariano test."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.vector_ar.vecm import VECM, select_order

import statsmodels_fracoint as fc
from statsmodels_fracoint.studies.benchmarks import vecm
from statsmodels_fracoint.studies.engine.accuracy import diebold_mariano
from tests.samples import model_of, pair

MODELS = {
    "relation": model_of,
    "dummies": lambda z: fc.FractionalCointModel.from_formula(
        "y ~ x + C(quarter)", z.assign(quarter=z.index.quarter)
    ),
    "system": lambda z: fc.MultiCointSystem(z, ranks=1),
    "fcvar": lambda z: fc.FCVAR(z, rank=1, k_ar_diff=0),
    "arfima": lambda z: fc.ARFIMA(z["y"]),
}


@pytest.fixture(scope="module")
def scored():
    return fc.backtest(model_of(pair(130)), 3, start=100)


@pytest.mark.parametrize("name", MODELS)
def test_each_forecast_is_that_of_a_fresh_fit(name):
    data = pair(100)
    forecasts = fc.backtest(MODELS[name](data), 2, start=data.index[90], step=4).forecasts
    assert list(forecasts["origin"].unique()) == list(data.index[[89, 93, 97]])
    for origin, rows in forecasts.groupby("origin"):
        known = pd.DataFrame({"quarter": data.index.quarter}, data.index).loc[origin:].iloc[1:3]
        future = {"deterministic": known} if name == "dummies" else {}
        fresh = MODELS[name](data.loc[:origin]).fit().get_forecast(2, **future)
        assert_allclose(rows["model"], np.ravel(fresh.predicted_mean))
        assert_allclose(rows["se"], np.ravel(fresh.se_mean))


def test_scores_follow_from_the_forecasts(scored):
    data = pair(130)
    rows = scored.forecasts.query("series == 'y' and horizon == 3")
    assert_allclose(rows["actual"], data["y"].iloc[102:])
    assert_allclose(rows["random_walk"], data["y"].iloc[99:-3])
    errors = rows[["model", "random_walk"]].sub(rows["actual"], axis=0)
    rmse = np.sqrt((errors**2).mean())
    score = scored.table.set_index(["series", "horizon", "benchmark"]).loc["y", 3, "random_walk"]
    assert score["count"] == 28
    assert_allclose(score["rmse_ratio"], rmse["model"] / rmse["random_walk"])
    assert_allclose(score["coverage"], (errors["model"].abs() < 1.959964 * rows["se"]).mean())
    assert (score["statistic"] < 0) == (score["rmse_ratio"] < 1)


def test_the_vecm_is_statsmodels_in_any_units():
    z = fc.datasets.load_treasury_yields().to_numpy()[:150, :3]
    lags = select_order(z, 10, "co").bic
    assert lags > 0
    mean, _, upper = (
        VECM(z, k_ar_diff=lags, coint_rank=2, deterministic="co").fit().predict(4, 0.05)
    )
    units = np.array([1e-8, 1, 1e8])
    ours, variance = vecm(z * units, 4, 2)
    assert_allclose(ours / units, mean, rtol=1e-6)
    assert_allclose(np.sqrt(variance) / units, (upper - mean) / stats.norm.ppf(0.975), rtol=1e-5)


def test_diebold_mariano_equals_its_formula():
    gaps, t = np.random.default_rng(0).normal(0.2, size=120), np.arange(120) + 0.5
    cosines = [np.sqrt(2 / 120) * np.cos(np.pi * j * t / 120) @ gaps for j in range(1, 10)]
    expected = gaps.mean() / np.sqrt(np.mean(np.square(cosines)) / 120)
    assert_allclose(diebold_mariano(gaps, 0), [expected, 2 * stats.t.sf(abs(expected), 9)])


@pytest.mark.simulation
@pytest.mark.parametrize(("nobs", "horizon"), [(30, 1), (100, 4), (100, 12), (300, 12)])
def test_diebold_mariano_holds_its_size_and_has_power(nobs, horizon):
    walks = np.random.default_rng(0).normal(size=(2, 4000, nobs + horizon)).cumsum(axis=-1)
    first, second = (walks[..., horizon:] - walks[..., :-horizon]) ** 2
    assert 0.03 < np.mean(diebold_mariano(first - second, horizon - 1)[1] < 0.05) < 0.07
    assert np.mean(diebold_mariano(first - 4 * second, horizon - 1)[1] < 0.05) > 0.3


def test_failed_origins_are_counted_with_their_cause():
    data = pair(100)
    late = pd.Series(np.arange(100) >= 92, data.index, name="late")
    with pytest.warns(fc.InferenceWarning, match="3 of 10 origins gave no forecast.*'late'"):
        result = fc.backtest(model_of(data, deterministic=late), 1, start=90)
    assert (result.n_failed, set(result.table["count"])) == (3, {7})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": 100}, "start must be a period of the sample"),
        ({"start": 98, "steps": 5}, "steps must be an integer from 1 to 2"),
        ({"benchmarks": "arima"}, "Each of benchmarks"),
        ({"method": "best"}, "method must be one of"),
        ({"model": "y ~ x"}, "model must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        fc.backtest(**{"model": model_of(pair(100)), "steps": 1, "start": 95} | arguments)


def test_results_are_stored_and_plotted(scored):
    loaded = pickle.loads(pickle.dumps(scored))
    assert loaded.summary().as_text() == scored.summary().as_text()
    ratios = scored.table.query("series == 'x' and benchmark == 'random_walk'")["rmse_ratio"]
    assert_allclose(loaded.plot().axes[1].lines[0].get_ydata(), ratios)
    pyplot.close("all")


@pytest.mark.parametrize("seasonal", [None, 4])
@pytest.mark.parametrize(
    "build",
    [
        lambda z, **terms: fc.MultiCointSystem(z, ranks=1, **terms),
        lambda z, **terms: fc.FCVAR(z, rank=1, k_ar_diff=0, **terms),
        lambda z, **terms: fc.ARFIMA(z[:, 0], **terms),
    ],
)
def test_terms_that_the_benchmarks_lack_are_noted(build, seasonal):
    z = fc.simulate_system(80, [0, 1], upsilon=[[1, -1], [0, 1]], rng=0)
    notes = fc.backtest(build(z, seasonal=seasonal), 1, start=78).notes
    assert any("benchmarks lack" in note for note in notes) == bool(seasonal)
