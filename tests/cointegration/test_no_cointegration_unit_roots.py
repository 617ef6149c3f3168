"""The second null of `coint_test`, for series with rich dynamics."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.no_cointegration.unit_roots import (
    UnitRootEvidence,
    needs_unit_roots,
)
from statsmodels_fracoint.cointegration.verdict import ESTIMATED, UNIT_ROOTS, conclude
from tools.cointegration.coint_test import rejections
from tools.cointegration.relations import Relation
from tools.lookalikes import Lookalike, in_view


@pytest.fixture(scope="module")
def smooth():
    return Lookalike.unrelated(in_view()["Philadelphia, New York"])


def draw(design, size, nobs):
    return design.draw(np.random.default_rng(0), size, nobs)


def unit_roots(z):
    return UnitRootEvidence.of(z, np.empty((0, z.shape[-1])))


def is_needed(z):
    return needs_unit_roots(z, np.empty((0, z.shape[-1])))


def lagged(x, lags):
    return sm.tsa.lagmat(x, lags, trim="forward")


def test_the_ratios_are_those_of_literal_regressions(smooth):
    z = draw(smooth, 1, 200)[0]
    found, nobs = unit_roots(z), 200
    lags, relation = int(found.lags), sm.OLS(z[0], sm.add_constant(z[1])).fit()
    changes = np.diff([z[0], relation.fittedvalues, relation.resid], axis=-1)
    changes[:2] -= changes[:2].mean(axis=-1, keepdims=True)
    y, f, u = np.pad(changes, [(0, 0), (1, 0)])
    level, weighted = lagged(u.cumsum(), 1)[:, 0], lagged(u, nobs - 1) @ (1 / np.arange(1, nobs))
    level -= level.mean() / 2
    past = lagged(np.c_[y, f], lags)
    own = np.c_[past, lagged(y, nobs - 1) @ (1 / np.arange(1, nobs))]
    own = np.c_[own, lagged(f, nobs - 1) @ (1 / np.arange(1, nobs))]
    left = sm.OLS(np.c_[y, f], own).fit().resid
    sigma = np.kron(left.T @ left / (nobs - 2 * lags - 2), np.eye(nobs))

    def by_gls(term, side):
        exog = np.c_[np.kron(np.eye(2), past), np.kron(np.eye(2)[side], term)]
        fit = sm.GLS(np.r_[y, f], exog, sigma).fit()
        return (-1) ** side * fit.params[-1] / fit.normalized_cov_params[-1, -1] ** 0.5

    dickey_fuller = sm.OLS(u, np.c_[lagged(u, lags), level]).fit().tvalues[-1]
    dickey_fuller *= np.sqrt((nobs - 2 * lags - 2) / (nobs - lags - 1))
    expected = [by_gls(term, side) for side in (0, 1) for term in (level, weighted)]
    assert lags > 1
    assert_allclose(found.ratios, [*expected, dickey_fuller], atol=1e-6)


def test_quick_adjustment_calls_for_no_lags():
    # Without the deviation's level, its overdifferenced changes would take them all.
    assert np.median(unit_roots(draw(Relation((0, 1), 1), 30, 500)).lags) == 1


def test_the_draws_are_walks_with_the_lags_of_the_changes():
    ar = ((0.3, 0.2), (-0.1, 0.4))
    z = draw(Relation((1, 1), var=ar, rho=0.5), 1, 1400)[0]
    found = unit_roots(z)
    assert_allclose(found.world.d, 1)
    assert_allclose(found.world.ar, VAR(np.diff(z).T).fit(int(found.lags)).coefs, atol=0.01)


def test_a_root_that_the_deviation_lacks_needs_it_unless_it_is_mild():
    mild, large = (draw(Relation((1, 1), 1, ar=(0, root)), 40, 500) for root in (0.25, 0.6))
    assert is_needed(mild).mean() < 0.5
    assert is_needed(large).mean() > 0.9


@pytest.mark.parametrize(
    "design",
    [Relation((1, 1), ar=0.5, rho=0.5), Relation((0.3, 1), 1, 0.5), Relation((1, 1.5), 1, 0.5)],
)
def test_simple_dynamics_seldom_need_it(design):
    assert is_needed(draw(design, 400, 500)).mean() < 0.25


@pytest.mark.parametrize("d", [(1.5, 0.3), (0.5, 1.5), (0.6, 1.4)])
def test_series_of_clearly_unequal_orders_seldom_need_it(d):
    # Their deviation mixes both orders, which takes many lags.
    assert is_needed(draw(Relation(d, rho=0.6, drift=0.3), 100, 500)).mean() < 0.25


def test_rich_dynamics_need_it_unless_the_series_are_of_order_two(smooth):
    z = draw(smooth, 50, 500)
    assert is_needed(z).all()
    assert not is_needed(z.cumsum(axis=-1)).any()


@pytest.mark.simulation
def test_unrelated_series_like_the_city_prices_are_seldom_cointegrated(smooth):
    both, first = rejections(draw(smooth, 200, 215), np.random.default_rng(0)).mean(axis=-1)
    assert both < 0.12
    assert first > 0.5


@pytest.mark.simulation
@pytest.mark.slow
@pytest.mark.parametrize("reverse", [False, True], ids=["in x", "in y"])
def test_a_large_root_that_the_series_share_seldom_passes_for_a_relation(reverse):
    design = Relation((1, 1), 1, ar=(0, 0.8), drift=(0, 1), unseen=100, reverse=reverse)
    both, first = rejections(draw(design, 200, 250), np.random.default_rng(0)).mean(axis=-1)
    assert both < 0.1 < first


@pytest.mark.simulation
def test_related_series_like_oil_prices_are_still_found():
    z = draw(Lookalike.cointegrated(in_view()["Brent, WTI"]), 60, 400)
    both, first = rejections(z, np.random.default_rng(0)).mean(axis=-1)
    assert both > max(0.6, first - 0.1)


def test_the_larger_pvalue_decides_and_brings_its_statistics(prices):
    y, x = prices["philadelphia"], prices["new_york"]
    test = fc.coint_test(y, x, draws=99)
    assert test.pvalues["estimated"] <= 0.05 < 0.15 < test.pvalues["unit roots"] == test.pvalue
    assert (test.verdict, test.cointegrated) == ("undecided", False)
    assert test.statistic > test.critical_values["10%"]
    assert test.components.index[-1] == "deviation reverts"
    assert dict(test.details)["Orders"] == "unit roots"
    for lags in (3, "bic"):
        assert fc.coint_test(y, x, lags=lags, draws=99).pvalues.index.tolist() == ["estimated"]


@pytest.mark.parametrize(
    ("pvalues", "words"),
    [((0.12, 0.07), "series with the same orders"), ((0.07, 0.12), "I(1) series with 3 lags")],
)
def test_a_close_call_names_the_null_whose_pvalue_it_gives(pvalues, words):
    verdict, text = conclude(["y", "x"], pd.Series(pvalues, [ESTIMATED, UNIT_ROOTS]), 0.05, 3)
    assert verdict == "undecided"
    assert f"so do 12% of unrelated {words}" in text


def test_a_screen_spares_a_pair_with_simple_dynamics():
    # The second null would stand here, as the error's order is one.
    z = draw(Relation((1, 1.6), 1), 1, 500)[0]
    assert not is_needed(z)
    assert fc.screen_pairs(z.T).table["reject"].item()


def test_a_screen_and_a_search_use_it_too(smooth):
    samples = draw(smooth, 12, 215)
    # Only the two series of each sample share a smooth component.
    screened = fc.screen_pairs(pd.DataFrame(samples.reshape(-1, 215).T)).table
    is_own = screened["y"].astype(int) // 2 == screened["x"].astype(int) // 2
    assert is_own.sum() == len(samples)
    assert (screened.loc[is_own, "pvalue"] <= 0.05).sum() <= 2
    searched = [fc.select_structure(z.T, draws=99).tests["coint_pvalue"].min() for z in samples]
    assert sum(pvalue <= 0.05 for pvalue in searched) <= 2
