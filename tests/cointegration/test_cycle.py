import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.cycle import find_cycles, find_cycles_in_spans, waves
from statsmodels_fracoint.cointegration.engine.drift import term_pvalues
from tools.cointegration.relations import Relation

NOBS, PERIOD = 600, 91.3
TIME, CONSTANT = np.arange(1, NOBS + 1), np.ones((1, NOBS))
WAVE = 20 * np.sin(2 * np.pi * TIME / PERIOD + 1)


def walks(size=1, slope=0, d=1):
    return Relation((d, 1), slope).draw(np.random.default_rng(0), size, NOBS)


def test_the_pvalue_is_that_of_a_literal_regression_in_differences():
    y, wave = walks()[0, 0] + WAVE / 10, waves([PERIOD], TIME)
    columns = np.diff(np.vstack([CONSTANT, TIME, wave]), prepend=0).T
    changes = np.diff(y, prepend=0)
    short, full = (changes - x @ np.linalg.lstsq(x, changes)[0] for x in (columns[:, :2], columns))
    variance = (np.abs(np.fft.fft(full)[1:25]) ** 2).mean() / NOBS
    literal = stats.f.sf((short @ short - full @ full) / (2 * variance), 2, 48)
    assert_allclose(term_pvalues(y[None], TIME[None], wave, TIME, np.ones(1)), literal)


@settings(max_examples=10)
@given(st.sampled_from([1e-8, -1.0, 1e8]), st.floats(-1000, 1000), st.floats(-1, 1), st.booleans())
def test_the_period_is_found_whatever_the_units_the_drift_or_a_gap(scale, level, drift, has_gap):
    z = (walks()[0] + [[0], [1]] * WAVE + level + drift * TIME) * scale
    kept = np.r_[:200, 200 + 40 * has_gap : NOBS]
    found = find_cycles(z[:, kept], TIME[kept], CONSTANT[:, kept])
    assert found == [pytest.approx(PERIOD, rel=0.01)]


def test_a_cycle_that_is_no_sine_wave_gets_its_harmonic():
    z = walks()[0] + WAVE + 8 * np.cos(4 * np.pi * TIME / PERIOD)
    assert_allclose(sorted(find_cycles(z, TIME, CONSTANT)), [PERIOD / 2, PERIOD], rtol=0.01)


@pytest.mark.parametrize("cycles", [2.6, 3])
def test_the_sample_holds_every_wave_three_times(cycles):
    z = walks()[0] + 100 * np.sin(2 * np.pi * cycles * TIME / NOBS)
    found = find_cycles(z, TIME, CONSTANT)
    assert max(found, default=0) <= NOBS / 3
    assert cycles < 3 or found == [pytest.approx(NOBS / 3, rel=0.01)]


def test_the_clearest_wave_of_any_span_is_found():
    z, late = walks()[0], slice(100, None)
    spans = [(z[:1], TIME, CONSTANT), ((z[1:] + WAVE)[:, late], TIME[late], CONSTANT[:, late])]
    assert find_cycles_in_spans(spans) == [pytest.approx(PERIOD, rel=0.01)]


def test_an_enormous_gap_takes_no_memory():
    assert not find_cycles(walks()[0], TIME + 10**11 * (TIME > 300), CONSTANT)


def test_waves_that_the_user_gave_are_not_found_again():
    assert not find_cycles(walks()[0] + WAVE, TIME, np.vstack([CONSTANT, waves([PERIOD], TIME)]))


@pytest.mark.simulation
def test_a_cycle_is_seldom_found_where_there_is_none():
    assert np.mean([bool(find_cycles(z, TIME, CONSTANT)) for z in walks(100)]) <= 0.04


def test_the_test_allows_for_it_as_for_its_waves_and_says_so():
    y, x = walks()[0] + WAVE
    test, left_in = (fc.coint_test(y, x, draws=19, seasonal=each) for each in (None, False))
    by_hand = fc.coint_test(y, x, draws=19, deterministic=waves(test.cycles, TIME).T)
    assert_allclose(test.components, by_hand.components)
    assert f"waves of {test.cycles[0]:.4g} periods" in test.notes[1]
    assert left_in.cycles == by_hand.cycles == []


@pytest.mark.simulation
def test_a_shared_cycle_is_no_relation_and_hides_none():
    def rejections(samples, **options):
        return sum(fc.coint_test(*z, draws=19, lags=1, **options).cointegrated for z in samples)

    unrelated = walks(12) + WAVE
    assert rejections(unrelated) <= 2
    assert rejections(unrelated, seasonal=False) >= 9
    assert rejections(walks(6, slope=1, d=0.3) + [[1], [0]] * WAVE) == 6
