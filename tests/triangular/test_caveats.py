"""The labels, warnings and notes of a fit: there when the sample calls for them, and else rare."""

import copy
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine import evidence
from statsmodels_fracoint.triangular.results import doubts
from statsmodels_fracoint.triangular.results.caveats import inference_notes
from statsmodels_fracoint.triangular.results.gaps import NOT_ESTABLISHED, judge_gaps
from tests.samples import correlated, model_of, nested, pair, two_regressors
from tools.cointegration.relations import Relation
from tools.lookalikes import Lookalike, in_view
from tools.triangular.stress import Stress, own


def labels(results):
    return [judged.label for judged in judge_gaps(results._fitted)]


def notes(results):
    return results.summary().extra_txt or ""


def unrelated(d, nobs=200, rng=0, **options):
    return pd.DataFrame(fc.simulate_system(nobs, d, rng=rng, **options), columns=["y", "x"])


def test_strong_and_weak_cointegration_are_labelled():
    assert labels(model_of(pair(400)).fit()) == ["strong"]
    assert labels(model_of(pair(1500, d=(0.6, 0.95))).fit()) == ["weak"]
    assert labels(fc.MultiCointSystem(nested(400), ranks=(2, 1)).fit()) == ["strong"] * 3


@pytest.mark.parametrize(
    "options", [{}, {"method": "gls_time"}, {"d_resid": 0, "d_exog": 1}, {"method": "ols"}]
)
def test_a_series_of_lower_order_is_not_thereby_cointegrated(options):
    with pytest.warns(fc.InferenceWarning, match="below that of y itself.*coint_test"):
        results = model_of(unrelated([0.3, 1.2])).fit(**options)
    assert results.gap["x"] > 0.5
    assert labels(results) == ["not established"]


def test_a_slope_without_a_gap_is_doubted_and_the_remedies_find_it():
    rng, quick = np.random.default_rng(0), {"method": "mle", "cov_type": "asymptotic"}
    doubted = []
    for y, x in Stress((0, 1), ar=own(0.5)).draw(rng, 12, 150):
        x = x + 5 * rng.standard_normal(150)
        results = fc.FractionalCointModel(y, x).fit(**quick)
        is_doubted = "the noisier series" in " ".join(notes(results).split())
        assert is_doubted == (results.gap.item() <= 0)
        if is_doubted:
            fixed = results.model.fit(d_resid=0, d_exog=1, **quick)
            turned = fc.FractionalCointModel(x, y).fit(**quick)
            doubted.append([results.params[1], fixed.params[1], 1 / turned.params[1]])
    free, *remedied = np.median(doubted, axis=0)
    assert free < 0.5
    assert_allclose(remedied, 1, atol=0.25)


def test_one_regressor_may_be_no_more_persistent_than_the_error():
    data = two_regressors(400, d=(0.8, 0.8, 1.6))
    assert labels(model_of(data).fit()) == ["not established", "strong"]
    with pytest.warns(fc.InferenceWarning, match="not significantly below that of a"):
        model_of(data).fit(d_resid=0, d_exog=[1, 2])


@pytest.mark.simulation
def test_unrelated_walks_are_seldom_labelled():
    samples = (unrelated([1, 1], 100, seed, short_run=correlated(2)) for seed in range(100))
    assert sum(labels(model_of(z).fit()) != ["not established"] for z in samples) <= 8


@pytest.mark.simulation
@pytest.mark.parametrize("dynamics", [{"ar": own(0, 0.6)}, {"ma": own(-0.6)}], ids=["ar", "ma"])
@pytest.mark.parametrize("options", [{}, {"d_resid": 0, "d_exog": 1}], ids=str)
@pytest.mark.slow
def test_dynamics_in_one_series_are_seldom_taken_for_a_gap(dynamics, options):
    # Here y is x plus a walk.
    samples = Stress((1, 1), **dynamics).draw(np.random.default_rng(0), 100, 400)
    fits = [fc.FractionalCointModel(*z).fit(**options) for z in samples]
    labelled = sum(labels(fit) != ["not established"] for fit in fits)
    spared = sum("a lag, noise or stale values" in " ".join(fit.notes) for fit in fits)
    assert labelled < 20 < spared


