"""The likelihood ratio of coefficients, where chosen lags compete with free orders."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.likelihood import batching, ratio
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.maximum import solution
from statsmodels_fracoint.triangular.engine.likelihood.ratio import (
    Hypothesis,
    at_values,
    fit_null,
    likelihood_ratios,
)
from statsmodels_fracoint.triangular.engine.sampling.calibration import Calibration
from statsmodels_fracoint.triangular.engine.sampling.world import World, Worlds
from tools.triangular.cell import CHI_SQUARE, Cell
from tools.triangular.stress import TUNING, Stress, own

QUICK = {"cov_type": "asymptotic"}


def literal_terms(y, x, found, weight):
    """The penalised deviance of a fit with one lag, and its log information."""
    nobs, (ar,) = len(y), found.short_run.ar[0]

    def innovations(params):
        errors = y - params[0] - params[1] * x, x - params[2] - params[3] * np.arange(1, nobs + 1)
        u = np.empty((2, nobs))
        for row, series, d in zip(u, errors, found.d[0], strict=True):
            weights = np.cumprod(np.r_[1, (np.arange(nobs - 1) - d) / np.arange(1, nobs)])
            row[:] = np.convolve(weights, series)[:nobs]
        return np.c_[u[:, 0] * weight, u[:, 1:] - ar @ u[:, :-1]]

    here = innovations(found.params[0])
    cov = here @ here.T / nobs
    changes = np.array([innovations(found.params[0] + step) - here for step in np.eye(4)])
    information = np.einsum("ait,ij,bjt->ab", changes, np.linalg.inv(cov), changes)
    penalty = 2 * 2 + np.log(nobs) * (np.count_nonzero(ar) - 2)
    return nobs * np.linalg.slogdet(cov)[1] + penalty, np.linalg.slogdet(information)[1]


def test_the_statistic_is_the_literal_ratio_less_the_change_in_log_information():
    y, x = Stress((0.3, 1), ar=own(0.5, -0.4)).draw(np.random.default_rng(0), 1, 300)[0]
    results = fc.FractionalCointModel(y, x).fit("mle", **QUICK)
    lenient, null = results._refits.likelihood.lenient, results._read_for_refit("x = 1.3")[1]
    fits = (
        solution(lenient.search, lenient.best),
        solution(*fit_null(lenient, Hypothesis(null))[:2]),
    )
    weight = lenient.samples.first_weight[0]
    plain, change = np.diff([literal_terms(y, x, fit, weight) for fit in fits], axis=0)[0]
    assert plain > -change > 0.1
    assert results.lr_test("x = 1.3").statistic == pytest.approx(plain + change, abs=0.01)


@pytest.mark.parametrize("options", [{"lags": 1}, {"d_resid": 0, "d_exog": 1}], ids=str)
def test_given_lags_or_orders_leave_the_plain_ratio(options):
    y, x = Stress((0, 1), ar=0.6).draw(np.random.default_rng(0), 1, 200)[0]
    model = fc.FractionalCointModel(y, x)
    free = model.fit("mle", **options, **QUICK)
    null = model.fit_constrained("x = 1.02", "mle", **options, **QUICK)
    assert free.lr_test("x = 1.02").statistic == pytest.approx(2 * (free.llf - null.llf), abs=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, ["choose", "free", "adjusted"]),
        ({"lags": 1, "integer_orders": True}, ["free"]),
        ({"d_resid": 0, "d_exog": 1}, ["choose"]),
        ({"lags": 1}, []),
    ],
    ids=str,
)
def test_a_test_notes_only_the_changes_that_its_ratio_has(options, words):
    y, x = Stress((0, 1), ar=0.6).draw(np.random.default_rng(0), 1, 100)[0]
    results = fc.FractionalCointModel(y, x).fit("mle", **options, **QUICK)
    notes = " ".join(results.lr_test("x = 1").notes)
    assert [word for word in ("choose", "free", "adjusted") if word in notes] == words
    if "d_resid" not in options:
        assert "coefficients" not in " ".join(results.lr_test(d_resid=0).notes)


@pytest.mark.simulation
def test_a_small_lag_beside_correlated_shocks_does_not_inflate_the_ratio():
    # Before any calibration. Under BIC, or without the adjustment, 19% or more exceed it.
    cell = Cell(Stress((0.65, 1.26), rho=-0.8, ma=own(-0.2)), 150)
    likelihood = cell.likelihood(cell.design.draw(np.random.default_rng(0), 600, 150))
    assert (likelihood_ratios(likelihood, Hypothesis(cell.first)) > CHI_SQUARE).mean() < 0.15


def test_the_ratio_reaches_the_negative_orders_at_which_the_fit_does_not_stop():
    cell = Cell(Stress((-0.2, 0.8)), 64)
    likelihood = cell.likelihood(cell.design.draw(np.random.default_rng(0), 40, 64))
    assert np.median(likelihood.best.points[:, 0]) == 0
    assert np.median(likelihood.lenient.best.points[:, 0]) < -0.1


def test_a_draw_finds_the_basin_in_which_a_root_and_an_order_share_the_work():
    # From no lags and from the classical orders alone, a quarter end over 10 points short.
    cells = [
        Cell(Stress((0.61, 1.12), rho=0.6, ar=own(0, 0.6)), 500, each) for each in (False, True)
    ]
    z = cells[0].design.draw(np.random.default_rng(0), 20, 500)
    with np.errstate(all="ignore"):
        quick, thorough = (cell.likelihood(z).best.criterion for cell in cells)
    assert np.median(quick - thorough) < 0.01
    assert np.max(quick - thorough) < CHI_SQUARE


def test_most_draws_have_the_ratio_that_a_thorough_search_finds():
    cells = [Cell(Stress((0.2, 1.2)), 150, thorough) for thorough in (False, True)]
    z = cells[0].design.draw(np.random.default_rng(0), 60, 150)
    with np.errstate(all="ignore"):
        quick, thorough = (cell.ratios(cell.likelihood(z)) for cell in cells)
    assert np.isclose(quick, thorough, rtol=0, atol=0.05).mean() > 0.8


@pytest.mark.simulation
@pytest.mark.slow
def test_closing_the_gap_halves_what_the_search_misses_under_a_false_slope(monkeypatch):
    names = "(0.4, 1), correlation 0.9", "(0.3, 1), VAR(1)", "(0.4, 1.3), 400 unseen periods"
    cell = Cell(TUNING[names[0]], 150, thorough=True)
    z = np.concatenate([TUNING[name].draw(np.random.default_rng(0), 12, 150) for name in names])
    with np.errstate(all="ignore"):
        likelihood = cell.likelihood(z)
        closed = cell.shortfalls(likelihood, 0)
        monkeypatch.setattr(ratio, "PRECISE", ratio.PRECISE._replace(closes_gaps=False))
        assert closed.sum() < cell.shortfalls(likelihood, 0).sum() / 2


def test_lag_models_descend_together_as_they_do_alone(monkeypatch):
    y, x = Stress((0.3, 1), ar=0.3, ma=-0.5).draw(np.random.default_rng(0), 1, 150)[0]
    model = fc.FractionalCointModel(y, x)
    together = model.fit("mle", **QUICK).candidates
    monkeypatch.setattr(batching, "_MOST_VALUES", 0)
    alone = model.fit("mle", **QUICK).candidates
    both = together.merge(alone, on=["short_run", "orders"], validate="1:1")
    assert len(both) == len(alone) > 10
    assert_allclose(both["llf_x"], both["llf_y"], atol=1e-4)
    assert_allclose(both["y.x_x"], both["y.x_y"], atol=1e-4)


def test_the_calibration_draws_the_statistic_that_it_calibrates(monkeypatch):
    cell, seen, draw = Cell(Stress((0.3, 1)), 80), [], World.draw
    monkeypatch.setattr(
        World, "draw", lambda *args: seen.append((args[0], draw(*args))) or seen[0][1]
    )
    rng = np.random.default_rng(0)
    worlds = Worlds(cell.system, cell.design.draw(rng, 1, 80), cell.plans["mle"])
    ratios = Calibration.of(worlds, wild=True).ratios(np.array([1]), rng, 10)
    ((world, z),) = seen
    truth = at_values(np.ones(10, int), world.params[:, 1], 4)
    assert_allclose(ratios[:, 0], likelihood_ratios(cell.likelihood(z), truth))


def test_a_moving_average_does_not_give_the_draws_a_negative_order():
    cell = Cell(Stress((0.3, 1), ma=-0.6), 64)
    worlds = cell.worlds(cell.design.draw(np.random.default_rng(0), 40, 64))
    assert np.median(worlds.likelihood.lenient.best.points[:, 0]) < -0.1
    under, for_wald = worlds.under(Hypothesis(cell.first)), worlds.for_wald(cell.first)
    for world in (under, for_wald, worlds.at_ends()):
        assert (world.d[:, 0] >= 0).mean() > 0.9


def test_only_descents_of_one_candidate_to_one_value_are_merged():
    case, model, pattern = np.array([[0, 0, 0, 0, 0, 1], [1, 1, 1, 2, 2, 2], [0, 0, 0, 0, 1, 1]])
    criterion = np.array([5.001, 5, 6, 6, 6, 6])
    fits = Fits(case, model, pattern, np.arange(6), criterion, criterion)
    assert fits.distinct(0.01).points.tolist() == [1, 2, 3, 4, 5]


def test_a_bootstrap_that_contradicts_the_interval_says_why():
    prices = np.log(fc.datasets.load_city_cpi().loc[:"2003-07"])
    model = fc.FractionalCointModel(prices["philadelphia"], prices["new_york"])
    results = model.fit("mle", cov_kwds={"draws": 0})
    claim = f"intervals give this hypothesis p = {results.lr_test('new_york = 0.92').pvalue:.2g}."
    for test in (results.lr_test, partial(results.wald_test, use_f=True)):
        disputed, agreed = (test(f"new_york = {slope}", bootstrap=19) for slope in (0.92, 1))
        assert disputed.pvalue > 0.05
        assert claim in disputed.notes[0]
        assert not any("intervals give" in note for note in agreed.notes)
