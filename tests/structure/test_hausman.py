import numpy as np
import pytest
from scipy import optimize

import statsmodels_fracoint as fc
from tests.peers import cases, data_of, outputs_of
from tools.structure.recovery import draw_equicorrelated, rejection_rate

PEER_METHODS = {"": "robinson_real", "*": "robinson_pooled", "**": "robinson"}


@pytest.mark.parametrize("case", cases("fci_r08"))
def test_robinson_equals_the_repaired_peer(case):
    tuning, outputs = case["tuning"], outputs_of(case)
    test = fc.hausman_test(
        data_of(case),
        method=PEER_METHODS[tuning["type"]],
        d_method="lw",
        d_bandwidth=tuning["m"],
        small_sample=False,
    )
    assert test.statistic == pytest.approx(outputs["statistic"], rel=2e-6)
    assert test.critical_values["5%"] == pytest.approx(outputs["critical_value"])
    np.testing.assert_allclose(test.d, outputs["d_univariate"], atol=1e-6)


def test_robinson_and_iacone_table_10(prices):
    test = fc.hausman_test(
        prices[["philadelphia", "new_york"]],
        method="marinucci_robinson",
        d_method="lw",
        d_bandwidth=16,
        diff=1,
        small_sample=False,
    )
    assert round(test.d_common, 2) == 1.35
    # The data are not the authors' own, so compare the gaps in d behind the printed statistics.
    gaps = np.sqrt(test.by_series["statistic"] / (8 * 16))
    np.testing.assert_allclose(gaps, np.sqrt(np.array([0.26, 4.00]) / (8 * 16)), atol=0.005)
    assert (test.by_series["pvalue"] < 0.05).tolist() == [False, True]
    assert (test.statistic, test.pvalue) == tuple(test.by_series.iloc[-1])


def test_common_order_minimises_the_multivariate_objective(yields):
    frame, m = yields.iloc[:, :3].diff().iloc[1:], 40
    test = fc.hausman_test(frame, method="marinucci_robinson", d_method="lw", d_bandwidth=m)
    w, j = np.fft.fft(frame, axis=0)[1 : m + 1], np.arange(1.0, m + 1)

    def objective(d):
        g = sum(k ** (2 * d) * np.outer(v, v.conj()).real for k, v in zip(j, w, strict=True))
        return np.log(np.linalg.det(g)) - 6 * d * np.log(j).mean()

    common = optimize.minimize_scalar(objective).x
    assert test.d_common == pytest.approx(common, abs=1e-6)
    assert test.statistic == pytest.approx(6 * m * (common - test.d.iloc[-1]) ** 2, rel=1e-4)


@pytest.mark.parametrize("method", ["robinson_pooled", "robinson_real"])
def test_pooled_statistics_warn_on_uncorrelated_series(method):
    with pytest.warns(fc.InferenceWarning, match="nearly uncorrelated"):
        fc.hausman_test(fc.simulate_system(500, [1, 1], rng=0), method=method)


def test_marinucci_robinson_warns_on_unequal_orders():
    with pytest.warns(fc.InferenceWarning, match="assumes equal orders"):
        fc.hausman_test(fc.simulate_system(500, [0.2, 1], rng=0), method="marinucci_robinson")


def test_a_rejection_in_the_wrong_direction_is_noted():
    # A shared short-memory part makes the series less coherent as the frequency falls.
    own = fc.simulate_system(4000, [0.5, 0.5], rng=0)
    test = fc.hausman_test(own + 5 * fc.simulate_system(4000, 0, rng=1))
    assert test.pvalue < 0.05
    assert "no evidence of cointegration" in test.notes[-1]


@pytest.mark.simulation
@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
@pytest.mark.parametrize(
    ("method", "d", "rho"),
    [
        ("robinson", (0.3, 1.2), 0.0),
        ("robinson_pooled", (0.3, 0.3), 0.6),
        ("robinson_real", (1.4, 1.4), 0.6),
        ("marinucci_robinson", (1.0, 1.0), 0.6),
    ],
)
@pytest.mark.slow
def test_size_and_power(method, d, rho):
    def rate(samples):
        return rejection_rate([fc.hausman_test(x, method=method).pvalue for x in samples])

    assert 0.01 <= rate(draw_equicorrelated(400, d, rho, 200)) <= 0.10
    assert rate(draw_equicorrelated(1000, (0.4, 1.0), 0.0, 30, slope=1)) >= 0.85
