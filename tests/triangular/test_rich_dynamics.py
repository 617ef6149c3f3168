"""The likelihood's default choice of lags: BIC for simple dynamics, and AIC for richer ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.triangular.engine.forecast import error_responses
from statsmodels_fracoint.triangular.engine.likelihood.half_lives import (
    _HORIZONS,
    _response_gradients,
)
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from tests.samples import model_of, pair
from tools.lookalikes import Lookalike, in_view
from tools.triangular.cell import CHI_SQUARE, Cell
from tools.triangular.likelihood import half_life_ends

QUICK = {"cov_type": "asymptotic"}


@pytest.fixture(scope="module")
def yields():
    return in_view()["10-year, 3-month yield, late"]


@pytest.mark.parametrize("orders", [{}, {"d_resid": 0, "d_exog": 1}], ids=str)
def test_lag_coefficients_beyond_two_an_equation_pay_as_by_aic(yields, orders):
    table = model_of(yields).fit("mle", **orders, **QUICK).candidates
    free_orders = table["orders"].replace("free", "free, free").str.count("free")
    # Four coefficients and three entries of the covariance are in every candidate.
    later = (table["parameters"] - 7 - free_orders - 4).clip(lower=0)
    assert later[0] > 0
    assert_allclose(table["criterion"], table["bic"] - (np.log(400) - 2) * later)


@pytest.mark.parametrize(
    ("lags", "penalty"), [("aic", 2), ("bic", np.log(400)), ("hqic", 2 * np.log(np.log(400)))]
)
def test_a_named_criterion_charges_all_parameters_alike(yields, lags, penalty):
    table = model_of(yields).fit("mle", lags=lags, **QUICK).candidates
    assert_allclose(table["criterion"], penalty * table["parameters"] - 2 * table["llf"])
    assert table["criterion"].is_monotonic_increasing


def test_series_like_the_yields_get_a_better_slope_and_a_valid_ratio(yields):
    design = Lookalike.cointegrated(yields)
    z = design.draw(np.random.default_rng(0), 40, 400)
    cells = [Cell(design, 400, lags=lags) for lags in (None, "bic")]
    size, size_by_bic = (np.mean(cell.ratios(cell.likelihood(z)) > CHI_SQUARE) for cell in cells)
    error, error_by_bic = (np.median(cell.errors(z)["error, mle"]) for cell in cells)
    assert size <= 0.2 < 0.7 <= size_by_bic
    assert error < error_by_bic / 3


@pytest.mark.simulation
def test_a_true_order_keeps_the_cheap_lags_that_a_free_one_stood_in_for():
    design = Lookalike.cointegrated(in_view()["Boston, New York"], 0.4)
    cell = Cell(design, 130, thorough=True)
    ratios = cell.outcomes(lambda z, _: cell.orders(cell.likelihood(z)), 300, 0)
    # The error's order is covered 0.905 of the time, and about 0.81 without them.
    assert (ratios <= CHI_SQUARE).mean().min() >= 0.87


@pytest.mark.simulation
@pytest.mark.parametrize(("name", "d"), [("Money, prices", 0), ("Range, VIX", 0.4)])
def test_a_half_life_allows_for_small_lags_and_for_those_between_the_series(name, d):
    # The sum of BIC's own lags alone covers half the time, or less.
    design = Lookalike.cointegrated(in_view()[name], d)
    samples = design.draw(np.random.default_rng(0), 30, 250)
    lower, upper = half_life_ends(samples, d_resid=d, d_exog=1)
    assert np.mean((lower <= design.half_life) & (design.half_life <= upper)) >= 0.8


def test_with_given_orders_a_half_life_allows_for_the_lags_of_bic_too(yields):
    fits = (
        model_of(yields).fit("mle", d_resid=0, d_exog=1, lags=lags, **QUICK)
        for lags in (None, "bic")
    )
    (lower, upper), by_bic = (fit.half_life_conf_int() for fit in fits)
    assert lower <= 1.001 * by_bic[0] < by_bic[1] <= 1.001 * upper


def test_the_gradients_of_a_response_are_its_derivatives():
    model, d = LagModel.full(2, (1, 3)), np.array([0.3, 1.0])
    ar = 0.2 * np.random.default_rng(0).standard_normal((3, 2, 2))

    def responses(ar):
        return error_responses(Varma(np.eye(2), ar, 0 * ar), d, np.eye(2)[0], 64)[0, _HORIZONS]

    found = _response_gradients(model, Varma(np.eye(2), ar, 0 * ar), d, 0)
    for column, (lag, target, source) in zip(found.T, model.entries, strict=True):
        step = np.zeros(ar.shape)
        step[lag - 1, target, source] = 1e-6
        assert_allclose(column, (responses(ar + step) - responses(ar - step)) / 2e-6, atol=1e-7)


def test_cheap_lags_do_not_help_a_false_null_where_the_sample_needs_none():
    # Under the false slope a long autoregression would mimic the relation.
    model = model_of(pair(300, (0.2, 1)))
    default, by_bic = (model.fit("mle", lags=lags, **QUICK) for lags in (None, "bic"))
    assert default.params.equals(by_bic.params)
    for null in ({"r_matrix": "x = 30"}, {"d_resid": 1.0}):
        found, expected = (fit.lr_test(**null).statistic for fit in (default, by_bic))
        assert found == pytest.approx(expected, abs=0.01)


def test_the_default_has_a_name_that_only_the_likelihood_takes(yields):
    model = model_of(yields)
    default, named = (model.fit("mle", lags=lags, **QUICK) for lags in (None, "auto"))
    assert default.params.equals(named.params)
    assert "(auto)" in default.summary().as_text()
    with pytest.raises(ValueError, match="lags must be one of"):
        fc.FractionalCointModel(*yields.to_numpy().T).fit("gls_time", lags="auto")


def test_long_lags_are_also_searched_from_the_classical_orders():
    # Short lags lead to a basin with no gap and a slope of 54, 13 points of deviance worse.
    model = model_of(fc.datasets.load_treasury_yields()[["gs10", "tb3ms"]])
    free = model.fit("mle", integer_orders=False, fuller=0, **QUICK)
    assert free.candidates.loc[0, "short_run"] == "VAR lags 1 to 9"
    assert free.llf > model.fit("mle", lags=9, d_resid=0, **QUICK).llf - 2
    assert free.params["tb3ms"] == pytest.approx(1, abs=0.2)


def test_a_fit_that_a_floor_has_stopped_is_not_the_estimate():
    # With the lowest order that the floor allows, and a unit root, the AAA yield fits better.
    model = model_of(in_view()["BAA, AAA yield, late"])
    results = model.fit("mle", **QUICK)
    stopped = model.fit("mle", d_resid=0, integer_orders=False, **QUICK)
    assert stopped.d.iloc[1] < 0.4
    assert results.d.tolist() == [0, 1]
    assert not np.isclose(results.candidates["d(AAA)"], stopped.d.iloc[1], atol=1e-3).any()


def test_the_summary_says_when_a_chosen_order_fails_its_own_test():
    results = model_of(in_view()["BAA, AAA yield, late"]).fit("mle", cov_kwds={"draws": 0})
    assert results.lr_test(d_exog=1).pvalue < 0.05 < results.lr_test(d_resid=0).pvalue
    assert "rejects the chosen order of AAA at 5%" in " ".join(str(results.summary()).split())
    textbook = model_of(pair(300, (0, 1))).fit("mle", cov_kwds={"draws": 0})
    assert textbook.d.tolist() == [0, 1]
    assert "rejects" not in str(textbook.summary())
