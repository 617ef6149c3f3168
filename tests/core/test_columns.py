"""Columns that are no random series, columns with their own spans, and nonrandom terms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.inputs.degenerate import check_system
from statsmodels_fracoint.core.inputs.sample import read_sample, read_spans
from statsmodels_fracoint.core.inputs.terms import read_terms
from tests.samples import pair

pytestmark = pytest.mark.filterwarnings("error::statsmodels_fracoint.InferenceWarning")

T = np.arange(300.0)
X = pair(300)["x"].to_numpy() + 100


def check(y, x=X):
    check_system(np.array([y, x], dtype=float), ["y", "x"], np.ones((1, len(x))), ["const"])


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ((T >= 150) & (T < 154), "takes only two values"),
        (T % 2, "takes only two values"),
        (np.random.default_rng(0).random(300) < 0.5, "takes only two values"),
        (np.r_[np.full(299, 5.0), 5.01], "hardly varies: it changes in 1 of 300"),
        (7.75 + 0.01 * (T // 40 % 3), "hardly varies"),
        (T % 12 + 1, "repeats itself exactly"),
        (0.1 * np.maximum(T - 200, 0), "is made of straight lines"),
    ],
)
def test_a_column_that_is_no_random_series_is_named(y, message):
    with pytest.warns(fc.InferenceWarning, match=f"^y .*{message}"):
        check(y)


@pytest.mark.parametrize(
    ("y", "x"),
    [
        ((3.7 * X).astype("float32"), X),
        (3.7 * X, X.astype("float32")),
        ((3.7 * X + 1).round(2), X),
        ((3.7 * X.round(2)).round(2), X.round(2)),
        ([float(f"{value:.6g}") for value in X / 7], X),
        (np.log((3.7 * X).round(2)), np.log(X)),
    ],
)
def test_a_rounded_copy_is_refused(y, x):
    with pytest.raises(ValueError, match=r"'x' is collinear with .*'y', but for rounding"):
        check(y, x)


def test_a_coarsely_rounded_copy_gets_a_warning():
    with pytest.warns(fc.InferenceWarning, match="but for rounding"):
        check((3.7 * X).round())


@pytest.mark.parametrize("stored", [np.float64, np.float32, lambda z: z.round(2)])
@pytest.mark.parametrize(("nobs", "d"), [(30, 1.0), (300, 1.4), (3000, 1.5)])
def test_tight_relations_and_rounded_data_pass(stored, nobs, d):
    samples = fc.simulate_system(nobs, [0, d], upsilon=[[1, -2], [0, 1]], size=20, rng=0)
    for z in stored(samples):
        check(*z.T)
    for z in (fc.datasets.load_treasury_yields(), np.log(fc.datasets.load_city_cpi())):
        check_system(z.to_numpy().T, list(z), np.ones((1, len(z))), ["const"])


def test_each_column_is_read_over_its_own_span():
    frame = pair(60).assign(z=1.0)
    frame.iloc[:20, 1] = np.nan
    columns, spans = read_spans(x=frame)
    assert columns.values.shape == (3, 60)
    assert [(at, sample.nobs) for at, sample in spans] == [([0, 2], 60), ([1], 40)]
    assert_array_equal(spans[1][1].rows, np.arange(20, 60))
    with pytest.raises(ValueError, match="40, where at least 50 are needed for 'x'"):
        read_spans(x=frame, min_nobs=50)


def test_two_levels_of_columns_are_kept():
    header = pd.MultiIndex.from_product([["Close"], ["A", "B"]], names=["field", "ticker"])
    frame = pair(60).set_axis(header, axis=1)
    pd.testing.assert_index_equal(fc.fracdiff(frame, 0.4).columns, header)
    pd.testing.assert_index_equal(fc.estimate_memory(frame, "lw", diff=1).d.index, header)


def test_seasons_keep_their_place_after_a_dropped_row():
    x = pair(60)["x"].mask(np.arange(60) == 7)
    sample = read_sample("drop", x=x, deterministic=None)
    terms = read_terms(sample, (0.0, 1.0), seasonal=True)
    assert terms.names[:4] == ["const", "trend", "season2", "season3"]
    assert_allclose(terms.extra[1] + 1 / 12, sample.index.month == 3, atol=1e-15)
    with pytest.raises(ValueError, match="needs monthly or quarterly dates"):
        read_terms(read_sample(x=X), (), seasonal=True)


def test_a_full_set_of_dummies_loses_the_one_that_the_constant_spans():
    dummies = pd.get_dummies(np.arange(300) % 3, prefix="s")
    terms = read_terms(read_sample(x=X, deterministic=dummies), (0.0,))
    assert terms.names == ["const", "s_0", "s_1"]


def test_a_column_of_years_is_named(prices):
    with pytest.warns(fc.InferenceWarning) as caught:
        fc.estimate_memory(prices.assign(year=prices.index.year))
    assert any("year counts periods" in str(warning.message) for warning in caught)
