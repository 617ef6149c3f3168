import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot import ADF, KPSS, PhillipsPerron
from arch.unitroot.cointegration import engle_granger, phillips_ouliaris

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.classical import ClassicalSpec
from statsmodels_fracoint.cointegration.engine.design import PLAIN, Design
from statsmodels_fracoint.cointegration.engine.residual_order import estimate_near
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from tools.cointegration.relations import Relation


@pytest.mark.parametrize(("trend", "d_method"), [("c", "elw"), ("ct", "gph")])
def test_rows_are_those_of_the_separate_tests(yields, trend, d_method):
    y, x = yields["gs10"].iloc[-200:], yields[["gs5", "gs1"]].iloc[-200:]
    options = {"trend": trend, "alpha": 0.1, "draws": 99}
    report = fc.coint_report(y, x, d_method=d_method, **options)
    rows = report.table.set_index(["series", "test", "null"])
    from_arch = {
        ("gs5", "ADF", "unit root"): ADF(x["gs5"], trend=trend, method="bic"),
        ("gs10", "Phillips-Perron", "unit root"): PhillipsPerron(y, trend=trend),
        ("gs1", "KPSS", "I(0)"): KPSS(x["gs1"], trend=trend),
        ("residuals", "Engle-Granger", "no cointegration"): engle_granger(y, x, trend),
        ("residuals", "Phillips-Ouliaris Zt", "no cointegration"): phillips_ouliaris(y, x, trend),
        ("residuals", "Phillips-Ouliaris Za", "no cointegration"): phillips_ouliaris(
            y, x, trend, test_type="Za"
        ),
    }
    for key, peer in from_arch.items():
        assert rows.loc[key, "statistic"] == pytest.approx(peer.stat)
        assert rows.loc[key, "pvalue"] == pytest.approx(np.clip(peer.pvalue, 0.001, 0.99))
    shift = "level" if trend == "c" else "level_trend"
    ours = {
        ("Gregory-Hansen Za", "no cointegration"): fc.gregory_hansen(
            y, x, shift=shift, statistic="za"
        ),
        ("Shin", "cointegration"): fc.shin_test(y, x, trend=trend),
        ("Hao", "cointegration"): fc.hao_test(y, x, trend=trend),
        ("Hansen Lc", "stable relation"): fc.hansen_test(y, x, trend=trend),
    }
    joint = fc.coint_test(y, x, **options)
    assert (report.table["pvalue"].iloc[-1], report.cointegrated) == (
        joint.pvalue,
        joint.cointegrated,
    )
    for key, test in ours.items():
        assert rows.loc[("residuals", *key), "pvalue"] == test.pvalue
    memory = fc.residual_memory_test(y, x, method=d_method, d_null=0.5, trend=trend, draws=19)
    assert rows.loc[("residuals", "Residual memory", "d = 0.5"), "d"] == memory.d
    order = fc.estimate_memory(y, d_method, trend=trend, diff=int(d_method != "elw"))
    assert rows.loc[("gs10", "Order", "d = 1"), "statistic"] == pytest.approx(
        (order.d - 1) / order.bse
    )
    rank = fc.qd_rank_test(yields[["gs10", "gs5", "gs1"]].iloc[-200:], trend=trend)
    assert report.table.query("series == 'system'")["pvalue"].tolist() == pytest.approx(rank.pvalue)
    assert (rows["reject"] == (rows["pvalue"] <= 0.1)).all()


def test_a_cointegrated_pair_is_found():
    y, x = fc.simulate_system(300, [0, 1], upsilon=[[1, -2], [0, 1]], rng=0).T
    table = fc.coint_report(y, x, alpha=0.01, draws=199).table
    assert table.loc[table["null"].isin(["no cointegration", "rank 0", "d = 0.5"]), "reject"].all()
    assert not table.loc[table["null"].isin(["cointegration", "unit root"]), "reject"].any()


def test_the_most_regressors_work_and_untabulated_nulls_take_the_draws_given():
    data = fc.simulate_system(70, [1] * 12, rng=0)
    first, second = (
        fc.coint_report(data[:, 0], data[:, 1:], d_method="gph", draws=99, rng=seed)
        for seed in (0, 1)
    )
    assert np.isfinite(first.table[["statistic", "pvalue"]].to_numpy()).all()
    for name in ("Gregory-Hansen Zt", "Shin", "Hao"):
        assert ("Null distribution", "99 draws") in first.results[name].details
        assert first.results[name].critical_values != second.results[name].critical_values
    assert "few observations for each series" in first.notes[-1]


