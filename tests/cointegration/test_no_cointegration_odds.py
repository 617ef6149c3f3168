import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, special, stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import joint_statistic
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import LONGEST_DRAW, Evidence
from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation

ODDS = "log odds of no relation"
NOBS = 60
ORDERS, ROOTS = np.arange(9) / 5, 1 - np.array([10, 16, 25, 40]) / NOBS


def draw(design, size=1, nobs=NOBS):
    return design.draw(np.random.default_rng(0), size, nobs)


def resid(target, *columns):
    columns = np.column_stack(columns)
    return target - columns @ np.linalg.lstsq(columns, target)[0]


def lagged(series):
    return np.r_[0, series[:-1]]


def whitened(series):
    return resid(series, lagged(series))


def whiteners():
    """Each filter as a matrix. A far start has nine times the stationary variance."""
    unit = np.eye(NOBS)
    yield from (linalg.toeplitz(fc.fracdiff(unit[0], d), unit[0]) for d in ORDERS)
    yield from (unit - root * np.eye(NOBS, k=-1) for root in ROOTS)
    for root in ROOTS[::2]:
        variances = np.r_[9 / (1 - root**2), np.ones(NOBS - 1)]
        yield (unit - root * np.eye(NOBS, k=-1)) / np.sqrt(variances)[:, None]


def filtered(series, terms, drifts=False):
    """For each filter: the series' residuals on its filtered terms, and their log prior mass."""
    for whitener in whiteners():
        columns = [whitener @ term for term in terms]
        mass = np.linalg.slogdet(whitener)[1] - np.linalg.slogdet(np.inner(columns, columns))[1] / 2
        if drifts:
            trend = resid(whitener @ np.arange(1.0, NOBS + 1), *columns)
            columns, mass = [*columns, trend], mass - np.log(1 + trend @ trend / 16) / 2
        yield resid(whitener @ series, *columns), mass


def literal_odds(y, x, terms, drifts):
    """Every model at every pair of filters, by a regression of its own."""
    y = resid(y, *terms)
    f = y - resid(y, *terms, *x)
    of_order = (1 / 9 + (ORDERS == 1)) / 2
    gaps = np.arange(9) - np.arange(9)[:, None]
    pairs, one_root = of_order / (1 + abs(gaps)) ** 2, np.tile(of_order / 6, (6, 1))
    both = np.full((6, 6), 1 / 36)
    apart = np.block([[3 * pairs / pairs.sum(), one_root.T], [one_root, both]]) / 6
    parts = pairs * (gaps >= 2), one_root * (ORDERS > 0.6)
    together = np.vstack([part / part.sum() / 2 for part in parts])
    equal = np.eye(15, 9) * of_order * (ORDERS > 0) / of_order[1:].sum()

    def fit(determinant, lags):
        return -((NOBS - len(terms)) * np.log(determinant) + lags * np.log(1 + NOBS / 16)) / 2

    def det(a, b):
        return np.linalg.det(np.inner([a, b], [a, b]))

    def noisy(a, b):
        own = resid(a, b)
        return det(a, b) * (1 - (own @ lagged(own) / (own @ own)) ** 2)

    def with_shared_lag(a, b):
        now, past = np.array([a, b]), np.array([lagged(a), lagged(b)])
        weighted = np.linalg.solve(np.inner(now, now), past)
        return det(*(now - np.vdot(weighted, now) / np.vdot(weighted, past) * past))

    unrelated = []
    for i, (a, a_mass) in enumerate(filtered(y, terms, drifts)):
        for j, (b, b_mass) in enumerate(filtered(f, terms, drifts)):
            models = [
                fit(det(a, b), 0),
                *(fit(value, 1) for value in (det(whitened(a), b), det(a, whitened(b)))),
                *(fit(value, 1) for value in (noisy(a, b), noisy(b, a))),
                fit(det(whitened(a), whitened(b)), 2),
                fit(det(*(resid(z, lagged(a), lagged(b)) for z in (a, b))), 4),
                fit(with_shared_lag(a, b), 1) + np.log(3),
            ]
            unrelated += [model + a_mass + b_mass + np.log(apart[i, j] * 0.075) for model in models]
    related = []
    for left, right, share in ((y, f, 0.75), (f, y, 0.25)):
        errors, regressors, drivers = (
            list(filtered(*case))
            for case in ((resid(left, right), terms), (right, terms), (right, terms, drifts))
        )
        for i, j in zip(*np.nonzero(together + equal), strict=True):
            (u, u_mass), (v, v_mass) = errors[i], drivers[j]
            for lags, shocks in enumerate((v, whitened(v))):
                # The slope's prior is one more observation.
                prior = np.sqrt(shocks @ shocks / NOBS) / 2
                slope = resid(np.r_[regressors[i][0], prior], np.r_[shocks, 0])
                rest = resid(np.r_[u, 0], np.r_[shocks, 0], slope)
                value = fit((rest @ rest) * (shocks @ shocks), lags) + u_mass + v_mass
                value += np.log(share * prior / np.linalg.norm(slope))
                if together[i, j]:
                    related.append(value + np.log(together[i, j] / 2))
                elif lags:
                    unrelated.append(value + np.log(equal[i, j] / 4))
    return special.logsumexp(unrelated) - special.logsumexp(related)


