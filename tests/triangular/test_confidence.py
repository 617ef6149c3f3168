"""Confidence sets from inverting tests: the plain summary of "mle", and its calibration."""

import copy
import io
from dataclasses import replace

import numpy as np
import pytest
from arch.data import default
from numpy.testing import assert_allclose

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.likelihood.maximum import log_likelihood, solution
from statsmodels_fracoint.triangular.engine.likelihood.ratio import (
    Hypothesis,
    fit_null,
)
from statsmodels_fracoint.triangular.engine.sampling import regions
from statsmodels_fracoint.triangular.engine.sampling.calibration import Calibration, factor_leeway
from statsmodels_fracoint.triangular.engine.sampling.inversion import ScoreCurve, trace
from statsmodels_fracoint.triangular.results.likelihood.profiles import close_call_sets
from statsmodels_fracoint.triangular.results.likelihood.refits import Resampling
from tests.samples import model_of, pair
from tools.triangular.cell import Cell
from tools.triangular.stress import Stress

FEW = {"cov_kwds": {"draws": 19}}


@pytest.fixture(scope="module")
def results():
    return model_of(pair(100, (0.3, 1.4))).fit("mle", **FEW)


def test_intervals_tests_and_the_summary_agree(results):
    for alpha in (0.05, 0.2):
        for end in results.conf_int(alpha).loc["x"]:
            assert results.lr_test({"x": end}).pvalue == pytest.approx(alpha, rel=0.03)
    for test in (results.lr_test, results.wald_test, results.t_test):
        assert test("const = 0").pvalue == pytest.approx(results.pvalues["const"], rel=1e-3)
    of_error, of_x = results.d_conf_int()[1]
    assert results.lr_test(d_exog=of_x).pvalue == pytest.approx(0.05, rel=0.1)
    # The error's ends at the ceiling of the spare moving average, where the statistic jumps.
    inside, outside = (results.lr_test(d_resid=of_error + step).pvalue for step in (-0.01, 0.01))
    assert inside > 0.05 > outside
    assert results.bse["x"] == pytest.approx(np.ptp(results.conf_int().loc["x"]) / 3.92, rel=1e-3)
    text = results.summary(xname=["level", "slope"], yname="price").as_text()
    assert all(f"{end:.4f}" in text for end in results.conf_int().loc["x"])
    assert "P>|z|" not in text
    assert all(word in text for word in ("slope", "price error", "candidates", "likelihood ratio"))


def test_a_short_sample_is_calibrated_by_the_mean_of_its_draws(monkeypatch):
    seen, ratios = [], Calibration.ratios
    monkeypatch.setattr(Calibration, "ratios", lambda *a: seen.append(ratios(*a)) or seen[-1])
    model = model_of(pair(40, (0.4, 1.3)))
    results = model.fit("mle", lags=0, cov_kwds={"draws": 199})
    # Such ratios are too large for chi-square, but nowhere near those of a false null.
    assert 1.1 < seen[0].mean() < 2.5
    assert results.lr_test("x = 2").critical_values["5%"] == pytest.approx(
        3.8415 * seen[0].mean(), rel=1e-4
    )


def test_a_test_that_the_seed_could_decide_says_so():
    model = model_of(pair(100, (0.3, 1.4)))
    results = model.fit("mle", lags=0, **FEW)
    end = results.conf_int().loc["x", 1]
    for test in (results.lr_test, results.wald_test):
        assert "close call" in test({"x": end}).notes[0]
        assert "'draws': 199" in test({"x": end}).notes[0]
        for clear in (results.params["x"], 0):
            assert "close call" not in str(test({"x": clear}))
    without_draws = model.fit("mle", lags=0, cov_kwds={"draws": 0})
    assert "close call" not in str(without_draws.lr_test({"x": without_draws.conf_int()[1]["x"]}))


def test_the_leeway_of_a_factor_holds_the_true_one_as_two_standard_errors_should():
    draws = 2 * np.random.default_rng(0).chisquare(1, (2000, 99, 1))
    low, high = np.transpose([each.mean() * np.array(factor_leeway(each)) for each in draws])
    assert np.mean((low <= 2) & (high >= 2)) == pytest.approx(0.95, abs=0.025)
    assert factor_leeway(np.array([[0.1], [0.3], [np.nan]])) == (1, 1)


@pytest.mark.parametrize(("plateau", "is_close"), [(1.6, 0), (1.9, 1), (2.1, 1), (2.3, 0)])
def test_a_set_whose_bounds_hang_on_the_seed_says_so(results, plateau, is_close):
    curve = ScoreCurve(np.array([-9.0, 2.0, 9.0]), np.array([plateau, 0.0, plateau]))
    fitted = results._fitted
    profiles = replace(fitted.profiles, coefficients={0: curve, 1: curve}, leeway=(0.75, 1.25))
    sentences = close_call_sets(profiles, ["const", "x"], fitted)
    assert ["the slope of x is a close call" in each for each in sentences] == [True] * is_close


