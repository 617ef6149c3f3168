import numpy as np
import pytest
from scipy import stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.structure.engine.equality import joint_equality, pairwise_equality
from statsmodels_fracoint.structure.engine.long_run import correlation, long_run_covariance
from tests.peers import cases, data_of
from tools.structure.recovery import draw_equicorrelated, rejection_rate

PEER_CASES = cases("equality_and_rank", lambda case: "h_n" in case["tuning"])


@pytest.mark.parametrize("case", PEER_CASES)
def test_statistics_equal_the_peer_at_its_orders(case):
    tuning, outputs, x = case["tuning"], case["outputs"], data_of(case).to_numpy().T
    d, m, h = np.array(tuning["d_hat"]), tuning["m"], tuning["h_n"]
    covariance = long_run_covariance(x, x[:0], MemorySpec("lw", m), d, m)
    if "G" in outputs:
        np.testing.assert_allclose(covariance / (2 * np.pi), outputs["G"], rtol=1e-10)
        statistic = joint_equality(d, correlation(covariance), m, h)
    else:
        statistic = pairwise_equality(d, correlation(covariance), m, h).max()
    assert statistic == pytest.approx(outputs["statistic"], rel=1e-10)


@pytest.mark.parametrize("case", PEER_CASES)
def test_public_call_agrees_with_the_peer(case):
    tuning, outputs = case["tuning"], case["outputs"]
    test = fc.order_equality_test(
        data_of(case),
        d_method="lw",
        d_bandwidth=tuning["m"],
        trimming=tuning["h_n"],
        small_sample=False,
    )
    # The peer was given orders rounded to four places.
    np.testing.assert_allclose(test.d, tuning["d_hat"], atol=5e-5)
    statistic = test.statistic if "G" in outputs else test.pairwise["statistic"].abs().max()
    assert statistic == pytest.approx(outputs["statistic"], abs=2e-3)
    if "pvalue" in outputs:
        assert test.pvalue == pytest.approx(outputs["pvalue"], abs=1e-3)


@pytest.mark.parametrize(("trimming", "printed"), [(0, 4.83), (215 ** (-1 / 7), 0.56)])
def test_robinson_and_iacone_table_10(prices, trimming, printed):
    test = fc.order_equality_test(
        prices[["philadelphia", "new_york"]],
        d_method="lw",
        d_bandwidth=16,
        diff=1,
        trimming=trimming,
    )
    assert test.d.round(2).tolist() == [1.40, 1.53]
    # The data are not the authors' own; 3% is a change of 0.002 in the difference of the orders.
    assert test.pairwise["statistic"].item() ** 2 == pytest.approx(printed, rel=0.03)


def test_exact_form_equals_a_literal_formula(yields):
    frame, m, h = yields.iloc[:200, :3], 25, 0.2
    test = fc.order_equality_test(frame, d_bandwidth=m, trimming=h)
    d = fc.estimate_memory(frame, bandwidth=m).d.to_numpy()
    waves = np.exp(2j * np.pi * np.outer(np.arange(1, m + 1), np.arange(200)) / 200)
    columns = []
    for order, series in zip(d, frame.to_numpy().T, strict=True):
        u, level = fc.fracdiff(series, order), fc.fracdiff(np.ones(200), order)
        columns.append(waves @ (u - level * (u @ level) / (level @ level)))
    g = (np.array(columns) @ np.array(columns).conj().T).real
    scaling, s = np.diag(1 / np.diag(g)), np.array([[1, 0, -1], [0, 1, -1]])
    variance = s @ scaling @ (g * g) @ scaling @ s.T / 4 + h**2 * np.eye(2)
    assert test.statistic == pytest.approx(m * s @ d @ np.linalg.solve(variance, s @ d))


def test_small_sample_scales_the_distribution_alone(yields):
    test, limit = (fc.order_equality_test(yields, small_sample=flag) for flag in (True, False))
    share = np.log(np.arange(1, test.d_bandwidth + 1)).var()
    assert test.statistic == limit.statistic
    assert limit.pvalue == pytest.approx(stats.chi2.sf(test.statistic, 4))
    assert test.pvalue == pytest.approx(stats.chi2.sf(share * test.statistic, 4))
    assert test.critical_values["5%"] == pytest.approx(stats.chi2.isf(0.05, 4) / share)
    two_sided = 2 * stats.norm.sf(share**0.5 * test.pairwise["statistic"].abs())
    np.testing.assert_allclose(test.pairwise["pvalue"], two_sided)


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("d", "slope", "lowest", "highest"),
    [
        ((0.3, 0.3), 0, 0.015, 0.10),
        ((1.4, 1.4, 1.4), 0, 0.015, 0.10),
        ((0.4, 1.0), 5, 0.0, 0.05),
        ((0.6, 1.0), 0, 0.9, 1.0),
    ],
)
@pytest.mark.slow
def test_size_and_power(d, slope, lowest, highest):
    samples = draw_equicorrelated(400, d, 0.5, 200, slope)
    assert lowest <= rejection_rate([fc.order_equality_test(x).pvalue for x in samples]) <= highest
