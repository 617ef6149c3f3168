"""Bursts, outliers and stale values, and what the tests say of a relation among such series."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.irregular import irregular_notes, irregularities
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.cointegration.irregular import DESIGNS, NOBS, TESTS, TIME, correlated, outcome
from tools.cointegration.relations import Relation
from tools.triangular.two_step import is_labelled

CONSTANT, NAMES = np.ones((1, NOBS)), ["y", "x"]
BURST = "four times in the middle tenth"
NOTING = sorted(TESTS.keys() - {"coint_test", "select_structure", "order_equality_test"})


def walks(name, size):
    rng = np.random.default_rng(0)
    return [DESIGNS[name](rng, e) for e in rng.standard_normal((size, 2, NOBS))]


def related(sizes):
    error, shocks = np.random.default_rng(0).standard_normal((2, NOBS)) * sizes
    return np.array([shocks.cumsum() + error, shocks.cumsum()])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("none", ""),
        (BURST, "bursts or outliers in y, x"),
        ("tripled in the first fifth", "bursts or outliers in y, x"),
        ("outliers of 6 in 4% of rows", "bursts or outliers in y, x"),
        ("y stale in 60% of rows", "stale values in y"),
    ],
)
def test_each_flaw_is_named_with_its_series(name, expected):
    found = [irregularities(z, CONSTANT, NAMES) == expected for z in walks(name, 100)]
    assert np.mean(found) > 0.8


@pytest.mark.parametrize(
    "design",
    [Relation((1.5, 1.5)), Relation((1, 1), ar=0.7, drift=2), Relation((1, 1), shocks="t4")],
    ids=["smooth", "autocorrelated and drifting", "heavy tails"],
)
def test_other_features_are_no_flaw(design):
    samples = design.draw(np.random.default_rng(0), 200, NOBS)
    assert np.mean([bool(irregularities(z, CONSTANT, NAMES)) for z in samples]) < 0.08


def test_an_outlier_with_a_dummy_is_no_flaw():
    z, impulse = walks("none", 1)[0], np.eye(1, NOBS, 100)
    assert irregularities(z + 30 * impulse, CONSTANT, NAMES)
    assert not irregularities(z + 30 * impulse, np.vstack([CONSTANT, impulse]), NAMES)


@given(st.floats(-30, 30), st.floats(-100, 100), st.sampled_from(sorted(DESIGNS)))
def test_units_and_level_do_not_matter(power, level, name):
    (z,) = walks(name, 1)
    moved = 10**power * (level - z)
    assert irregularities(moved, CONSTANT, NAMES) == irregularities(z, CONSTANT, NAMES)


def test_only_a_rejection_gets_the_note():
    (z,) = walks(BURST, 1)
    assert irregular_notes(z, CONSTANT, NAMES, 0.09)
    assert not irregular_notes(z, CONSTANT, NAMES, 0.11)


@pytest.mark.parametrize("name", NOTING)
def test_a_relation_among_irregular_series_gets_the_note(name):
    burst = 1 + 3 * (abs(TIME - 0.5) < 0.05)
    assert outcome(TESTS[name], related(burst)) == (True, False)
    assert outcome(TESTS[name], related(1)) == (True, True)


def test_the_hausman_test_names_outliers_too():
    rng = np.random.default_rng(0)
    samples = [DESIGNS["outliers of 6 in 4% of rows"](rng, e) for e in correlated(rng, 100, 0.8)]
    found, silent = np.mean([outcome(TESTS["hausman_test"], z) for z in samples], axis=0)
    assert silent < found / 4


def test_unequal_orders_that_bursts_feign_get_a_note():
    samples = walks("tripled in the first fifth", 100)
    found, silent = np.mean([outcome(TESTS["order_equality_test"], z) for z in samples], axis=0)
    assert found > 0.1
    assert silent < 0.03


def test_a_rejection_of_cointegration_gets_no_such_note():
    with collected_warnings():
        tests = [fc.shin_test(*z) for z in walks(BURST, 5)]
    assert min(test.pvalue for test in tests) < 0.05
    assert not any("bursts" in note for test in tests for note in test.notes)


def test_select_structure_warns_of_relations_that_bursts_feign():
    samples = walks("tripled in the first fifth", 60)
    found, silent = np.mean([outcome(TESTS["select_structure"], z) for z in samples], axis=0)
    assert silent < found / 2


@pytest.mark.parametrize("slope", [1, 0], ids=["a relation", "a series of lower order"])
def test_select_structure_trusts_what_bursts_cannot_feign(slope):
    y, x = related(1 + 2 * (TIME < 0.2))
    assert outcome(TESTS["select_structure"], np.array([y + (slope - 1) * x, x])) == (True, True)


@pytest.mark.slow
def test_a_fit_withholds_its_label_from_a_gap_that_bursts_could_feign():
    rng = np.random.default_rng(0)
    samples = [DESIGNS[BURST](rng, shocks) for shocks in correlated(rng, 1000, 0.8)]
    with collected_warnings() as messages:
        labelled = [is_labelled(fc.FractionalCointModel(*z).fit()) for z in samples]
    assert np.mean(labelled) < 0.08
    assert any("bursts of large shocks or outliers could feign it" in m for m in messages)


def test_a_clear_gap_keeps_its_label_among_bursts():
    shocks = correlated(np.random.default_rng(0), 40, 0) * (1 + 2 * (TIME < 0.2))
    pairs = [(fc.fracdiff(error, -0.35), change.cumsum()) for error, change in shocks]
    with collected_warnings():
        labelled = [is_labelled(fc.FractionalCointModel(x + u, x).fit()) for u, x in pairs]
    assert np.mean(labelled) > 0.7


@pytest.mark.parametrize(("name", "share"), [("none", 0), (BURST, 1)])
def test_a_summary_advises_a_wild_bootstrap_where_shocks_come_in_bursts(name, share):
    def advises(error, x):
        results = fc.FractionalCointModel(x + np.diff(error, prepend=0), x).fit()
        before = str(results.summary())
        results.remove_data()
        assert ("wild" in str(results.summary())) == ("wild" in before)
        return "wild" in before

    with collected_warnings():
        assert np.mean([advises(*z) for z in walks(name, 40)]) == pytest.approx(share, abs=0.1)
