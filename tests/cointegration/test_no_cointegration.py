import io

import numpy as np
import pandas as pd
import pytest
from arch.data import crude, default, nasdaq, wti
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, special, stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.no_cointegration import joint
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import LONGEST_DRAW, Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.shared import shared_order
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation


def sample(design, nobs=120, seed=0):
    y, *x = design.draw(np.random.default_rng(seed), 1, nobs)[0]
    return y, np.transpose(x)


def run(y, x, **options):
    return fc.coint_test(y, x, **{"draws": 19, **options})


def numbers(test):
    return np.r_[test.statistic, test.components["statistic"], test.null_distribution]


@pytest.mark.parametrize(
    ("design", "has_own_root"),
    [
        (Relation((0, 1, 1), 1, 0.3), True),
        (Relation((0, 1, 1), 1, 0.3, drift=(0, 0.5, 0)), True),
        (Relation((0.5, 1, 1), 1, 0.3), False),
        (Relation((0, 1), 1, 0.3, ar=(0.8, 0)), False),
    ],
)
def test_the_ratios_are_those_of_the_literal_regressions(design, has_own_root):
    y, x = sample(design)
    nobs, lags = len(y), 2
    evidence = Evidence.of(np.vstack([y, x.T]), np.ones((1, nobs)), lags=lags)
    own = [np.ones(nobs), np.arange(1, nobs + 1)][: 1 + evidence.terms.drifts]

    def resid(target, *columns):
        columns = np.column_stack(columns)
        return target - columns @ np.linalg.lstsq(columns, target)[0]

    def past(v, weights):
        return np.array([v[:t][::-1] @ weights[:t] for t in range(nobs)])

    one, u = np.ones(nobs), resid(y, np.ones(nobs), x)
    # 112 differences are the most whose Fourier transform is fast.
    d_y, d_f = (
        fc.estimate_memory(z[-113:], "lw", diff=1, taper="hc", bandwidth=int(112**0.8)).d
        for z in (y, y - u)
    )
    with np.errstate(all="ignore"):
        shared = shared_order(np.vstack([y, x.T]), evidence.terms).order
    d_y, d_f = (shared, shared) if shared < d_y else (d_y, d_f)
    cases = ((y, d_y, own), (y - u, d_f, own), (u, d_y, [one]))
    v = [resid(fc.fracdiff(z, d), fc.fracdiff(np.transpose(terms), d)) for z, d, terms in cases]
    weighted, summed = ([past(z, w) for z in v] for w in (1 / np.arange(1, nobs), one))
    intercept = fc.fracdiff(one, d_y - 1)
    summed = [(z + resid(z, intercept)) / 2 for z in summed]
    delayed = [[past(z, np.eye(nobs)[j]) for j in range(lags)] for z in v]
    lagged = delayed[0] + delayed[1]
    freedom = nobs - 2 * lags - 2
    errors = np.array([resid(z, *lagged, *weighted[:2]) for z in v[:2]])
    whiten = np.kron(np.linalg.inv(np.linalg.cholesky(errors @ errors.T / freedom)), np.eye(nobs))

    def ratio(side, tested, kinds):
        blocks = [np.column_stack([*lagged, *(kind[i] for kind in kinds)]) for i in (0, 1)]
        rows = np.column_stack([linalg.block_diag(*blocks), np.kron(np.eye(2)[side], tested)])
        covariance = np.linalg.inv((whiten @ rows).T @ whiten @ rows)
        score = (whiten @ rows).T @ whiten @ np.r_[v[0], v[1]]
        return covariance[-1] @ score / covariance[-1, -1] ** 0.5

    def dickey_fuller(i, *terms):
        level, change = (resid(z, *delayed[i], *terms) for z in (summed[i], v[i]))
        r = level @ change / np.sqrt((level @ level) * (change @ change))
        return r * np.sqrt(freedom / (1 - r**2))

    assert has_own_root == (min(ratio(i, summed[i], [weighted]) for i in (0, 1)) < -2.33)
    excess = min(dickey_fuller(0), 0) ** 2 + dickey_fuller(2) * abs(dickey_fuller(2))
    components = [
        (summed[2], [weighted, summed], np.sign(excess) * abs(excess) ** 0.5),
        (weighted[2], [weighted, summed][: 1 + has_own_root], dickey_fuller(2, intercept)),
    ]
    expected = [
        max(sign * ratio(side, tested, kinds), cap)
        for side, sign in ((0, 1), (1, -1))
        for tested, kinds, cap in components
    ]
    assert_allclose(evidence.ratios, expected, atol=1e-4)
    assert len(set(expected)) > 2  # The caps do not hide the regressions.


