"""The screen: what it finds, what it leaves out, and what must not change it."""

import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from statsmodels.stats.multitest import multipletests

import statsmodels_fracoint as fc
from statsmodels_fracoint.studies import screen_measures
from tools.studies.screen import outcome, universe


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(screen_measures, "_POOLED_DRAWS", 200)


@pytest.fixture
def data():
    frame = universe(5, 200, np.random.default_rng(0))
    frame[0] = 1.5 * frame[1] + np.random.default_rng(1).normal(size=200)
    return frame.set_axis(list("abcde"), axis=1).set_index(pd.bdate_range("2020", periods=200))


def test_a_planted_pair_comes_first_with_the_estimates_of_a_fit(data):
    table = fc.screen_pairs(data).table
    best, fit = table.iloc[0], fc.FractionalCointModel(data["a"], data["b"]).fit("nbls")
    assert (best["y"], best["x"], best["reject"], len(table)) == ("a", "b", True, 10)
    assert_allclose([*best[["slope", "d_resid", "d_exog"]]], [fit.params["b"], *fit.d], atol=1e-6)
    spread = fit.spread().to_numpy()
    root = spread[1:] @ spread[:-1] / (spread[:-1] @ spread[:-1])
    assert_allclose(abs(root) ** best["half_life"], 0.5)
    assert table["pvalue"].is_monotonic_increasing
    assert_allclose(table["qvalue"], multipletests(table["pvalue"], method="fdr_bh")[1])


