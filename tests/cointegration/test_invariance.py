"""Level, scale and the nonrandom terms leave every test's statistic and p-value alone."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from tests.cointegration.test_input import numbers, on_pair

NOBS = 90
TIME = np.arange(NOBS)
COLUMNS = {
    "seasons": 1.0 * (TIME[:, None] % 4 == np.arange(4)),
    "step": 1.0 * (TIME[:, None] >= 55),
    "impulses": 1.0 * (TIME[:, None] == [20, 70]),
}
TREND = {"trend": ["c", "ct", "ctt"]}
SHIN = TREND | {"method": ["dols", "ols"], "bandwidth": [None, 0]}
QD = TREND | {"detrend": ["qd", "ols", "cochrane_orcutt", "prais_winsten"], "k_ar_diff": [0, 2]}
SHIFT = {"shift": ["level", "level_trend", "regime", "regime_trend"]}
GREGORY_HANSEN = on_pair(fc.gregory_hansen, draws=99)
CALLS = {
    "gregory_hansen adf": (GREGORY_HANSEN, SHIFT | {"lags": [1, "bic", "t-stat"]}),
    "gregory_hansen z": (GREGORY_HANSEN, SHIFT | {"statistic": ["zt", "za"]}),
    "shin_test": (on_pair(fc.shin_test, draws=99), SHIN),
    "hao_test": (on_pair(fc.hao_test, draws=99), SHIN),
    "hansen_test": (on_pair(fc.hansen_test, draws=99), TREND | {"bandwidth": [None, 0]}),
    "qd_detrend": (partial(fc.qd_detrend, rank=1), QD),
    "qd_rank_test": (partial(fc.qd_rank_test, draws=99), QD),
    "qd_rank_test, one more": (
        partial(fc.qd_rank_test, draws=99, added_rank=1),
        TREND | {"iterations": [1, 2]},
    ),
    "nielsen_rank_test": (partial(fc.nielsen_rank_test, draws=99), TREND | {"d": [None, 0.8]}),
    "souza_test": (
        lambda data, **options: fc.souza_test(data.iloc[:, :2], **options),
        TREND | {"d": [None, 1.3], "spectrum_bandwidth": [1, 2]},
    ),
    "chen_hurvich_test": (partial(fc.chen_hurvich_test, draws=99), TREND | {"diff": [0, 1, 2]}),
}


@pytest.mark.parametrize(("call", "choices"), CALLS.values(), ids=CALLS)
@settings(max_examples=6)
@given(
    drawn=st.data(),
    seed=st.integers(0, 999),
    scales=st.permutations([1e8, 1e-8, -1.0]),
    kind=st.sampled_from([*COLUMNS, None]),
    gap=st.sampled_from([7, 0]),
)
def test_level_scale_and_terms_do_not_matter(call, choices, drawn, seed, scales, kind, gap):
    options = {
        name: drawn.draw(st.sampled_from(values), label=name) for name, values in choices.items()
    }
    options |= {"deterministic": COLUMNS.get(kind), "missing": "drop"}
    data = pd.DataFrame(fc.simulate_system(NOBS, [1, 1, 1], rng=seed))
    data.iloc[40 : 40 + gap] = np.nan
    moved = data + 1000
    if kind:
        moved += COLUMNS[kind] @ np.random.default_rng(seed).normal(
            0, 30, (len(COLUMNS[kind].T), 3)
        )
    if options.get("trend", options.get("shift")).endswith(("t", "trend")):
        moved += np.outer(TIME, [2, -1, 0.5])
    expected = numbers(call(data, **options))
    assert_allclose(numbers(call(moved * scales, **options)), expected, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize(
    "call",
    [
        *map(on_pair, (fc.gregory_hansen, fc.shin_test, fc.hao_test, fc.hansen_test)),
        *(fc.qd_rank_test, fc.nielsen_rank_test, fc.chen_hurvich_test),
    ],
)
def test_false_series_are_named_and_a_billion_draws_refused(call):
    data = pd.DataFrame(fc.simulate_system(NOBS, [1, 1], rng=0), columns=["a", "b"]) + 100
    with pytest.raises(ValueError, match="draws must be an integer from 99 to"):
        call(data, draws=10**9)
    with pytest.raises(ValueError, match=r"'copy' is collinear with .*'b', but for rounding"):
        call(data.assign(copy=(3.7 * data["b"]).astype("float32")))
    with pytest.warns(fc.InferenceWarning) as caught:
        test = call(data.assign(crisis=COLUMNS["step"]), draws=99)
    assert str(caught[0].message) == test.notes[0]
    assert test.notes[0].startswith("crisis takes only two values")
