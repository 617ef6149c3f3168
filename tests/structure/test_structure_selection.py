import io
import re

import numpy as np
import pandas as pd
import patsy
import pytest
from arch.data import crude
from scipy import special, stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.structure.engine.relation import RelationTest
from statsmodels_fracoint.structure.engine.search import relation_pvalue
from tools.cointegration.relations import Relation
from tools.structure.recovery import STRUCTURES, recovery


@pytest.fixture(scope="module")
def nested():
    """Ranks (2, 1), with the columns out of order."""
    upsilon = [[1, -1, 2], [0, 1, -1], [0, 0, 1]]
    sample = fc.simulate_system(1000, [0, 0.7, 1.4], upsilon=upsilon, rng=0)
    return pd.DataFrame(sample, columns=["a", "b", "c"])[["c", "a", "b"]]


def test_frame_to_fitted_system(nested):
    found = fc.select_structure(nested)
    first, second, third = found.order
    assert found.ranks == (2, 1)
    assert found.formulas == [f"{first} ~ {second} + {third}", f"{second} ~ {third}"]
    np.testing.assert_allclose(found.d, [0, 0.7, 1.4], atol=0.2)
    results = found.model().fit()
    # Any series may stand first; the relation with white noise is the same up to scale.
    relation = pd.Series(np.asarray(results.cointegrating_matrix)[0], index=found.order)
    np.testing.assert_allclose((relation / relation["a"])[["a", "b", "c"]], [1, -1, 2], atol=0.05)
    by_formula = fc.MultiCointSystem.from_formula(found.formulas, nested).fit()
    np.testing.assert_allclose(by_formula.params, results.params, rtol=1e-6)


def test_a_loaded_result_gives_the_same_model(nested):
    found, file = fc.select_structure(nested, trend="ct", exog_trend=[0, 1, 2]), io.BytesIO()
    found.save(file)
    loaded = fc.load(io.BytesIO(file.getvalue())).model().fit()
    direct = fc.MultiCointSystem(nested[found.order], ranks=(2, 1), trend="ct", exog_trend="ctt")
    pd.testing.assert_series_equal(loaded.params, direct.fit().params)


def test_no_cointegration_is_a_clear_answer():
    found = fc.select_structure(fc.simulate_system(500, [1, 1, 1], rng=0))
    assert (found.ranks, found.formulas, found.order) == ((), [], ["y1", "y2", "y3"])
    assert "No Cointegration" in str(found)
    with pytest.raises(ValueError, match="No cointegration was found at the 5% level"):
        found.model()


def test_a_series_of_lower_order_is_a_relation_by_itself():
    found = fc.select_structure(fc.simulate_system(500, [1, 0.2], rng=0), trend="n")
    assert (found.ranks, found.formulas) == ((1,), ["y2 ~ y1 - 1"])
    assert "For y2 the only evidence is unequal orders" in found.notes[-1]
    assert "Ranks (1) by Unequal Orders Alone" in str(found)
    assert "y2 ~ y1 - 1 (lower order only)" in str(found)


def test_a_very_wide_gap_is_not_taken_for_collinearity():
    sample = fc.simulate_system(10_000, [0, 2], upsilon=[[1, -10], [0, 1]], rng=0)
    assert fc.select_structure(sample).ranks == (1,)


def test_decisions_follow_the_stated_rules(yields):
    found = fc.select_structure(yields, method="hausman", d_bandwidth=154)
    tests, text = found.tests, str(found)
    smaller = tests[["equality_pvalue", "hausman_pvalue"]].min(axis=1)
    np.testing.assert_allclose(tests["pvalue"], np.minimum(2 * smaller, 1))
    ranks = []
    for _, level in tests.groupby("level"):
        *earlier, last = (step for _, step in level.groupby("step"))
        joined = [step["candidate"][step["pvalue"].idxmax()] for step in earlier]
        assert list(last["trends"].iloc[0][1:]) == joined
        assert all(step["pvalue"].max() >= 0.05 for step in earlier)
        ranks += [len(last)] if last["pvalue"].max() < 0.05 else []
    assert found.ranks == tuple(ranks)
    assert text.count(" rejected\n") + text.count("joins trends\n") == len(tests)


def test_brent_and_wti_have_one_relation_which_the_papers_tests_nearly_find():
    prices = np.log(crude.load())
    found, papers = (fc.select_structure(prices, method=m) for m in ("combined", "hausman"))
    assert (found.formulas, papers.ranks) == (["WTI ~ Brent"], ())
    assert papers.close_calls == {
        0.1: fc.select_structure(prices, method="hausman", alpha=0.1).ranks
    }
    assert "close call: the answer is ranks (1) at 10%" in " ".join(str(papers).split())


