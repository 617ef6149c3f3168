import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.shared_break import (
    find_shared_break,
    likeliest_breaks,
    may_be_mostly_break,
)
from tools.cointegration.relations import Relation

NOBS = 400
TIME = np.arange(1.0, NOBS + 1)
CONSTANT = np.ones((1, NOBS))
KINKED, SHIFTED = Relation((1, 1), kink=1.5), Relation((0.2, 0.2), shift=3, calm=0.3)


def draw(design, size=1):
    return design.draw(np.random.default_rng(0), size, NOBS)


def first_on_break(design):
    """The first sample whose rejection rests on its break."""
    return next(z for z in draw(design, 20) if fc.coint_test(*z, draws=39).rests_on_break)


def share_with_break(samples):
    return np.mean([find_shared_break(z, CONSTANT, TIME) is not None for z in samples])


@pytest.mark.parametrize("power", [0, 1], ids=["level", "trend"])
def test_the_date_is_that_of_a_regression_at_every_date(power):
    terms = np.vstack([TIME, CONSTANT, TIME % 2])

    def left(series, *dummy):
        columns, target = np.diff(np.vstack([terms, *dummy]), power).T, np.diff(series, power).T
        return ((target - columns @ np.linalg.lstsq(columns, target)[0]) ** 2).sum(axis=0)

    dummies = {k: (k < TIME) * (TIME - k) ** power for k in range(60, 342)}
    for z in draw(Relation((0.6, 0.6), rho=0.5), 3):
        best = min(dummies, key=lambda k, z=z: (left(z, dummies[k]) / left(z)).sum())
        found = list(likeliest_breaks(z, terms, TIME))[power]
        assert found.periods == best
        assert_array_equal(found.dummy, dummies[best])


def test_the_quick_look_is_that_of_two_regressions_at_every_date():
    def left(x):
        return np.polyfit(np.arange(len(x)), x, 1, full=True)[1].sum() if len(x) > 2 else 0.0

    samples = Relation((1.3, 1.3)).draw(np.random.default_rng(0), 20, 50)[:, 0] + 1000
    literal = [min(left(x[:k]) + left(x[k:]) for k in range(1, 50)) < left(x) / 5 for x in samples]
    assert list(map(may_be_mostly_break, samples)) == literal
    assert 0 < sum(literal) < 20


@given(st.sampled_from([1e-8, -1.0, 1e8]), st.floats(-1000, 1000), st.booleans())
def test_units_and_levels_do_not_matter(scale, level, is_kink):
    z = draw(KINKED if is_kink else SHIFTED)[0]
    plain, moved = (
        find_shared_break(each, CONSTANT, TIME) for each in (z, (z + level) * [[scale], [1]])
    )
    assert moved[:2] == plain[:2]
    assert plain.kind == ("trend" if is_kink else "level")


@pytest.mark.simulation
def test_a_break_is_found_if_both_sides_have_it_and_seldom_otherwise():
    walks = draw(Relation((1, 1), rho=0.5), 60)
    kink = np.maximum(TIME - 150, 0)
    assert share_with_break(walks + kink) > 0.9
    assert share_with_break(walks + [[1], [0]] * kink) < 0.1
    # Related sides share any chance break, and level, trend and curve are each tested at 5%.
    assert share_with_break(draw(Relation((0.4, 1), 1, 0.5), 100)) < 3 * 0.05


@pytest.mark.parametrize(("design", "kind"), [(KINKED, "trend"), (SHIFTED, "level")])
def test_a_rejection_that_rests_on_a_break_warns_and_names_its_dummy(design, kind):
    dates = pd.period_range("1950Q1", periods=NOBS, freq="Q")
    z = first_on_break(design)
    found = find_shared_break(z, CONSTANT, TIME)
    assert abs(found.periods - design.calm * NOBS) < 10
    y, x = (pd.Series(series, dates) for series in z)
    with pytest.warns(fc.InferenceWarning, match=f"change their {kind} at {dates[found.periods]}"):
        test = fc.coint_test(y, x, draws=199)
    assert (test.cointegrated, test.rests_on_break) == (True, True)
    advised = fc.coint_test(y, x, deterministic=found.dummy, draws=199)
    assert (advised.verdict, advised.rests_on_break) == ("no evidence", False)
    noted = float(test.notes[1].split("p = ")[1].split(". ")[0])
    assert noted == pytest.approx(advised.pvalue, abs=0.15)


def test_a_break_is_noted_where_only_estimated_orders_reject(recwarn):
    test = fc.coint_test(*draw(KINKED)[0], draws=199)
    assert (test.verdict, test.rests_on_break) == ("undecided", False)
    assert "seem to change their trend" in test.notes[1]
    assert not recwarn.list


def test_a_rejection_that_rests_on_a_curve_warns_and_names_its_trend():
    z = first_on_break(Relation((1, 1), curve=40))
    with pytest.warns(fc.InferenceWarning, match='have a curved trend.*trend="ctt"'):
        assert fc.coint_test(*z, draws=99).rests_on_break
    assert not fc.coint_test(*z, trend="ctt", draws=99).cointegrated
    assert not find_shared_break(z, np.vstack([CONSTANT, TIME**2]), TIME)


def test_the_row_counts_the_missing_ones_before_it():
    z = first_on_break(KINKED)
    row = 5 + find_shared_break(z, CONSTANT, TIME).periods
    y, x = np.pad(z, [(0, 0), (5, 0)], constant_values=np.nan)
    assert f"trend in row {row}." in fc.coint_test(y, x, draws=99).notes[1]


def test_a_relation_survives_a_break_in_its_regressor(recwarn):
    x = draw(KINKED)[0, 0]
    test = fc.coint_test(x + np.random.default_rng(1).normal(size=NOBS), x, draws=99)
    assert (test.cointegrated, test.rests_on_break) == (True, False)
    assert test.notes[1].endswith("the joint test has p = 0.01.")
    assert not recwarn.list


def test_the_report_leaves_such_a_rejection_undecided():
    report = fc.coint_report(*first_on_break(KINKED), draws=99)
    verdict, reason, advice = report.conclusion
    assert report.cointegrated is False
    assert "cannot decide" in verdict
    assert "a shared change may explain it" in verdict
    assert report.notes.count(reason) == 1
    assert "rests on that one change" in reason
    assert advice.startswith("Next: look for the cause")
