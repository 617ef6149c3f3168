"""Standard errors of orders when the variance changes."""

import numpy as np
import pandas as pd
import pytest
from arch.data import sp500
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.memory.engine.sandwich import clustering, sandwich_error
from tools.memory.designs import series, volatilities, wave

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
BURST = "four times in the middle tenth"


def bursting(count, nobs, d, seed=0):
    return series(np.random.default_rng(seed), count, nobs, d, shocks=volatilities(nobs)[BURST])


def cluster_notes(*args, **options):
    return [note for note in fc.estimate_memory(*args, **options).notes if "clusters" in note]


@pytest.mark.parametrize(("nobs", "bandwidth"), [(60, 14), (61, 30), (40, 2)])
def test_the_sandwich_is_the_double_sum_over_pairs_of_shocks(nobs, bandwidth):
    u = bursting(1, nobs, 0)[0]
    frequencies = 2 * np.pi * np.arange(1, bandwidth + 1) / nobs
    v = np.log(np.sin(frequencies / 2)) - np.log(np.sin(frequencies / 2)).mean()
    pairs = [(t, s) for t in range(nobs) for s in range(nobs)]
    meat = sum(2 * (u[t] * u[s] * v @ np.cos((t - s) * frequencies)) ** 2 for t, s in pairs)
    variance = meat / (u @ u * 2 * v @ v) ** 2
    assert clustering(u, bandwidth) == pytest.approx(variance * 4 * v @ v)
    assert sandwich_error(u, bandwidth) ** 2 == pytest.approx(max(variance, 1 / (4 * v @ v)))


@pytest.mark.parametrize(
    ("method", "d", "diff"),
    [("elw", 1.3, 0), ("elw2", 0.8, 0), ("lw", 0.3, 0), ("lw", 1.2, 1), ("whittle", 0.2, 0)],
)
def test_robust_intervals_cover_where_the_default_ones_do_not(method, d, diff):
    x = 50 + bursting(1000, 500, d).T
    plain, robust = (fc.estimate_memory(x, method, diff=diff, cov_type=k) for k in (None, "robust"))
    assert_allclose(robust.d, plain.d)
    assert np.mean(abs(plain.d - d) < 1.96 * plain.bse) < 0.8
    assert 0.92 < np.mean(abs(robust.d - d) < 1.96 * robust.bse) < 0.98


@given(st.floats(-40, 40), st.floats(-50, 50))
def test_the_robust_error_ignores_units_and_terms(power, level):
    x = bursting(1, 120, 0.9)[0]
    moved = 10**power * (level * (1 + np.arange(120)) - x)
    first, second = (fc.estimate_memory(z, trend="ct", cov_type="robust") for z in (x, moved))
    assert second.bse == pytest.approx(first.bse, rel=1e-4)


def test_stock_returns_get_a_note_and_a_wider_interval():
    returns = np.log(sp500.load()["Close"]).diff().rename("returns")
    plain, robust = (fc.estimate_memory(returns, cov_type=kind) for kind in (None, "robust"))
    assert 1.5 < robust.bse / plain.bse < 2.5
    assert any("returns come in clusters" in note for note in plain.notes)
    assert not any("clusters" in note for note in robust.notes)


def test_the_note_names_only_the_series_with_clusters_whatever_their_spans():
    calm = series(np.random.default_rng(1), 2, 400, 0.4)
    table = pd.DataFrame({"a": calm[0], "b": calm[1], "c": bursting(1, 400, 0.4)[0]})
    table.loc[:20, "a"] = np.nan
    (note,) = cluster_notes(table)
    assert "shocks to c come" in note


@pytest.mark.parametrize("d", [0, 0.45, 1, 1.8])
@pytest.mark.parametrize("nobs", [300, 20_000])
def test_the_note_follows_clusters_at_any_order_and_length(nobs, d):
    calm = series(np.random.default_rng(2), 20, nobs, d, ar=[0.4])
    assert not cluster_notes(calm.T)
    assert "and 15 more come in clusters" in cluster_notes(bursting(20, nobs, d).T)[0]


def test_a_season_that_is_allowed_for_does_not_hide_clusters():
    x = bursting(1, 400, 0.4)[0] + 40 * wave(np.random.default_rng(3), 1, 400, 4)[0]
    assert cluster_notes(x, seasonal=4)


def test_rolling_windows_and_plots_use_the_robust_error():
    x = bursting(1, 400, 0.4)[0]
    whole = fc.estimate_memory(x, cov_type="robust")
    rolled = fc.rolling_memory(np.r_[np.zeros(400), x], 400, step=400, cov_type="robust")
    assert_allclose(np.ravel(rolled.bse), [np.nan, whole.bse])
    band = whole.plot_memory([whole.bandwidth, 60]).axes[0].collections[0].get_paths()[0].vertices
    ends = band[band[:, 0] == whole.bandwidth, 1]
    assert_allclose([ends.min(), ends.max()], whole.conf_int())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "lw", "taper": "cosine"}, "does not serve a taper"),
        ({"method": "gph"}, "cov_type must be"),
        ({"method": "mccloskey_perron"}, "cov_type has no effect"),
    ],
)
def test_a_method_without_a_sandwich_refuses_it(options, message):
    with pytest.raises(ValueError, match=message):
        fc.estimate_memory(bursting(1, 200, 0.2)[0], cov_type="robust", **options)
