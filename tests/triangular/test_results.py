"""The statsmodels contract, the summary, and the rule never to print unfounded inference."""

import csv
import html
import inspect
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.base.model import LikelihoodModelResults, LikelihoodResultsWrapper, Model
from statsmodels.iolib.summary2 import summary_col
from statsmodels.stats.contrast import ContrastResults

import statsmodels_fracoint as fc
from tests.samples import model_of, nested, pair, two_regressors

ODD_NAMES = {
    "<b>x</b>": r"\textless{}b\textgreater{}x",
    "a_b%": r"a\_b\%",
    "=1+1": "=1+1",
    "a,b": "a,b",
}


@pytest.fixture(scope="module")
def results():
    return model_of(two_regressors()).fit()


def notes(results):
    return results.summary().extra_txt or ""


def test_classes_and_labels(results):
    assert isinstance(results.model, Model)
    assert isinstance(results, LikelihoodResultsWrapper)
    assert isinstance(results._results, LikelihoodModelResults)
    for labelled in (
        results.params,
        results.bse,
        results.tvalues,
        results.pvalues,
        results.conf_int(),
    ):
        assert list(labelled.index) == ["const", "a", "b"] == results.model.exog_names
    assert (results.nobs, results.df_resid, results.df_model) == (200, 197, 2)
    assert_allclose(results.resid + results.fittedvalues, results.model.endog)
    assert_allclose(results.fittedvalues, results.model.predict(results.params))
    assert_allclose(results.pvalues, 2 * stats.norm.sf(abs(results.params / results.bse)))
    assert_allclose(results.conf_int(0.1)[1], results.params + stats.norm.ppf(0.95) * results.bse)
    assert (results.bandwidth, results.d_bandwidth, results.spectrum_bandwidth) == (6, 40, 40)


def test_arrays_in_arrays_out(results):
    values = two_regressors().to_numpy()
    plain = fc.FractionalCointModel(values[:, 0], values[:, 1:]).fit()
    for name in ("params", "bse", "pvalues", "resid", "fittedvalues", "innovations"):
        assert type(getattr(plain, name)) is np.ndarray
        assert_allclose(getattr(plain, name), getattr(results, name))
    assert list(plain.d_exog.index) == ["x1", "x2"]


def test_burnt_innovations_keep_their_dates():
    data = pair()
    assert model_of(data).fit(burn=5).innovations.index.equals(data.index[5:])


@pytest.mark.parametrize(
    "r_matrix",
    [
        "a = 2, b = -1",
        ["2 * a = 4", "b = -1e0"],
        "a = -2 * b = 2",
        "a = 2, b = -1, a + b = 1",
        {"a": 2, "b": -1},
        'Q("a") = 2, `b` = -1',
        (pd.DataFrame({"b": [0, 1], "a": [1, 0]}), [2, -1]),
        ([[0, 1, 0], [0, 0, 1]], [2, -1]),
    ],
)
def test_every_spelling_of_a_hypothesis(results, r_matrix):
    gap = (results.params - [0, 2, -1]).iloc[1:]
    expected = gap @ np.linalg.solve(results.cov_params().iloc[1:, 1:], gap)
    test = results.wald_test(r_matrix)
    assert isinstance(test, ContrastResults)
    assert_allclose(
        [test.statistic, test.pvalue, test.df_denom], [expected, stats.chi2.sf(expected, 2), 2]
    )
    assert_allclose(results.f_test(r_matrix).pvalue, stats.f.sf(expected / 2, 2, 197))


def test_every_attribute_can_be_read(results):
    assert {"params", "llf", "innovations"} <= dict(inspect.getmembers(results)).keys()
    assert_allclose(results.system.model.predict(results.system.params)[:, 0], results.fittedvalues)


def test_t_test_and_terms(results):
    reordered = results.cov_params().iloc[::-1, ::-1]
    assert results.wald_test("a = 2", cov_p=reordered).pvalue == results.wald_test("a = 2").pvalue
    assert_allclose(results.t_test("b = -1").pvalue, results.wald_test("b = -1").pvalue)
    assert_allclose(results.t_test(np.eye(3)).conf_int(), results.conf_int())
    assert_allclose(results.wald_test_terms().table["statistic"], results.tvalues**2)


