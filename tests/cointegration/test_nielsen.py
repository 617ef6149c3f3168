import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, special

import statsmodels_fracoint as fc
from tests import peers
from tools.cointegration import fractional_size as study
from tools.cointegration.relations import Relation


@pytest.mark.parametrize("case", peers.cases("fci_n10"))
def test_statistic_and_rank_equal_the_peers(case):
    outputs, data = peers.outputs_of(case), peers.data_of(case)
    test = fc.nielsen_rank_test(data, trend="n", d_bandwidth=case["tuning"]["m"], draws=99)
    if "rank" in outputs:
        assert test.rank == outputs["rank"]
    else:
        assert test.statistic[0] == pytest.approx(outputs["statistic"], rel=1e-10)


@pytest.mark.parametrize(("trend", "d1"), [("c", 0.1), ("ct", 0.5)])
def test_statistics_and_vectors_equal_the_formula(prices, trend, d1):
    terms, lags = np.vander(np.arange(215.0), len(trend)), np.arange(215)
    z = prices.to_numpy() - terms @ np.linalg.lstsq(terms, prices)[0]
    summed = np.tril(linalg.toeplitz(special.binom(lags + d1 - 1, lags))) @ z
    roots, vectors = linalg.eigh(z.T @ z, summed.T @ summed)
    test = fc.nielsen_rank_test(prices, d=1.6, d1=d1, trend=trend, draws=99)
    assert_allclose(test.statistic, [215 ** (2 * d1) * roots[:k].sum() for k in (3, 2, 1)], 1e-8)
    assert test.rank > 0
    relations = vectors[:, -test.rank :]
    assert_allclose(test.beta, relations @ np.linalg.inv(relations[: test.rank]), atol=1e-7)


@pytest.mark.simulation
@pytest.mark.parametrize(("d", "points"), [(0.7, [5.75, 3.82, 2.00]), (1.3, [4.59, 2.97, 1.50])])
def test_critical_values_without_terms_are_those_of_the_peers_table(d, points):
    data = fc.simulate_system(400, [d] * 3, rng=0)
    test = fc.nielsen_rank_test(data, d=d, trend="n")
    assert_allclose(test.critical_values["5%"], points, rtol=0.03)


@pytest.mark.simulation
def test_size_with_unequal_orders_and_power():
    unequal, related = Relation((0.6, 1.3), rho=0.8), Relation((0.2, 1), 1, 0.5)
    assert study.rejection_rate("Nielsen", unequal, 100, 80) < 0.12
    assert study.rejection_rate("Nielsen", related, 100, 20) > 0.6


def test_the_rank_is_found():
    upsilon = [[1, 0, -1], [0, 1, 2], [0, 0, 1]]
    test = fc.nielsen_rank_test(fc.simulate_system(500, [0, 0.2, 1.1], upsilon=upsilon, rng=0))
    assert test.rank == 2
    assert_allclose(test.beta, np.transpose(upsilon[:2]), atol=0.05)


@pytest.mark.parametrize(
    ("d", "change", "options", "message"),
    [
        ([0.2, 0.2], 0, {}, "needs one above 0.5"),
        ([0.6, 1.5], 0, {}, "The orders differ"),
        ([1, 1], 50, {"trend": "n"}, "y1 does not begin near zero"),
        ([1, 1], np.arange(300)[:, None], {}, 'y1, y2 drift, .* Use trend="ct"'),
    ],
)
def test_what_the_sample_contradicts_is_named(d, change, options, message):
    with pytest.warns(fc.InferenceWarning, match=message):
        fc.nielsen_rank_test(fc.simulate_system(300, d, rng=0) + change, draws=99, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"d": 0.4}, "d must be above 0.5"),
        ({"d": 1, "d_bandwidth": 20}, "d_bandwidth has no effect"),
        ({"d1": 0}, "d1 must be"),
        ({"alpha": 0.001, "draws": 99}, "at least 999"),
    ],
)
def test_bad_options_are_refused(prices, options, message):
    with pytest.raises(ValueError, match=message):
        fc.nielsen_rank_test(prices, **options)
