import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, optimize, signal, stats
from statsmodels.tsa.arima.model import ARIMA

import statsmodels_fracoint as fc
from statsmodels_fracoint.arfima.engine.process import Arfima
from tests.arfima.samples import covariance, draw, process_of
from tests.peers import cases, data_of, outputs_of

METHODS = ["exact", "reml", "whittle", "whittle_likelihood", "css"]
PROCESSES = [
    (0.3, [], []),
    (0.0, [0.5], [0.3]),
    (0.45, [0.5, -0.3], [0.4]),
    (-0.4, [], [0.5, 0.2, 0.1]),
    (-1.2, [0.9], [-0.5, 0.3]),
    (0.2, [0.6], [-0.6]),
]
quiet = pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")


def spectrum(frequency, d, ar, ma):
    z = np.exp(-1j * frequency)
    ratio = np.polyval([*ma[::-1], 1], z) / np.polyval([*(-np.array(ar[::-1])), 1], z)
    return np.abs(ratio) ** 2 * np.abs(1 - z) ** (-2 * d)


def fit_case(case, method, **options):
    order = case["tuning"]["p"], case["tuning"]["q"]
    return fc.ARFIMA(data_of(case), order=order, **options).fit(method)


@pytest.fixture(scope="module")
def fitted():
    series = fc.datasets.load_treasury_yields()["gs10"].iloc[:400]
    return fc.ARFIMA(series, order=(0, 1), trend="ct").fit()


@pytest.mark.parametrize("case", cases("arfima", lambda case: case["peer"] == "arfima"))
def test_exact_likelihood_matches_r_arfima(case):
    results, peer = fit_case(case, "exact"), outputs_of(case)
    constant = results.nobs / 2 * (1 + np.log(2 * np.pi))
    assert_allclose(results.d, peer["d"], atol=1e-5)
    assert_allclose(results.maparams, -np.array(peer["ma"]), atol=1e-5)
    assert_allclose(results.params["const"], peer["mean"])
    assert_allclose(results.llf + constant, peer["loglike_without_constant"], atol=1e-7)
    unbiased = results.sigma2 * results.nobs / (results.nobs - 1 - len(peer["ma"]))
    assert_allclose(unbiased, peer["sigma2"], rtol=1e-5)