def test_the_joint_test_is_coint_test_and_only_adds_rejections(yields):
    pair = yields[["gs3", "gs10"]]
    found, papers = (fc.select_structure(pair, method=m) for m in ("combined", "hausman"))
    (row,) = found.tests.itertuples()
    alone = fc.coint_test(pair[row.candidate], pair[row.trends[0]], seasonal=False).pvalue
    # Four standard errors of the two simulations, of which ours may have 99 draws.
    assert row.coint_pvalue == pytest.approx(alone, abs=4 * np.sqrt(alone / 99))
    both = max(row.hausman_pvalue, row.coint_pvalue) / 0.75
    assert row.pvalue == min(papers.tests["pvalue"].item(), 4 * row.coint_pvalue, both)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9, 1])
def test_the_two_tests_of_a_relation_keep_three_quarters_of_the_level(correlation):
    a, b = np.random.default_rng(0).standard_normal((2, 200_000))
    pvalues = special.ndtr([a, correlation * a + (1 - correlation**2) ** 0.5 * b])
    assert 0.03 < np.mean(relation_pvalue(*pvalues) < 0.05) < 0.0375 + 0.0013


def test_a_clear_answer_is_no_close_call_and_is_the_same_by_both_methods(nested):
    found, papers = (fc.select_structure(nested, method=m) for m in ("combined", "hausman"))
    assert (found.formulas, found.close_calls) == (papers.formulas, {})
    assert "Close Call" not in str(found)


@pytest.mark.simulation
@pytest.mark.slow
def test_the_joint_test_finds_slow_adjustment_and_few_false_relations():
    assert recovery(2, (1,), 1.0, 12, 250, root=0.8)[0] >= 0.5
    assert recovery(2, (), 0.6, 60, 120)[0] >= 0.85


def test_component_tests_equal_independent_calculations(yields):
    changes, m = yields[["gs1", "gs3", "gs10"]].diff().iloc[1:], 30
    found = fc.select_structure(changes, exog_trend="c", d_method="lw", d_bandwidth=m)
    row = found.tests.query("level == 1 and step == 2").iloc[0]
    names = [row["candidate"], *row["trends"][::-1]]
    equality = fc.order_equality_test(changes[names], d_method="lw", d_bandwidth=m)
    assert row["equality_pvalue"] == pytest.approx(equality.pvalue)

    w = np.fft.fft(changes[names], axis=0)[1 : m + 1]
    parts = np.vstack([w.real, w.imag])
    weights = np.linalg.lstsq(parts[:, 1:], parts[:, 0])[0]
    pair = np.column_stack([changes[names[0]], changes[names[1:]] @ weights])
    j = np.arange(1.0, m + 1)[:, None]
    v = np.fft.fft(pair, axis=0)[1 : m + 1] * j ** fc.estimate_memory(pair, "lw", bandwidth=m).d
    nu = np.log(j) - np.log(j).mean()
    g, h = (v.conj().T @ v).real, (v.conj().T @ (nu * v)).real
    score = np.trace(np.linalg.solve(g, h)) * np.sqrt(m * g[0, 0] * g[1, 1] / (2 * g[0, 1] ** 2))
    assert row["hausman_statistic"] == pytest.approx(score, rel=1e-5)
    assert row["hausman_pvalue"] == pytest.approx(3 * stats.norm.sf(score / nu.std()), rel=1e-4)


@pytest.mark.parametrize(
    "labels",
    [
        ["10 year", 'say "x"', "back\\slash"],
        ["class", "a~b+c", "x.y"],
        ["Q", "a b", "C"],
        ["\N{MICRO SIGN}", "new\nline", "利率"],
        [0, 1, 2],
        [("us", 1), ("us", 2), ("uk", 1)],
    ],
)
def test_formulas_work_for_any_column_name(nested, labels):
    frame = nested.set_axis(pd.Index(labels), axis=1)
    found = fc.select_structure(frame)
    ordered = frame[found.order].to_numpy()
    for row, formula in enumerate(found.formulas):
        y, x = patsy.dmatrices(formula, frame.set_axis(list(map(str, labels)), axis=1))
        np.testing.assert_array_equal(np.column_stack([y, x[:, 1:]]), ordered[:, row:])
    by_formula = fc.MultiCointSystem.from_formula(found.formulas, frame).fit()
    np.testing.assert_allclose(by_formula.params, found.model().fit().params, rtol=1e-6)


