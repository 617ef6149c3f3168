"""The bootstrap and monte_carlo."""

from itertools import cycle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, likelihood_ratios
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Bootstrap
from statsmodels_fracoint.triangular.engine.sampling.generate import Design
from statsmodels_fracoint.triangular.engine.sampling.world import World
from statsmodels_fracoint.triangular.results.likelihood.refits import Resampling
from tests.samples import EFFICIENT, METHODS, correlated, model_of, nested, pair
from tools.common import equicorrelated
from tools.triangular.stress import Stress

FEW = {"cov_type": "bootstrap", "cov_kwds": {"draws": 39}}


@pytest.mark.parametrize(("method", "wild"), list(zip(METHODS, cycle([False, True]))))
def test_every_method_and_model_has_a_test(method, wild):
    single, system = (
        model_of(pair(120)).fit(method),
        fc.MultiCointSystem(nested(120), ranks=(2, 1)).fit(method),
    )
    for results, false in ((single, "x = 3"), (system, "a.b = 2, b.c = 4")):
        test = results.wald_test(false, bootstrap=39, wild=wild)
        assert (test.pvalue, test.failed_draws, len(test.null_distribution)) == (1 / 40, 0, 39)
        assert test.critical_values["5%"] == np.sort(test.null_distribution)[-2]
        assert test.pvalue_se == pytest.approx(np.sqrt(0.025 * 0.975 / 39))
        expected = results.wald_test(false).pvalue if method in EFFICIENT else np.nan
        assert_allclose(test.chi2_pvalue, expected)


def test_the_seed_alone_decides_the_draws():
    results = model_of(pair(64)).fit()
    first, again, other = (
        results.wald_test("x = 2", bootstrap=19, rng=rng) for rng in (None, None, 1)
    )
    assert_array_equal(first.null_distribution, again.null_distribution)
    assert not np.array_equal(first.null_distribution, other.null_distribution)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "gls_time", "lags": [1, 3], "burn": 3},
        {"method": "gls_freq", "ma_lags": 1},
        {"method": "gls_freq", "short_run": correlated(2, 0.2, 0.2)},
        {"method": "iv", "instrument": "artificial", "rng": 3},
        {"method": "mle", "own_lags": True, "integer_orders": False, "cov_type": "asymptotic"},
        {"d_resid": 0.2, "d_method": "lw", "d_kwds": {"diff": 1, "taper": "hc"}},
    ],
    ids=str,
)
@pytest.mark.parametrize("wild", [False, True])
def test_each_draw_is_a_whole_fit_of_a_sample_where_the_null_holds(monkeypatch, options, wild):
    seen, draw = [], World.draw

    def spy(world, *args):
        seen.append((world, draw(world, *args)))
        return seen[-1][1]

    monkeypatch.setattr(World, "draw", spy)
    season = np.arange(90) % 2
    results = model_of(pair(90), deterministic=season).fit(**options)
    test = results.wald_test("x = 2.1", bootstrap=19, wild=wild)
    (world, samples), null = seen[0], results._read_for_refit("x = 2.1")[1]
    assert world.params[0, 2] == pytest.approx(2.1)
    if results.method == "mle":
        # A draw is searched from fewer starts than a fit, which may end in another basin.
        whole = results._refits.likelihood
        again = likelihood_ratios(Likelihood(whole.system, samples, whole.choice), Hypothesis(null))
    else:
        models = (fc.FractionalCointModel(y, x, deterministic=season) for y, x in samples[:2])
        again = [model.fit(**options)._refits.statistic(null) for model in models]
    assert_allclose(again, test.null_distribution[: len(again)], rtol=1e-5)


def world_of(results, null=None):
    hypothesis = null and Hypothesis(results._read_for_refit(null)[1])
    return results._refits.bootstrap(hypothesis, Resampling(19, False, 0)).world