@pytest.mark.parametrize(
    ("design", "trend", "drifts"),
    [
        (Relation((0.4, 1), 1, 0.5), "c", False),
        (Relation((0, 1, 1), 1, ar=(0.6, 0, 0), drift=(0, 2, 0)), "c", True),
        (Relation((0, 1), 1, ar=(0.6, 0), start=6), "c", False),
        (Relation((1, 0.8), rho=0.7, ar=0.3), "ct", False),
        (Relation((1, 1), rho=0.7, noise=(1, 0)), "c", False),
    ],
)
def test_the_odds_are_those_of_the_literal_average(design, trend, drifts):
    y, *x = draw(design)[0]
    terms = [np.ones(NOBS), np.arange(1.0, NOBS + 1)][: len(trend)]
    test = fc.coint_test(y, np.transpose(x), trend=trend, draws=19)
    expected = literal_odds(y, x, terms, drifts)
    assert test.components.loc[ODDS, "statistic"] == pytest.approx(expected, abs=1e-6)


def test_the_odds_count_as_one_more_pvalue():
    null, observed = (
        np.random.default_rng(0).normal(size=(500, 5)),
        np.r_[-2, 0, 1, -1, np.log(0.2)],
    )
    pvalues = special.ndtr((observed - null.mean(axis=0)) / null.std(axis=0))[:4]
    mean = 1 / (1 / stats.hmean(pvalues, weights=[3, 3, 1, 1]) + 1 / 0.05)
    assert joint_statistic(observed, null) == pytest.approx(special.ndtri(mean))


def test_the_odds_take_part_only_where_one_lag_is_chosen_and_the_draws_are_whole():
    def has_odds(design, nobs, **options):
        test = fc.coint_test(*draw(design, 1, nobs)[0], draws=19, **options)
        return ODDS in test.components.index

    walks = Relation((1, 1))
    assert has_odds(walks, LONGEST_DRAW, lags="bic")
    assert not has_odds(walks, LONGEST_DRAW + 1, lags="bic")
    assert not has_odds(walks, 200, lags=1)
    assert not has_odds(Relation((1, 1), ma=0.9), 400)


def test_a_batch_gives_each_member_its_own_odds():
    z = draw(Relation((0.6, 1), 1, ma=0.5, drift=0.25), 16, 200)
    batch = Evidence.of(z, z[0, :0], with_odds=True)
    assert len(set(batch.has_odds)) == len(set(batch.terms.clear_drift.any(axis=-1))) == 2
    alone = [Evidence.of(own, z[0, :0], with_odds=True).statistics[4:].sum() for own in z]
    assert_allclose(batch.statistics[:, 4], alone, atol=1e-6)
    assert not batch.draw(np.random.default_rng(0), 2)[:, ~batch.has_odds, 4].any()


@pytest.mark.parametrize(("lead", "kept"), [(0.0, 0.0), (0.6, 1.0)])
def test_the_draws_keep_a_lead_only_if_it_is_clear(lead, kept):
    z = draw(Relation((1, 1), var=((0, lead), (0, 0))), 30, 200)
    evidence = Evidence.of(z, z[0, :0], with_odds=True)
    leads = evidence.world.ar[evidence.lags == 1, 0, 0, 1]
    assert np.mean(leads != 0) == pytest.approx(kept, abs=0.1)


@pytest.mark.simulation
def test_series_that_revert_by_themselves_are_no_relation():
    z = draw(Relation((0, 1), ar=(0.92, 0), rho=0.7), 150, 250)
    assert rejection_rate(z, np.random.default_rng(0)) < 0.1


@pytest.mark.simulation
def test_the_odds_add_power_against_slow_adjustment():
    # The ratios alone find two thirds of these.
    z = draw(Relation((0, 1, 1, 1), 1, 0.2, ar=(0.6, 0, 0, 0), drift=(0, 0.2, 0.2, 0)), 150, 100)
    assert rejection_rate(z, np.random.default_rng(0), 39) > 0.78


@pytest.mark.simulation
def test_the_odds_find_an_error_that_starts_far_from_equilibrium():
    # With starts in equilibrium alone, the test finds one in ten of these.
    z = draw(Relation((0, 1), 1, 0.2, ar=(0.75, 0), start=8), 100, 200)
    assert rejection_rate(z, np.random.default_rng(0)) > 0.7
