import itertools

import numpy as np
import pytest
from numpy.polynomial import hermite_e
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.nulls import surface
from statsmodels_fracoint.cointegration.nulls.surface import Setting, look_up
from tools.cointegration import null_tables
from tools.cointegration import size as study

TAILS = {"gregory_hansen": "lower", "shin_hao": "upper", "hansen": "upper", "qd_rank": "upper"}


@pytest.mark.parametrize(("table", "tail"), TAILS.items())
def test_every_surface_is_a_distribution_throughout_its_region(table, tail):
    grid = itertools.product((1, 2, 5, 12), (50, 80, 150, 400, 10**6), (0, 1, 4, 16), (0, 12, 90))
    settings = [s for s in itertools.starmap(Setting, grid) if s.tabulated]
    scores = np.linspace(-3.09, 2.326, 50) * (1 if tail == "lower" else -1)
    for variant, setting in itertools.product(surface._read(table), settings):
        roots = hermite_e.hermeval(scores, look_up(table, variant, setting, tail).coefficients)
        assert (np.diff(roots) * np.diff(scores) > 0).all(), (variant, setting)


@pytest.mark.parametrize(("table", "tail"), TAILS.items())
def test_pvalues_invert_critical_values_and_end_in_bounds(table, tail):
    null = look_up(table, next(iter(surface._read(table))), Setting(2, 200, 1), tail)
    for level in (0.002, 0.01, 0.05, 0.5, 0.98):
        assert null.pvalue(null.critical_value(level)) == (pytest.approx(level), "")
    assert null.pvalue(2 * null.critical_value(0.001)) == (0.001, "<")
    assert null.pvalue(0.0) == (0.99, ">")


@pytest.mark.parametrize(("variant", "printed"), study.SHIN_AND_HAO.items())
def test_shin_and_hao_critical_values_are_the_published_ones(variant, printed):
    null = look_up("shin_hao", variant, Setting(1, 1000, 0), "upper")
    assert_allclose([null.critical_value(level) for level in (0.1, 0.05)], printed[:2], rtol=0.02)
    assert null.critical_value(0.01) == pytest.approx(printed[2], rel=0.05)


@pytest.mark.parametrize(("shift", "printed"), study.GREGORY_HANSEN.items())
def test_gregory_hansen_critical_values_are_the_published_ones(shift, printed):
    cases = itertools.product(("zt", "za"), (1, 4))
    nulls = [
        look_up("gregory_hansen", f"{shift} {name} 0.15", Setting(count, 1000, 0), "lower")
        for name, count in cases
    ]
    assert_allclose([null.critical_value(0.05) for null in nulls], np.ravel(printed), rtol=0.03)


def test_the_fitting_recovers_a_known_quantile_function():
    truth = [2.0, 0.5, 0.04, 0.01, 0.0, 0.0]
    draws = hermite_e.hermeval(np.sort(np.random.default_rng(0).standard_normal((500, 200))), truth)
    assert_allclose(null_tables.hermite_estimator(200) @ draws.mean(axis=0), truth, atol=0.005)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (fc.gregory_hansen, {"trim": 0.2}),
        (fc.gregory_hansen, {"lags": "aic"}),
        (fc.shin_test, {"trend": "ctt"}),
        (fc.shin_test, {"bandwidth": 20}),
        (fc.hao_test, {"trim": 0.3}),
        (fc.qd_rank_test, {"c_bar": -7}),
        (fc.qd_rank_test, {"iterations": 2}),
        (fc.qd_rank_test, {"trend": "t", "theta": 1}),
    ],
)
def test_other_settings_are_simulated_repeatably(prices, monkeypatch, function, options):
    monkeypatch.setattr("statsmodels_fracoint.cointegration.nulls.source.DEFAULT_DRAWS", 99)
    data = [prices] if function is fc.qd_rank_test else [prices["boston"], prices["new_york"]]
    first, again, other = (function(*data, **options, **seed) for seed in ({}, {}, {"rng": 1}))
    assert dict(first.details)["Null distribution"].endswith("99 draws")
    assert str(first) == str(again) != str(other)


def test_thirteen_regressors_are_beyond_the_tables():
    assert Setting(12, 1000, 0).tabulated
    assert not Setting(13, 1000, 0).tabulated


@pytest.mark.simulation
@pytest.mark.parametrize("function", [fc.gregory_hansen, fc.shin_test, fc.hao_test, fc.hansen_test])
def test_table_and_simulation_agree(prices, function):
    data = prices["boston"].iloc[:80], prices["new_york"].iloc[:80]
    read, drawn = function(*data), function(*data, draws=2999)
    assert dict(read.details)["Null distribution"] == "table"
    assert read.pvalue == pytest.approx(drawn.pvalue, abs=0.03)
    assert read.critical_values["10%"] == pytest.approx(drawn.critical_values["10%"], rel=0.08)


@pytest.mark.simulation
@pytest.mark.parametrize("nobs", [100, 500])
@pytest.mark.slow
def test_size_with_white_noise(nobs):
    rng = np.random.default_rng(nobs)
    apart, together = (study.pairs(rng, 1500, nobs, d) for d in (1.0, 0.0))
    rates = study.gregory_hansen_rates(*apart, "level") | study.shin_rates(*together, "c")
    rates |= study.rank_rates(*apart, "ct", 0) | study.rank_rates(*together, "ct", 1)
    assert all(0.03 <= rate <= 0.07 for rate in rates.values()), rates


@pytest.mark.simulation
def test_power():
    rng = np.random.default_rng(0)
    apart, together = (study.pairs(rng, 200, 300, d) for d in (1.0, 0.3))
    rates = study.gregory_hansen_rates(*together, "regime") | study.shin_rates(*apart, "c")
    rates |= study.rank_rates(*together, "ct", 0)
    assert min(rates.values()) > 0.8, rates
