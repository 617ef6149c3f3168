"""``seasonal=`` equals its dummies in ``deterministic=``, and continues them unasked."""

import copy

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from tests.samples import pair

NOBS, FITTED = 120, 101
SEASON = np.arange(NOBS) % 12
DATA = pair(NOBS) + np.c_[np.sin(SEASON), SEASON % 3]
DUMMIES = pd.DataFrame({f"season{j + 1}": (j == SEASON) - 1 / 12 for j in range(1, 12)}, DATA.index)
MODELS = {
    "arrays": lambda f, **terms: fc.FractionalCointModel(f["y"], f["x"], **terms),
    "formula": lambda f, **terms: fc.FractionalCointModel.from_formula("y ~ x", f, **terms),
    "system": lambda f, **terms: fc.MultiCointSystem(f, ranks=1, trend="ct", **terms),
    "formulas": lambda f, **terms: fc.MultiCointSystem.from_formula(["y ~ x"], f, **terms),
}
pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")


def both(build, rows=slice(FITTED), **options):
    """The same model with ``seasonal=`` and with the user's own dummies."""
    frame = DATA.iloc[rows]
    own = DUMMIES.iloc[rows]
    return build(frame, seasonal=True, **options), build(frame, deterministic=own, **options)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "gls_time", "lags": 1},
        {"method": "joint_whittle"},
        {"method": "mle", "lags": 0, "cov_type": "asymptotic"},
        {"d_method": "lwn", "d_kwds": {"x": {"diff": 1}}},
        pytest.param(
            {"method": "fmnbls", "cov_type": "bootstrap", "cov_kwds": {"draws": 19}},
            marks=pytest.mark.slow,
        ),
    ],
    ids=str,
)
def test_estimates_equal_those_with_dummies(options):
    ours, theirs = (model.fit(**options) for model in both(MODELS["arrays"]))
    assert list(ours.params.index) == list(theirs.params.index)
    assert_allclose([ours.params, ours.bse], [theirs.params, theirs.bse])


@pytest.mark.parametrize("build", MODELS.values(), ids=MODELS)
def test_new_rows_keep_their_seasons(build):
    ours, theirs = (model.fit() for model in both(build))
    ours, given = copy.deepcopy(ours), DATA.join(DUMMIES)
    assert_allclose(ours.forecast(7), theirs.forecast(7, deterministic=DUMMIES.iloc[FITTED:][:7]))
    for call, rows in [
        (lambda fit, new: fit.predict(new), slice(105, None)),
        (lambda fit, new: fit.spread(new), slice(FITTED, None, 5)),
        (lambda fit, new: fit.apply(new).resid, slice(17, None)),
        (lambda fit, new: fit.append(new).resid, slice(FITTED, None)),
        (lambda fit, new: fit.append(new, refit=True).params, slice(FITTED, None)),
    ]:
        assert_allclose(call(ours, DATA.iloc[rows]), call(theirs, given.iloc[rows]))
    assert_allclose(ours.simulate(NOBS, rng=0), theirs.simulate(NOBS, deterministic=DUMMIES, rng=0))


def test_seasons_keep_their_place_across_a_gap():
    ours, theirs = both(MODELS["arrays"], np.r_[:50, 55:NOBS], missing="drop")
    assert_allclose(ours.fit().params, theirs.fit().params)


def test_studies_and_tests_take_the_seasons():
    ours, theirs = both(MODELS["arrays"], slice(None))
    for call in [
        lambda model: model.fit_rolling(90, step=7).params["x"],
        lambda model: fc.backtest(model, 2, start=116, benchmarks="random_walk").forecasts["model"],
        lambda model: model.fit().coint_test(draws=99).components.iloc[:, 0],
        lambda model: model.fit().residual_memory_test(draws=99).statistic,
    ]:
        assert_allclose(call(ours), call(theirs), rtol=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_pattern_in_a_short_sample_is_named(seed):
    frame = fc.simulate_system(58, [0.8, 1], upsilon=[[1, -1], [0, 1]], rng=seed)
    frame = pd.DataFrame(frame, pd.period_range("1971", periods=58, freq="Q"), ["y", "x"])
    assert "seasonal" not in " ".join(MODELS["arrays"](frame).fit().notes)
    frame["y"] += np.resize([1.5, 0, -1, -0.5], 58)
    assert "seasonal=4" in " ".join(MODELS["arrays"](frame).fit().notes)
    assert "seasonal" not in " ".join(MODELS["arrays"](frame, seasonal=4).fit().notes)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"seasonal": 1}, "seasonal must be an integer from 2"),
        ({"seasonal": 60}, "Too few observations"),
        ({"seasonal": 12, "deterministic": SEASON == 3}, "collinear with .*season4"),
    ],
)
def test_bad_seasons_are_refused(terms, message):
    with pytest.raises(ValueError, match=message):
        MODELS["arrays"](DATA, **terms)