@pytest.mark.parametrize(
    ("r_matrix", "message"),
    [
        ("a = 1, a = 2", "contradict"),
        ("z = 1", "The parameters are const, a, b"),
        ([1, 0], "Cannot read"),
        ([0, 0, 0], "no parameter"),
    ],
)
def test_bad_hypotheses_are_explained(results, r_matrix, message):
    with pytest.raises(ValueError, match=message):
        results.wald_test(r_matrix)


@pytest.mark.parametrize("method", ["ols", "nbls", "iv"])
def test_unweighted_methods_print_no_inference(method):
    results = model_of(pair()).fit(method)
    assert results.bse.isna().all()
    assert results.conf_int().isna().all(axis=None)
    assert "No standard errors" in notes(results)
    for test in (results.wald_test, results.t_test, results.f_test):
        with pytest.raises(ValueError, match=r"weighted.*bootstrap"):
            test("x = 2")
    textbook = model_of(pair()).fit(method, cov_type="HAC")
    assert np.isfinite(textbook.bse).all()
    assert "not valid" in notes(textbook)
    assert "not valid" in " ".join(textbook.wald_test("x = 2").notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"d_resid": 1.6}, "not positive"),
        ({"method": "gls_time", "d_resid": 0.8, "d_exog": 1.2}, "GLS need more than 1/2"),
        ({"d_kwds": {"x": {"bounds": (0, 0.9)}}}, "x sits on a search bound"),
        (
            {"method": "gls_time", "lags": 0, "d_kwds": {"x": {"bounds": (0, 0.9)}}},
            "x sits on a search bound",
        ),
    ],
)
def test_caveats_are_warned_of_and_noted(options, message):
    with pytest.warns(fc.InferenceWarning, match=message) as caught:
        results = model_of(pair()).fit(**options)
    assert message in notes(results)
    assert caught[0].filename == __file__


def test_cointegrated_regressors_and_unequal_pools_are_flagged():
    with pytest.warns(fc.InferenceWarning, match="b, c appear to be cointegrated among themselves"):
        model_of(nested(500)).fit()
    unequal = fc.MultiCointSystem(two_regressors(500, d=(0, 0.8, 1.6)), ranks=1)
    with pytest.warns(fc.InferenceWarning, match="orders of a, b were pooled"):
        unequal.fit()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        unequal.fit(pool=False)
        for seed in range(30):
            fc.MultiCointSystem(two_regressors(d=(0, 1.2, 1.2), rng=seed), ranks=1).fit()


@pytest.mark.parametrize("d_resid", [1, 1.03])
def test_a_burn_in_leaves_the_relation_at_its_level(prices, d_resid):
    data = prices[["philadelphia", "new_york"]]
    plain, moved = (model_of(z).fit(d_resid=d_resid, burn=15) for z in (data, data + 1000))
    assert plain.resid.abs().max() < 0.1
    assert_allclose(moved.resid, plain.resid, atol=1e-6)