@pytest.mark.parametrize(("method", "rows"), [("hausman", 834), ("combined", 150)])
def test_the_order_of_the_columns_does_not_matter(yields, method, rows):
    forward, backward = (
        fc.select_structure(yields.iloc[:rows, ::k], method=method) for k in (1, -1)
    )
    assert forward.ranks == backward.ranks
    np.testing.assert_allclose(*(np.sort(each.tests["pvalue"]) for each in (forward, backward)))


@pytest.mark.simulation
@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
@pytest.mark.parametrize(("count", "ranks"), STRUCTURES)
@pytest.mark.slow
def test_recovery_at_a_gap_of_six_tenths(count, ranks):
    assert recovery(count, ranks, 0.6, draws=50, method="hausman")[0] >= 0.8


def test_boolean_labels_are_no_mask():
    sample = fc.simulate_system(400, [0, 1], upsilon=[[1, -1], [0, 1]], rng=0)
    labelled = fc.select_structure(pd.DataFrame(sample, columns=[True, False])).model().fit()
    plain = fc.select_structure(sample).model().fit()
    np.testing.assert_allclose(labelled.params, plain.params)


def test_a_column_called_intercept_is_not_taken_for_the_constant():
    sample = fc.simulate_system(400, [0, 1], upsilon=[[1, -1], [0, 1]], rng=0)
    found = fc.select_structure(pd.DataFrame(sample, columns=["Intercept", "b"]))
    assert 'Q("Intercept")' in found.formulas[0]


@pytest.mark.parametrize("labelled", [True, False])
def test_the_model_has_the_same_terms_and_the_same_time(nested, labelled):
    step = pd.Series(1.0 * (np.arange(1000) >= 400), name="step")
    data = nested.add(30 * step + 0.5 * np.arange(1000), axis=0)
    data.iloc[600:603] = np.nan
    options = {"trend": "ct", "deterministic": step, "missing": "drop"}
    found = fc.select_structure(data if labelled else data.to_numpy(), **options)
    order = found.order if labelled else [data.columns[int(name[1]) - 1] for name in found.order]
    direct = fc.MultiCointSystem(data[order], ranks=found.ranks, **options).fit()
    assert found.ranks
    np.testing.assert_allclose(found.model().fit().params, direct.params)


def test_the_model_continues_its_seasons(nested):
    data = nested.add(5.0 * (np.arange(1000) % 4 == 1), axis=0)
    found = fc.select_structure(data, seasonal=4, method="hausman")
    direct = fc.MultiCointSystem(data[found.order], ranks=found.ranks, seasonal=4).fit()
    np.testing.assert_allclose(found.model().fit().forecast(5), direct.forecast(5))


def test_the_model_keeps_a_column_that_only_the_common_trends_span(nested):
    every_season = np.eye(4)[np.arange(1000) % 4]
    options = {"trend": "n", "deterministic": every_season}
    found = fc.select_structure(nested, method="hausman", **options)
    direct = fc.MultiCointSystem(nested[found.order], ranks=found.ranks, **options).fit()
    np.testing.assert_allclose(found.model().fit().params, direct.params)


def flawed(design, nobs=300):
    return design.draw(np.random.default_rng(0), 1, nobs)[0].T


@pytest.mark.parametrize(
    ("design", "warning"),
    [
        (Relation((1, 1), cycles=5, amplitude=3), "a fixed cycle, with waves of (59|60)"),
        (Relation((1, 1), kink=3), "on the common trends: .* change their trend in row 1[45]"),
    ],
    ids=["cycle", "break"],
)
def test_what_feigns_a_relation_gets_a_warning(design, warning):
    with pytest.warns(fc.InferenceWarning) as caught:
        found = fc.select_structure(flawed(design), draws=199)
    assert found.ranks == (1,)
    assert sum(bool(re.search(warning, str(each.message))) for each in caught) == 1


def test_a_relation_survives_a_break_in_its_trend(recwarn):
    x = flawed(Relation((1, 1), kink=3))[:, 0]
    found = fc.select_structure(np.c_[x + np.random.default_rng(1).normal(size=300), x], draws=199)
    assert (found.ranks, recwarn.list) == ((1,), [])


def test_the_joint_test_bridges_a_spike_and_a_note_names_it():
    z = flawed(Relation((0, 1), 1, ar=(0.7, 0)))
    z[200:] -= 60 * np.array([0.2, 0.55]) ** np.arange(100)[:, None]
    found = fc.select_structure(z, draws=199)
    assert found.ranks == (1,)
    assert any("a spike in row 200" in note for note in found.notes)
    test = RelationTest(np.ones((1, 300)), np.arange(1, 301), 199, seed=0, progress=False)
    assert test.pvalue(z.T, 0.05) < 0.01