def test_stationary_series_are_not_cointegrated_and_the_report_says_who_is_misled():
    y, x = np.random.default_rng(0).standard_normal((2, 200))
    report = fc.coint_report(y, x, d_method="lw", draws=99)
    verdict, dissent, advice = report.conclusion
    assert report.cointegrated is False
    assert verdict == report.results["Joint test"].notes[0]
    assert "Engle-Granger" in dissent
    assert "revert by itself" in dissent
    assert advice.startswith("Next")
    assert "few observations" not in " ".join(report.notes)


def test_a_relation_that_only_a_known_unit_root_reveals_is_left_undecided():
    def needs_the_premise(y, x):
        order = fc.estimate_memory(y)
        may_have_a_unit_root = abs(order.d - 1) < order.bse
        if not (may_have_a_unit_root and engle_granger(y, x).pvalue < 0.05):
            return False
        return fc.coint_test(y, x, draws=99).verdict == "no evidence"

    pairs = Relation((0, 1), 1, 0.5, ar=(0.9, 0)).draw(np.random.default_rng(0), 500, 100)
    y, x = next(z for z in pairs if needs_the_premise(*z))
    report = fc.coint_report(y, x, drift=False, draws=99)
    assert report.cointegrated is False
    assert "cannot decide" in report.conclusion[0]
    assert "do not regress" not in " ".join(report.notes)


@pytest.mark.parametrize("orders", [(0.3, 1.2), (1.2, 0.3)])
def test_a_rejection_that_the_orders_rule_out_is_left_undecided(orders):
    pairs = Relation(orders).draw(np.random.default_rng(0), 100, 300)
    y, x = next(z for z in pairs if fc.coint_test(*z, draws=99).cointegrated)
    report = fc.coint_report(y, x, draws=99)
    assert report.cointegrated is False
    assert "cannot decide" in report.conclusion[0]
    assert "different orders" in report.conclusion[1]


def test_a_close_call_is_settled_by_orders_that_rule_a_relation_out():
    pairs = Relation((0.3, 1.2)).draw(np.random.default_rng(0), 100, 300)
    y, x = next(z for z in pairs if fc.coint_test(*z, draws=99).verdict == "undecided")
    verdict, orders, *_, advice = fc.coint_report(y, x, draws=99).conclusion
    assert "no evidence" in verdict
    assert "leans that way, but the orders rule it out" in verdict
    assert "different orders" in orders
    assert "do not regress" in advice


def test_a_series_whose_order_is_lowered_by_noise_is_cointegrated_on_the_left():
    error, x = Relation((0, 1)).draw(np.random.default_rng(0), 1, 1000)[0]
    report = fc.coint_report(x + 15 * error, x, draws=99)
    assert report.cointegrated
    assert "noise lowers an estimated order" in " ".join(report.conclusion)
    assert "put that series on the left" in " ".join(
        fc.coint_report(x, x + 15 * error, draws=99).notes
    )


def test_the_city_prices_tell_one_story(prices):
    report = fc.coint_report(prices["philadelphia"], prices["new_york"], draws=99)
    verdict, others, _ = report.conclusion
    assert not report.cointegrated
    assert verdict.startswith("Verdict at 5%: the data cannot decide whether philadelphia")
    assert "unrelated I(1) series with 3 lags" in verdict
    assert "Even on that premise" in others
    assert "each series is stationary" not in " ".join(report.notes)


def test_a_relation_between_series_above_order_one_names_its_check():
    y, x = Relation((1, 1.7), 1).draw(np.random.default_rng(0), 1, 300)[0]
    report = fc.coint_report(y, x, draws=99)
    assert report.cointegrated
    assert "series of higher order" in " ".join(report.conclusion)
    assert "coint_test(y, x, lags=3)" in " ".join(report.conclusion)


def test_drift_is_found_and_allowed_for():
    y, x = (np.random.default_rng(0).standard_normal((2, 200)) + 0.5).cumsum(axis=1)
    found, with_trend, ignored = (
        fc.coint_report(y, x, d_method="gph", draws=99, **options)
        for options in ({}, {"trend": "ct"}, {"drift": False})
    )
    assert found.table.iloc[:-1].equals(with_trend.table.iloc[:-1])
    assert "drift=False" in " ".join(found.notes)
    assert [dict(found.details)[key] for key in ("Trend", "Trend in other tests")] == [
        dict(report.details)["Trend"] for report in (ignored, with_trend)
    ]
    assert [r.results["Xiao-Phillips"].rank for r in (found, ignored)] == [0, 1]


def test_the_next_call_fits_the_relation_that_was_tested():
    y, x = Relation((0, 1), 1, season=4).draw(np.random.default_rng(0), 1, 120)[0]
    advice = fc.coint_report(y, x, trend="ct", draws=99).conclusion[-1]
    assert 'FractionalCointModel(y, x, trend="ct", seasonal=4)' in advice