@pytest.mark.parametrize("wild", [False, True])
def test_draws_keep_the_innovations_correlated_and_wild_ones_their_variance(wild):
    y, x = Stress((0, 1), rho=0.9, jump=3).draw(np.random.default_rng(0), 1, 200)[0]
    world = world_of(fc.FractionalCointModel(y, x).fit("gls_time", lags=0, d_resid=0, d_exog=1))
    y, x = world.draw(np.random.default_rng(0), 30, wild).swapaxes(0, 1)
    errors, steps = (y - world.params[0, 1] * x - world.params[0, 0])[:, 1:], np.diff(x)
    assert np.corrcoef(errors.ravel(), steps.ravel())[0, 1] == pytest.approx(0.9, abs=0.05)
    assert errors[:, 100:].std() / errors[:, :99].std() == pytest.approx(3 if wild else 1, rel=0.2)


def test_the_world_has_a_var_where_own_lags_are_not_enough():
    ar = [[0.1, 0.5], [-0.4, 0.1]]
    world = world_of(model_of(pair(400, ar=ar)).fit(), "x = 2")
    assert_allclose(world.short_run.ar[0, 0], ar, atol=0.2)
    assert_allclose(world.d[0], [0.2, 1.2], atol=0.2)


def test_the_world_keeps_a_lag_that_bic_drops():
    results = model_of(pair(150, ma=-0.4, rng=1)).fit(
        "mle", cov_type="asymptotic", integer_orders=False
    )
    assert np.count_nonzero(world_of(results).short_run.ar) > np.count_nonzero(results.short_run.ar)


def test_the_world_has_a_coefficient_for_each_equation_even_if_none_is_needed():
    for seed in range(5):
        lags = world_of(model_of(pair(150, rng=seed)).fit()).short_run
        assert np.count_nonzero(lags.ar) + np.count_nonzero(lags.ma) >= 2


def test_the_world_of_a_false_null_is_fitted_under_it():
    results = model_of(pair(200)).fit("gls_time", lags=0)
    world = world_of(results, "x = 2.06")
    restricted = results.model.fit_constrained("x = 2.06", "mle", lags=0, cov_type="asymptotic")
    assert_allclose(world.d[0], restricted.d, atol=0.01)
    assert_allclose(world.params[0, :2], restricted.params, rtol=1e-4)


def test_the_errors_of_a_badly_false_null_come_from_the_edge_of_the_region():
    results = model_of(pair(200)).fit("mle", lags=0, cov_type="asymptotic")
    world = world_of(results, "x = 3")
    edge = optimize.brentq(lambda x: results.lr_test({"x": x}).statistic - 10.83, 2, 3, xtol=1e-4)
    restricted = results.model.fit_constrained({"x": edge}, "mle", lags=0, cov_type="asymptotic")
    assert world.params[0, 1] == pytest.approx(3)
    assert_allclose(world.d[0], restricted.d, atol=0.01)
    assert world.d[0, 0] > results.d_resid + 0.03


@pytest.mark.parametrize("seed", range(4))
def test_the_ratio_rejects_a_badly_false_null_where_lags_could_mimic_the_truth(seed):
    y, x = Stress((0.2, 1.2)).draw(np.random.default_rng(seed), 1, 150)[0]
    results = fc.FractionalCointModel(y, x).fit("mle", cov_type="asymptotic")
    for null in ("x = 0", "x = 1.5"):
        assert results.lr_test(null, bootstrap=39).pvalue <= 0.05


def test_external_instruments_stay_tied_to_the_regressors(monkeypatch):
    seen, draw = [], World.draw
    monkeypatch.setattr(World, "draw", lambda *args: seen.append(draw(*args)) or seen[-1])
    data = pair(150)
    instruments = data[["x"]].assign(w=data["x"] + np.random.default_rng(1).normal(size=150))
    test = model_of(data, instruments=instruments).fit("iv").wald_test("x = 2", bootstrap=39)
    _, x, w, own = seen[0].swapaxes(0, 1)
    assert test.failed_draws == 0
    assert_allclose(own, x, atol=1e-9)
    assert np.median((w - x).std(axis=-1)) == pytest.approx(1, abs=0.2)


