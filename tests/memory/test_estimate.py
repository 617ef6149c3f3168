"""estimate_memory against its peers, its formulas and its theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyelw import ELW
from scipy import optimize

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.detrending import difference_and_detrend
from statsmodels_fracoint.core.numerics.fractional import order_grid
from statsmodels_fracoint.core.numerics.spectra import band_power
from statsmodels_fracoint.core.numerics.trends import power_trends
from statsmodels_fracoint.memory.engine import exact_whittle, ladder, whittle
from tests import literal, peers

MEMORY_METHODS = ["elw", "elw2", "lw", "gph", "whittle"]


def sound(topic):
    """The cases that record no fault of the peer."""
    return peers.cases(topic, lambda case: "note" not in case)


def check(case, x=None, **options):
    x = peers.data_of(case).iloc[:, 0] if x is None else x
    results = fc.estimate_memory(x, bandwidth=case["tuning"]["m"], **options)
    assert_allclose(results.d, peers.outputs_of(case)["d"], atol=6e-7)
    return results


@pytest.mark.parametrize("case", sound("gph"))
def test_gph_equals_peers(case):
    results = check(case, method="gph", trim=case["tuning"].get("l", 1) - 1)
    assert_allclose(results.bse, case["outputs"].get("se_asymptotic", results.bse), rtol=1e-10)
    if "se_regression" in case["outputs"]:
        m, ours = case["tuning"]["m"], check(case, method="gph", cov_type="regression").bse
        # The peer divides by m - 1, though the regression has two coefficients.
        assert_allclose(ours * ((m - 2) / (m - 1)) ** 0.5, case["outputs"]["se_regression"])


@pytest.mark.parametrize("case", sound("local_whittle"))
def test_local_whittle_equals_peers(case):
    assert check(case, method="lw").bse == 0.5 / case["tuning"]["m"] ** 0.5


@pytest.mark.parametrize("case", sound("tapered_local_whittle"))
def test_tapers_equal_peers(case):
    taper = case["tuning"]["taper"].replace("Velasco", "cosine")
    check(case, method="lw", taper=taper, trend="n", diff=case["tuning"].get("diff", 0))


@pytest.mark.parametrize("case", sound("exact_local_whittle"))
def test_exact_local_whittle_equals_peers(case):
    x = peers.data_of(case).iloc[:, 0]
    levelled = {"mean": x - x.mean(), "init": x.iloc[1:] - x.iloc[0], "none": x}
    check(case, levelled[case["tuning"]["mean_est"]], trend="n")


@pytest.mark.parametrize("case", sound("two_step_elw"))
def test_two_step_equals_pyelw(case):
    check(case, method="elw2", trend=["c", "ct"][case["tuning"]["trend_order"]])


def elw_objective(x, terms, d, m):
    u = literal.filtered_error(x, terms, d)
    power = sum(abs(literal.dft(u, j)) ** 2 for j in range(1, m + 1))
    return np.log(power) - 2 * d * np.log(2 * np.pi * np.arange(1, m + 1) / len(x)).mean()


def test_elw_is_never_above_pyelw_where_the_objective_has_two_minima():
    walks = fc.simulate_system(128, 1, size=40, rng=0)[..., 0] + np.linspace(0, 60, 40)[:, None]
    ours = fc.estimate_memory(walks.T, trend="n", bandwidth=23, bounds=(-1, 2.2)).d
    for x, d in zip(walks, ours, strict=True):
        values = [
            elw_objective(x, np.empty((128, 0)), v, 23) for v in (d, ELW().fit(x, m=23).d_hat_)
        ]
        assert values[0] <= values[1] + 1e-10


@pytest.mark.parametrize(
    ("d", "offset", "trend"), [(-0.9, 0, "c"), (0.4, 0, "ct"), (1.0, 3e4, "n"), (2.4, 0, "c")]
)
def test_the_shortcut_for_long_series_finds_the_same_minimum(monkeypatch, d, offset, trend):
    x = fc.simulate_system(4000, d, rng=0)[:, 0] + offset
    expected = fc.estimate_memory(x, trend=trend, bandwidth=100).d
    monkeypatch.setattr(exact_whittle, "_LONG_SERIES", 500)
    assert_allclose(fc.estimate_memory(x, trend=trend, bandwidth=100).d, expected, atol=1e-7)


def test_three_filters_find_the_minimum_in_a_wide_band(monkeypatch):
    x = fc.simulate_system(20_000, 0.7, rng=0)[:, 0]
    found = fc.estimate_memory(x, bandwidth=1000)
    monkeypatch.setattr(exact_whittle, "_LONG_SERIES", len(x))
    assert_allclose(found.d, fc.estimate_memory(x, bandwidth=1000).d, atol=1e-4 * found.bse)


def test_elw_with_a_trend_regresses_after_filtering():
    t = np.arange(1.0, 101)
    x, terms = fc.simulate_system(100, 0.7, rng=1)[:, 0] + 5 + t**0.5, t[:, None] ** [0, 0.5]
    expected = optimize.minimize_scalar(lambda d: elw_objective(x, terms, d, 19), (0.4, 0.8)).x
    assert_allclose(fc.estimate_memory(x, trend=[0, 0.5]).d, expected, atol=1e-6)


@pytest.mark.parametrize("nobs", [80, 81])
def test_whittle_minimises_the_sum_over_all_frequencies(nobs):
    x, j = fc.simulate_system(nobs, 0.3, rng=2)[:, 0], np.arange(1, nobs)
    ordinates, gain = np.abs(np.fft.fft(x)[1:]) ** 2, 2 * np.sin(np.pi * j / nobs)
    expected = optimize.minimize_scalar(lambda d: ordinates @ gain ** (2 * d), (0, 0.4)).x
    assert_allclose(fc.estimate_memory(x, "whittle").d, expected, atol=1e-6)


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("method", "d", "options"),
    [
        *[(method, 0.3, {}) for method in MEMORY_METHODS],
        ("elw", 1.7, {}),
        ("elw2", 1.2, {}),
        ("whittle", 1.3, {"diff": 1}),
        ("lw", 1.2, {"diff": 1, "taper": "hc"}),
        ("lw", 1.2, {"taper": "kolmogorov", "bandwidth": 90}),
    ],
)
def test_standard_errors_describe_the_spread(method, d, options):
    results = fc.estimate_memory(
        fc.simulate_system(1024, d, size=300, rng=0)[..., 0].T, method, **options
    )
    assert abs(results.d.mean() - d) < 0.4 * results.bse[0]
    assert 0.85 < results.d.std() / results.bse[0] < 1.25


@pytest.mark.parametrize("taper", ["cosine", "bartlett"])
def test_tapered_whittle_minimises_the_likelihood_of_spaced_frequencies(taper):
    x, t = fc.simulate_system(120, 0.8, rng=2)[:, 0], np.arange(1, 121)
    step, window = {"cosine": (3, 1 - np.cos(t * np.pi / 60)), "bartlett": (2, 60 - abs(t - 60))}[
        taper
    ]
    j = np.arange(step, 61, step)
    ordinates = np.array([abs(literal.dft(window * x, k)) ** 2 * literal.s(k, 120) for k in j])
    gain = 2 * np.sin(np.pi * j / 120)
    expected = optimize.minimize_scalar(
        lambda d: np.log(ordinates @ gain ** (2 * d)) - 2 * d * np.log(gain).mean(), (0.5, 1)
    ).x
    assert_allclose(fc.estimate_memory(x, "whittle", taper=taper, trend="n").d, expected, atol=1e-6)


@pytest.mark.parametrize(("bounds", "burn"), [((-1, 3), 0), ((0.3, 0.6), 3), ((2, 4), 1)])
@pytest.mark.parametrize("powers", [(), (0,), (0, 0.5, 1)])
@pytest.mark.parametrize("kept", [0, 2**20])
def test_the_ladder_equals_filtering_at_each_order(monkeypatch, bounds, burn, powers, kept):
    monkeypatch.setattr(ladder, "_KEPT_FLOATS", kept)
    x, terms = fc.simulate_system(50, 1, size=2, rng=0)[..., 0], power_trends(powers, 50)
    grid = order_grid(*bounds)
    expected = band_power(difference_and_detrend(x[:, None], terms, grid)[..., burn:], 9)
    assert_allclose(ladder.power_on_grid(x, terms, grid, 9, burn), expected, rtol=1e-9)


def test_local_whittle_finds_its_minimum_however_the_power_lies():
    rng, gains = np.random.default_rng(0), whittle.centred(np.log(np.arange(1.0, 41)))
    ordinates = np.exp(12 * rng.standard_normal((200, 40)))
    found = whittle.fit_power_law(ordinates, gains, -5, 5)
    for row, d in zip(ordinates, found, strict=True):
        values = [row @ np.exp(2 * gains * np.clip(d + h, -5, 5)) for h in (0, -1e-4, 1e-4)]
        assert values[0] <= min(values) * (1 + 1e-12)


def test_a_frame_gives_each_columns_own_estimate(yields):
    results = fc.estimate_memory(yields)
    assert_allclose(results.d["gs3"], fc.estimate_memory(yields["gs3"]).d, atol=1e-9)
    assert list(results.conf_int().index) == list(yields)
    assert "gs10" in results.summary().as_text()


def test_an_order_on_a_bound_is_flagged(yields):
    with pytest.warns(fc.InferenceWarning, match="gs1 sits on a search bound") as caught:
        results = fc.estimate_memory(yields["gs1"], bounds=(0, 0.5))
    assert results.d == pytest.approx(0.5)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "mle"}, "method must be one of"),
        ({"bandwidth": 500}, "bandwidth must be an integer from 2 to 417"),
        ({"taper": "hc"}, "taper has no effect"),
        ({"method": "whittle", "bandwidth": 20}, "bandwidth has no effect"),
        ({"method": "gph", "bounds": (0, 1)}, "bounds has no effect"),
        ({"bounds": (1, 0)}, "increasing"),
        ({"trend": "linear"}, "trend must be one of"),
        ({"bandwidth": "best"}, "'auto' or 'bootstrap'"),
        ({"method": "lwn", "bandwidth": "auto"}, "does not serve"),
        ({"method": "lwn", "bounds": (-1, 2)}, "bounds must lie within"),
        ({"method": "lpwn", "degree": 9}, "degree must be an integer from 0 to 2"),
        ({"method": "lw", "noise": True}, "noise has no effect"),
        ({"method": "whittle", "taper": "hc"}, "taper must be one of"),
        ({"method": "gph", "trim": "adaptive"}, "trim must be an integer"),
        ({"cov_type": "regression"}, "cov_type must be"),
        ({"seasonal": 1}, "seasonal must be"),
        ({"deterministic": np.eye(834, 300)}, "the limit is 200"),
    ],
)
def test_bad_options_are_named(yields, options, message):
    with pytest.raises(ValueError, match=message):
        fc.estimate_memory(yields["gs1"], **options)
