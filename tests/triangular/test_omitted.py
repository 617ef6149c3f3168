"""The likelihood's warning of a shift or a trend that a relation lacks."""

import numpy as np
import pandas as pd
import pytest
from arch.data import crude
from hypothesis import given, settings
from hypothesis import strategies as st

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.likelihood import omitted
from statsmodels_fracoint.triangular.engine.likelihood.omitted import find_omitted_term
from tests.samples import nested
from tools.triangular.cell import Cell
from tools.triangular.stress import Stress, own

NOBS, AT = 200, 120
TIME, DESIGN = np.arange(1, NOBS + 1), Stress((0, 1), ar=own(0.5))
STEP = (TIME > AT).astype(float)
QUICK = {"method": "mle", "cov_type": "asymptotic"}


def sample():
    return DESIGN.draw(np.random.default_rng(0), 1, NOBS)[0]


def found_in(results):
    return [note for note in results.notes if "likelihood ratio of that term" in note]


@pytest.mark.parametrize("orders", [{}, {"d_resid": 0, "d_exog": 1}], ids=str)
def test_a_shift_is_dated_until_it_has_its_dummy(orders):
    y, x = sample()
    y = pd.Series(y + 8 * STEP, pd.date_range("1900", periods=NOBS, freq="YS"))
    with pytest.warns(fc.InferenceWarning, match="shift its level at 2020-01-01"):
        fc.FractionalCointModel(y, x).fit(**QUICK, **orders)
    assert not found_in(fc.FractionalCointModel(y, x, deterministic=STEP).fit(**QUICK, **orders))


@pytest.mark.simulation
def test_a_trend_is_mostly_named_until_the_relation_has_one():
    samples = DESIGN.draw(np.random.default_rng(0), 8, NOBS) + [[0.1], [0]] * TIME
    without, beside = (
        [found_in(fc.FractionalCointModel(*z, trend=trend).fit(**QUICK)) for z in samples]
        for trend in ("c", "ct")
    )
    assert sum("linear trend" in "".join(notes) for notes in without) > len(samples) / 2
    assert not any(beside)


def test_a_shift_that_the_relation_shares_is_none_of_the_errors():
    assert not found_in(fc.FractionalCointModel(*(sample() + 8 * STEP)).fit(**QUICK))


def test_the_ratio_is_that_of_two_fits():
    # A dummy of the user's enters every equation, so the regressor's is constrained away.
    y, x = sample()
    y = y + 8 * STEP
    without = fc.FractionalCointModel(y, x).fit(d_resid=0, d_exog=1, lags=1, **QUICK)
    data, step = pd.DataFrame({"y": y, "x": x}), pd.Series(STEP, name="step")
    system = fc.MultiCointSystem(data, ranks=1, deterministic=step)
    beside = system.fit_constrained("x.step = 0", d=(0, 1), lags=1, **QUICK)
    found = find_omitted_term(without._refits.likelihood, 0, TIME)
    assert found == (AT, pytest.approx(2 * (beside.llf - without.llf), abs=0.05))


@pytest.mark.parametrize(
    ("ratios", "expected"), [((16, 6), None), ((16, 7), (None, 7)), ((30, 9), (AT, 30))]
)
def test_only_the_shift_pays_for_the_search_of_its_date(monkeypatch, ratios, expected):
    # At 1%, chi-square has the critical value 6.63, and at 1% / 200 it has 16.4.
    of_shift_then_trend = iter(ratios)
    monkeypatch.setattr(omitted, "_is_suspect", lambda *_: True)
    monkeypatch.setattr(omitted, "_ratio", lambda *_: next(of_shift_then_trend))
    likelihood = Cell(DESIGN, NOBS).likelihood(sample()[None] + [[8], [0]] * STEP)
    assert find_omitted_term(likelihood, 0, TIME) == expected


@settings(max_examples=5)
@given(st.sampled_from([1e-6, -1.0, 1e6]), st.floats(-1000, 1000))
def test_units_and_levels_do_not_matter(scale, level):
    cell, z = Cell(DESIGN, NOBS), sample() + [[8], [0]] * STEP
    plain, moved = (
        find_omitted_term(cell.likelihood(each[None]), 0, TIME)
        for each in (z, (z + level) * [[scale], [1]])
    )
    assert moved == (plain.periods, pytest.approx(plain.ratio, abs=0.1))


def test_a_system_names_the_relation():
    data = nested(NOBS)
    data["a"] += 8 * STEP
    (note,) = found_in(fc.MultiCointSystem(data, ranks=(2, 1)).fit(**QUICK))
    assert note.startswith("The a error seems to shift its level")


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("design", "shift", "least", "most"),
    [(Stress((0.4, 1), rho=0.9), 0, 0, 0.05), (Stress((0.3, 1)), 5, 0.9, 1)],
    ids=["size", "power"],
)
def test_long_memory_is_told_from_a_shift(design, shift, least, most):
    cell, samples = Cell(design, NOBS), design.draw(np.random.default_rng(0), 40, NOBS)
    likelihoods = (cell.likelihood(z[None] + [[shift], [0]] * STEP) for z in samples)
    assert (
        least <= np.mean([bool(find_omitted_term(each, 0, TIME)) for each in likelihoods]) <= most
    )


def test_brent_rose_above_wti_in_2011():
    prices = np.log(crude.load())
    (note,) = found_in(fc.FractionalCointModel(prices["Brent"], prices["WTI"]).fit(**QUICK))
    assert "at 2011-01" in note