def test_a_long_sample_allows_for_changing_variance_without_a_bootstrap():
    y, x = Stress((0.2, 1.2), jump=5).draw(np.random.default_rng(0), 1, 2000)[0]
    results = fc.FractionalCointModel(y, x).fit("mle", lags=0)
    assert results.cov_kwds["draws"] == 0
    # Half of the periods hold nearly all the variance, which doubles that of a score.
    assert_allclose(results._fitted.profiles.factors[-2:], 2 * 626 / 676, rtol=0.25)


def test_level_and_scale_move_only_the_coefficients():
    data, time = pair(72), np.arange(72)
    dummies = np.c_[time % 4 == 1, time % 4 == 2, time >= 40] * 1.0
    plain, moved = (
        model_of(z, deterministic=dummies).fit("mle", lags=0, cov_kwds={"draws": 19})
        for z in (data, (data + 1e4) * [1e6, 1e-3])
    )
    assert moved.params["x"] == pytest.approx(1e9 * plain.params["x"], rel=1e-7)
    assert_allclose(moved.conf_int().loc["x"], 1e9 * plain.conf_int().loc["x"], rtol=1e-5)
    assert_allclose(moved.d_conf_int(), plain.d_conf_int(), atol=1e-4)
    assert moved.llf == pytest.approx(plain.llf - 72 * np.log(1e3))


def test_unrelated_series_have_an_unbounded_set():
    y, x = fc.simulate_system(80, [1, 1], rng=0).T
    with pytest.warns(fc.InferenceWarning, match="confidence set of x is unbounded"):
        results = fc.FractionalCointModel(y, x).fit("mle", lags=0, cov_kwds={"draws": 0})
    assert np.isinf(results.conf_int()[1]).all()
    assert "unbounded" in results.summary().as_text()


@pytest.mark.slow
def test_unbounded_sets_share_a_warning_whose_advice_bounds_them(recwarn):
    model = fc.FractionalCointModel(*default.load()[["BAA", "AAA"]].T.to_numpy())
    model.fit("mle", **FEW)
    (message,) = (str(w.message) for w in recwarn if "unbounded" in str(w.message))
    assert message.startswith("The 95% confidence set of x is unbounded")
    assert "So is that of const" in message
    assert "d_resid=0, d_exog=1" in message
    lower, upper = model.fit("mle", d_resid=0, d_exog=1, **FEW).conf_int()[1]
    assert 0 < lower < 1 < upper < 2


def test_a_crossing_follows_a_smooth_curve_and_a_kink_only_so_far():
    scores = np.array([0.0, 1.0, 2.5, 3.0])
    smooth = ScoreCurve(scores + scores**2 / 5, scores)
    assert_allclose(smooth.crossings(2.0)[1], 2.8)
    kinked = ScoreCurve(np.array([0.0, 0.1, 1.6, 9.0]), scores)
    doubling = ScoreCurve(np.array([-0.4, 0.1, 1.6, 2.6]), scores)
    assert_allclose([kinked.crossings(2.0)[1], doubling.crossings(2.0)[1]], 0.9)


@pytest.mark.parametrize("denominator", [5.0, 1.0])
def test_inversion_gives_fiellers_sets(denominator):
    def score(which, values, most):
        return np.abs(6 - values * denominator) / np.sqrt(1 + values**2)

    ratio = np.array([6 / denominator])
    curve = trace(score, ratio, np.sqrt(1 + ratio**2) / denominator, np.ones(1, bool), 2.0, 1e-4)[0]
    ends = np.sort(np.roots([denominator**2 - 4, -12 * denominator, 32]))
    expected = [ends] if denominator > 2 else [[-np.inf, ends[0]], [ends[1], np.inf]]
    assert_allclose(curve.accepted(2.0), expected, rtol=1e-3)


def test_a_search_that_stalls_far_out_does_not_bound_a_set():
    def score(which, values, most):
        return np.where(np.abs(values) < 400, 1.5 * np.abs(np.tanh(values)), 5.0)

    curve = trace(score, np.zeros(1), np.ones(1), np.ones(1, bool), 2.0, 0.01)[0]
    assert curve.accepted(2.0).tolist() == [[-np.inf, np.inf]]


@pytest.mark.parametrize(("slopes_limit", "pieces"), [(1.0, 3), (3.0, 1)])
def test_a_term_is_probed_far_out_only_if_a_slope_is_accepted_there(slopes_limit, pieces):
    def score(which, values, most):
        limit = np.where(which, slopes_limit, 1.0)
        return np.where(np.abs(values) < 20, np.minimum(np.abs(values), 3.0), limit)

    curves = trace(score, np.zeros(2), np.ones(2), np.array([False, True]), 2.0, 0.01)
    assert [len(curve.accepted(2.0)) for curve in curves] == [pieces, pieces]