@pytest.mark.parametrize("case", cases("arfima", lambda case: "theta1" in case["outputs"]))
def test_whittle_matches_r_longmemo(case):
    results, peer = fit_case(case, "whittle"), outputs_of(case)
    # The peer's optimiser stops at about 1e-4, and it integrates the information by a coarse sum.
    assert_allclose([results.d, *results.maparams], [peer["d"], *peer["ma"]], atol=1e-3)
    assert_allclose(results.bse.iloc[1:-1], peer["se"], rtol=0.01)
    # It divides the sum over both signs of the frequency by n, not by the number of terms.
    share = 2 * ((results.nobs - 1) // 2) / results.nobs
    assert_allclose(share * results.sigma2, 2 * np.pi * peer["theta1"], rtol=1e-5)


@quiet
@pytest.mark.parametrize("case", cases("arfima", lambda case: case["peer"] == "fracdiff"))
def test_exact_likelihood_is_near_the_approximation_in_r_fracdiff(case):
    results, peer = fit_case(case, "exact", bounds=(0, 0.5)), outputs_of(case)
    assert_allclose([results.d, *-results.maparams], [peer["d"], *peer["ma"]], atol=2e-3)


@pytest.mark.parametrize(("d", "ar", "ma"), PROCESSES)
def test_autocovariances_integrate_the_spectrum(d, ar, ma):
    def literal(lag):
        def smooth_part(w):
            return spectrum(max(w, 1e-9), d, ar, ma) * max(w, 1e-9) ** (2 * d) * np.cos(lag * w)

        return integrate.quad(smooth_part, 0, np.pi, weight="alg", wvar=(-2 * d, 0))[0] / np.pi

    expected = [literal(lag) for lag in range(6)]
    assert_allclose(process_of(d, ar, ma).autocovariances(6), expected, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize(("d", "ar", "ma"), [*PROCESSES, (0.4, [0.99], [-0.3])])
def test_process_agrees_with_full_matrices(d, ar, ma):
    n, steps, process = 40, 5, process_of(d, ar, ma)
    x, joint = np.random.default_rng(1).standard_normal((2, n)), covariance(d, ar, ma, n + steps)
    past, root = joint[:n, :n], np.linalg.cholesky(joint[:n, :n])
    products, log_det = process.whiten(x).moments()
    assert_allclose(products, x @ np.linalg.solve(past, x.T), rtol=1e-8)
    assert_allclose(log_det, np.linalg.slogdet(past)[1], atol=1e-8)
    errors, variances = process.prediction_errors(x[0])
    assert_allclose(variances, np.diag(root) ** 2, rtol=1e-8)
    assert_allclose(errors, np.diag(root) * np.linalg.solve(root, x[0]), atol=1e-8)
    assert_allclose(process.covariance_of_sums(x), x @ past @ x.T, rtol=1e-8)
    gain, sums = np.linalg.solve(past, joint[:n, n:]), np.tri(steps)
    mean, variance = process.forecast(x, steps, sums=1)
    assert_allclose(mean, x @ gain @ sums.T, atol=1e-7)
    left = joint[n:, n:] - joint[n:, :n] @ gain
    assert_allclose(variance, np.diag(sums @ left @ sums.T), rtol=1e-7)


@pytest.mark.parametrize(
    ("d", "ar"), [(0.49, [0.999]), (-0.3, [1.98, -0.9801]), (0.2, [0, -0.998])]
)
def test_autocovariances_near_the_unit_circle_equal_their_series(d, ar):
    weights = signal.lfilter([1], [1, *-np.array(ar)], np.eye(1, 40_000)[0])
    own = signal.fftconvolve(weights, weights[::-1])
    noise, lags = process_of(d).autocovariances(40_005), np.arange(-39_999, 40_000)
    expected = [own @ noise[np.abs(lags + k)] for k in range(5)]
    assert_allclose(process_of(d, ar).autocovariances(5), expected, rtol=1e-6)


@pytest.mark.parametrize("known", [0, 30])
@pytest.mark.parametrize(("d", "ar", "ma"), PROCESSES)
def test_simulated_paths_have_the_conditional_distribution(d, ar, ma, known):
    x, joint = draw(0.0, nobs=30)[:known], covariance(d, ar, ma, known + 8)
    gain = np.linalg.solve(joint[:known, :known], joint[:known, known:])
    # Paths are linear in the shocks, so unit shocks give a root of their covariance.
    mean, *paths = process_of(d, ar, ma).continue_paths(x, np.eye(9, 8, -1))
    assert_allclose(mean, x @ gain, atol=1e-8)
    left = joint[known:, known:] - joint[known:, :known] @ gain
    assert_allclose((paths - mean).T @ (paths - mean), left, atol=1e-7)


def test_a_batch_equals_its_members():
    d, ar, ma = np.array([0.3, -0.7]), np.array([[0.9], [-0.2]]), np.array([[0.1, 0.4], [0.5, 0]])
    x = np.random.default_rng(2).standard_normal((2, 1, 50))
    together = Arfima(d, ar, ma).whiten(x).moments()
    for j in range(2):
        alone = process_of(d[j], ar[j], ma[j]).whiten(x[j]).moments()
        assert_allclose([together[0][j, 0, 0], together[1][j]], [alone[0][0, 0], alone[1]])


def test_likelihood_and_predictions_equal_arima_at_an_integer_order():
    y = draw(0.0, [0.5], [0.3]) + 2
    model, peer = fc.ARFIMA(y, order=(1, 1), diff=0), ARIMA(y, order=(1, 0, 1))
    ours, theirs = [2.1, 0.0, 0.4, 0.2, 1.3], [2.1, 0.4, 0.2, 1.3]
    assert_allclose(model.loglike(ours), peer.loglike(np.array(theirs)))
    assert_allclose(model.predict(ours), peer.filter(theirs).fittedvalues, atol=1e-8)


def literal_criterion(method, y, d, ar, ma):
    n, x = len(y), y - y.mean()
    if method == "css":
        return np.log(np.sum(signal.lfilter([1, -ar[0]], [1, ma[0]], fc.fracdiff(x, d)) ** 2))
    if method.startswith("whittle"):
        j = np.arange(1, (n + 1) // 2)
        f = spectrum(2 * np.pi * j / n, d, ar, ma)
        jacobian = np.log(f).mean() if method == "whittle_likelihood" else 0
        return np.log(np.sum(np.abs(np.fft.fft(x)[j]) ** 2 / f)) + jacobian
    cov = covariance(d, ar, ma, n)
    if method == "reml":
        x, cov = np.diff(x), np.diff(np.diff(cov), axis=0)
    if method == "gls":
        weights = np.linalg.solve(cov, np.ones(n))
        x = x - weights @ x / weights.sum()
    return np.log(x @ np.linalg.solve(cov, x)) + np.linalg.slogdet(cov)[1] / len(x)


@quiet
@pytest.mark.parametrize("method", [*METHODS, "gls"])
def test_each_method_minimises_its_literal_criterion(method):
    y = draw(0.2, [-0.5], [-0.4], nobs=100) + 3
    model = fc.ARFIMA(y, order=(1, 1), diff=0)
    results = model.fit(detrend="gls") if method == "gls" else model.fit(method)
    best = optimize.minimize(
        lambda v: literal_criterion(method, y, v[0], v[1:2], v[2:]),
        results.params[1:4] - 0.02,
        method="Nelder-Mead",
        options={"xatol": 1e-6, "fatol": 1e-12},
    )
    assert_allclose(results.params[1:4], best.x, atol=1e-5)
    cov = results.sigma2 * covariance(results.d, results.arparams, results.maparams, 100)
    density = stats.multivariate_normal(np.full(100, results.params[0]), cov)
    assert_allclose(results.llf, density.logpdf(y))
    weights = np.linalg.solve(cov, np.ones(100)) if results.detrend == "gls" else np.ones(100)
    weights /= weights.sum()
    assert_allclose(results.params[0], weights @ y)
    assert_allclose(results.bse[0] ** 2, weights @ cov @ weights)


@quiet
def test_search_finds_a_narrow_peak_of_nearly_cancelling_roots():
    y = draw(0.2, [-0.98], [0.9], nobs=300)
    results = fc.ARFIMA(y, order=(1, 1), diff=0).fit()
    assert results.llf >= results.model.loglike([y.mean(), 0.2, -0.98, 0.9, 1.0])


def test_information_integrates_the_scores():
    point, step = np.array([0.2, 0.5, -0.3, 0.4]), 1e-5 * np.eye(4)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    u = (nodes + 1) / 2  # Frequencies pi u^4 tame the logarithm at zero.

    def log_spectrum(v):
        return np.log(spectrum(np.pi * u**4, v[0], v[1:3], v[3:]))

    scores = np.array([log_spectrum(point + h) - log_spectrum(point - h) for h in step]) / 2e-5
    expected = (scores * weights * u**3) @ scores.T
    assert_allclose(process_of(0.2, [0.5, -0.3], [0.4]).information(), expected, atol=1e-6)


@pytest.mark.parametrize("diff", [0, 1, 2])
@pytest.mark.parametrize("d", [-0.3, 0.3])
def test_differences_are_chosen_and_added_back(d, diff):
    x = draw(d, nobs=400)
    results = fc.ARFIMA(fc.fracdiff(x, -diff), trend="n").fit()
    stationary = fc.ARFIMA(x[diff:], trend="n", diff=0).fit()
    assert (results.diff, results.nobs) == (diff, 400 - diff)
    assert_allclose([results.d - diff, results.llf], [stationary.d, stationary.llf], atol=1e-7)


@quiet
def test_a_persistent_autoregression_is_not_differenced():
    assert fc.ARFIMA(draw(0.0, [0.8], nobs=1000), order=(1, 0)).diff == 0


@pytest.mark.parametrize(("bounds", "diff"), [((-0.4, 0.5), 0), ((0.5, 1.5), 1), ((1.6, 2), 2)])
def test_bounds_settle_the_differences(bounds, diff):
    assert fc.ARFIMA(draw(0.0).cumsum(), bounds=bounds).diff == diff


@quiet
@pytest.mark.parametrize("diff", [0, 1, 2])
def test_forecasts_are_in_levels_and_count_the_error_in_the_trend(diff):
    n, steps, time = 80, 6, np.arange(1.0, 87)
    y = fc.fracdiff(draw(0.2, ma=[0.4], nobs=n), -diff) + 5 + 0.01 * time[:n] ** 2
    results = fc.ARFIMA(y, order=(0, 1), trend="ctt", diff=diff).fit()
    cov = results.sigma2 * covariance(results.d - diff, [], results.maparams, n + steps - diff)
    terms = np.diff(time[:, None] ** np.arange(diff, 3), diff, axis=0)
    m = n - diff
    gain = np.linalg.solve(cov[:m, :m], cov[:m, m:]).T
    gain += (terms[m:] - gain @ terms[:m]) @ np.linalg.pinv(terms[:m])
    differencing = np.diff(np.eye(n + steps), diff, axis=0)[m:]
    undo = np.linalg.inv(differencing[:, n:])
    errors = undo @ np.hstack([-gain, np.eye(steps)])
    forecast = results.get_forecast(steps)
    expected = undo @ (gain @ np.diff(y, diff) - differencing[:, :n] @ y)
    assert_allclose(forecast.predicted_mean, expected)
    assert_allclose(forecast.se_mean**2, np.diag(errors @ cov @ errors.T))


def test_impulse_responses(fitted):
    expected = signal.lfilter([1, *fitted.maparams], [1], fc.fracdiff(np.eye(11)[0], -fitted.d))
    assert_allclose(fitted.impulse_responses(10), expected)
    assert_allclose(fitted.impulse_responses(10, cumulative=True), expected.cumsum())
    assert fitted.impulse_responses(0).tolist() == [1.0]


def test_results_behave_as_statsmodels_results(fitted, yields):
    series = yields["gs10"].iloc[:400]
    assert list(fitted.params.index) == ["trend", "d", "ma.L1", "sigma2"]
    assert_allclose(fitted.resid + fitted.fittedvalues, series.iloc[1:])
    assert fitted.resid.index.equals(series.index[1:])
    assert fitted.predict().equals(fitted.fittedvalues)
    assert_allclose(fitted.get_prediction().predicted_mean, fitted.fittedvalues)
    assert fitted.forecast(3).index.equals(yields.index[400:403])
    assert_allclose(fitted.wald_test("d = 1").statistic, ((fitted.d - 1) / fitted.bse["d"]) ** 2)
    assert list(fitted.wald_test_terms().table.index) == ["trend", "d", "ma", "sigma2"]
    penalties = 4 * np.array([2, np.log(399), 2 * np.log(np.log(399))])
    assert_allclose([fitted.aic, fitted.bic, fitted.hqic], penalties - 2 * fitted.llf)
    assert "ARFIMA(0, d, 1)" in fitted.summary().as_text()


def test_profile_interval_is_where_the_likelihood_ratio_is_critical():
    y = draw(0.3, nobs=150)

    def deviance(d):
        cov, x = covariance(d - 1, [], [], 149), np.diff(y)
        return 149 * np.log(x @ np.linalg.solve(cov, x)) + np.linalg.slogdet(cov)[1]

    least = optimize.minimize_scalar(deviance, bounds=(-1, 1)).fun
    ends = fc.ARFIMA(y).fit().profile_conf_int(0.1)
    assert ends[0] < ends[1]
    assert_allclose([deviance(d) - least for d in ends], stats.chi2.isf(0.1, 1), atol=1e-3)
    narrow = fc.ARFIMA(y, bounds=(ends[0] + 0.01, 0.5), diff=0).fit().profile_conf_int(0.1)
    assert_allclose(narrow, [-np.inf, ends[1]], atol=1e-4)


@pytest.mark.parametrize("labelled", [True, False])
def test_storage(fitted, labelled):
    results = fitted if labelled else fc.ARFIMA(draw(0.2)).fit()
    whole, light = io.BytesIO(), io.BytesIO()
    results.save(whole)
    results.save(light, remove_data=True)
    copy, bare = (fc.load(io.BytesIO(file.getvalue())) for file in (whole, light))
    assert copy.get_forecast(3).summary_frame().equals(results.get_forecast(3).summary_frame())
    assert light.tell() < whole.tell() - 1000
    for loaded in (copy, bare, pickle.loads(pickle.dumps(bare))):
        assert loaded.summary().as_text() == results.summary().as_text()
        assert type(loaded.params) is type(results.params)
        assert_allclose(loaded.impulse_responses(3), results.impulse_responses(3))
    for needs_data in (bare.forecast, bare.predict, bare.profile_conf_int, lambda: bare.resid):
        with pytest.raises(ValueError, match="remove_data"):
            needs_data()


def test_order_selection(yields):
    series = yields["gs10"].iloc[:400]
    selection = fc.arfima_select_order(series, max_order=(1, 1), trend="ct")
    assert selection.order == selection.table["bic"].idxmin() == (0, 1)
    assert selection.results.params.equals(fc.ARFIMA(series, order=(0, 1), trend="ct").fit().params)
    llf = selection.table["llf"]
    assert llf[0, 0] <= min(llf[0, 1], llf[1, 0]) <= max(llf[0, 1], llf[1, 0]) <= llf[1, 1]
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(selection))))
    assert repr(copy) == repr(selection)
    assert copy.results.forecast().equals(selection.results.forecast())