def test_only_insignificant_cross_lags_are_dropped_and_for_a_bounded_gain():
    def gains(design):
        z = design.draw(np.random.default_rng(0), 30, 250)
        chosen, fixed = (Evidence.of(z, z[0, :0], lags=lags) for lags in ("bic", 1))
        return (fixed.ratios - chosen.ratios)[chosen.lags == 1]

    fractional = gains(Relation((0.7, 1), 1))
    assert_allclose(fractional[:, ::2], 0, atol=1e-9)
    assert 0.3 < fractional[:, 1].mean() <= fractional.max() <= 1 + 1e-9
    assert_allclose(gains(Relation((1, 1), var=((0, 0.8), (0, 0)))), 0, atol=1e-9)


def test_the_statistic_is_the_harmonic_mean_of_the_pvalues():
    null = np.random.default_rng(0).normal(1, 2, (500, 4))
    ratios = np.array([-3.0, 0.0, 1.0, -5.0])
    pvalues = special.ndtr((ratios - null.mean(axis=0)) / null.std(axis=0))
    expected = special.ndtri(stats.hmean(pvalues, weights=[3, 3, 1, 1]))
    assert joint.joint_statistic(ratios, null) == pytest.approx(expected)


def test_pooled_pvalues_are_uniform_beyond_the_draws_too():
    rng = np.random.default_rng(0)
    pvalues = joint.pooled_pvalues(rng.normal(size=(100_000, 4)), rng.normal(size=(1000, 4)))
    assert np.mean(pvalues <= 0.05) == pytest.approx(0.05, abs=0.02)
    assert 25 < np.sum(pvalues <= 0.0005) < 100
    assert np.isnan(joint.pooled_pvalues(np.full(4, np.nan), rng.normal(size=(99, 4))))


def test_a_batch_gives_what_each_member_gives_alone():
    z = Relation((0.6, 1), 1, ma=-0.7, drift=0.1).draw(np.random.default_rng(0), 12, 300)
    batch = Evidence.of(z, z[0, :0])
    assert len(set(batch.lags)) > 1
    assert_allclose(batch.ratios, [Evidence.of(own, z[0, :0]).ratios for own in z], atol=1e-6)


@settings(max_examples=10)
@given(st.integers(0, 99), st.permutations([1e8, -1e-8, 1.0]), st.sampled_from(["c", "ct", "ctt"]))
def test_levels_scales_and_the_terms_do_not_matter(seed, scales, trend):
    (y, x), time = sample(Relation((0.8, 1, 0.6), 1, 0.4), seed=seed), np.arange(120)
    y[50:58] = np.nan
    step = (time > 80) * 1.0
    options = {"trend": trend, "seasonal": 4, "deterministic": step, "missing": "drop"}
    nonrandom = 1000 + 30 * step + 9 * (time % 4 == 1) + 5 * time * (trend != "c")
    moved = run(scales[0] * (y + nonrandom), scales[1:] * (x - nonrandom[:, None]), **options)
    assert_allclose(numbers(moved), numbers(run(y, x, **options)), atol=1e-4)


@pytest.mark.parametrize("power", [0, 1], ids=["level", "trend"])
def test_the_dummy_of_a_break_does_not_hide_a_textbook_relation(power):
    # Fitted to each series alone, it leaves the deviation a break, and a third of these are missed.
    rng, elapsed = np.random.default_rng(0), np.arange(250.0) - 100
    z = Relation((0, 1), 0.3).draw(rng, 40, 250)
    evidence = Evidence.of(z, ((elapsed > 0) * elapsed**power)[None], with_odds=True)
    statistic, null = joint.joint_statistics(evidence.statistics, evidence.draw(rng, 19))
    assert (statistic < null.min(axis=0)).mean() > 0.85


@pytest.mark.parametrize(("drift", "lowest", "highest"), [(0, 0, 0.04), (0.5, 0.95, 1)])
def test_the_change_across_a_long_gap_is_no_drift(drift, lowest, highest):
    kept = np.r_[:100, 160:300]
    z = Relation((1, 1), drift=drift).draw(np.random.default_rng(0), 100, 300)[..., kept]
    assert lowest <= Terms.fit(z, z[0, :0], kept + 1).clear_drift.mean() <= highest


