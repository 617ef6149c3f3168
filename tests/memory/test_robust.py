"""The estimators that allow for shifts and noise, and multivariate local Whittle."""

import numpy as np
import pytest
from arch.data import sp500, vix
from numpy.testing import assert_allclose
from pyelw import LWLFC
from scipy import optimize

import statsmodels_fracoint as fc
from statsmodels_fracoint.memory.engine.multivariate import multivariate_local_whittle
from tests import literal, peers
from tools.memory.designs import level_shifts, series
from tools.triangular.stress import Stress


@pytest.fixture(scope="module")
def volatility():
    """The log daily range of the S&P 500, on the days for which arch has the VIX too."""
    prices = sp500.load().join(vix.load(), how="inner").dropna()
    return np.log(np.log(prices["High"] / prices["Low"]))


# LongMemoryTS 0.1.0 gave these, with m = 301.
@pytest.mark.parametrize(
    ("options", "d", "bse", "others"),
    [
        ({"method": "lwn", "cov_type": "asymptotic"}, 0.50798, 0.0572, [0.2256]),
        ({"method": "lpwn", "cov_type": "asymptotic"}, 0.50649, 0.0859, [0, 0.1390]),
        ({"method": "mccloskey_perron"}, 0.578452, 0.0847, []),
        ({"method": "mccloskey_perron", "trim": "adaptive"}, 0.496328, 0.0400, [1]),
    ],
)
def test_estimates_equal_the_peers(volatility, options, d, bse, others):
    results = fc.estimate_memory(volatility, **options)
    assert_allclose(results.d, d, atol=1e-5)
    assert_allclose([results.bse, *results.other_params.values()], [bse, *others], atol=1e-4)


def test_hou_perron_equals_pyelw(volatility):
    results, peer = fc.estimate_memory(volatility, "hou_perron"), LWLFC().fit(volatility)
    assert_allclose(results.d, peer.d_hat_, atol=2e-4)
    assert_allclose(results.other_params["theta_shifts"], peer.theta_, rtol=0.02)


@pytest.mark.parametrize(
    "options",
    [{"method": "hou_perron", "noise": True}, {"method": "lpwn", "degree": (1, 1)}],
    ids=str,
)
def test_no_search_of_the_printed_objective_finds_a_lower_value(options):
    rng, j = np.random.default_rng(0), np.arange(1, 121)
    x = (2 * series(rng, 1, 400, 0.5) + level_shifts(rng, 1, 400))[0] + 3 * rng.normal(size=400)
    ordinates, waves = np.array([abs(literal.dft(x, k)) ** 2 for k in j]), 2 * np.pi * j / 400

    def objective(d, theta_shifts=0, theta_noise=0, phi_1=0, phi_noise_1=0):
        g = waves ** (-2 * d) * np.exp(phi_1 * waves**2) + theta_shifts / waves**2 / 400
        g += theta_noise * np.exp(phi_noise_1 * waves**2)
        return np.log(np.mean(ordinates / g)) + np.mean(np.log(g))

    results = fc.estimate_memory(x, **options)
    names = ["d", *results.other_params]
    bounds = [(0.01, 0.99), *[(0, None) if "theta" in name else (-2, 2) for name in names[1:]]]
    for start in (0.1, 0.5, 0.9):
        other = optimize.minimize(
            lambda p: objective(**dict(zip(names, p, strict=True))),
            [start] * len(names),
            bounds=bounds,
        )
        assert objective(results.d, **results.other_params) < other.fun + 1e-7


@pytest.mark.simulation
@pytest.mark.parametrize("method", ["hou_perron", "mccloskey_perron", "lwn"])
def test_the_bias_of_local_whittle_is_mostly_removed(method):
    rng, d = np.random.default_rng(0), 0.6 if method == "lwn" else 0.0
    added = 2 * rng.normal(size=(60, 1000)) if method == "lwn" else level_shifts(rng, 60, 1000)
    x = (series(rng, 60, 1000, d) + added).T
    robust, plain = (fc.estimate_memory(x, m, bandwidth=251) for m in (method, "lw"))
    assert abs(robust.d.mean() - d) < abs(plain.d.mean() - d) / 2.5
    assert np.mean(abs(robust.d - d) < 1.96 * robust.bse) > 0.8


