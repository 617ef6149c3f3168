"""Samples that do not start in equilibrium."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize

import statsmodels_fracoint as fc
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, at_values, fit_null
from tests.triangular.literal import literal_llf
from tools.triangular.cell import Cell
from tools.triangular.stress import Stress, own

QUICK = {"cov_type": "asymptotic"}
FAR = Stress((0, 1), ar=own(0.7), start=10)


def draw(design, size=1, nobs=150):
    return design.draw(np.random.default_rng(0), size, nobs)


def notes_on_start(results):
    return [note for note in results.notes if "standard deviations from its mean" in note]


def test_a_start_out_of_equilibrium_does_not_distort_the_test():
    # Taking the first error for an innovation gives a mean above 2.
    design = Stress((0, 1), ar=[[0.95, 0], [0, 0]], unseen=200)
    z = design.draw(np.random.default_rng(0), 300, 500)
    plan = fc.FractionalCointModel(*z[0]).fit("mle", d_resid=0, d_exog=1, **QUICK)._refits.plan
    likelihood = Likelihood(fc.FractionalCointModel(*z[0])._system, z, plan.choice)
    ratios = fit_null(likelihood, at_values(np.ones(len(z), int), np.ones(len(z)), 4)).statistic
    assert 0.9 < ratios.mean() < 1.6


def test_the_weight_of_a_far_start_falls_with_the_square_of_its_distance():
    y, x = draw(FAR)[0]
    model = fc.FractionalCointModel(y, x)
    results = model.fit("mle", fuller=0, **QUICK)
    errors = sm.OLS(y, sm.add_constant(x)).fit().resid
    weight = np.sqrt(1 - sm.tsa.acf(errors, nlags=1)[1] ** 2) * (2 * errors.std() / errors[0]) ** 2
    fitted = results._fitted
    expected = literal_llf(model, fitted.params, fitted.d, fitted.short_run.ar, first_weight=weight)
    assert results.llf == pytest.approx(expected)


def test_the_regressors_pay_nothing_for_sharing_the_weight():
    # Or else any term that raised the weight would gain likelihood for each regressor.
    y, *x = draw(Stress((0, 1, 1, 1), ar=np.diag([0.7, 0, 0, 0]), start=10))[0]
    model = fc.FractionalCointModel(y, np.transpose(x))
    results = model.fit("mle", fuller=0, **QUICK)
    (weight,), fitted = results._refits.likelihood.samples.first_weight, results._fitted

    def objective(params):
        weights = [weight, 1, 1, 1]
        return -literal_llf(model, params, fitted.d, fitted.short_run.ar, first_weight=weights)

    assert 3 * np.log(weight) < -5
    assert results.llf == pytest.approx(-optimize.minimize(objective, fitted.params).fun, abs=0.5)


def test_the_first_periods_weight_favours_no_slope():
    # With one order for both, a VAR describes y - b x as well for any b.
    model = fc.FractionalCointModel(*draw(FAR)[0], trend="ct")
    options = {"d_resid": 1 - 1e-9, "d_exog": 1, "lags": "aic", **QUICK}
    fits = [model.fit_constrained(f"x = {slope}", "mle", **options) for slope in (0, 1, 300)]
    assert_allclose([fit.llf for fit in fits], fits[0].llf, atol=1e-4)


@pytest.mark.simulation
def test_a_far_start_does_not_mislead_the_likelihood():
    # With Prais and Winsten's weight alone, the error is ten times as large and half are rejected.
    cell, z = Cell(FAR, 150), draw(FAR, 100)
    errors = {name: np.median(found) for name, found in cell.errors(z).items()}
    assert errors["error, mle"] < 0.6 * min(errors["error, weighted"], errors["error, gls_time"])
    assert (cell.ratios(cell.likelihood(z)) > 3.84).mean() < 0.1


@pytest.mark.parametrize("wild", [False, True])
def test_draws_keep_a_far_start_and_no_other(wild):
    cell, z = Cell(FAR, 150), np.concatenate([draw(FAR), draw(Stress((0, 1), ar=own(0.7)))])
    world = cell.worlds(z).under(Hypothesis(cell.slopes)).take(np.array([1, 0]))
    samples = world.draw(np.random.default_rng(0), 20, wild).reshape(20, 2, 2, -1)
    near, far = cell.system.errors(samples, world.params)[..., 0, 0].T
    assert_allclose(far, far[0])
    assert far[0] == pytest.approx(10, abs=1.5)
    assert np.ptp(near) > 0


@pytest.mark.parametrize("wild", [False, True])
def test_draws_start_as_far_from_equilibrium_as_they_go_on(wild):
    # From equilibrium, the first error would have a fifth of the later ones' variance.
    design = Stress((0, 1), ar=own(0.9), unseen=200)
    cell = Cell(design, 500)
    world = cell.worlds(draw(design, nobs=500)).under(Hypothesis(cell.slopes))
    samples = world.draw(np.random.default_rng(0), 2000, wild)
    variances = cell.system.errors(samples, world.params)[:, 0].var(axis=0)
    assert variances[0] == pytest.approx(variances[100:].mean(), rel=0.5)


@pytest.mark.parametrize(
    ("options", "is_noted"),
    [
        ({}, True),
        ({"method": "gls_time", "d_resid": 0, "d_exog": 1}, True),
        ({"method": "mle", "lags": 1, **QUICK}, True),
        ({"method": "mle", "lags": 1, "burn": 2, **QUICK}, False),
        ({"method": "mle", **QUICK}, False),
    ],
    ids=str,
)
def test_a_fit_that_does_not_allow_for_a_far_start_notes_it(options, is_noted):
    results = fc.FractionalCointModel(*draw(FAR)[0]).fit(**options)
    assert len(notes_on_start(results)) == is_noted


@pytest.mark.parametrize("sign", [1, -1])
def test_the_note_names_the_rows_in_which_the_error_returns(sign):
    y, x = draw(Stress((0, 1)))[0]
    y[:4] += sign * 30
    (note,) = notes_on_start(fc.FractionalCointModel(y, x).fit())
    assert "leave out the first 4 rows" in note
    assert not notes_on_start(fc.FractionalCointModel(y[4:], x[4:]).fit())


def test_few_ordinary_samples_get_the_note():
    samples = draw(Stress((0.6, 1.2), ar=own(0.5), unseen=100), 100)
    fits = (fc.FractionalCointModel(*z).fit("ols") for z in samples)
    assert np.mean([len(notes_on_start(fit)) for fit in fits]) < 0.05
