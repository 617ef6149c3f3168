"""rolling_memory against fresh estimates of each window."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc


@pytest.fixture
def monthly():
    x = fc.simulate_system(150, [0.4, 0.8], rng=0) + 100
    return pd.DataFrame(x, pd.period_range("2000-01", periods=150, freq="M"), ["a", "b"])


@pytest.mark.parametrize("expanding", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"trend": [0, 0.5], "seasonal": 4, "missing": "drop"},
        {"method": "gph", "cov_type": "regression", "deterministic": "step"},
        {"method": "lw", "diff": 1, "taper": "hc", "bandwidth": "auto"},
    ],
    ids=str,
)
def test_each_window_equals_a_fresh_estimate(monthly, options, expanding):
    x, step = monthly["b"].copy(), pd.Series(np.arange(150) < 95, monthly.index)
    if "missing" in options:
        x.iloc[[70, 71, 72]] = np.nan
    given = {"deterministic": step} if "deterministic" in options else {}
    rolled = fc.rolling_memory(x, 60, step=17, expanding=expanding, **options | given)
    assert len(rolled.d) == 6
    for end, d, bse in zip(rolled.d.index, rolled.d, rolled.bse, strict=True):
        rows = x.dropna().loc[:end].index[0 if expanding else -60 :]
        span = slice(rows[0], end)
        fresh = fc.estimate_memory(x[span], **options | {k: v[span] for k, v in given.items()})
        assert_allclose([d, bse], [fresh.d, fresh.bse], atol=1e-7)


def test_columns_roll_over_their_own_spans(monthly):
    monthly.iloc[:43, 1] = np.nan
    rolled = pickle.loads(pickle.dumps(fc.rolling_memory(monthly, 60, step=10)))
    curves = rolled.plot(ax=Figure().subplots()).axes[0].lines
    for name, curve in zip(monthly, curves, strict=True):
        alone = fc.rolling_memory(monthly[name], 60, step=10)
        pd.testing.assert_series_equal(rolled.d[name].dropna(), alone.d)
        assert_allclose(curve.get_ydata(), alone.d)
        assert_allclose(rolled.conf_int()["upper"][name].dropna(), alone.conf_int()["upper"])
    assert rolled.n_failed == 0
    assert "moving, of 60 rows" in rolled.summary().as_text()


def test_failed_windows_are_nan_and_counted(monthly):
    x = monthly["a"].to_numpy().copy()
    x[50:100] = 7.0
    with pytest.warns(fc.InferenceWarning) as caught:
        rolled = fc.rolling_memory(x, 40)
    assert rolled.ends[np.isnan(rolled.d)].tolist() == list(range(89, 100))
    assert rolled.n_failed == 11
    assert "In 11 of 111 windows there is no estimate" in str(caught[0].message)
    assert any("hardly varies" in note for note in rolled.notes)


def test_windows_that_one_observation_drives_are_counted(monthly):
    x = monthly["b"] + 500 * (np.arange(150) == 140)
    with pytest.warns(fc.InferenceWarning, match="In 10 of 51 windows one observation.*2011-09"):
        fc.rolling_memory(x, 100)


@pytest.mark.parametrize(
    ("nobs", "options", "message"),
    [
        (100, {"window": 5}, "window must be an integer from 10 to 100"),
        (100, {"window": 50, "bandwidth": 40}, "bandwidth must be"),
        (100, {"window": 50, "method": "mlw"}, "method must be one of"),
        (100, {"window": 50, "stride": 2}, "stride"),
        (100_000, {"window": 50, "expanding": True}, "Raise step"),
        (10_000, {"window": 50, "bandwidth": "bootstrap"}, "at most 2,000 series or windows"),
    ],
)
def test_bad_options_and_too_much_work_are_refused(nobs, options, message):
    with pytest.raises(ValueError, match=message):
        fc.rolling_memory(np.random.default_rng(0).normal(size=nobs), **options)


def quarterly(values):
    return pd.Series(values, pd.period_range("1950", periods=len(values), freq="Q"))


@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
def test_the_windows_that_a_season_distorts_are_those_of_fresh_estimates():
    x = quarterly(fc.simulate_system(160, [1], rng=0)[:, 0] + 3 * np.tile([3, -1, -4, 2], 40))
    fresh = [fc.estimate_memory(x[start : start + 100], bandwidth=12) for start in range(0, 61, 5)]
    count = sum("Without its seasonal pattern" in " ".join(own.notes) for own in fresh)
    assert 0 < count < 13
    (note,) = fc.rolling_memory(x, 100, step=5, bandwidth=12).notes
    assert note.startswith(f"In {count} of 13 windows the season of the dates")
    assert not fc.rolling_memory(x, 100, step=5, bandwidth=12, seasonal=True).notes


@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
def test_chance_patterns_in_short_windows_are_seldom_called_a_season():
    clean = fc.simulate_system(300, [0.3] * 50, rng=0).T
    notes = [" ".join(fc.rolling_memory(quarterly(x), 40, step=2).notes) for x in clean]
    assert np.mean(["season of the dates" in note for note in notes]) <= 0.08


def test_orders_beyond_the_range_of_the_method_are_noted():
    x = fc.simulate_system(200, [1.6], rng=0)[:, 0]
    note = fc.rolling_memory(x, 120, "lw", step=20).notes[-1]
    assert note.startswith("In 5 of 5 windows the order is above 0.75")
    assert "diff=1" in note
    assert "beyond the range" not in " ".join(fc.rolling_memory(x, 120, step=20).notes)


def test_a_standard_error_that_is_too_small_is_noted():
    x = fc.simulate_system(400, [0.3], rng=0)[:, 0]
    rolled = fc.rolling_memory(x, 300, "hou_perron", step=100, cov_type="asymptotic")
    assert "Leave out cov_type" in rolled.notes[-1]


@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
def test_the_windows_that_shifts_swamp_are_those_of_fresh_estimates():
    x = fc.simulate_system(600, [1], rng=0)[:, 0]
    fresh = [fc.estimate_memory(x[at : at + 200], "hou_perron") for at in range(0, 401, 50)]
    count = sum("Level shifts outweigh" in " ".join(own.notes) for own in fresh)
    notes = " ".join(fc.rolling_memory(x, 200, "hou_perron", step=50).notes)
    assert f"In {count} of 9 windows level shifts outweigh" in notes
