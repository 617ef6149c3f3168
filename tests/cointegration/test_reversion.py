"""A series that reverts by itself passes for a relation, and the tests for I(1) series say so."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot import ADF
from hypothesis import given
from hypothesis import strategies as st

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.design import PLAIN
from statsmodels_fracoint.cointegration.reversion import lower_order_notes, reversion_notes
from tools.cointegration.relations import Relation

NOBS, NAMES = 250, ["y", "x"]
TIME = np.arange(NOBS)
TESTS = {
    "gregory_hansen": lambda z: fc.gregory_hansen(z.y, z.x),
    "qd_rank_test": lambda z: fc.qd_rank_test(z),
}
STATIONARY_Y = Relation((0, 1), ar=(0.5, 0))


def draw(design, size=1):
    return design.draw(np.random.default_rng(0), size, NOBS)


def notes_of(name, z):
    test = TESTS[name](pd.DataFrame(z.T, columns=NAMES))
    return np.ravel(test.pvalue)[0], [note for note in test.notes if "reverts by itself" in note]


def is_noted(z):
    return bool(reversion_notes(z, NAMES, (0.0,), PLAIN))


@pytest.mark.parametrize("name", TESTS)
def test_a_stationary_series_is_named(name):
    pvalue, (note,) = notes_of(name, draw(STATIONARY_Y)[0])
    assert pvalue < 0.01
    assert "a unit root in y," in note
    assert "coint_test" in note


@pytest.mark.parametrize("name", TESTS)
def test_so_is_one_that_reverts_to_a_trend_beside_one_that_drifts(name):
    pvalue, notes = notes_of(name, draw(STATIONARY_Y)[0] + [[0.2], [5.0]] * TIME)
    assert pvalue < 0.01
    assert notes


@pytest.mark.parametrize("name", TESTS)
def test_a_relation_between_walks_gets_no_note(name):
    pvalue, notes = notes_of(name, draw(Relation((0, 1), 1))[0])
    assert pvalue < 0.01
    assert not notes


def test_a_stationary_regressor_matters_to_the_rank_alone():
    z = draw(STATIONARY_Y)[0, ::-1]
    assert "a unit root in x," in notes_of("qd_rank_test", z)[1][0]
    assert not notes_of("gregory_hansen", z)[1]


def test_a_full_rank_speaks_for_itself():
    test = fc.qd_rank_test(draw(Relation((0, 0)))[0].T)
    assert "each series is stationary" in test.stopping_rule
    assert not any("reverts by itself" in note for note in test.notes)


def test_among_several_series_it_names_the_one_that_needs_no_partner():
    z = np.vstack([draw(Relation((0, 1), 1, ar=(0.5, 0)))[0], draw(STATIONARY_Y, 2)[1, 0]])
    test = fc.qd_rank_test(pd.DataFrame(z.T, columns=[*NAMES, "rate"]))
    assert test.rank == 2
    assert any("a unit root in rate," in note for note in test.notes)


def test_without_a_partner_it_decides_nearly_as_arch_does():
    # Its regression has the trend beside the lags, and ours removes it first.
    z = draw(Relation((0, 1), ar=(0.9, 0)), 100)
    tests = [[ADF(series, trend="ct", max_lags=8, method="bic") for series in pair] for pair in z]
    theirs = [min(test.pvalue for test in pair) < 0.025 for pair in tests]
    assert 0.2 < np.mean(theirs) < 0.8
    assert np.mean(np.equal(theirs, list(map(is_noted, z)))) >= 0.95


@pytest.mark.simulation
@pytest.mark.parametrize("design", [Relation((1, 1)), Relation((0, 1), 1, 0.5, ar=(0.5, 0))])
def test_series_with_unit_roots_seldom_get_it(design):
    assert np.mean(list(map(is_noted, draw(design, 500)))) <= 0.08


@given(st.floats(-30, 30), st.floats(-100, 100), st.floats(-1, 1), st.sampled_from([0.5, 1.0]))
def test_units_level_and_trend_do_not_matter(power, level, slope, root):
    (z,) = draw(Relation((0, 1), ar=(root, 0)))
    assert is_noted(10**power * (level + slope * TIME - z)) == is_noted(z)


def lower_order_notes_of(design):
    test = fc.fcvar_rank_test(pd.DataFrame(draw(design)[0].T, columns=NAMES), k_ar_diff=0)
    assert test.rank == 1
    return [note for note in test.notes if "A series of lower order" in note]


@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
def test_the_fcvar_names_a_series_of_lower_order_but_none_in_a_relation():
    (note,) = lower_order_notes_of(Relation((0.2, 1)))
    assert note.startswith("The order of y,")
    assert not lower_order_notes_of(Relation((0.2, 1), 1))


@pytest.mark.simulation
@pytest.mark.parametrize("d", [(0, 0.45), (0.2, 1), (0.6, 1.4)])
def test_related_series_seldom_seem_to_differ_in_order(d):
    z, line = draw(Relation(d, 1, 0.5), 200), np.array([TIME**0, TIME])
    assert np.mean([bool(lower_order_notes(pair, NAMES, line)) for pair in z]) <= 0.08
