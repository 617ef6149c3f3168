"""The spread, a fit on other data or further rows, and trends after gaps."""

import copy

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.inputs import cov_options
from tests.samples import model_of, nested, pair

from_formula = fc.FractionalCointModel.from_formula


@pytest.fixture
def data():
    frame = pair(120) + 300
    return frame.assign(season=["a", "b", "c"] * 40, w=frame["x"] + np.sin(np.arange(120)))


MODELS = {
    "series": lambda f: fc.FractionalCointModel(f["y"], f["x"], trend="ct"),
    "factor": lambda f: from_formula("np.log(y) ~ np.log(x) + season", f, trend="ct"),
    "lag": lambda f: from_formula("y ~ x.shift(1)", f, instruments="w.shift(2)"),
    "system": lambda f: fc.MultiCointSystem(f[["y", "x"]], ranks=1),
}
every_model = pytest.mark.parametrize("build", MODELS.values(), ids=MODELS)


@every_model
def test_appending_keeps_the_estimates_and_equals_applying_to_the_whole(data, build):
    results = build(data.iloc[:100]).fit()
    longer = results.append(data.iloc[100:110]).append(data.iloc[110]).append(data.iloc[111:])
    whole = copy.deepcopy(results).apply(data)
    for other in (longer, whole, copy.deepcopy(longer)):
        assert other.nobs == results.nobs + 20
        assert other.params.equals(results.params)
        assert other.bse.equals(results.bse)
        assert other.d.equals(results.d)
        assert_allclose(other.resid.iloc[:-20], results.resid, atol=1e-9)
        assert_allclose(other.fittedvalues.iloc[-5:], results.predict(data).iloc[-5:])
        assert_allclose(other.spread().iloc[-20:], results.spread(data.iloc[100:]), atol=1e-9)
        assert other.resid.index.freq == "MS"
        assert "Estimated on" in other.summary().as_text()
    assert_allclose(longer.innovations, whole.innovations, atol=1e-9)


def test_an_appended_row_is_the_forecast_plus_its_innovation(data):
    results = model_of(data[["y", "x"]].iloc[:100]).fit("gls_time", lags=1)
    longer = results.append(data.iloc[100:101])
    surprise = (data[["y", "x"]].iloc[100] - results.forecast().iloc[0]).to_numpy()
    assert_allclose(longer.innovations.iloc[-1], results.system.cointegrating_matrix @ surprise)
    assert_allclose(results.append(results.forecast()).forecast(2), results.forecast(3).iloc[1:])


@every_model
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "gls_time"},
        {"d_bandwidth": 20, "burn": 2},
        {"method": "ols", "cov_type": "HAC"},
        {"method": "ols", "cov_type": "HAC", "cov_kwds": {"maxlags": 1}},
    ],
)
def test_refitting_equals_a_fresh_fit(data, build, options):
    results, fresh = (build(rows).fit(**options) for rows in (data.iloc[:70], data))
    for other in (results.append(data.iloc[70:], refit=True), results.apply(data, refit=True)):
        assert_allclose(other.params, fresh.params)
        assert_allclose(other.bse, fresh.bse)


@pytest.mark.parametrize("options", [{}, {"constraints": "x = 2"}])
def test_a_likelihood_fit_takes_new_rows_too(data, options):
    options = {"method": "mle", "cov_type": "asymptotic", "lags": 0, **options}
    results, fresh = (from_formula("y ~ x", rows).fit(**options) for rows in (data[:90], data))
    assert_allclose(results.append(results.forecast()).forecast(2), results.forecast(3).iloc[1:])
    assert results.append(data[90:]).llf == results.llf
    assert_allclose(results.append(data[90:], refit=True).params, fresh.params)


@pytest.mark.slow
def test_refitting_repeats_the_bootstrap(data):
    options = {"cov_type": "bootstrap", "cov_kwds": {"draws": 19}}
    results, fresh = (MODELS["series"](rows).fit(**options) for rows in (data.iloc[:70], data))
    assert_allclose(results.append(data.iloc[70:], refit=True).bse, fresh.bse)


def test_refitting_calibrates_the_likelihood_as_the_new_length_asks(data, monkeypatch):
    monkeypatch.setattr(cov_options, "LONG_SAMPLE", 100)
    monkeypatch.setattr(cov_options, "CALIBRATION_DRAWS", 40)
    results = from_formula("y ~ x", data).fit("mle", lags=0)
    assert results.cov_kwds["draws"] == 0
    assert results.apply(data.iloc[:60], refit=True).cov_kwds["draws"] == 40
    assert results.apply(data[:59]).append(data[59:60], refit=True).cov_kwds["draws"] == 40


def test_refitting_by_iv_reads_the_new_instruments(data):
    results, fresh = (MODELS["lag"](rows).fit("iv") for rows in (data.iloc[:70], data))
    assert_allclose(results.append(data.iloc[70:], refit=True).params, fresh.params)
    with pytest.raises(ValueError, match="instruments"):
        results.append(data.iloc[70:].drop(columns="w"), refit=True)