def test_a_unit_root_is_not_reported_as_shifts_without_a_word(yields):
    with pytest.warns(fc.InferenceWarning, match="as a unit root would"):
        fc.estimate_memory(yields["gs10"].iloc[101:], "hou_perron")
    assert "diff=1" in fc.estimate_memory(yields["gs10"], "lw").notes[0]


@pytest.mark.parametrize(
    "case", peers.cases("multivariate_local_whittle", lambda case: "beta" not in case["outputs"])
)
def test_multivariate_local_whittle_equals_the_peer(case):
    with pytest.warns(fc.InferenceWarning) as caught:
        results = fc.estimate_memory(peers.data_of(case), "mlw", bandwidth=case["tuning"]["m"])
    assert_allclose(results.d, peers.outputs_of(case)["d"], atol=1e-6)
    assert any("move almost as one" in str(w.message) for w in caught)
    assert_allclose(np.diag(results.cov_params()), results.bse**2)


def test_equal_orders_minimise_the_log_determinant():
    x, j = fc.simulate_system(200, [0.2, 0.3, 0.4], rng=0), np.arange(1, 32)
    w = np.array([literal.dft(x, k) for k in j])

    def objective(d):
        return (
            np.linalg.slogdet(((w.T * j ** (2 * d)) @ w.conj()).real)[1] - 6 * d * np.log(j).mean()
        )

    results = fc.estimate_memory(x, "mlw", equal_orders=True)
    assert_allclose(results.d, optimize.minimize_scalar(objective, (0.1, 0.4)).x, atol=1e-6)
    assert_allclose(results.bse, (4 * 3 * 31 * np.log(j).var()) ** -0.5)


def test_joint_orders_reach_the_minimum_within_binding_bounds():
    x = Stress((0, 1, 1, 1), rho=0.8).draw(np.random.default_rng(0), 40, 50)
    j = np.arange(1, 13)
    frequencies = 2 * np.pi * j / 50
    log_filter = np.log(frequencies) - 0.5j * (np.pi - frequencies)
    for sample, found in zip(x, multivariate_local_whittle(x, 12, -0.2, 0.6).d, strict=True):
        w = sample @ np.exp(1j * np.outer(np.arange(1, 51), frequencies))

        def objective(d, w=w):
            v = w * np.exp(d[:, None] * log_filter)
            return (
                np.linalg.slogdet((v @ v.conj().T).real)[1] - 2 * d.sum() * log_filter.real.mean()
            )

        polished = optimize.minimize(objective, found, bounds=[(-0.2, 0.6)] * 4)
        assert objective(found) < polished.fun + 1e-7


@pytest.mark.simulation
def test_joint_intervals_cover_and_a_singular_member_spoils_only_itself():
    short_run = fc.ShortRun([[1, 0.7], [0.7, 1]])
    x = fc.simulate_system(512, [0.1, 0.4], short_run=short_run, size=400, rng=0).swapaxes(1, 2)
    x[0, 1] = x[0, 0]
    joint = multivariate_local_whittle(x, 57, -1, 3)
    assert np.isnan(joint.cov[0]).all()
    errors = abs(joint.d[1:] - [0.1, 0.4]) / np.sqrt(joint.cov[1:].diagonal(0, 1, 2))
    assert_allclose((errors < 1.96).mean(axis=0), 0.95, atol=0.04)


def test_joint_orders_refuse_copies_and_too_many_series():
    x = fc.simulate_system(60, [0.3] * 20, rng=0)
    with pytest.raises(ValueError, match="collinear"):
        fc.estimate_memory(np.column_stack([x[:, 0], 2 * x[:, 0] + 1]), "mlw", trend="n")
    with pytest.raises(ValueError, match="20 series need more than 20 frequencies"):
        fc.estimate_memory(x, "mlw")
