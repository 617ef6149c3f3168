"""The joint likelihood: its maximum, its choice among candidates, and constrained fits."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize, stats
from statsmodels.tsa.vector_ar.vecm import VECM

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.varma import Varma, lag_filter, recurse
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance
from statsmodels_fracoint.triangular.engine.likelihood.fuller import ModifiedDeviance
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import (
    LagModel,
    with_averages_last,
)
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples
from tests.samples import METHODS, model_of, nested, pair, two_regressors
from tests.triangular.literal import literal_llf
from tools.triangular.stress import Stress

QUICK = {"cov_type": "asymptotic"}


def prais_winsten_weight(y, x):
    errors = sm.OLS(y, sm.add_constant(x)).fit().resid
    return np.sqrt(1 - sm.tsa.acf(errors, nlags=1)[1] ** 2)


def llf_at(results, burn=0):
    fitted = results._fitted
    return literal_llf(results.model, fitted.params, fitted.d, results.short_run.ar, burn)


@pytest.mark.parametrize(
    "options", [{"lags": 0}, {"lags": 1}, {"lags": [2], "own_lags": True, "burn": 2}], ids=str
)
def test_the_maximum_is_that_of_the_literal_likelihood(options):
    # A negative root keeps the maximum off the floors, of which BFGS knows nothing.
    model, burn = model_of(pair(120, ar=-0.4, rng=1)), options.get("burn", 0)
    results = model.fit("mle", **options, **QUICK)
    assert results.llf == pytest.approx(llf_at(results, burn), abs=1e-5)
    is_free, ar = results.short_run.ar != 0, results.short_run.ar.copy()

    def objective(point):
        ar[is_free] = point[6:]
        return -literal_llf(model, point[:4], point[4:6], ar, burn)

    start = np.r_[1, 2, 3, 0.1, 0.4, 1.3, np.zeros(is_free.sum())]
    found = optimize.minimize(objective, start, method="BFGS")
    assert results.llf == pytest.approx(-found.fun, abs=1e-4)
    assert_allclose([results.params["x"], *results.d], found.x[[1, 4, 5]], atol=2e-3)
    hessian = sm.tools.numdiff.approx_hess3(found.x, objective)
    errors = np.sqrt(np.diag(np.linalg.inv(hessian)))
    assert_allclose([results.bse["x"], *results.d_bse], errors[[1, 4, 5]], rtol=0.01)
    count = 4 + 2 + is_free.sum() + 3
    assert results.bic == pytest.approx(np.log(120 - burn) * count - 2 * results.llf)
    assert results.aic == pytest.approx(2 * count - 2 * results.llf)


@pytest.mark.parametrize(
    ("dynamics", "name"),
    [({"ma": -0.6}, "own MA(1)"), ({"ar": [[0.9, 0], [0, 0]]}, "error lag 1")],
)
def test_a_chosen_model_is_at_the_maximum_of_the_literal_likelihood(dynamics, name):
    y, x = Stress((0, 1), unseen=100, **dynamics).draw(np.random.default_rng(0), 1, 300)[0]
    model = fc.FractionalCointModel(y, x)
    results = model.fit(
        "mle", integer_orders=False, fuller=0, d_kwds={"bounds": (-0.5, 3)}, **QUICK
    )
    assert results.candidates.loc[0, "short_run"] == name
    weight = prais_winsten_weight(y, x)

    def objective(point):
        own = np.diag(np.r_[point[6:], 0][:2])
        ar, ma = ([], own) if "ma" in dynamics else ([own], None)
        return -literal_llf(model, point[:4], point[4:6], ar, 0, ma, weight)

    coefficients = [-0.6, -0.6] if "ma" in dynamics else [0.9]
    found = optimize.minimize(objective, [0, 1, x[0], 0, 0.01, 1.01, *coefficients], method="BFGS")
    assert results.llf == pytest.approx(-found.fun, abs=1e-4)
    assert_allclose([results.params[1], *results.d], found.x[[1, 4, 5]], atol=2e-3)
    fitted = results.short_run.ma if "ma" in dynamics else results.short_run.ar
    assert_allclose(np.diag(fitted[0])[: len(coefficients)], found.x[6:], atol=2e-3)
    errors = np.sqrt(np.diag(np.linalg.inv(sm.tools.numdiff.approx_hess3(found.x, objective))))
    assert_allclose([results.bse[1], *results.d_bse], errors[[1, 4, 5]], rtol=0.01)


def test_a_moving_average_reaches_every_result(tmp_path):
    data = pair(400, (0.3, 1), ma=-0.6)
    results = model_of(data).fit("mle", integer_orders=False, cov_kwds={"draws": 39})
    assert (results.lags, results.ma_lags) == ([], [1])
    assert "own MA(1)" in results.summary().as_text()
    lower, upper = np.asarray(results.d_conf_int()).T
    assert ((lower < [0.3, 1]) & (upper > [0.3, 1])).all()
    assert results.test_whiteness().pvalue > 0.01
    assert results.lr_test(ma_lags=0, bootstrap=39).pvalue == 1 / 40
    first = results.d_resid + results.short_run.ma[0, 0, 0]
    assert results.impulse_responses(1).iloc[1] == pytest.approx(first)
    lower, upper = results.half_life_conf_int()
    assert lower <= results.half_life() <= upper < 1

    # A forecast is the value whose innovations are zero.
    longer = pd.concat([data, results.get_forecast(1).predicted_mean])
    assert_allclose(results.apply(longer["y"], longer["x"]).innovations.iloc[-1], 0, atol=1e-8)
    paths = results.simulate(2, anchor="end", repetitions=4000, rng=0)["y"]
    assert_allclose(paths.std(axis=1), results.get_forecast(2).se_mean["y"], rtol=0.04)
    results.save(tmp_path / "fit")
    assert fc.load(tmp_path / "fit").summary().as_text() == results.summary().as_text()


@pytest.mark.parametrize(
    ("lag_model", "start"),
    [
        (LagModel.full(3, (1,)) | LagModel.own(3, (4,), [0]), {"burn": 2}),
        (LagModel.full(3, (1,)), {"loose_start": True}),
        (LagModel(3, averaged=(0, 2)), {"burn": 2}),
        (LagModel(3, averaged=(1,)) | LagModel.full(3, (1, 2)), {"loose_start": True}),
        (LagModel(3, averaged=(0, 1, 2)) | LagModel.own(3, (1,), [0]), {"loose_start": True}),
    ],
)
@pytest.mark.parametrize(
    "kind", [Deviance, partial(ModifiedDeviance, constant=20)], ids=["plain", "Fuller"]
)
def test_the_derivatives_are_exact(lag_model, start, kind):
    model = fc.MultiCointSystem(nested(60), ranks=(2, 1))
    deviance = kind(Samples(model._system, model._data.series[None], **start), lag_model)
    point = np.r_[0.7, 1.6, -0.8, 0.05 * np.random.default_rng(0).normal(size=7 + len(lag_model))]
    here, steps = deviance.expand(np.zeros(1, int), point[None]), 1e-5 * np.eye(len(point))
    up, down = (deviance.expand(np.zeros(len(point), int), point + s) for s in (steps, -steps))
    assert_allclose((up.value - down.value) / 2e-5, here.gradient[0], rtol=1e-5, atol=1e-4)
    assert_allclose((up.gradient - down.gradient) / 2e-5, here.hessian[0], rtol=1e-4, atol=1e-2)


@pytest.mark.parametrize("is_full", [True, False], ids=["a full VAR", "some held"])
def test_refitted_lags_lead_downhill_and_for_a_var_all_the_way(is_full):
    model, rng = fc.MultiCointSystem(nested(60), ranks=(2, 1)), np.random.default_rng(0)
    samples = Samples(model._system, model._data.series[None], loose_start=True)
    deviance, rows = Deviance(samples, LagModel.full(3, (1, 2))), np.zeros(20, int)
    points = np.c_[rng.uniform(0, 2, (20, 3)), 0.3 * rng.normal(size=(20, 7 + 18))]
    is_free = is_full | (rng.random(points.shape) < 0.5)
    before, after = deviance.expand(rows, points), deviance.expand(rows, points, is_free)
    assert np.array_equal(after.points != points, is_free & (np.arange(28) >= 10))
    assert (after.value < before.value).all()
    assert_allclose(deviance.expand(rows, after.points).value, after.value)
    assert np.allclose(after.gradient[:, 10:], 0, atol=1e-3) == is_full


def test_a_var_with_moving_averages_is_written_as_the_usual_varma():
    rng, model = np.random.default_rng(0), LagModel(3, averaged=(0, 2)) | LagModel.full(3, (1, 2))
    ar, ma = model.matrices(rng.uniform(-0.4, 0.2, (1, len(model))), 2)
    u = rng.standard_normal((1, 3, 30))
    expected = lag_filter(-ar, recurse(-ma, u))
    assert_allclose(Varma(np.eye(3), *with_averages_last(ar, ma)).innovations(u), expected)
    assert not np.allclose(Varma(np.eye(3), ar, ma).innovations(u), expected)


def test_only_as_many_moving_averages_join_a_var_as_keep_their_digits():
    size = max(size for size in range(2, 21) if LagModel.full(size, (1,)).is_short_var)
    var, u = LagModel.full(size, (1,)), np.random.default_rng(0).standard_normal((1, size, 200))
    model = var | LagModel(size, averaged=tuple(range(size)))
    ar, ma = model.matrices(np.r_[[-0.8] * size, [0.05] * size**2][None], 1)
    found = Varma(np.eye(size), *with_averages_last(ar, ma)).innovations(u)
    assert_allclose(found, lag_filter(-ar, recurse(-ma, u)), atol=1e-6)


def test_a_root_near_one_does_not_pass_for_memory_beside_a_negative_order():
    samples = Stress((0.4, 1.4), ar=0.3).draw(np.random.default_rng(0), 12, 500)
    free, floored = (
        [fc.FractionalCointModel(*z).fit("mle", integer_orders=False, **options) for z in samples]
        for options in (QUICK | {"d_kwds": {"bounds": (-0.5, 3)}}, QUICK)
    )
    assert min(fit.d_resid for fit in free) < -0.1
    assert min(fit.d_resid for fit in floored) >= 0


def test_a_stationary_regressor_does_not_trade_its_order_for_a_root():
    samples = Stress((0, 0.4), rho=0.7).draw(np.random.default_rng(0), 12, 150)
    free, floored = (
        [fc.FractionalCointModel(*z).fit("mle", integer_orders=False, **options) for z in samples]
        for options in (QUICK | {"d_kwds": {"bounds": (-0.5, 3)}}, QUICK)
    )
    assert min(fit.d_exog.item() for fit in free) < -0.1
    assert min(fit.d_exog.item() for fit in floored) >= 0


def test_an_order_that_stops_at_zero_has_a_standard_error_and_no_warning():
    results = model_of(pair(150, (-0.1, 1))).fit("mle", integer_orders=False, cov_kwds={"draws": 0})
    assert results.d_resid == 0
    assert not any("bound " in note or "integer" in note for note in results.notes)
    assert results.d_conf_int().iloc[0, 0] < -0.1
    quick = results.model.fit("mle", integer_orders=False, **QUICK)
    assert quick.d_resid_bse == pytest.approx(np.sqrt(6 / 150) / np.pi, rel=0.3)


def test_a_clearly_negative_order_is_estimated():
    results = model_of(pair(1000, (-0.3, 1))).fit("mle", **QUICK)
    assert results.d_resid == pytest.approx(-0.3, abs=0.08)


@pytest.mark.parametrize("seed", range(3))
def test_it_is_never_below_the_two_step_fit(seed):
    model = model_of(pair(80, d=(0.5, 1), ar=0.7, rng=seed))
    assert model.fit("mle", lags=1, **QUICK).llf > llf_at(model.fit("gls_time", lags=1))


@pytest.mark.parametrize(
    ("d", "ar", "short_run", "orders"),
    [
        ((0.4, 1.3), None, "none", "free"),
        ((0, 1), [[0.8, 0], [0, 0]], "error lag 1", "0, 1"),
        ((0.3, 1), [[0, 0], [0, 0.6]], "regressor lag 1", "free, 1"),
        ((0.4, 1), [[0.3, 0.4], [-0.3, 0.2]], "VAR lag 1", "free, 1"),
        ((0, 1.4), [0] * 11 + [0.5], "own lag 12", "0, free"),
    ],
)
def test_it_chooses_the_true_model_of_a_long_sample(d, ar, short_run, orders):
    results = model_of(pair(1000, d, ar=ar)).fit("mle", fuller=0, **QUICK)
    table = results.candidates
    assert tuple(table.loc[0, ["short_run", "orders"]]) == (short_run, orders)
    assert table["criterion"].is_monotonic_increasing
    assert table.loc[0, "criterion"] == pytest.approx(table["bic"].min())
    assert table.loc[0, "y.x"] == results.params["x"]
    assert_allclose(results.d, d, atol=0.1)
    assert results.test_whiteness().pvalue > 0.001


def test_a_spare_lag_does_not_pass_a_unit_root_off_as_a_lower_order():
    models = [model_of(pair(150, (0, 1), rng=seed)) for seed in range(4)]
    fits = [model.fit("mle", lags=1, **QUICK) for model in models]
    assert min(fit.d_exog.item() for fit in fits) > 0.4
    assert_allclose([fit.params["x"] for fit in fits], 2, atol=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_a_regressor_of_order_two_is_not_taken_for_a_random_walk(seed):
    results = model_of(pair(300, (1, 2), rng=seed)).fit("mle", **QUICK)
    assert results.d_exog.item() == pytest.approx(2, abs=0.25)
    assert not results.candidates["orders"].str.endswith(" 1").any()


def test_a_given_order_may_lie_below_the_floor():
    results = model_of(pair(300, (1, 2))).fit("mle", d_exog=1, **QUICK)
    assert results.d_exog.item() == 1
    assert np.isfinite(results.llf)


def test_given_bounds_replace_the_floors():
    model = model_of(pair(70, ar=-0.4, rng=1))
    floored, free = (
        model.fit("mle", lags=1, d_kwds=kwds, **QUICK) for kwds in (None, {"bounds": (-0.5, 3)})
    )
    assert "bound" in floored.summary().as_text()
    assert free.llf > floored.llf
    assert free.d_exog.item() < floored.d_exog.item()


def test_integer_orders_give_johansens_slope():
    # Johansen's likelihood is conditional on the first three periods.
    data = fc.datasets.load_treasury_yields()[["gs10", "tb3ms"]]
    johansen = -VECM(data.to_numpy(), k_ar_diff=2, deterministic="ci").fit().beta[1, 0]
    results = model_of(data).fit("mle", d_resid=0, d_exog=1, lags=2, burn=3, **QUICK)
    assert results.params["tb3ms"] == pytest.approx(johansen, abs=0.03)
    chosen = model_of(data).fit("mle", d_resid=0, d_exog=1, **QUICK)
    assert chosen.candidates.loc[0, "short_run"].startswith("VAR")
    assert chosen.params["tb3ms"] == pytest.approx(johansen, abs=0.03)


def test_a_system_pools_its_orders():
    model = fc.MultiCointSystem(two_regressors(120, (0.2, 1.2, 1.2)), ranks=1)
    pooled, apart = (model.fit("mle", lags=0, pool=pool, **QUICK) for pool in (True, False))
    assert pooled.d["a"] == pooled.d["b"]
    assert pooled.llf == pytest.approx(llf_at(pooled), abs=1e-5)
    assert 0 < apart.llf - pooled.llf < 4


def test_constrained_least_squares_is_statsmodels():
    data = two_regressors(60)
    expected = sm.GLM(data["y"], sm.add_constant(data[["a", "b"]])).fit_constrained("a + b = 1.1")
    results = model_of(data).fit_constrained("a + b = 1.1", "ols")
    assert_allclose(results.params, expected.params)


@pytest.mark.parametrize("method", [*METHODS, "mle"])
def test_a_constraint_holds_and_moves_the_orders(method):
    model, options = model_of(pair(120)), {"lags": 0, **QUICK} if method == "mle" else {}
    results = model.fit_constrained("x = 2.5", method, **options)
    assert results.params["x"] == 2.5
    assert results.d_resid > model.fit(method, **options).d_resid + 0.2
    assert "under the constraints x = 2.5" in results.summary().as_text()
    again = model.fit(**results.settings, cov_type=results.cov_type)
    assert_allclose(again.params, results.params)
    with pytest.raises(ValueError, match="fixed by the fit's constraints"):
        results.wald_test("x = 2", bootstrap=19)


def test_the_likelihood_ratio_compares_the_two_maxima():
    model, options = model_of(two_regressors(100)), {"lags": 0, **QUICK}
    free, null = model.fit("mle", **options), "a + b = 1.05"
    restricted, test = model.fit_constrained(null, "mle", **options), free.lr_test(null)
    assert restricted.llf == pytest.approx(llf_at(restricted), abs=1e-5)
    assert test.statistic == pytest.approx(2 * (free.llf - restricted.llf), abs=1e-3)
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, 1))
    both = model.fit_constrained(null, "mle", d_resid=0, **options)
    joint = free.lr_test(null, d_resid=0)
    assert joint.statistic == pytest.approx(2 * (free.llf - both.llf), abs=1e-3)
    assert ("Degrees of freedom", "2") in joint.details
    longer = model.fit("mle", lags=1, **QUICK)
    assert longer.lr_test(lags=0).statistic == pytest.approx(2 * (longer.llf - free.llf), abs=1e-3)
    with pytest.raises(ValueError, match="already settle"):
        restricted.wald_test("2 * a + 2 * b = 1")


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("mle", {"ma_lags": 1}, "ma_lags has no effect with method='mle'"),
        ("mle", {"d_method": "elw"}, "d_method has no effect"),
        ("mle", {"lags": "lr"}, "lags must be one of"),
        ("mle", {"lags": 101}, "at most 400 lag coefficients"),
        ("mle", {"own_lags": 1}, "own_lags must be True or False"),
        ("mle", {"fuller": -1}, "fuller must be a finite number between 0 and 500"),
        ("mle", {"fuller": True}, "fuller must be a finite number"),
        ("weighted", {"fuller": 4}, "fuller has no effect"),
        ("mle", {"rng": 1, **QUICK}, "rng has no effect"),
        ("mle", {"cov_kwds": {"draws": 10**9}}, "draws must be"),
        ("gls_time", {"own_lags": True}, "unlike 'mle'"),
        ("gls_time", {"cov_type": "likelihood"}, "cov_type must be one of"),
        ("ols", {"constraints": "z = 1"}, "The parameters are const, x"),
    ],
)
def test_bad_options(method, options, message):
    with pytest.raises(ValueError, match=message):
        model_of(pair(500)).fit(method, **options)


def test_the_main_jobs_fit_is_at_the_maximum_of_the_literal_likelihood():
    prices = np.log(fc.datasets.load_city_cpi().loc[:"2003-07"])
    y, x = prices["philadelphia"], prices["new_york"]
    model = fc.FractionalCointModel(y, x)
    results = model.fit("mle", **QUICK)
    assert results.candidates.loc[0, "short_run"] == "own lag 4"
    weight = prais_winsten_weight(y, x)

    def objective(point, fuller):
        ar = np.zeros((4, 2, 2))
        ar[3] = np.diag(point[6:])
        return -literal_llf(model, point[:4], point[4:6], ar, first_weight=weight, fuller=fuller)

    start = [0, 1, x.iloc[0], 0, 0.8, 1.4, 0, 0]
    plain, found = (optimize.minimize(objective, start, each, method="BFGS") for each in (0, 4))
    assert results.llf == pytest.approx(-plain.fun, abs=1e-4)
    assert_allclose(
        [results.candidates.loc[0, "philadelphia.new_york"], plain.x[1]], 1.0049, atol=1e-4
    )
    assert_allclose(results.d, found.x[4:6], atol=2e-3)
    assert_allclose([results.params["new_york"], found.x[1]], 1.0045, atol=1e-4)


def test_the_seasonal_lag_needs_a_calendar():
    data = pair(200, ar=[0] * 11 + [0.6])
    assert model_of(data).fit("mle", **QUICK).lags == [12]
    assert 12 not in model_of(data.set_axis(pd.RangeIndex(200))).fit("mle", **QUICK).lags


def test_long_sparse_lags_are_solved_exactly():
    rng, ar = np.random.default_rng(0), np.zeros((3, 60, 2, 2))
    ar[:, [0, 59]] = 0.2 * rng.normal(size=(3, 2, 2, 2))
    x = rng.normal(size=(4, 3, 2, 150))
    assert_allclose(lag_filter(-ar, recurse(ar, x)), x, atol=1e-10)