@pytest.mark.simulation
@pytest.mark.parametrize("dynamics", [{}, {"ar": 0.5}, {"ma": -0.4}], ids=str)
def test_a_real_gap_survives_the_allowance_for_dynamics(dynamics):
    samples = Stress((0.5, 1), **dynamics).draw(np.random.default_rng(0), 50, 600)
    found = [labels(fc.FractionalCointModel(*z).fit()) for z in samples]
    assert found.count(["not established"]) <= 5


def test_a_long_sample_is_searched_for_a_cycle_in_few_rows(monkeypatch):
    lengths, search = [], evidence.find_cycles

    def counted(z, *rest):
        lengths.append(z.shape[-1])
        return search(z, *rest)

    monkeypatch.setattr(evidence, "find_cycles", counted)
    z = Relation((0.2, 0.2)).draw(np.random.default_rng(0), 1, 20_000)[0]
    fit = fc.FractionalCointModel(*z + 100 * np.sin(np.arange(20_000) / 700)).fit()
    assert "a long cycle in x" in " ".join(fit.notes)
    assert lengths == [4000]


@pytest.mark.simulation
@pytest.mark.parametrize("amplitude", [15, 150])
def test_a_shared_cycle_feigns_no_gap_and_hides_none(amplitude):
    rng, wave = np.random.default_rng(0), amplitude * np.sin(2 * np.pi * np.arange(400) / 91)
    unrelated, related = (
        [fc.FractionalCointModel(*z).fit() for z in design.draw(rng, 20, 400) + wave]
        for design in (Relation((1, 1)), Relation((0.4, 1), 1))
    )
    assert sum(labels(fit) != ["not established"] for fit in unrelated) <= 2
    assert any("a long cycle in x" in " ".join(fit.notes) for fit in unrelated)
    assert sum(labels(fit) == ["not established"] for fit in related) <= 2


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("d", "power", "size"),
    [(1, 1, 1), (0.1, 0, 3), (1, 1, 6), (0.1, 0, 20)],
    ids=["trend", "level", "huge trend", "huge level"],
)
def test_a_shared_break_feigns_no_gap_and_hides_none(d, power, size):
    rng, elapsed = np.random.default_rng(0), np.arange(800.0) - 400
    broken = size * (elapsed > 0) * elapsed**power
    unrelated, related = (
        [fc.FractionalCointModel(*z).fit() for z in design.draw(rng, 20, 800) + broken]
        for design in (Relation((d, d)), Relation((d / 2, d / 2 + 0.5), 1))
    )
    assert sum(labels(fit) != ["not established"] for fit in unrelated) <= 2
    assert (
        sum("a break or curve that the series share" in " ".join(fit.notes) for fit in unrelated)
        >= 10
    )
    assert sum(labels(fit) == ["not established"] for fit in related) <= 2


@pytest.mark.simulation
def test_a_break_that_memory_explains_costs_no_label():
    samples = Relation((0, 0.45), 1).draw(np.random.default_rng(0), 100, 120)
    found = [" ".join(fc.FractionalCointModel(*z).fit().notes) for z in samples]
    assert sum("a break or curve that the series share" in text for text in found) <= 8


@pytest.mark.simulation
def test_stale_values_feign_no_gap_and_hide_no_wide_one():
    def labelled(design):
        samples = design.draw(np.random.default_rng(0), 50, 500)
        return sum(
            labels(fc.FractionalCointModel(*z).fit()) != ["not established"] for z in samples
        )

    assert labelled(Relation((1, 1), rho=0.7, stale=0.8)) <= 4
    assert labelled(Relation((0, 1), 1, stale=0.4)) > 40