def test_mixed_rates_are_flagged_only_where_orders_differ(results):
    with pytest.warns(fc.InferenceWarning, match="assumption 2"):
        assert "assumption 2" in results.wald_test("a + b = 1").notes[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model_of(two_regressors(d=(0, 1, 1))).fit(d_exog=1).wald_test("a + b = 1")
        results.wald_test("a = 2, b = -1")


def test_the_notes_are_those_of_the_summary():
    results = model_of(pair(64)).fit_constrained("x = 1")
    for fit in (results, results.system):
        assert "Estimated under the constraints" in fit.notes[-1]
        assert " ".join(fit.summary().as_text().split()).endswith(" ".join(fit.notes))


def test_notes_appear_only_where_they_apply():
    assert "cov_type='bootstrap'" in notes(model_of(pair(64)).fit())
    assert "weak cointegration" in notes(model_of(pair(3000, d=(0.1, 0.4))).fit())
    assert "const: cannot be estimated consistently" in notes(model_of(pair(d=(0.7, 1.6))).fit())
    assert "biased for orders above 3/4" in notes(model_of(pair()).fit(d_method="lw"))
    assert "d_kwds" not in notes(model_of(pair()).fit("joint_whittle", d_method="lw"))
    assert "for 2 regressors" in notes(model_of(two_regressors(1500)).fit())
    assert notes(model_of(pair(3000)).fit()) == ""


@pytest.mark.parametrize("form", ["as_text", "as_html", "as_latex", "as_csv"])
def test_the_summary_has_everything_in_every_form(form):
    results = model_of(pair()).fit("gls_time", lags=[1, 4], d_exog=1.2)
    shown = getattr(results.summary(), form)()
    numbers = [
        results.params["x"],
        results.bse["x"],
        results.d_resid,
        *results.d_conf_int().iloc[0],
        *results.gap,
    ]
    words = [
        "Time-domain GLS",
        "1990-01-01 to 2006-08-01",
        "constant, t",
        "1, 4",
        "fixed",
        "strong",
        "unreliable",
    ]
    assert [item for item in [*words, *(f"{v:.4f}" for v in numbers)] if item not in shown] == []


def outputs(name):
    """Every table that can show a user's name."""
    data = pair(80).rename(columns={"x": name})
    results = model_of(data).fit()
    return [
        results.summary(),
        results.system.summary(),
        results.get_forecast(2).summary(),
        results.sensitivity(burn=[0, 1]).summary(),
        results.wald_test(f"{name} = 2").summary(),
        fc.compare([results]).summary(),
        fc.estimate_memory(data).summary(),
    ]


@pytest.mark.parametrize(
    ("name", "latex"),
    ODD_NAMES.items(),
)
def test_names_stay_text(name, latex):
    for summary in outputs(name):
        assert name in summary.as_text()
        assert html.escape(name) in summary.as_html()
        assert "<b>" not in summary.as_html()
        assert latex in summary.as_latex()
        cells = [cell for row in csv.reader(io.StringIO(summary.as_csv())) for cell in row]
        assert any(name in cell for cell in cells)
        assert not any(cell.startswith("=") for cell in cells)


def test_numeric_column_names_need_backticks():
    results = model_of(pair().set_axis([0, 1], axis=1)).fit()
    assert results.wald_test("`1` = 2").statistic == pytest.approx(
        model_of(pair()).fit().wald_test("x = 2").statistic
    )


def test_compare(prices):
    from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS

    y, x = prices["philadelphia"], prices[["new_york"]]
    fits = [
        fc.FractionalCointModel.from_formula("philadelphia ~ new_york", prices).fit(),
        fc.FractionalCointModel(y, x, trend="ct").fit("ols", d_exog=1.5),
    ]
    table = fc.compare(fits, peers=["fmols", "dols"])
    assert list(table.params) == ["weighted", "ols", "FMOLS", "DOLS"]
    assert list(table.params.index) == ["Intercept", "new_york", "trend"]
    for label, peer in {"FMOLS": FullyModifiedOLS, "DOLS": DynamicOLS}.items():
        assert_allclose(
            table.params[label].iloc[:2], peer(y, x).fit().params[["const", "new_york"]]
        )
    assert_allclose(table.d["weighted"], fits[0].d)
    for shown in (table.as_text(), table.as_html(), table.as_latex(), table.as_csv()):
        assert all(
            part in shown for part in ("fixed", f"({fits[0].bse.iloc[1]:.4f})", "ols: No standard")
        )
    assert list(fc.compare([fits[0]] * 2).params) == ["(1) weighted", "(2) weighted"]
    with pytest.raises(ValueError, match="must list fits"):
        fc.compare([pd.DataFrame()])


def test_a_comparison_for_a_paper(results):
    table = fc.compare([results], names={"a": "Income"}, digits=2, stars=True, notes=False)
    rows = table.summary().tables[0].data
    assert rows[3:5] == [
        ["Income", f"{results.params['a']:.2f}***"],
        ["", f"({results.bse['a']:.2f})"],
    ]
    assert "bootstrap" not in table.as_latex()
    assert results.summary(title="Table 1").as_text().split()[:2] == ["Table", "1"]


def test_summary_col(results):
    shown = str(summary_col([results, results.model.fit("ols"), results.system], stars=True))
    assert f"{results.params['a']:.4f}***" in shown


def test_the_residual_test_is_a_method():
    data = pair(100)
    expected = fc.residual_memory_test(data["y"], data[["x"]], trend="ct", draws=99)
    assert model_of(data, trend="ct").fit().residual_memory_test(draws=99).pvalue == expected.pvalue


@pytest.mark.parametrize(
    ("fit", "test", "message"),
    [
        ({}, {"d_resid": 0}, "needs a likelihood"),
        ({"method": "gls_time"}, {}, "needs a restriction"),
        ({"method": "gls_time", "d_exog": 1}, {"d_exog": 1.2}, "was fixed in the fit"),
        ({"method": "gls_time", "lags": 1}, {"lags": 2}, "among those of the fit"),
        ({"method": "gls_time"}, {"d_resid": 1, "d_exog": 1}, "rule out cointegration"),
    ],
)
def test_lr_test_refuses_what_is_not_nested(fit, test, message):
    with pytest.raises(ValueError, match=message):
        model_of(pair()).fit(**fit).lr_test(**test)


def rejections(tests):
    return np.mean([[test.pvalue <= 0.05 for test in row] for row in tests], axis=0)


# Three standard errors above 5%, in 120 samples.
LARGEST_SIZE = 0.11


@pytest.mark.simulation
@pytest.mark.slow
def test_size_and_power_of_the_likelihood_ratio_tests():
    models = [model_of(pair(400, rng=seed)) for seed in range(120)]
    fits = [
        (m.fit("gls_time", lags=0), m.fit("gls_time", lags=1, d_resid=0.2, d_exog=1.2))
        for m in models
    ]
    null = [
        (white.lr_test(d_resid=0.2, d_exog=1.2), known.lr_test(lags=0)) for white, known in fits
    ]
    assert (rejections(null) < LARGEST_SIZE).all()
    assert rejections([white.lr_test(d_exog=1)] for white, _ in fits[:20]) > 0.8
    assert model_of(pair(400, ar=-0.4)).fit("gls_time", lags=1).lr_test(lags=0).pvalue < 0.01


@pytest.mark.simulation
def test_the_bootstrap_mends_the_likelihood_ratio_test_of_orders_beside_lags():
    fits = [model_of(pair(100, rng=seed)).fit("gls_time", lags=1) for seed in range(60)]
    tests = [
        [fit.lr_test(d_resid=0.2, d_exog=1.2, bootstrap=draws) for draws in (None, 19)]
        for fit in fits
    ]
    chi_square, bootstrap = rejections(tests)
    assert bootstrap < 0.135 < 0.2 < chi_square
    assert "rejects too often" in tests[0][0].notes[0]


@pytest.mark.simulation
@pytest.mark.slow
def test_size_and_power_of_the_diagnostic_tests():
    fits = [model_of(pair(400, ar=-0.4, rng=seed)).fit() for seed in range(120)]
    null = [(fit.test_whiteness(), fit.test_normality()) for fit in fits]
    assert (rejections(null) < LARGEST_SIZE).all()
    assert abs(np.mean([whiteness.pvalue for whiteness, _ in null]) - 0.5) < 0.08
    heavy = fc.simulate_system(400, [0, 1], upsilon=[[1, 1], [0, 1]], df=4, rng=0)
    assert fc.MultiCointSystem(heavy, ranks=1).fit().test_normality().pvalue < 0.01
    assert fits[0].model.fit("gls_time", lags=0).test_whiteness().pvalue < 0.01