def test_a_trend_may_come_as_a_column():
    y, x = sample(Relation((0.5, 1), 1))
    assert_allclose(
        numbers(run(y, x, deterministic=np.arange(120))), numbers(run(y, x, trend="ct"))
    )


@pytest.mark.parametrize("period", [4, 7, 12])
def test_a_season_is_found_and_removed(period):
    y, x = sample(Relation((1, 1), season=period))
    found = run(y, x)
    assert found.seasonal == period
    assert "seasonal=False" in " ".join(found.notes)
    assert_allclose(numbers(found), numbers(run(y, x, seasonal=period)))
    assert run(y, x, seasonal=False).seasonal is None
    assert run(*sample(Relation((1, 1)))).seasonal is None


def test_the_verdict_follows_the_pvalue_and_the_result_is_stored_whole():
    y, x = sample(Relation((0.8, 1), 1))
    pvalue = run(y, x, draws=199).pvalue
    tests = [run(y, x, draws=199, alpha=pvalue / ratio) for ratio in (1, 2, 4)]
    assert [test.verdict for test in tests] == ["cointegrated", "undecided", "no evidence"]
    assert [test.cointegrated for test in tests] == [True, False, False]
    assert pvalue == (1 + np.sum(tests[0].null_distribution <= tests[0].statistic)) / 200
    file = io.BytesIO()
    tests[1].save(file)
    assert repr(fc.load(io.BytesIO(file.getvalue()))) == repr(tests[1])


def test_a_long_sample_is_drawn_thinned():
    y, x = sample(Relation((0.7, 1), 1, drift=(0, 0.1), season=4), 3 * LONGEST_DRAW + 2)
    test = run(y, x, deterministic=np.arange(len(y)) == 7, draws=39)
    assert (test.pvalue, test.seasonal) == (0.025, 4)
    assert np.abs(test.null_distribution).max() < 4


@pytest.mark.parametrize("noise", [1e-2, 1e-6])
def test_a_tight_relation_is_found(noise):
    e, x = sample(Relation((0, 1)))
    assert run(x[:, 0] + noise * e, x).cointegrated


def test_a_delayed_copy_is_cointegrated():
    walk = sample(Relation((1, 1)), 200)[0]
    assert run(walk[:-1], walk[1:]).cointegrated
    assert run(walk[1:], walk[:-1]).cointegrated


def test_a_far_lower_order_or_a_smoother_regressor_is_no_relation():
    rng = np.random.default_rng(0)
    for design in (
        Relation((1.5, 0.3), rho=0.4),
        Relation((1, 1), ar=(-0.3, 0.7), rho=0.7),
        Relation((0.3, 0.3), ar=(0, 0.9), rho=0.7),
    ):
        z = design.draw(rng, 100, 1000)
        evidence = Evidence.of(z, z[0, :0])
        pvalues = joint.pooled_pvalues(evidence.ratios, evidence.draw(rng, 2).reshape(-1, 4))
        assert np.mean(pvalues <= 0.05) < 0.12


def test_a_drift_that_the_series_could_hide_is_allowed_for():
    def allowed(design):
        z = design.draw(np.random.default_rng(0), 100, 250)
        return Evidence.of(z, z[0, :0]).terms.drifts.mean()

    assert allowed(Relation((1, 1), ar=0.5, drift=0.1, rho=0.8)) > 0.9
    assert allowed(Relation((0.3, 1))) < 0.25


def test_the_draws_do_not_take_a_shared_autoregression_for_memory():
    z = Relation((1, 1), ar=0.6, rho=0.3).draw(np.random.default_rng(0), 40, 1000)
    world = Evidence.of(z, z[0, :0]).world
    assert np.median(world.d) == pytest.approx(1, abs=0.1)
    assert np.median(world.ar[:, 0, 0, 0]) == pytest.approx(0.6, abs=0.1)


def test_the_draws_of_stationary_series_get_an_autoregression_that_is_clear():
    z = Relation((0.3, 0.3), ar=0.8, rho=0.5).draw(np.random.default_rng(0), 40, 1000)
    world = Evidence.of(z, z[0, :0]).world
    assert np.median(world.d) == pytest.approx(0.3, abs=0.2)
    assert np.median(world.ar[:, 0, 0, 0]) == pytest.approx(0.8, abs=0.2)