@quiet
@settings(max_examples=10)
@given(st.sampled_from(METHODS), st.sampled_from([1e-8, -1.0, 1e8]), st.integers(0, 1))
def test_invariance_to_level_and_scale(method, scale, sums):
    y = fc.fracdiff(draw(0.2, ma=[0.5], nobs=100), -sums)
    plain, moved = (fc.ARFIMA(v, order=(0, 1)).fit(method) for v in (y, scale * (y + 1000)))
    assert_allclose(moved.params[-3:-1], plain.params[-3:-1], atol=1e-6)
    assert_allclose(moved.bse[-3:] / [1, 1, scale**2], plain.bse[-3:], rtol=1e-5)
    assert_allclose(moved.forecast(3) / scale - 1000, plain.forecast(3), atol=1e-5)


def test_incomplete_ends_are_trimmed_and_lists_accepted():
    y = draw(0.2)
    results = fc.ARFIMA([None, *y, np.nan]).fit()
    assert_allclose(results.params, fc.ARFIMA(pd.DataFrame({"d": y})).fit().params)
    assert "trimmed" in results.summary().as_text()


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (draw(0.0).cumsum(), {"diff": 0}, "Try diff=1"),
        (draw(0.3), {"bounds": (-0.2, 0.1)}, "search bound"),
        (draw(0.0) + 100 * (-1) ** np.arange(200), {"order": (1, 0)}, "unit circle"),
    ],
)
def test_doubtful_standard_errors_are_flagged(series, options, message):
    with pytest.warns(fc.InferenceWarning, match=message):
        results = fc.ARFIMA(series, **options).fit()
    assert message in results.summary().extra_txt