def test_failed_draws_are_counted_and_reported(monkeypatch):
    results, draws = model_of(pair(64)).fit(), np.ones(40)
    monkeypatch.setattr(Bootstrap, "statistics", lambda *_: draws)
    draws[:10] = np.nan
    with pytest.warns(fc.InferenceWarning, match="10 of 40 bootstrap draws failed"):
        test = results.wald_test("x = 2", bootstrap=40)
    assert (test.failed_draws, len(test.null_distribution)) == (10, 30)
    draws[:30] = np.nan
    with pytest.raises(ValueError, match="30 of 40 bootstrap draws failed"):
        results.wald_test("x = 2", bootstrap=40)


def test_bootstrap_intervals_hold_what_the_test_does_not_reject():
    model, method = model_of(pair(64), trend="n"), "ols"
    options = {"d_method": "css", "lags": 0}
    results, plain = model.fit(method, **options, **FEW), model.fit(method, **options)
    ends, estimate = results.conf_int().loc["x"], results.params["x"]
    assert_allclose(plain.conf_int(bootstrap=39).loc["x"], ends, atol=0.02 * np.ptp(ends))
    for end in ends:
        inside, outside = (
            results.wald_test({"x": estimate + share * (end - estimate)}) for share in (0.9, 1.1)
        )
        assert outside.pvalue <= 0.05 < inside.pvalue
    assert inside.pvalue == plain.wald_test(inside.null_hypothesis, bootstrap=39).pvalue
    assert results.pvalues["x"] == results.t_test("x = 0").pvalue
    assert results.bse["x"] == pytest.approx(np.ptp(ends) / 3.92, rel=1e-3)
    text = results.summary().as_text()
    assert all(f"{value:.4f}" in text for value in (*ends, *results.d_conf_int().loc["x"]))
    assert "unreliable" not in text


def test_a_bootstrap_t_test_prints_with_or_without_the_data():
    results = model_of(pair(64), trend="n").fit("gls_time", lags=0, **FEW)
    assert "Test for Constraints" in str(results.t_test("x = 2", use_t=True))
    results.remove_data()
    assert "Test for Constraints" in str(results.t_test("x = 2", use_t=True))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rng": 0}, "rng has no effect"),
        ({"bootstrap": 10**9}, "bootstrap must be"),
        ({"bootstrap": True}, "bootstrap must be"),
        ({"bootstrap": 99, "n_jobs": 0}, "n_jobs"),
    ],
)
def test_bad_bootstrap_options(options, message):
    with pytest.raises(ValueError, match=message):
        model_of(pair(64)).fit().wald_test("x = 2", **options)


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("d", "ar", "options"),
    [
        ((0.2, 1.2), 0, {"method": "gls_time", "lags": 0}),
        pytest.param((0, 0.4, 0.8), 0, {"trend": "n", "exog_trend": "n"}, marks=pytest.mark.slow),
        pytest.param((0, 1, 2), 0.3, {"trend": "n", "exog_trend": "n"}, marks=pytest.mark.slow),
        ((0.2, 1.2), 0, {"method": "ols"}),
    ],
    ids=str,
)
def test_the_bootstrap_holds_its_size(d, ar, options):
    table = fc.monte_carlo(equicorrelated(64, d, ar=ar), {"": options}, bootstrap=19, draws=600)
    wald = table.iloc[-1]
    assert wald["failed"] == 0
    assert abs(wald["size"] - 0.05) < 3 * np.sqrt(0.05 * 0.95 / 600)


