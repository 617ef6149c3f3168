"""Seasonal peaks, outliers, drift, and bandwidths chosen from the data."""

import warnings

import numpy as np
import pandas as pd
import pytest
from arch.data import sp500
from numpy.testing import assert_allclose
from pyelw.lw_bootstrap_m import LWBootstrapM
from statsmodels.datasets import co2, macrodata

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.memory.engine import bandwidth
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.memory.engine.examine import examine
from statsmodels_fracoint.memory.engine.omitted import orders_around_trend
from tools.memory.designs import series, wave


def quietly(*args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return fc.estimate_memory(*args, **options)


def test_the_band_stops_short_of_the_annual_cycle_of_co2():
    x = np.log(co2.load_pandas().data["co2"].resample("MS").mean().interpolate())
    results = quietly(x, trend="ct")
    assert results.d == pytest.approx(1.2, abs=0.1)
    assert results.bandwidth < len(x) / 12
    assert "seasonal=12" in results.notes[0]
    assert quietly(x, trend="ct", bandwidth=results.bandwidth).d == pytest.approx(results.d)
    assert quietly(x, trend="ct", seasonal=12).bandwidth == 58
    with pytest.warns(fc.InferenceWarning, match="co2 has a seasonal peak.* inside the band"):
        assert fc.estimate_memory(x, trend="ct", bandwidth=58).d == pytest.approx(0.13, abs=0.01)


@pytest.mark.parametrize("method", ["elw", "elw2", "lw", "gph", "lwn", "mlw"])
def test_a_peak_moves_only_its_own_series_band(method):
    rng = np.random.default_rng(0)
    x = series(rng, 2, 600, 0.4)
    both = fc.estimate_memory(np.column_stack([x[0] + 2 * wave(rng, 1, 600, 24)[0], x[1]]), method)
    bands = both.to_frame()["bandwidth"]
    assert 12 <= bands.iloc[0] < 25
    assert bands.iloc[1] == (bands.iloc[0] if method == "mlw" else quietly(x[1], method).bandwidth)
    assert any("x1 has a seasonal peak, a cycle of about 24" in note for note in both.notes)


def with_harmonic(first, second, draws, nobs):
    """Series of order 0.5 with an annual and a half-yearly wave of these amplitudes."""
    rng = np.random.default_rng(0)
    x = series(rng, draws, nobs, 0.5) + first * wave(rng, draws, nobs, 12)
    return x + second * wave(rng, draws, nobs, 6)


def test_a_harmonic_leads_to_an_annual_peak_that_lies_between_two_ordinates():
    def annual_share(first, second):
        x = with_harmonic(first, second, 300, 210)
        peaks = examine(x, np.ones((1, 210)), MemorySpec("elw", 32), "default").peaks
        return sum(abs(peak.period - 12) < 1 for peak in peaks.values()) / len(x)

    assert annual_share(1.2, 2) > annual_share(1.2, 0) + 0.15
    assert annual_share(0, 2) < 0.02


def test_stopping_short_of_a_harmonic_does_not_hide_the_season_of_the_dates():
    months, harmed = pd.period_range("1980-01", periods=126, freq="M"), 0
    for x in with_harmonic(1.5, 3, 40, 126):
        with collected_warnings() as messages:
            found = fc.estimate_memory(pd.Series(x, months))
            adjusted = fc.estimate_memory(x, seasonal=12, bandwidth=found.bandwidth)
        if found.bandwidth > 126 / 12 and abs(found.d - adjusted.d) > 2 * found.bse:
            harmed += 1
            assert any("seasonal=12" in message for message in messages)
    assert harmed >= 5


def test_a_peak_that_cannot_be_avoided_gets_a_warning():
    rng = np.random.default_rng(0)
    noise = series(rng, 1, 500, 1)[0]
    with pytest.warns(fc.InferenceWarning, match="inside the band"):
        fc.estimate_memory(noise + 200 * wave(rng, 1, 500, 100)[0])
    with pytest.warns(fc.InferenceWarning, match="leaks in"):
        fc.estimate_memory(noise + 40 * np.cos(2 * np.pi * np.arange(500) / 12))


def test_the_last_day_drives_the_squared_range_of_the_sp500():
    prices = sp500.load().loc[:"2018-02-05"].iloc[-250:]
    with pytest.warns(fc.InferenceWarning, match=r"-0.53 with the value at 2018-02-05, and 0.05"):
        fc.estimate_memory(np.log(prices["High"] / prices["Low"]) ** 2)


@pytest.mark.parametrize("row", [5, 6, 150, 298, 299])
@pytest.mark.parametrize(("d", "diff"), [(0.45, 0), (1.4, 1), (1.8, 0)])
def test_an_outlier_is_named_by_its_place_in_the_input(row, d, diff):
    x = series(np.random.default_rng(1), 1, 300, d)[0]
    x[:5], dummy = np.nan, np.arange(300) == row
    clean = quietly(x, diff=diff, deterministic=dummy)
    assert quietly(x + 1000 * dummy, diff=diff, deterministic=dummy).d == pytest.approx(clean.d)
    with pytest.warns(fc.InferenceWarning) as caught:
        fc.estimate_memory(x + 1000 * dummy, diff=diff)
    assert any(f"value in row {row}," in str(w.message) for w in caught)


def test_slow_adjustment_gets_a_note_with_orders_that_users_can_check():
    x = pd.Series(series(np.random.default_rng(0), 1, 1000, 0, [0.9])[0], name="spread")
    (note,) = quietly(x).notes
    narrow, wide = (fc.estimate_memory(x, bandwidth=m).d for m in (44, 178))
    assert f"{narrow:.2f} at 44 and {wide:.2f} at 178" in note


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("nobs", "d", "shocks"), [(80, 0, "t5"), (250, 1, "garch"), (600, 1.6, "")]
)
def test_clean_series_seldom_show_a_symptom(nobs, d, shocks):
    x = series(np.random.default_rng(0), 400, nobs, d, shocks=shocks)
    found = examine(x, np.ones((1, nobs)), MemorySpec("elw", int(nobs**0.65)), "default")
    assert len({*found.peaks, *found.influences, *found.drifts}) < 0.05 * len(x)


