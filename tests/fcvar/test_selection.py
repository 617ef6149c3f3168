"""The rank test with its tables, and the choice of lags."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.vector_ar.vecm import VECM

import statsmodels_fracoint as fc
from statsmodels_fracoint.fcvar import rank_null
from statsmodels_fracoint.fcvar.engine.spec import Shape
from tools.fcvar import size
from tools.fcvar.designs import Design

PAIR = Design(0.8, 0.8).sample(150, 0)
# The 10%, 5% and 1% points of MacKinnon and Nielsen (2014), from R's fracdist 0.1.2.
PUBLISHED = {
    (False, 1, 0.55): (2.52, 3.59, 6.26),
    (False, 1, 1.3): (3.28, 4.47, 7.32),
    (False, 2, 0.7): (8.42, 10.20, 14.08),
    (False, 3, 2.0): (22.87, 25.41, 30.71),
    (False, 6, 1.0): (79.52, 83.92, 92.70),
    (False, 12, 0.55): (174.09, 181.25, 194.26),
    (True, 1, 1.0): (7.55, 9.16, 12.76),
    (True, 2, 0.55): (11.37, 13.43, 17.87),
    (True, 3, 1.3): (36.01, 38.95, 45.01),
    (True, 6, 0.7): (70.31, 74.94, 84.28),
    (True, 12, 2.0): (333.56, 342.14, 358.75),
}


@pytest.mark.parametrize(("case", "points"), PUBLISHED.items())
def test_published_critical_values(case, points):
    constant, trends, b = case
    table = rank_null.tabulated(trends, b, constant)
    assert_allclose(
        [table.critical_value(level) for level in (0.1, 0.05, 0.01)], points, rtol=0.015
    )


def test_pvalues_between_the_tables_nodes():
    assert rank_null.tabulated(1, 0.73, False).pvalue(3.84).value == pytest.approx(0.0461, abs=2e-3)
    assert rank_null.tabulated(3, 1.27, True).pvalue(32.84).value == pytest.approx(0.1882, abs=5e-3)
    for trends in (1, 5, 12):
        for b in np.linspace(0.5, 2, 14):
            assert (np.diff(rank_null.tabulated(trends, b, False).quantiles) > 0).all()
    table = rank_null.tabulated(2, 0.9, True)
    assert (table.pvalue(0), table.pvalue(1e3)) == ((1, ""), (0.0005, "<"))


def test_a_simulated_limit_meets_the_table():
    shape, running = Shape(2, 0, 0, level=True), {"rng": np.random.default_rng(0)}
    near, source = rank_null.limit(shape, np.array([0.8001, 0.8]), 3000, **running)
    assert source == "simulated"
    expected = rank_null.tabulated(2, 0.8, True).critical_value(0.1)
    assert near.critical_value(0.1) == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    ("constant", "code"), [("none", "n"), ("restricted", "ci"), ("unrestricted", "co")]
)
def test_whole_orders_give_johansens_statistics(yields, constant, code):
    data = yields[["gs1", "gs5", "gs10"]].iloc[:100]
    ours = fc.fcvar_rank_test(data, constant=constant, burn=2, d=1, b=1, bootstrap=1)
    llf = np.array([VECM(data, coint_rank=r, deterministic=code).fit().llf for r in range(4)])
    assert_allclose(ours.statistic, 2 * (llf[3] - llf[:3]), atol=1e-7)


def test_the_test_compares_separate_fits_and_finds_the_rank():
    test = fc.fcvar_rank_test(PAIR, k_ar_diff=0)
    fits = [fc.FCVAR(PAIR, rank=rank, k_ar_diff=0).fit() for rank in range(3)]
    assert_allclose(test.table[["d", "llf"]], [(fit.d, fit.llf) for fit in fits])
    assert (test.rank, test.source, test.notes) == (1, ["table"] * 2, [])
    moved = fc.fcvar_rank_test((PAIR + np.array([500, -3])) * [1e7, 1e-7], k_ar_diff=0)
    assert_allclose(moved.pvalue, test.pvalue, atol=1e-6)
    assert "1 *" in str(test)


def test_a_rank_that_only_the_conservative_limit_keeps_is_flagged():
    x = Design(0.8, 0.8, (-0.15, 0.05)).sample(200, 0)
    statistic = fc.fcvar_rank_test(x, k_ar_diff=0, d=0.8).statistic[0]
    between = [rank_null.tabulated(2, 0.8, flag).pvalue(statistic).value for flag in (False, True)]
    with pytest.warns(fc.InferenceWarning, match="rank 0 is rejected"):
        assert fc.fcvar_rank_test(x, k_ar_diff=0, d=0.8, alpha=np.mean(between)).rank == 0


def test_a_relation_that_the_first_row_hides_is_flagged():
    x = np.vstack([[16.0, 4.0], Design(1, 1, (-0.15, 0.05)).sample(300, 0)])
    with pytest.warns(fc.InferenceWarning, match='constant="restricted" with burn=1'):
        assert fc.fcvar_rank_test(x, k_ar_diff=0, d=1).rank == 0
    assert fc.fcvar_rank_test(x, k_ar_diff=0, d=1, constant="restricted", burn=1).rank == 1


def test_a_narrow_rejection_by_the_chi_square_is_flagged():
    x, options = Design(0.3, 0.3, None).sample(200, 0), {"k_ar_diff": 0, "d": 0.3}
    pvalue = fc.fcvar_rank_test(x, **options).pvalue[0]
    with pytest.warns(fc.InferenceWarning, match="rejected narrowly"):
        fc.fcvar_rank_test(x, **options, alpha=pvalue * 1.01)


def test_stationary_series_have_full_rank():
    test = fc.fcvar_rank_test(np.random.default_rng(0).normal(size=(200, 2)), k_ar_diff=0, d=1)
    assert test.rank == 2
    assert "which is not cointegration" in " ".join(str(test).split())


@pytest.mark.parametrize(
    ("options", "sources"),
    [
        ({"d": 0.4}, ["chi2(4)", "chi2(1)"]),
        ({"d": 0.4, "constant": "restricted", "burn": 5}, ["chi2(6)", "chi2(2)"]),
        ({"d": 1, "b": 0.7, "constant": "none", "burn": 5}, ["table"] * 2),
        ({"d": 1, "b": 0.7, "draws": 99}, ["simulated"] * 2),
        ({"d": 0.8, "seasonal": 4}, ["table"] * 2),
        ({"d": 1.3, "b": 0.7}, ["wild bootstrap"] * 2),
        ({"d": 0.8, "constant": "unrestricted", "burn": 5}, ["wild bootstrap"] * 2),
        ({"d": 0.8, "deterministic": np.arange(60) > 30}, ["wild bootstrap"] * 2),
        ({"d": 0.8, "bootstrap": 9, "wild": False}, ["bootstrap"] * 2),
    ],
)
def test_no_case_gets_anothers_table(options, sources):
    assert fc.fcvar_rank_test(PAIR[:60], k_ar_diff=0, **options).source == sources


def test_rank_zero_with_a_free_b_has_no_limit():
    for lags, d in ((0, 1.0), (1, None)):
        model = fc.FCVAR(PAIR[:60], rank=0, k_ar_diff=lags)
        settings = model.fit(d=d, equal_orders=False)._settings
        assert "b" in rank_null.why_no_limit(model._estimation(settings)).split()


@pytest.mark.simulation
@pytest.mark.slow
def test_size_and_power():
    fixed = {"fit": {"d": 0.8}}
    true = size.rank_rates(Design(0.8, 0.8), fixed, 1000, 0)
    false = size.rank_rates(Design(0.8, 0.8), fixed | {"rank": 0}, 100, 0)
    assert true["asymptotic"] < 0.03 <= true["without level"] <= 0.08
    assert 0.03 <= true["bootstrap"] <= 0.08
    assert min(false["asymptotic"], false["bootstrap"]) > 0.9


def test_the_lag_table_holds_the_fits():
    x = Design(1, 1, gamma=(-0.5,)).sample(300, 0)
    selection = fc.fcvar_select_order(x, max_k_ar_diff=2)
    shorter, fit = (fc.FCVAR(x, rank=2, k_ar_diff=lags).fit() for lags in (0, 1))
    row, ratio = selection.table.loc[1], 2 * (fit.llf - shorter.llf)
    assert selection.k_ar_diff == selection.selected_orders["bic"] == 1
    assert_allclose(row[["d", "aic", "bic"]], [fit.d, fit.aic, fit.bic])
    assert_allclose(row[["lr", "lr_pvalue"]], [ratio, stats.chi2.sf(ratio, 4)])
    assert fit.bic == pytest.approx(-2 * fit.llf + 11 * np.log(300))
    assert_allclose(selection.residual_tests.loc[1], fit.residual_tests(), atol=1e-6)
    assert "Raise max_k_ar_diff" in fc.fcvar_select_order(x, max_k_ar_diff=1).notes[-1]


def test_residual_tests_follow_their_formulas():
    fit = fc.FCVAR(PAIR, rank=1, k_ar_diff=0).fit(d=0.8)
    e, n, table = fit.resid, 150, fit.residual_tests(2)
    inverse = np.linalg.inv(e.T @ e / n)
    moments = [e[j:].T @ e[:-j] / (n - j) for j in (1, 2)]
    q = sum(np.trace(c.T @ inverse @ c @ inverse) / (n - j) for j, c in enumerate(moments, 1))
    assert table.loc["system", "q"] == pytest.approx(n * (n + 2) * q)
    assert table.loc["y1", "q"] == pytest.approx(acorr_ljungbox(e[:, 0], [2]).iloc[0, 0], rel=0.2)
    u = e[:, 0] - e[:, 0].mean()
    scores = u[2:, None] * np.column_stack([u[1:-1], u[:-2]])
    mean, variance = scores.mean(axis=0), np.cov(scores.T, ddof=0) * (n - 2) / n
    assert table.loc["y1", "lm"] == pytest.approx(n * mean @ np.linalg.solve(variance, mean))
    assert min(fit.test_whiteness().pvalue, fit.test_normality().pvalue) > 0.01


def test_a_level_that_the_draws_cannot_reach_is_warned_of():
    options = {"k_ar_diff": 0, "d": 0.8, "bootstrap": 39}
    assert fc.fcvar_rank_test(PAIR, **options).rank == 1
    with pytest.warns(fc.InferenceWarning, match="never reject at alpha=0.01.* bootstrap=999,"):
        assert fc.fcvar_rank_test(PAIR, alpha=0.01, **options).rank == 0
