"""Rolling fits equal fresh fits of each window."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from tests.samples import METHODS, model_of, nested, pair


def assert_equals_fresh(rolled, build, data, window, expanding=False, **options):
    for end in rolled.params.index:
        rows = data.loc[:end]
        fresh = build(rows if expanding else rows.iloc[-window:]).fit(**options)
        for name in ("params", "bse", "d", "d_bse"):
            assert_allclose(getattr(rolled, name).loc[end], getattr(fresh, name), 1e-6, 1e-6)


@pytest.mark.parametrize("method", [*METHODS, "fmnbls", "joint_whittle"])
def test_each_method_equals_fresh_fits(method):
    data = pair(160)
    rolled = model_of(data).fit_rolling(100, method, step=20)
    assert list(rolled.params.index) == list(data.index[[99, 119, 139, 159]])
    assert_equals_fresh(rolled, model_of, data, 100, method=method)


@pytest.mark.parametrize("options", [{}, {"constraints": "x = 2"}])
def test_the_likelihood_equals_fresh_fits(options):
    data = pair(160)
    rolled = model_of(data).fit_rolling(100, "mle", step=30, **options)
    assert_equals_fresh(rolled, model_of, data, 100, method="mle", cov_type="asymptotic", **options)


def test_expanding_windows_take_options():
    data, options = pair(160), {"d_resid": 0.2, "burn": 2}
    rolled = model_of(data).fit_rolling(100, step=30, expanding=True, **options)
    assert_equals_fresh(rolled, model_of, data, 100, expanding=True, **options)


def test_a_system_with_seasons_and_dropped_rows():
    data = nested(170).assign(quarter=lambda z: z.index.quarter)
    data.iloc[110:113, 0] = np.nan

    def build(rows):
        formulas = ["a ~ b + c + C(quarter)", "b ~ c"]
        return fc.MultiCointSystem.from_formula(formulas, rows, trend="ct", missing="drop")

    assert_equals_fresh(build(data).fit_rolling(100, step=11), build, data.dropna(), 100)


def test_a_failed_window_is_nan_and_counted():
    data = pair(200)
    data.iloc[:70, 1] = 3.0
    with pytest.warns(fc.InferenceWarning) as caught:
        rolled = model_of(data).fit_rolling(60, step=10)
    assert "In 2 of 15 windows there is no fit" in str(caught[0].message)
    assert rolled.n_failed == 2
    assert rolled.params["x"].isna().tolist() == [True] * 2 + [False] * 13
    assert "Fitted windows" in rolled.summary().as_text()


def test_a_dummy_is_left_out_where_it_does_not_vary():
    data = pair(240)
    late = pd.Series(np.arange(240) >= 120, data.index, name="late")
    rolled = model_of(data, deterministic=late).fit_rolling(80, step=80)
    assert rolled.params["late"].isna().tolist() == [True, False, True]
    assert_allclose(rolled.params["x"].iloc[-1], model_of(data.iloc[-80:]).fit().params["x"])


@pytest.mark.parametrize("constraints", ["x = 2, late = 1", ([[0, 0, 1], [0, 1, 0]], [2, 1])])
def test_constraints_hold_in_windows_that_lack_a_dummy(constraints):
    data = pair(240)
    late = pd.Series(np.arange(240) >= 120, data.index, name="late")
    rolled = model_of(data, deterministic=late).fit_rolling(80, step=80, constraints=constraints)
    assert_allclose(rolled.params[["late", "x"]], [[np.nan, 2], [1, 2], [np.nan, 2]])
    fresh = model_of(data.iloc[-80:]).fit_constrained("x = 2")
    assert_allclose(rolled.params["const"].iloc[-1], fresh.params["const"])


def test_a_dummy_among_the_regressors_is_named_as_in_one_fit():
    data = pair(240).assign(odd=np.arange(240) % 7 == 0)
    model = fc.FractionalCointModel(data["y"], data[["x", "odd"]])
    (caveat,) = [note for note in model.fit().notes if "deterministic=" in note]
    assert caveat in model.fit_rolling(120, step=120).notes


def test_later_rows_change_no_earlier_window():
    data = pair(200)
    whole, start = (model_of(rows).fit_rolling(80, step=10) for rows in (data, data.iloc[:120]))
    assert_allclose(whole.params.iloc[:5], start.params, rtol=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"window": 500}, "window must be"),
        ({"window": 50, "step": 0}, "step must be"),
        ({"window": 50, "bandwidth": 40}, "bandwidth"),
        ({"window": 50, "cov_type": "bootstrap"}, "'cov_type', which is not among"),
    ],
)
def test_bad_options_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        model_of(pair(100)).fit_rolling(**arguments)


def test_unlabelled_windows_are_plotted_at_their_ends_and_stored():
    rolled = fc.FractionalCointModel(*pair(120).to_numpy().T).fit_rolling(100, step=10)
    loaded = pickle.loads(pickle.dumps(rolled))
    slope, orders = loaded.plot().axes
    assert_allclose(slope.lines[0].get_xydata(), np.c_[[99, 109, 119], rolled.params["x"]])
    assert (len(slope.collections), len(orders.collections)) == (1, 2)
    assert (loaded.conf_int()["lower"] < rolled.params).all(axis=None)
    pyplot.close("all")