def test_the_printed_tests_stand_beside_their_kin(prices):
    text = str(fc.coint_report(prices["boston"], prices["new_york"], draws=99))
    table = text[text.index("Statistic") :]
    names = ["Joint", "Ouliaris Za", "Gregory", "Hao", "Hansen Lc", "Residual memory", "Xiao"]
    assert sorted(names, key=table.index) == names


def test_every_row_allows_for_dummies_and_gaps():
    (y, x), time = fc.simulate_system(100, [1, 1], rng=0).T, np.arange(100)
    y[30:36] = np.nan
    step = (time > 60) * 1.0
    options = {"trend": "ct", "seasonal": 4, "deterministic": step, "missing": "drop"}
    nonrandom = 100 + 3 * time + 20 * step + 5 * (time % 4 == 0)
    plain, moved = (
        fc.coint_report(y + shift, x - shift, d_method="lw", draws=99, **options).table
        for shift in (0, nonrandom)
    )
    columns = ["statistic", "pvalue"]
    assert moved[columns].to_numpy() == pytest.approx(plain[columns].to_numpy(), abs=1e-5)


def test_the_simulated_rows_have_the_statistics_of_arch_and_their_own_nulls():
    rng = np.random.default_rng(0)
    z, spec = rng.standard_normal((2, 200)).cumsum(axis=1), ClassicalSpec(PLAIN, (0.0,), 2, None, 5)
    peers = [engle_granger(*z, lags=2)]
    peers += [phillips_ouliaris(*z, test_type=kind, bandwidth=5) for kind in ("Zt", "Za")]
    # arch divides by the number of differences, which is one fewer.
    assert spec.unit_root(z[None])[0] == pytest.approx([peer.stat for peer in peers], rel=0.01)
    assert spec.stationarity(z[0]) == pytest.approx(KPSS(z[0], lags=5).stat)
    plain, shifted = (
        ClassicalSpec(design, (0.0,), 0, None, 0).draw_unit_root(1, 200, rng, 2000)[:, 0]
        for design in (PLAIN, Design(columns=np.arange(200)[None] >= 100))
    )
    assert np.quantile(plain, 0.05) == pytest.approx(ADF(z[0]).critical_values["5%"], abs=0.1)
    assert np.quantile(shifted, 0.05) < -3.2


def test_lags_reach_every_dickey_fuller_row(yields):
    y, x = yields["gs10"].iloc[-100:], yields["gs1"].iloc[-100:]
    report = fc.coint_report(y, x, lags="t-stat", d_method="gph", drift=False, draws=99)
    statistics = report.table.groupby("test")["statistic"].first()
    assert statistics["ADF"] == pytest.approx(ADF(y, method="t-stat").stat)
    assert statistics["Engle-Granger"] == pytest.approx(engle_granger(y, x, method="t-stat").stat)
    shifted = fc.gregory_hansen(y, x, lags="t-stat", draws=99)
    assert statistics["Gregory-Hansen ADF"] == shifted.statistic


def test_a_row_that_cannot_be_computed_leaves_the_others():
    data = sm.datasets.interest_inflation.load_pandas().data
    report = fc.coint_report(data["R"], data["Dp"], seasonal=False, drift=False, draws=99)
    failed = report.table[report.table["pvalue"].isna()]
    assert failed[["series", "test", "reject"]].to_numpy().tolist() == [["Dp", "KPSS", False]]
    assert "KPSS test of 'Dp' could not be computed" in " ".join(report.notes)
    assert "not computed" in str(report)


@pytest.mark.parametrize("d", [0.0, 0.5, 1.0])
def test_the_quick_draws_of_a_long_sample_are_those_of_exact_local_whittle(d):
    x, constant = fc.simulate_system(2100, [d] * 10, rng=0).T, np.ones((1, 2100))
    exact, bse = estimate_order(x, constant, spec := MemorySpec("elw", 144))
    differences = estimate_near(x, constant, spec, d) - exact
    assert 0 < np.sqrt(np.mean(differences**2)) < 0.2 * bse


@pytest.mark.parametrize(
    ("regressors", "options", "message"),
    [
        (12, {}, "x must hold 1 to 11 series"),
        (11, {}, "Too few observations"),
        (1, {"trend": "n"}, "trend must be one of"),
        (1, {"d_bandwidth": 50}, "d_bandwidth must be"),
        (1, {"d_method": "whittle", "d_bandwidth": 9}, "d_bandwidth has no effect"),
        (1, {"draws": 99, "alpha": 0.01}, "199"),
        (1, {"draws": 10**9}, "draws must be"),
        (1, {"lags": "hqic"}, "lags, if not a number"),
        (1, {"draws": None}, "draws must be"),
    ],
)
def test_bad_calls_are_refused(regressors, options, message):
    data = fc.simulate_system(60, [1] * (regressors + 1), rng=0)
    with pytest.raises(ValueError, match=message):
        fc.coint_report(data[:, 0], data[:, 1:], **options)
