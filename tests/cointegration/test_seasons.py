import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.cycle import find_cycles_quickly, waves
from statsmodels_fracoint.cointegration.engine.season import seasonal_shares
from statsmodels_fracoint.cointegration.seasons import pattern_warnings
from statsmodels_fracoint.core.exceptions import collected_warnings
from tests.cointegration.test_spike import LEAVE_IT_IN
from tools.cointegration.relations import Relation
from tools.cointegration.seasons import MONTHS, with_pattern

WALKS, RELATED = Relation((1, 1), rho=0.3), Relation((0, 1), 1, ar=(0.5, 0))
CALLS = LEAVE_IT_IN | {
    "residual memory": lambda z, **o: fc.residual_memory_test(*z, method="whittle", draws=99, **o),
    "gregory_hansen": lambda z, **o: fc.gregory_hansen(*z, draws=99, **o),
}
STRUCTURE = {"select_structure": lambda z, **o: fc.select_structure(z.T, method="hausman", **o)}


def draw(design=WALKS, size=1, nobs=200):
    return design.draw(np.random.default_rng(0), size, nobs)


def warnings_of(z, labels=None, time=None):
    time = np.arange(1, z.shape[-1] + 1) if time is None else time
    return pattern_warnings(z, time[None] ** 0, time, labels)


@pytest.mark.parametrize("call", (CALLS | STRUCTURE).values(), ids=CALLS | STRUCTURE)
def test_calls_warn_of_a_large_pattern_until_it_has_dummies(call):
    def warnings(z, **options):
        with collected_warnings() as messages:
            notes = call(z, **options).notes
        found = [message for message in messages if "Allow for it with seasonal=12" in message]
        assert set(found) <= set(notes)
        return len(found)

    y, x = draw(RELATED)[0]
    z = np.array([y, with_pattern(x, MONTHS, 0.5)])
    assert warnings(z) == 1
    assert warnings(z, seasonal=12) == 0


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_calls_warn_of_a_long_cycle_until_it_has_its_wave(call):
    def warnings(z, **options):
        with collected_warnings() as messages:
            call(z, **options)
        return sum("seem to have a fixed cycle" in message for message in messages)

    wave = waves([41], np.arange(200))
    z = draw(RELATED)[0] + 20 * wave[0]
    assert warnings(z) == 1
    assert warnings(z, deterministic=wave.T) == 0


@pytest.mark.parametrize("nobs", [1500, 30_000])
def test_the_quick_search_finds_a_cycle_in_all_rows_or_some(nobs):
    time, period = np.arange(1, nobs + 1), nobs / 4.1
    z = draw(nobs=nobs)[0] + [[0], [nobs**0.5]] * waves([period], time)[0]
    assert find_cycles_quickly(z, time, np.empty((0, nobs))) == [pytest.approx(period, 0.03)]


def test_the_share_is_the_adjusted_r_squared_of_the_most_seasonal_changes():
    y, x = draw()[0]
    z, time = np.array([y, with_pattern(x, MONTHS, 0.3)]), np.arange(1, 201)
    dummies = time[1:, None] % 12 == MONTHS
    expected = sm.OLS(np.diff(z[1]), dummies.astype(float)).fit().rsquared_adj
    assert seasonal_shares(z, time, time[None] ** 0, [12, 70]) == {12: pytest.approx(expected)}
    assert seasonal_shares(z, time, (time % 12 == MONTHS[:, None]) * 1.0, [12])[12] < 0


def test_a_pattern_that_is_significant_but_small_gets_no_warning():
    z = draw(nobs=4000)[0]
    assert fc.coint_test(*with_pattern(z, MONTHS, 0.05), draws=19).seasonal == 12
    assert not warnings_of(with_pattern(z, MONTHS, 0.05))
    assert warnings_of(with_pattern(z, MONTHS, 0.15))


def test_dates_name_the_period_and_gaps_keep_its_phase():
    z = with_pattern(draw()[0], np.array([0, 1]), 0.6)
    assert "period 2," in warnings_of(z)[0]
    quarters, kept = pd.period_range("1970", periods=200, freq="Q"), np.delete(np.arange(200), 99)
    assert "period 4," in warnings_of(z[:, kept], quarters[kept], kept + 1)[0]


@given(st.floats(-1e6, 1e6), st.floats(-100, 100), st.floats(1e-8, 1e8))
def test_the_warning_ignores_level_drift_and_units(level, drift, unit):
    z = with_pattern(draw()[0], MONTHS, 0.3)
    assert warnings_of(unit * (z + level + drift * np.arange(200))) == warnings_of(z) != []


@pytest.mark.simulation
@pytest.mark.parametrize("design", [WALKS, Relation((0.3, 0.3), ar=-0.5, shocks="t4")])
def test_series_without_a_pattern_seldom_get_the_warning(design):
    assert np.mean([bool(warnings_of(z)) for z in draw(design, 200, nobs=60)]) <= 0.02


def test_german_inflation_is_named_as_seasonal():
    # Its pattern pins the likelihood's slope to zero, with a narrow interval.
    rates = sm.datasets.interest_inflation.load_pandas().data
    with pytest.warns(fc.InferenceWarning, match="seasonal=4"):
        fc.FractionalCointModel(rates["R"], rates["Dp"]).fit("mle", cov_type="asymptotic")


def test_the_shipped_data_get_no_warning(prices, yields):
    assert not any(warnings_of(frame.to_numpy().T, frame.index) for frame in (prices, yields))