@pytest.mark.parametrize(
    ("design", "share"),
    [
        (Relation((0, 0), ar=0.9, rho=0.7, unseen=100), 1.0),
        (Relation((1, 1), rho=0.7), 0.0),
        (Relation((0.6, 0.6), rho=0.7), 0.0),
    ],
)
def test_the_draws_have_little_memory_only_where_the_series_do(design, share):
    z = design.draw(np.random.default_rng(0), 60, 1000)
    world = Evidence.of(z, z[0, :0]).world
    assert np.mean(world.d < 1 / 3) == pytest.approx(share, abs=0.05)


def test_a_relations_error_does_not_make_the_draws_stationary():
    z = Relation((0, 1), 1, 0.5, ar=(0.8, 0)).draw(np.random.default_rng(0), 200, 250)
    assert np.mean(Evidence.of(z, z[0, :0]).world.d == 0) < 0.02


@pytest.mark.simulation
@pytest.mark.slow
def test_slowly_reverting_series_are_no_relation():
    # Against draws with long memory, a fifth of these are rejected.
    z = Relation((0, 0), ar=0.9, rho=0.7, unseen=100).draw(np.random.default_rng(0), 100, 1000)
    assert rejection_rate(z, np.random.default_rng(0)) < 0.1


def test_a_far_start_that_hides_a_relation_is_noted_with_its_remedy():
    y, x = sample(Relation((0, 1), 1, ar=(0.5, 0)), 200)
    y[0] += 25
    hidden, found = run(y, x, lags=2), run(y[1:], x[1:], lags=2)
    assert (hidden.cointegrated, found.cointegrated) == (False, True)
    assert "Test again without the first row," in hidden.notes[-1]
    assert not any("Test again" in note for note in found.notes)


def test_real_relations_are_found_and_unrelated_prices_are_not():
    bonds, oil, yields = default.load(), np.log(crude.load()), fc.datasets.load_treasury_yields()
    for y, x in (
        (yields["gs10"], yields["tb3ms"]),
        (bonds["BAA"], bonds["AAA"]),
        (oil["Brent"], oil["WTI"]),
    ):
        assert run(y, x, draws=999).cointegrated
    apart = pd.concat([nasdaq.load()["Adj Close"], wti.load()], axis=1, join="inner").dropna()
    y, x = np.log(apart.to_numpy()[-1500:]).T
    assert run(y, x, draws=39).verdict == "no evidence"


@pytest.mark.parametrize(
    ("nobs", "options", "message"),
    [
        (28, {}, "Too few observations"),
        (120, {"lags": 0}, "lags must"),
        (120, {"lags": 13}, "lags must"),
        (120, {"lags": "t"}, "lags must"),
        (120, {"seasonal": True}, "monthly or quarterly dates"),
        (120, {"draws": 10**9}, "draws must"),
        (120, {"alpha": 0.01}, "draws must"),
    ],
)
def test_bad_calls_are_refused(nobs, options, message):
    with pytest.raises(ValueError, match=message):
        run(*sample(Relation((1, 1)), nobs), **options)


@pytest.mark.simulation
@pytest.mark.parametrize(
    "design",
    [
        Relation((1, 1), rho=0.8, drift=0.5),
        Relation((0.4, 1.4), ar=0.4),
        Relation((0.6, 0.6, 0.6), rho=0.5),
    ],
)
def test_size(design):
    rng = np.random.default_rng(0)
    assert 0.015 < rejection_rate(design.draw(rng, 300, 100), rng) < 0.09


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("design", "size"),
    [
        (Relation((0, 1), 1, ar=(0.6, 0)), 40),
        (Relation((0, 1), 1, ar=(0.6, 0), reverse=True), 40),
        # The second null leaves about 0.8 here, which only many samples tell from the bound.
        pytest.param(Relation((0.8, 1.5), 1), 600, marks=pytest.mark.slow),
    ],
)
def test_power(design, size):
    rng = np.random.default_rng(0)
    assert rejection_rate(design.draw(rng, size, 150), rng) > 0.75


def test_a_verdict_that_another_seed_could_change_says_so():
    y, x = fc.simulate_system(100, [1, 1], rng=0).T
    clear = fc.coint_test(y, x, draws=199)
    close = fc.coint_test(y, x, draws=199, alpha=clear.pvalue - 0.01)
    error = np.sqrt(clear.pvalue * (1 - clear.pvalue) / 199)
    assert "seed" not in str(clear)
    assert f"Monte Carlo error of {error:.2g}" in close.notes[1]
    assert "draws=1999" in close.notes[1]