def test_monte_carlo_equals_a_loop_of_fits(monkeypatch):
    seen, draw = [], Design.draw
    monkeypatch.setattr(Design, "draw", lambda *args: seen.append(draw(*args)) or seen[-1])
    design = equicorrelated(64, (0.2, 1.2), trend="c", trend_coef=[2, 0])
    table = fc.monte_carlo(design, ["weighted", "ols"], draws=30, alpha=0.2).set_index(
        ["method", "parameter"]
    )
    fits = [fc.MultiCointSystem(z.T, ranks=1).fit() for z in seen[0]]
    errors = np.array([fit.params[1] + 1 for fit in fits])
    size = np.mean([fit.wald_test("y1.y2 = -1").pvalue <= 0.2 for fit in fits])
    row = table.loc["weighted", "y1.y2"]
    expected = [-1, errors.mean(), errors.std(ddof=1), np.median(errors), size, 1 - size]
    assert_allclose(
        row[["true", "bias", "sd", "median_error", "size", "coverage"]].astype(float), expected
    )
    assert table.loc[("weighted", "Wald"), "size"] == size
    assert table.loc[("weighted", "y1.const"), "true"] == 2
    assert table.loc[("weighted", "d(y2)"), "bias"] == pytest.approx(
        np.mean([fit.d["y2"] for fit in fits]) - 1.2
    )
    assert np.isnan(table.loc[("ols", "y1.y2"), "size"])


def test_monte_carlo_knows_the_truth_of_the_equations_that_ranks_gives():
    design = {"nobs": 200, "d": [0, 0.2, 1.2], "upsilon": [[1, -2, -1], [0, 1, -3], [0, 0, 1]]}
    design |= {"trend": "c", "trend_coef": [1, 10, 0]}
    table = fc.monte_carlo(design, ranks=2, draws=10).set_index("parameter")
    assert table.loc[["y1.const", "y1.y3", "y2.y3", "d(y1)"], "true"].tolist() == [21, 7, 3, 0.2]
    assert abs(table.loc["y1.y3", "bias"]) < 0.05


def test_a_bootstrap_that_cannot_reject_is_blamed_and_not_the_data():
    results = model_of(pair(64), trend="n").fit("ols")
    with pytest.warns(fc.InferenceWarning, match="19 draws can never reject.*at least 99"):
        assert np.isinf(results.conf_int(0.01, bootstrap=19)).all(axis=None)
    with pytest.warns(fc.InferenceWarning, match="19 draws can never reject.*at least 99"):
        fc.monte_carlo(equicorrelated(64, (0, 1)), "ols", bootstrap=19, alpha=0.01, draws=2)


def test_monte_carlo_judges_the_likelihood_as_its_summary_does(monkeypatch):
    seen, draw = [], Design.draw
    monkeypatch.setattr(Design, "draw", lambda *args: seen.append(draw(*args)) or seen[-1])
    options = {"lags": 0, "d": (None, 1.2), "cov_kwds": {"draws": 0}}
    table = fc.monte_carlo(equicorrelated(64, (0.2, 1.2)), "mle", draws=4, alpha=0.5, **options)
    fits = [fc.MultiCointSystem(z.T, ranks=1).fit("mle", **options) for z in seen[0]]
    table = table.set_index("parameter")
    assert table.loc["y1.y2", "bias"] == pytest.approx(np.mean([f.params[1] + 1 for f in fits]))
    covered = [np.prod(fit.conf_int(0.5)[1] + 1) < 0 for fit in fits]
    assert table.loc["y1.y2", "coverage"] == pytest.approx(np.mean(covered))


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        ({"upsilon": [[1, 0], [1, 1]]}, {}, "upper triangular"),
        ({"upsilon": np.eye(2)}, {}, "ranks="),
        ({"size": 3}, {}, "design names 'size'"),
        ({}, {"method": "ols"}, "methods='ols'"),
        ({}, {"bandwith": 3}, "'bandwith'"),
        ({}, {"methods": "ols", "lags": 1}, "lags has no effect"),
    ],
)
def test_monte_carlo_checks_its_input(design, options, message):
    with pytest.raises(ValueError, match=message):
        fc.monte_carlo(equicorrelated(64, (0, 1)) | design, **options)