@pytest.mark.simulation
def test_auto_beats_the_customary_bandwidth():
    rng = np.random.default_rng(0)
    x = np.concatenate([series(rng, 40, 500, 0.7, [root]) for root in (0, 0.3, 0.6, 0.9)]).T
    auto, fixed = (
        np.sqrt(((fc.estimate_memory(x, bandwidth=m).d.reshape(4, -1) - 0.7) ** 2).mean(axis=1))
        for m in ("auto", 56)
    )
    assert auto.mean() < 0.9 * fixed.mean()


@pytest.mark.parametrize("root", [0, 0.7])
def test_the_bootstrap_rule_chooses_pyelws_bandwidth(monkeypatch, root):
    monkeypatch.setattr(bandwidth, "_DRAWS", 4)
    x, peer = series(np.random.default_rng(0), 1, 70, 0.2, [root])[0], LWBootstrapM(B=4)
    peer.fit(x)
    results = fc.estimate_memory(x, "lw", bandwidth="bootstrap")
    assert results.bandwidth == peer.optimal_m_
    assert_allclose(results.d, peer.d_hat_, atol=1e-6)


def test_a_season_that_leaks_in_from_beyond_the_band_is_named():
    quarters = pd.period_range("1955", periods=136, freq="Q")
    walk = pd.Series(np.random.default_rng(0).normal(size=136).cumsum(), quarters, name="sales")
    seasonal = walk + np.resize([-12, 0, 2, 10], 136)
    adjusted = fc.estimate_memory(seasonal, seasonal=4)
    with pytest.warns(fc.InferenceWarning, match=f"sales is {adjusted.d:.2f} .* seasonal=4"):
        assert fc.estimate_memory(seasonal).bandwidth < 136 / 4
    assert not adjusted.notes + fc.estimate_memory(walk).notes


@pytest.mark.parametrize("equal_orders", [False, True])
def test_joint_orders_are_checked_for_the_season_too(equal_orders):
    x = pd.DataFrame(fc.simulate_system(136, [1, 1], rng=0), columns=["a", "b"])
    x = x.set_axis(pd.period_range("1980", periods=136, freq="Q"))
    x["a"] += 300 * np.tile([3, -1, -4, 2], 34)
    options = {"diff": 1, "bandwidth": 16, "equal_orders": equal_orders}
    adjusted = quietly(x, "mlw", seasonal=4, **options).d["a"]
    with pytest.warns(fc.InferenceWarning, match=f"order of a is {adjusted:.2f} rather than"):
        fc.estimate_memory(x, "mlw", **options)
    with pytest.warns(fc.InferenceWarning, match="Remove the pattern with seasonal=4"):
        fc.spurious_memory_test(x["a"], diff=1, bandwidth=16, draws=99)


def test_whittle_is_not_told_to_narrow_a_band_that_it_lacks():
    x = np.random.default_rng(0).normal(size=400) + np.resize([3, 0, -3, 0], 400)
    with pytest.warns(fc.InferenceWarning, match=r"remove it with seasonal=4\.$"):
        fc.estimate_memory(x, "whittle")


def test_a_trend_that_distorts_the_order_is_named():
    output = np.log(macrodata.load_pandas().data["realgdp"])
    around = quietly(output, trend="ct")
    with pytest.warns(fc.InferenceWarning, match=f"realgdp is {around.d:.2f} rather than 1.00"):
        fc.estimate_memory(output)
    assert quietly(output, deterministic=np.arange(len(output))).d == pytest.approx(around.d)


@pytest.mark.simulation
@pytest.mark.parametrize("d", [0, 0.4, 1, 1.8])
def test_the_size_and_power_of_the_check_for_a_trend(d):
    x, time = series(np.random.default_rng(0), 200, 250, d), np.arange(250.0)
    constant, spec = np.ones((1, 250)), MemorySpec("elw", 36)

    def share(x):
        return len(orders_around_trend(x, constant, spec, examine(x, constant, spec), time)) / 200

    assert share(x) < 0.03
    # Differences turn the trend of a walk into a constant, which does its order no harm.
    assert (share(x + x.std(axis=-1).mean() * time / 8) > 0.7) == (d != 1)