def test_new_rows_may_come_in_any_form(data):
    results, new = MODELS["series"](data.iloc[:100]).fit(), data.iloc[100:]
    expected = results.append(new).forecast(2)
    for arguments in (
        (new["y"], new["x"]),
        (new["y"].rename("a"), new["x"].rename("b")),
        (new["y"].tolist(), new[["x"]].to_numpy()),
        (new[["y", "x"]].to_numpy(),),
        (new[["x", "y"]].reset_index(drop=True),),
        (new.reset_index(),),
    ):
        assert results.append(*arguments).forecast(2).equals(expected)
    assert results.append(1.0, 2.0).nobs == results.append([1.0, 2.0]).nobs == 101
    assert results.append({"y": 1.0, "x": 2.0}).nobs == 101


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (lambda f: f.iloc[99:], "start at 1998-04-01, but the sample runs to 1998-04-01"),
        (lambda f: f.iloc[100:].to_period(), "same kind of index"),
        (lambda f: f.iloc[100:].drop(columns="x"), "lacks the column 'x'"),
        (lambda f: f.reset_index(), "start at 1990-01-01"),
        (lambda f: f.reset_index(drop=True), "repeat the start of the sample"),
        (lambda f: f.iloc[:0], "no rows"),
        (lambda f: f.iloc[100:].shift(1), "missing at 1998-05-01"),
    ],
)
def test_rows_that_cannot_follow_are_refused(data, rows, message):
    with pytest.raises(ValueError, match=message):
        MODELS["series"](data.iloc[:100]).fit().append(rows(data))


def test_a_gap_before_the_new_rows_is_named_and_the_trend_goes_on(data):
    results = MODELS["series"](data.iloc[:100]).fit()
    with pytest.warns(fc.InferenceWarning, match="5 periods are absent"):
        longer = results.append(data.iloc[105:])
    assert_allclose(longer.fittedvalues.iloc[100:], results.predict(data.iloc[105:]))


def test_a_term_that_looks_ahead_cannot_be_continued(data):
    results = from_formula("y ~ I(x - x.mean())", data.iloc[:100]).fit()
    with pytest.raises(ValueError, match="depends on later rows"):
        results.append(data.iloc[100:])
    centred = copy.deepcopy(from_formula("center(y) ~ center(x)", data.iloc[:100]).fit())
    assert_allclose(centred.apply(data).resid.iloc[:100], centred.resid)


def test_applied_results_refuse_to_estimate_again(data):
    applied = MODELS["series"](data.iloc[:100]).fit().apply(data.iloc[90:])
    assert_allclose(applied.model.exog[:, 1], np.arange(91, 121))
    with pytest.raises(ValueError, match=r"1990-01-01 to 1998-04-01.*refit=True"):
        applied.wald_test("x = 2", bootstrap=19)
    with pytest.raises(ValueError, match="refit=True"):
        applied.sensitivity()


def test_the_spread_is_centred_on_the_fitted_sample_and_never_looks_ahead():
    data = nested(120)
    results = fc.MultiCointSystem(data.iloc[:100], ranks=(2, 1), trend="ct").fit()
    scores = results.spread(standardize=True)
    assert_allclose(results.spread(), results.resid - results.resid.mean())
    assert_allclose([scores.mean(), scores.std()], [[0, 0], [1, 1]], atol=1e-9)
    errors = data[["a", "b"]] - results.predict(data)
    expected = (errors - results.resid.mean()) / results.resid.std()
    for rows in (slice(None), slice(100, 101), slice(50, None, 7)):
        assert_allclose(results.spread(data.iloc[rows], standardize=True), expected.iloc[rows])
    results.remove_data()
    stripped = copy.deepcopy(results)
    assert_allclose(stripped.spread(data.iloc[100:], True, start=101), expected.iloc[100:])


@pytest.mark.parametrize("gap", ["missing values", "absent rows", "a date column"])
def test_trends_keep_their_true_t_across_a_gap(gap):
    full = pair(200, d=(0, 1)).to_period()
    full["y"] += 0.5 * np.arange(200)
    kept = (np.arange(200) < 96) | (np.arange(200) >= 104)
    frame = {
        "missing values": full[kept].reindex(full.index),
        "absent rows": full[kept],
        "a date column": full[kept].reset_index(),
    }[gap]
    results = from_formula("y ~ x", frame, trend="ct", missing="drop").fit()
    assert_allclose(results.model.exog[:, 1], 1 + np.flatnonzero(kept))
    assert abs(results.d_resid) < 0.2
    assert_allclose(results.predict(frame.dropna()), results.fittedvalues)
    const, trend, slope = results.params
    assert_allclose(results.predict([3.0]), const + 201 * trend + 3 * slope)
    forecast = results.forecast(2)
    assert copy.deepcopy(results).forecast(2).equals(forecast)
    assert abs((forecast["y"] - const - slope * forecast["x"]).iloc[0] - 201 * trend) < 1.5
    if gap != "a date column":
        assert forecast.index[0] == pd.Period("2006-09", "M")