@quiet
def test_a_distant_order_that_fits_as_well_is_flagged():
    # Here d and the autoregressive root trade off, so that many samples have two peaks.
    samples = (draw(0.3, [0.3], nobs=150, seed=seed) for seed in range(6))
    fits = (fc.ARFIMA(y, order=(1, 0), diff=0).fit() for y in samples)
    flagged = next(fit for fit in fits if "fits about as well" in "".join(fit.notes))
    assert np.abs(flagged.profile_conf_int() - flagged.d).max() > 3 * flagged.bse[1]
    assert flagged.wald_test("d = 0").notes == flagged.notes
    assert not flagged.wald_test("const = 0").notes


@pytest.mark.parametrize(
    ("series", "options", "fit", "message"),
    [
        (np.r_[draw(0.0), np.nan, 1.0], {}, {}, "missing in row 200"),
        (np.r_[draw(0.0), np.inf], {}, {}, "infinite"),
        (pd.Series(draw(0.0))[::-1], {}, {}, "reverse order"),
        (np.ones(50), {}, {}, "constant"),
        (np.arange(50), {}, {}, "no random part"),
        (np.eye(50, 2), {}, {}, "exactly 1"),
        (draw(0.0, nobs=20), {"order": (2, 2)}, {}, "Too few"),
        ((-1.0) ** np.arange(50), {}, {"method": "whittle"}, "periodic"),
        (draw(0.0), {"order": (1, 1, 1)}, {}, "d is estimated"),
        (draw(0.0), {"order": (-1, 0)}, {}, "Each of order"),
        (draw(0.0), {"diff": 3}, {}, "diff must"),
        (draw(0.0), {"diff": 0, "bounds": (0.6, 1)}, {}, "Change diff"),
        (draw(0.0), {}, {"method": "mle"}, "method must"),
        (draw(0.0), {}, {"method": "css", "detrend": "gls"}, "no effect"),
        (draw(0.0), {"trend": "n"}, {"detrend": "gls"}, "no effect"),
    ],
)
def test_bad_input_is_refused(series, options, fit, message):
    with pytest.raises(ValueError, match=message):
        fc.ARFIMA(series, **options).fit(**fit)


def test_bad_arguments_of_methods_are_refused(fitted):
    with pytest.raises(ValueError, match="steps"):
        fitted.forecast(0)
    with pytest.raises(ValueError, match="params must hold"):
        fitted.model.loglike([0.0, 1.0])
    with pytest.raises(ValueError, match="d below"):
        fitted.model.loglike([0.0, 1.5, 0.2, 1.0])


@pytest.mark.simulation
def test_intervals_cover():
    root = np.linalg.cholesky(covariance(-0.2, [], [], 210))
    hits = []
    for y in (np.random.default_rng(3).standard_normal((300, 210)) @ root.T).cumsum(axis=1):
        results = fc.ARFIMA(y[:200], diff=1).fit()
        (low, high), (lower, upper) = results.conf_int()[0], results.get_forecast(10).conf_int()[-1]
        hits.append([low < 0.8 < high, lower < y[-1] < upper])
    assert_allclose(np.mean(hits, axis=0), 0.95, atol=0.04)