def test_the_draws_of_the_calibration_come_from_both_ends_of_the_interval():
    results = model_of(pair(100, (0.3, 1.4))).fit("mle", lags=0, cov_type="asymptotic")
    calibration = results._refits.calibration(Resampling(19, True, 0))
    lower, upper = ends = np.sort(calibration.ends.params[:, 1])
    assert lower < results.params["x"] < upper
    for end in ends:
        null = results.model.fit_constrained({"x": end}, "mle", lags=0, cov_type="asymptotic")
        assert 2 * (results.llf - null.llf) == pytest.approx(3.841, rel=0.03)
    calibration.ends.innovations[0] = np.nan
    with np.errstate(all="ignore"):
        ratios = calibration.ratios(np.array([1]), np.random.default_rng(0), 6)
    assert np.isnan(ratios).sum() == 3


def test_a_lopsided_likelihood_does_not_put_the_calibration_at_a_badly_false_slope(monkeypatch):
    cell = Cell(Stress((0, 0.4), rho=0.7), 150)
    worlds = cell.worlds(cell.design.draw(np.random.default_rng(0), 40, 150))

    def share_beyond_the_1_percent_level():
        lenient = worlds.likelihood.lenient
        slopes = worlds.at_ends().params.reshape(2, 40, -1)
        return np.mean(fit_null(lenient, *regions.with_slopes(lenient, slopes)).statistic > 6.63)

    assert share_beyond_the_1_percent_level() < 0.05
    # Without any rounds, the ends are the Hessian's.
    monkeypatch.setattr(regions, "_REACH_ROUNDS", 0)
    assert share_beyond_the_1_percent_level() > 0.1


def test_the_draws_come_from_the_basin_that_the_thorough_search_found():
    # On these data a quick search ends 30 points of deviance short, with a slope of -1.6.
    yields = fc.datasets.load_treasury_yields()
    model = fc.FractionalCointModel(yields["gs10"], yields["tb3ms"])
    results = model.fit("mle", lags="bic", integer_orders=False, fuller=0, cov_type="asymptotic")
    world = results._refits.bootstrap(None, Resampling(19, True, 0)).world
    assert_allclose(world.params[0, 1], results.params["tb3ms"])
    assert np.diff(world.d) > 0.3
    thorough = results._refits.likelihood
    best, sieve = thorough.best, thorough.sieve
    number = sieve.choice.models.index(thorough.choice.models[best.model[0]])
    saved = thorough.search.penalties(best) - sieve.choice.penalties[number, 0]
    assert sieve.best.criterion <= best.criterion - saved + 1e-6


def test_noise_gives_the_draws_a_varma_whose_innovations_are_the_likelihoods():
    cell = Cell(Stress((0.3, 1), noise=1), 2000)
    z = cell.design.draw(np.random.default_rng(0), 1, 2000)
    search, best, _ = fit_null(cell.likelihood(z).sieve, Hypothesis())
    model = search.choice.models[best.model[0]]
    assert model.is_coupled
    assert model.averaged
    log_det = np.linalg.slogdet(solution(search, best).short_run.cov)[1]
    of_start = np.log(search.samples.first_weight)
    expected = of_start - 1000 * (2 * np.log(2 * np.pi * np.e) + log_det)
    assert_allclose(log_likelihood(search, best), expected, atol=0.05)


def test_the_results_last_without_their_data(results):
    file = io.BytesIO()
    results.save(file, remove_data=True)
    bare, text = fc.load(io.BytesIO(file.getvalue())), results.summary().as_text()
    assert bare.summary().as_text() == copy.deepcopy(results).summary().as_text() == text
    assert_allclose(bare.conf_int(0.1).loc["x"], results.conf_int(0.1).loc["x"], atol=0.01)
    assert "cannot be imposed" in bare.wald_test("x = 2").notes[-1]
    with pytest.raises(ValueError, match="remove_data"):
        bare.half_life_conf_int()


def test_the_results_do_what_the_other_methods_do(results):
    model, longer = results.model, pair(110, (0.3, 1.4))
    assert_allclose(model.fit(**results.settings, cov_type="asymptotic").params, results.params)
    assert_allclose(results.system.conf_int().loc["y.x"], results.conf_int().loc["x"])
    assert np.isfinite(results.get_forecast(3).conf_int()).all(axis=None)
    assert results.apply(longer).conf_int().equals(results.conf_int())
    assert "mle" in fc.compare([results, model.fit()]).summary().as_text()
    quick = model.fit("mle", lags=0, cov_type="asymptotic")
    burned = quick.sensitivity(burn=[3]).frame["estimate"]
    assert_allclose(burned, model.fit("mle", lags=0, burn=3, cov_type="asymptotic").params)
