"""Each method against a literal version of its paper's formula, and against its peers."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.orders import css
from tests import literal, peers
from tests.samples import METHODS, correlated, model_of, nested, pair, two_regressors

AR = np.array([[[0.4, 0.2, 0.0], [-0.1, 0.3, 0.1], [0.0, 0.2, -0.3]], 0.1 * np.eye(3)])
MA = np.array([[[0.3, 0.0, 0.2], [0.1, -0.2, 0.0], [0.0, 0.1, 0.4]]])
D = [0.2, 0.9, 1.3]
KNOWN = {"d_resid": D[0], "d_exog": D[1:]}


def assert_agree(results, params, cov=None):
    assert_allclose(results.params, params, rtol=1e-8, atol=1e-10)
    if cov is not None:
        scale = np.outer(np.sqrt(np.diag(cov)), np.sqrt(np.diag(cov)))
        assert_allclose(results.cov_params() / scale, cov / scale, atol=1e-8)


class Sample:
    """y on a constant, a and b; each regressor on a constant and t."""

    def __init__(self, nobs, other=None):
        self.data = two_regressors(nobs) + np.array([1.0, 2.0, 3.0])
        self.model = model_of(self.data, deterministic=other)
        other = np.empty((nobs, 0)) if other is None else other
        self.y, *self.regressors = self.data.to_numpy().T
        self.x = np.column_stack(self.regressors)
        const, t = np.ones((nobs, 1)), np.arange(1.0, nobs + 1)[:, None]
        self.terms = [np.hstack([const, other]), *[np.hstack([const, t, other])] * 2]
        self.design = np.hstack([self.terms[0], self.x])
        left, right = [self.y, *self.regressors], [self.design, *self.terms[1:]]
        self.z, self.w = literal.filtered_system(left, right, D)

    def u(self, start):
        errors = [self.y - self.design @ start, *self.regressors]
        return np.column_stack(list(map(literal.filtered_error, errors, self.terms, D)))


@pytest.fixture(scope="module", params=[64, 75])
def sample(request):
    return Sample(request.param)


@pytest.mark.parametrize("burn", [0, 3])
@pytest.mark.parametrize("method", ["weighted", "zero_freq"])
def test_narrow_band_gls_with_trends(sample, method, burn):
    m, b = 7, 15
    u = sample.u(literal.nbls(sample.y, sample.design, m))[burn:]
    expected = literal.in_frequency(
        sample.z[burn:],
        sample.w[burn:],
        lambda j: literal.smoothed_density(u, j * (method == "weighted"), b),
        range(-m, m + 1),
    )
    if burn:
        # The burn-in leaves almost nothing of the regressors' constants, so all periods give them.
        for at, x, d in zip((3, 5), sample.regressors, D[1:], strict=True):
            expected[0][at] = literal.ols(
                literal.difference(x, d), literal.difference(sample.terms[1], d)
            )[0]
    results = sample.model.fit(method, bandwidth=m, spectrum_bandwidth=b, burn=burn, **KNOWN)
    assert_agree(results.system, *expected)


@pytest.mark.parametrize("lags", [[], [1], [1, 4]])
def test_gls_with_an_estimated_var(sample, lags):
    nobs = len(sample.y)
    cov, ar = literal.fit_var(sample.u(literal.ols(sample.y, sample.design)), lags)
    in_time = sample.model.fit("gls_time", lags=lags, **KNOWN)
    assert_agree(in_time.system, *literal.gls_time(sample.z, sample.w, cov, ar))
    assert_allclose(in_time.short_run.ar, ar, atol=1e-9)
    expected = literal.in_frequency(
        sample.z, sample.w, literal.varma_density(cov, ar, [], nobs), range(nobs)
    )
    assert_agree(sample.model.fit("gls_freq", lags=lags, **KNOWN).system, *expected)


def test_gls_with_a_known_short_run(sample):
    nobs, var, varma = len(sample.y), correlated(3, AR), correlated(3, AR, MA)
    expected = literal.gls_time(sample.z, sample.w, var.cov, AR)
    assert_agree(sample.model.fit("gls_time", short_run=var, **KNOWN).system, *expected)
    density = literal.varma_density(var.cov, AR, MA, nobs)
    expected = literal.in_frequency(sample.z, sample.w, density, range(nobs))
    assert_agree(sample.model.fit("gls_freq", short_run=varma, **KNOWN).system, *expected)


def autoregression(model, count):
    """The first lag matrices of B(L) = M(L)^-1 A(L), by matching powers in M(L) B(L) = A(L)."""
    b = [np.eye(len(model.cov))]
    for j in range(1, count + 1):
        own = -model.ar[j - 1] if j <= len(model.ar) else 0
        b.append(own - sum(m @ b[j - k] for k, m in enumerate(model.ma, 1) if k <= j))
    return -np.array(b[1:])


@pytest.mark.parametrize("options", [{"short_run": correlated(3, AR, MA)}, {"ma_lags": [1, 2]}])
def test_time_domain_gls_with_moving_averages(sample, options):
    results = sample.model.fit("gls_time", **options, **KNOWN)
    model = results.short_run
    assert model.ma.any()
    expected = literal.gls_time(sample.z, sample.w, model.cov, autoregression(model, len(sample.y)))
    assert_agree(results.system, *expected)


@pytest.mark.parametrize("options", [{}, {"burn": 2}, KNOWN])
def test_time_and_frequency_agree_under_white_noise(sample, options):
    in_time, in_frequency = (
        sample.model.fit(m, lags=0, **options) for m in ("gls_time", "gls_freq")
    )
    assert_agree(in_time, in_frequency.params, in_frequency.cov_params().to_numpy())


@pytest.mark.parametrize("zero_frequency", [False, True])
@pytest.mark.parametrize(
    ("ranks", "d", "m"),
    [((2, 1), [0, 0.9, 1.8], 5), ((3, 1), [0.1, 0.7, 0.7, 1.4, 1.4], 9), ((2,), [0, 0, 1], 32)],
)
def test_system_equals_equations_8_to_11(ranks, d, m, zero_frequency):
    size = len(d)
    upsilon = np.eye(size)
    for k in range(ranks[0]):
        first = min(r for r in ranks if r > k)
        upsilon[k, first:] = np.linspace(0.5, 1.5, size - first) + k
    z = fc.simulate_system(64, d, upsilon=upsilon, short_run=correlated(size, 0.3), rng=1)
    nu, cov = literal.hualde_robinson(z, ranks, d, m, 20, zero_frequency)
    model = fc.MultiCointSystem(z, ranks=ranks, trend="n", exog_trend="n")
    method = "zero_freq" if zero_frequency else "weighted"
    results = model.fit(method, d=d, bandwidth=m, spectrum_bandwidth=20)
    assert_agree(results, -nu, cov)
    assert_allclose(results.cointegrating_matrix[np.triu(upsilon, 1) != 0], nu, rtol=1e-8)
    gap = -nu - 1
    statistic = results.wald_test((np.eye(len(nu)), np.ones(len(nu)))).statistic
    assert_allclose(statistic, gap @ np.linalg.solve(cov, gap), rtol=1e-7)


def test_system_gls_with_an_exclusion():
    data, d = nested(70), [0.0, 0.9, 1.8]
    a, b, c = data.to_numpy().T
    const, known = np.ones(70), correlated(3, AR)
    right = [np.c_[const, b], np.c_[const, c], const[:, None]]
    model = fc.MultiCointSystem.from_formula(["b ~ c", "a ~ b"], data, exog_trend="c")
    expected = literal.gls_time(*literal.filtered_system([a, b, c], right, d), known.cov, AR)
    assert_agree(model.fit("gls_time", d=d, short_run=known), *expected)


@pytest.mark.parametrize(("cov_type", "cov_kwds"), [("nonrobust", None), ("HAC", {"maxlags": 3})])
@pytest.mark.parametrize("trend", ["n", "c"])
def test_ols_equals_statsmodels(sample, trend, cov_type, cov_kwds):
    design = sample.x if trend == "n" else sample.design
    expected = sm.OLS(sample.y, design).fit(cov_type=cov_type, cov_kwds=cov_kwds)
    results = model_of(sample.data, trend=trend).fit(
        "ols", cov_type=cov_type, cov_kwds=cov_kwds, **KNOWN
    )
    assert_agree(results, expected.params, expected.cov_params())
    assert_allclose(results.resid, expected.resid, atol=1e-9)


def test_nbls(sample):
    results = sample.model.fit("nbls", bandwidth=6)
    assert_agree(results, literal.nbls(sample.y, sample.design, 6))
    assert_allclose(results.params[1:], literal.nbls(sample.y, sample.x, 6, first=1), rtol=1e-8)


@pytest.mark.parametrize("case", peers.cases("narrow_band", lambda case: "FDLS" in case["call"]))
def test_nbls_equals_longmemoryts(case):
    results = model_of(peers.data_of(case)).fit(
        "nbls", bandwidth=case["tuning"]["m"], d_resid=0, d_exog=1
    )
    assert_allclose(results.params[1:], np.ravel(*peers.outputs_of(case).values()), rtol=1e-10)


@pytest.mark.parametrize("order", [0.5, 1.0])
@pytest.mark.parametrize("trend", ["n", "c"])
@pytest.mark.parametrize("instrument", ["integrated", "reverse", "trend", "artificial"])
def test_iv_strategies(sample, instrument, trend, order):
    nobs = len(sample.y)
    terms = sample.terms[0][:, : int(trend == "c")]
    x = sample.x - sample.x[0] * (trend == "c")
    integral = np.linalg.inv(literal.difference_matrix(order, nobs))
    made = {
        "integrated": integral @ x,
        "reverse": integral.T @ x,
        "trend": np.arange(1.0, nobs + 1)[:, None] ** [order, order + 1],
        "artificial": literal.difference(
            np.random.default_rng(0).normal(size=(2, nobs)).T, -order - 0.5
        ),
    }[instrument]
    expected = literal.two_stage(sample.y, np.c_[terms, sample.x], np.c_[terms, made])
    model = model_of(sample.data, trend=trend)
    assert_agree(model.fit("iv", instrument=instrument, integrate=order, **KNOWN), expected)


@pytest.mark.parametrize("instrument", ["integrated", "reverse", "trend", "artificial"])
def test_each_regressor_may_have_its_own_instrument_order(sample, instrument):
    nobs, orders, const = len(sample.y), [1.0, 0.25], sample.terms[0]
    noise, made = np.random.default_rng(0).normal(size=(2, nobs)), []
    for x, order, own in zip(sample.regressors, orders, noise, strict=True):
        integral = np.linalg.inv(literal.difference_matrix(order, nobs))
        strategies = {
            "integrated": integral @ (x - x[0]),
            "reverse": integral.T @ (x - x[0]),
            "trend": np.arange(1.0, nobs + 1) ** order,
            "artificial": literal.difference(own, -order - 0.5),
        }
        made.append(strategies[instrument])
    expected = literal.two_stage(sample.y, sample.design, np.column_stack([const, *made]))
    for integrate in (orders, {"b": 0.25, "a": 1}):
        results = sample.model.fit("iv", instrument=instrument, integrate=integrate, **KNOWN)
        assert_agree(results, expected)
    assert sample.model.fit(**results.settings).params.equals(results.params)


def test_the_split_instruments_only_stationary_regressors():
    data = two_regressors(400, d=(0, 0.3, 1.0))
    y, a, b = data.to_numpy().T
    high, low = fc.simulate_system(400, [1.2, 0.2], rng=5).T
    const = np.ones(400)
    for given, used in ((np.c_[low, high], high), (low, literal.difference(a - a[0], -0.5))):
        results = model_of(data, instruments=given).fit("iv", instrument="split")
        assert_agree(results, literal.two_stage(y, np.c_[const, a, b], np.c_[const, used, b]))
    assert_agree(model_of(data).fit("iv", integrate=[0.5, 0]), results.params)
    integrated = model_of(two_regressors())
    assert_agree(integrated.fit("iv", instrument="split"), integrated.fit("ols").params)


def test_trend_instruments_skip_the_relations_own_trend(sample):
    t = np.arange(1.0, len(sample.y) + 1)[:, None]
    expected = literal.two_stage(sample.y, np.c_[t ** [0, 1], sample.x], t ** [0, 1, 2, 3])
    model = model_of(sample.data, trend="ct")
    assert_agree(model.fit("iv", instrument="trend", integrate=1, **KNOWN), expected)


@pytest.mark.parametrize("count", [2, 4])
def test_external_instruments_give_two_stage_least_squares(sample, count):
    w = np.random.default_rng(3).normal(size=(len(sample.y), count)).cumsum(axis=0)
    z = np.c_[sample.terms[0], w]
    params = literal.two_stage(sample.y, sample.design, z)
    fitted = z @ literal.ols(sample.design, z)
    variance = np.sum((sample.y - sample.design @ params) ** 2) / (len(z) - 3)
    results = model_of(sample.data, instruments=w).fit("iv", cov_type="nonrobust", **KNOWN)
    assert results.instrument == "external"
    assert_agree(results, params, variance * np.linalg.inv(fitted.T @ fitted))


def test_a_break_dummy_is_estimated_within_the_band():
    sample = Sample(80, other=(np.arange(80) >= 40)[:, None] * 1.0)
    u = sample.u(literal.nbls(sample.y, sample.design, 8))
    expected = literal.in_frequency(
        sample.z, sample.w, lambda j: literal.smoothed_density(u, j, 20), range(-8, 9)
    )
    assert_agree(sample.model.fit(bandwidth=8, spectrum_bandwidth=20, **KNOWN).system, *expected)


@pytest.mark.parametrize("method", METHODS)
def test_seasonal_effects_are_recovered_exactly(method):
    data = pair(203).assign(quarter=np.arange(203) % 4)
    shifted = data.assign(y=data["y"] + 5.0 * (data["quarter"] == 2))
    before, after = (
        fc.FractionalCointModel.from_formula("y ~ x + C(quarter)", frame).fit(method).params
        for frame in (data, shifted)
    )
    assert_allclose(after - before, [0, 0, 5, 0, 0], atol=1e-7)
    assert before.filter(like="quarter").abs().max() < 0.7


@pytest.mark.simulation
@pytest.mark.parametrize("method", ["weighted", "zero_freq"])
@pytest.mark.slow
def test_seasonal_standard_errors_hold_outside_the_band(method):
    dummy = np.arange(200) % 2
    ratios = [
        model_of(pair(ar=0.5, rng=seed), deterministic=dummy)
        .fit(method, d_resid=0.2, d_exog=1.2, spectrum_bandwidth=15)
        .tvalues["det"]
        for seed in range(150)
    ]
    assert 0.8 < np.std(ratios) < 1.2


def test_a_term_that_the_filter_wipes_out_has_no_standard_error():
    results = model_of(pair()).fit(d_resid=0.2, d_exog=1, burn=1)
    assert np.isfinite(results.bse).all()
    assert results.system.bse.isna().tolist() == [False, False, True, False]
    assert "x.const: the filter and burn leave no information" in results.system.summary().extra_txt
    assert np.isfinite(results.system.wald_test("x.trend = 0").pvalue)
    with pytest.raises(ValueError, match="no standard error"):
        results.system.wald_test("x.const = 0")


def criterion(data, d, lags):
    """Section 6 of Robinson and Iacone, with a constant in y's equation and a trend in x's."""
    y, x = data.to_numpy().T
    terms = np.arange(1.0, len(y) + 1)[:, None] ** [0, 1]
    error = y - x * literal.ols(y, np.c_[terms[:, 0], x])[1]
    u = np.c_[
        literal.filtered_error(error, terms[:, :1], d[0]), literal.filtered_error(x, terms, d[1])
    ]
    return (len(y) - 1) * np.log(np.linalg.det(literal.fit_var(u[1:], lags)[0]))


def test_css_finds_the_lower_of_two_minima(prices):
    data = prices[["philadelphia", "new_york"]]
    results = model_of(data).fit("gls_time", lags=[1, 4])
    found, other = (
        optimize.minimize(
            lambda d: criterion(data, d, [1, 4]), start, method="Nelder-Mead", tol=1e-6
        )
        for start in ([0.6, 1.4], [0.1, 0.5])
    )
    assert other.x[1] < 1 < found.x[1]
    assert found.fun < other.fun
    assert_allclose(results.d, found.x, atol=1e-5)
    hessian = sm.tools.numdiff.approx_hess3(found.x, lambda d: criterion(data, d, [1, 4]) / 2, 1e-3)
    assert_allclose(results.d_bse, np.sqrt(np.diag(np.linalg.inv(hessian))), rtol=1e-3)
    test = results.lr_test(d_resid=0, d_exog=1)
    assert_allclose(test.statistic, criterion(data, [0, 1], [1, 4]) - found.fun, rtol=1e-6)


def test_the_shortcut_for_long_samples_finds_the_same_orders(monkeypatch):
    model = model_of(two_regressors(2000))
    expected = model.fit("gls_time", d_exog={"a": 1}, lags=0).d
    monkeypatch.setattr(css, "_PILOT_NOBS", 500)
    assert_allclose(model.fit("gls_time", d_exog={"a": 1}, lags=0).d, expected, atol=1e-7)


def test_css_with_one_order_known():
    data = pair(100)
    results = model_of(data).fit("gls_time", d_exog=1.2, lags=0)
    expected = optimize.minimize_scalar(lambda d: criterion(data, [d, 1.2], []), (0.1, 0.3)).x
    assert_allclose(results.d, [expected, 1.2], atol=1e-6)
    assert results.d_bse.isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("city", "slope", "bse", "orders"),
    [("philadelphia", 0.982, 0.0113, [0.67, 1.38]), ("boston", 1.020, 0.0147, None)],
)
def test_purchasing_power_parity_of_table_11(prices, city, slope, bse, orders):
    shifted = prices - prices.iloc[0]
    model = fc.FractionalCointModel.from_formula(f"{city} ~ new_york - 1", shifted, exog_trend="t")
    results = model.fit("gls_time", lags=[1, 4])
    assert_allclose(results.params, slope, atol=5e-4)
    assert_allclose(results.bse, bse, atol=2e-4)
    if orders:
        # These come from removing the drift before filtering; we remove it after.
        assert_allclose(results.d, orders, atol=0.015)


@pytest.mark.parametrize(("ar", "lags"), [(None, 0), (0.5, 1)])
def test_varma_estimates_are_consistent(ar, lags):
    ma = [[0.5, 0.2], [0.0, 0.4]]
    results = model_of(pair(6000, ar=ar, ma=ma)).fit("gls_freq", lags=lags, ma_lags=1)
    assert (abs(results.d - [0.2, 1.2]) < 3 * results.d_bse).all()
    assert results.d_bse.max() < 0.06
    assert_allclose(results.short_run.ma[0], ma, atol=0.06)
    assert (results.lags, results.ma_lags) == ([1] * lags, [1])


def test_orders_under_a_known_short_run():
    results = model_of(pair(3000, ar=0.5)).fit("gls_time", short_run=correlated(2, 0.5))
    assert (abs(results.d - [0.2, 1.2]) < 3 * results.d_bse).all()
    assert results.d_bse.max() < np.sqrt(6 / 3000) / np.pi


@pytest.mark.parametrize(("ar", "lags"), [(None, []), (-0.5, [1]), ([0.3, -0.5], [1, 2])])
def test_the_default_lag_rule_finds_the_order(ar, lags):
    assert model_of(pair(1000, ar=ar)).fit("gls_time").lags == lags


@pytest.mark.parametrize("method", ["elw", "elw2", "lw", "gph"])
def test_orders_equal_estimate_memory(method):
    data = pair()
    options = {"d_method": method, "d_bandwidth": 30, "d_kwds": {"x": {"diff": 1}}}
    results = model_of(data).fit("ols", **options)
    of_x = fc.estimate_memory(data["x"], method, bandwidth=30, trend="ct", diff=1)
    of_error = fc.estimate_memory(results.resid, method, bandwidth=30)
    assert_allclose(results.d, [of_error.d, of_x.d], atol=1e-7)
    assert_allclose(results.d_bse, [of_error.bse, of_x.bse])