@pytest.mark.parametrize(
    ("nobs", "options", "is_noted"),
    [
        (200, {}, True),
        (200, {"method": "gls_time"}, True),
        (200, {"d_resid": 0.2, "d_exog": 1.2}, False),
        (200, {"method": "mle", "lags": 0, "cov_kwds": {"draws": 0}}, False),
        (3000, {}, False),
    ],
    ids=str,
)
def test_asymptotic_intervals_of_orders_are_doubted_with_the_tests(nobs, options, is_noted):
    assert ("orders and gaps" in notes(model_of(pair(nobs)).fit(**options))) == is_noted


@pytest.mark.parametrize(
    ("method", "reason"),
    [("weighted", "the lags that these series have could feign"), ("mle", "interval from -0")],
)
def test_the_city_prices_get_the_label_that_the_joint_test_would_give(prices, method, reason):
    with pytest.warns(fc.InferenceWarning, match=reason):
        results = model_of(prices[["philadelphia", "new_york"]]).fit(method)
    assert labels(results) == ["not established"]
    assert results.coint_test(draws=99).verdict == "undecided"


@pytest.mark.simulation
def test_many_lags_feign_no_gap_and_hide_none_in_an_error_that_reverts(monkeypatch):
    def labelled(design):
        samples = design.draw(np.random.default_rng(0), 40, 300)
        return np.mean(
            [labels(fc.FractionalCointModel(*z).fit()) != [NOT_ESTABLISHED] for z in samples]
        )

    smooth = Lookalike.unrelated(in_view()["Philadelphia, New York"])
    oil = Lookalike.cointegrated(in_view()["Brent, WTI"])
    unrelated, related = labelled(smooth), labelled(oil)
    monkeypatch.setattr(doubts, "LOWEST_FALSE_ORDER", np.inf)
    assert unrelated <= 0.15 < 0.6 < labelled(smooth)
    assert related >= labelled(oil) - 0.1 > 0.3


def test_an_error_that_may_not_revert_is_noted():
    results = model_of(pair(300, (1, 1.7))).fit()
    assert labels(results) == ["strong"]
    assert "may then never die out" in notes(results)
    assert "die out" not in notes(model_of(pair()).fit())


def test_the_interval_of_a_gap():
    model = model_of(two_regressors())
    results = model.fit(d_exog={"a": 1}, d_bandwidth=25)
    reach = 1.644854 * np.array([0.1, 0.1 * np.sqrt(2)])
    assert_allclose(
        results.gap_conf_int(0.1), np.c_[results.gap - reach, results.gap + reach], 1e-6
    )
    assert list(results.gap_conf_int().index) == ["a", "b"]
    assert results.system.gap_conf_int().equals(results.gap_conf_int().iloc[:1].set_axis(["y"]))
    assert model.fit(d_resid=0, d_exog=1).gap_conf_int().isna().all(axis=None)


@pytest.mark.parametrize("labelled", [True, False])
def test_a_fit_passes_its_data_and_terms_to_the_test(labelled):
    data, step = pair(120, d=(0.7, 1)), (np.arange(120) > 70) * 1.0
    data.iloc[40:50] = np.nan
    y, x = (data[name] if labelled else data[name].to_numpy() for name in "yx")
    terms = {"trend": "ct", "deterministic": step, "missing": "drop"}
    found = fc.FractionalCointModel(y, x, **terms).fit().coint_test(draws=49)
    expected = fc.coint_test(y, x, draws=49, **terms)
    assert_allclose(found.components, expected.components)


def test_each_relation_of_a_system_can_be_tested():
    data = nested(100)
    found = fc.MultiCointSystem(data, ranks=(2, 1)).fit().coint_test("b", draws=49)
    assert_allclose(found.components, fc.coint_test(data["b"], data["c"], draws=49).components)


def test_caveats_outlive_the_data():
    data = unrelated([0.3, 1.2], 400).diff().iloc[1:]
    data.iloc[200:] *= 3
    results = model_of(data.cumsum()).fit()
    stored = pickle.loads(pickle.dumps(results))
    stored.remove_data()
    assert "wild=True" in notes(results)
    assert notes(copy.deepcopy(stored)) == notes(results)


def test_a_released_file_gets_its_label():
    results = fc.load(Path(__file__).parents[1] / "release/v0_1_0/saved/relation.pickle")
    assert labels(results) == ["strong"]
    assert results.gap_conf_int().iloc[0, 0] > 0