def test_levels_units_and_the_order_of_columns_change_only_slopes(data):
    plain, units = fc.screen_pairs(data).table, pd.Series([1e-4, 1, -3, 1e5, 2], data.columns)
    moved = fc.screen_pairs(((data + 1000) * units).iloc[:, ::-1]).table
    moved["slope"] *= units[moved["x"]].to_numpy() / units[moved["y"]].to_numpy()
    assert_frame_equal(moved, plain, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("shared", [10, 0])
def test_each_pair_has_its_own_span(data, shared):
    data.iloc[:140, 2] = data.iloc[140 + shared :, 3] = data.iloc[:20, 0] = np.nan
    with pytest.warns(fc.InferenceWarning, match="Pairs without a test: 1"):
        screen = fc.screen_pairs(data)
    assert screen.untested.to_numpy().tolist() == [["c", "d", "Their common span is too short."]]
    for row in screen.table.itertuples():
        fit = fc.FractionalCointModel(data[row.y], data[row.x]).fit("nbls")
        assert row.nobs == fit.nobs
        assert_allclose(row.slope, fit.params[row.x])


def test_bad_columns_are_listed_and_change_nothing(data):
    bad = {
        "text": ("none", "not a number"),
        "flat": (5.0, "constant"),
        "dummy": (np.arange(200) > 90, "dummy"),
        "empty": (np.nan, "missing in every row"),
        "short": (data["a"].iloc[-10:], "Too few"),
        "holed": (data["c"].drop(data.index[50]), 'missing="drop"'),
        "endless": (data["c"].mask(data.index == data.index[9], np.inf), "infinite"),
    }
    with pytest.warns(fc.InferenceWarning, match="Columns that cannot be used: 7"):
        screen = fc.screen_pairs(data.assign(**{name: v for name, (v, _) in bad.items()}))
    assert all(cause in screen.skipped[name] for name, (_, cause) in bad.items())
    assert_frame_equal(screen.table, fc.screen_pairs(data).table)
    assert pickle.loads(pickle.dumps(screen)).summary().as_text() == screen.summary().as_text()


def test_a_copy_is_no_discovery(data):
    screen = fc.screen_pairs(data.assign(f=(3.7 * data["e"] + 100).astype("float32")))
    assert screen.untested[["y", "x"]].to_numpy().tolist() == [["e", "f"]]
    assert "copy" in screen.untested["reason"].item()


def test_a_trend_may_come_as_a_column(data):
    pair, time = data[["a", "b"]], np.arange(1.0, 201)
    given, named = fc.screen_pairs(pair, deterministic=time), fc.screen_pairs(pair, trend="ct")
    assert_frame_equal(given.table, named.table, rtol=1e-5)


def test_seasons_and_dummies_are_allowed_for(data):
    data = data.set_index(pd.period_range("1970Q1", periods=200, freq="Q"))
    late = pd.Series(np.arange(200) >= 120, data.index, name="late")
    pattern = np.outer(data.index.quarter == 4, [9, 5, 0, 7, 3]) + np.outer(late, [20, 0, 5, 0, 9])
    found = fc.screen_pairs(data + pattern, deterministic=late)
    plain = fc.screen_pairs(data, seasonal=4, deterministic=late)
    assert ("Seasonal dummies", "4") in found.details
    assert ["seasonal=False" in " ".join(screen.notes) for screen in (found, plain)] == [
        True,
        False,
    ]
    assert_frame_equal(found.table, plain.table, rtol=1e-4)


def test_a_bad_tick_is_bridged_in_the_pairs_that_have_it(data):
    clean = fc.screen_pairs(data).table.set_index(["y", "x"])
    data.iloc[90, 1] += 50
    screen, left_in = (fc.screen_pairs(data, bridge_spikes=each) for each in (True, False))
    table = screen.table.set_index(["y", "x"])
    assert ((table["bridged"] > 0) == ["b" in pair for pair in table.index]).all()
    assert_allclose(table.loc[("a", "b"), "slope"], clean.loc[("a", "b"), "slope"], rtol=0.01)
    assert screen.notes[0].startswith("Pairs with a spike, such as a bad tick: 4.")
    assert not left_in.notes + left_in.table["bridged"].to_numpy().nonzero()[0].tolist()


def test_a_shared_cycle_is_found_whatever_the_spans_and_makes_no_pair(data):
    data += np.outer(np.sin(2 * np.pi * np.arange(200) / 41), [30, 20, 25, 40, 35])
    data.iloc[:30, 2] = data.iloc[-20:, 3] = np.nan
    screen, left_in = (fc.screen_pairs(data, seasonal=each) for each in (None, False))
    assert float(screen.notes[0].split("waves of ")[1].split()[0]) == pytest.approx(41, rel=0.01)
    assert screen.table.query("reject")[["y", "x"]].to_numpy().tolist() == [["a", "b"]]
    assert left_in.table["reject"].sum() > 1


def test_a_shared_break_makes_no_pair_and_hides_none(data):
    data += np.outer(np.maximum(np.arange(200) - 90, 0), [3, 2, 3, 4, 2])
    table = fc.screen_pairs(data).table
    assert table.query("reject")[["y", "x", "shared_break"]].to_numpy().tolist() == [
        ["a", "b", True]
    ]
    assert table.query("shared_break")["pvalue"].max() > 0.05


def test_faults_of_the_whole_frame_are_errors(data):
    for frame, message in (
        (data[::-1], "order|decreas|backward"),
        (data[::-1].reset_index(names="date"), "order|decreas|backward"),
        (data[["a"]], "two usable series"),
        (data["a"], "a table"),
        (np.ones((60, 2001)), "at most 2000"),
    ):
        with pytest.raises(ValueError, match=message):
            fc.screen_pairs(frame)


@pytest.mark.slow
def test_workers_and_a_cluster_give_the_same_table(data, monkeypatch):
    from distributed import Client

    monkeypatch.setattr(screen_measures, "_FLOATS_A_TASK", 10_000)
    serial = fc.screen_pairs(data).table
    assert_frame_equal(fc.screen_pairs(data, n_jobs=2).table, serial)
    cluster = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1"}
    with Client(**cluster, dashboard_address=None), joblib.parallel_config(backend="dask"):
        assert_frame_equal(fc.screen_pairs(data, n_jobs=-1).table, serial)


@pytest.mark.simulation
@pytest.mark.slow
def test_a_market_factor_makes_few_false_discoveries(monkeypatch):
    # With fewer draws, the p-values that decide are all extrapolated, and too cautious.
    monkeypatch.setattr(screen_measures, "_POOLED_DRAWS", 1000)
    rng = np.random.default_rng(0)
    samples = (universe(20, 250, rng, [(0, 0.5), (0.2, 0)]) for _ in range(10))
    cells = [outcome(fc.screen_pairs(z, rng=rng).table, 2) for z in samples]
    false_share, size, *found = np.mean(cells, axis=0)
    assert false_share < 0.15
    assert 0.025 < size < 0.08
    assert min(found) > 0.6