@pytest.mark.parametrize("method", ["weighted", "gls_time", "gls_freq"])
def test_unequal_orders_are_not_pooled_in_silence(method):
    system = fc.MultiCointSystem(two_regressors(300, d=(0, 0.8, 1.5)), ranks=1)
    with pytest.warns(fc.InferenceWarning, match="orders of a, b were pooled"):
        system.fit(method)


def test_dynamics_are_noted_in_a_long_sample():
    short_run = fc.ShortRun([[1, 0.8], [0.8, 1]], ar=[[0, 0], [0, 0.7]])
    data = unrelated([0.2, 1], 1500, upsilon=[[1, -1], [0, 1]], short_run=short_run)
    assert "unreliable with orders that move with the bandwidth" in notes(model_of(data).fit())
    slow = model_of(pair(1000, (0, 1), ar=[[0.9, 0], [0, 0]])).fit(d_resid=0, d_exog=1)
    assert "dynamics that leave the spectrum" in notes(slow)


def test_strong_endogeneity_is_noted_in_a_long_sample():
    short_run = fc.ShortRun([[1, 0.9], [0.9, 1]])
    data = unrelated([0.3, 1], 1500, upsilon=[[1, -1], [0, 1]], short_run=short_run)
    assert "with a correlation of 0." in notes(model_of(data).fit("gls_time"))


def test_a_change_in_variance_is_dated():
    shocks = np.random.default_rng(0).normal(size=(400, 2))
    shocks[240:, 0] *= 3
    x = shocks[:, 1].cumsum()
    data = pd.DataFrame({"y": x + shocks[:, 0], "x": x}, pair(400).index)
    results = model_of(data).fit()
    assert "y error change in size by a factor of 3" in notes(results)
    named = pd.Timestamp(notes(results).split(" at ")[-1][:10])
    assert abs(data.index.get_loc(named) - 240) < 6
    assert "change in size" in " ".join(results.wald_test("x = 1").notes)
    assert not inference_notes(
        replace(results._fitted, cov_type="likelihood", cov_kwds={"wild": True})
    )


@pytest.fixture
def seasonal():
    data = pair(480, d=(0.3, 1.2))
    return data + np.outer(np.sin(np.arange(480) * np.pi / 6), [12, 3])


@pytest.mark.parametrize("method", ["weighted", "fmnbls", "joint_whittle"])
def test_a_default_band_stops_short_of_a_season(seasonal, method):
    model = model_of(seasonal)
    results = model.fit(method)
    assert (results.d_bandwidth or results.bandwidth) < 40
    assert (abs(results.d - [0.3, 1.2]) < 3 * results.d_bse).all()
    assert "cycle of about 12 periods" in notes(results)
    assert_allclose(model.fit(**results.settings).params, results.params, rtol=1e-5)


def test_a_given_band_with_a_season_is_warned_of(seasonal):
    with pytest.warns(fc.InferenceWarning, match="seasonal peak.*seasonal=12"):
        model_of(seasonal).fit(d_bandwidth=75)
    months = pd.get_dummies(seasonal.index.month, drop_first=True).to_numpy(float)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert model_of(seasonal, deterministic=months).fit().d_bandwidth == 75


def test_a_row_that_drives_an_order_is_named():
    data = pair()
    data.loc["2000-06-01", "y"] += 60
    with pytest.warns(fc.InferenceWarning, match="order of the y error.*2000-06-01"):
        model_of(data).fit()


def test_iterations_that_do_not_settle_are_warned_of():
    model = model_of(in_view()["Money, prices"][["cpi", "m1"]])
    first, tenth = (model.fit(iterations=count).params["m1"] for count in (1, 10))
    with pytest.warns(fc.InferenceWarning, match=f"slope of m1 from {first:.4g} to {tenth:.4g}"):
        model.fit(iterations=10)
    assert "do not settle" not in str(model.fit(iterations=2).summary())
    assert "do not settle" not in str(model_of(pair(300, (0.2, 1))).fit(iterations=10).summary())
