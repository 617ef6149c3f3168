"""The likelihood ratio of a hypothesis, with the choice of lags repeated under it."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import Lags
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import Choice
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.likelihood.maximum import (
    FARTHEST_FROM_PILOT,
    Likelihood,
    log_information,
)
from statsmodels_fracoint.triangular.engine.likelihood.roots import limit_roots
from statsmodels_fracoint.triangular.engine.likelihood.search import Search
from statsmodels_fracoint.triangular.engine.likelihood.solver import PRECISE, QUICK


class Hypothesis(NamedTuple):
    """A `restriction` on the parameters, `orders` that are not NaN, and the `lags` that remain.

    The `lags` are the autoregressive ones and the moving average's. The other two may have a
    leading axis of cases, provided that all fix the same orders.
    """

    restriction: Restriction | None = None
    orders: Array | None = None
    lags: tuple[Lags, Lags] | None = None

    @property
    def is_on_coefficients(self) -> bool:
        """Whether it leaves the orders and the lags alone."""
        return self.orders is None and self.lags is None


class NullFit(NamedTuple):
    """The search under a hypothesis, its best fit of each case, and the test statistic."""

    search: Search
    best: Fits
    statistic: Array


def fit_null(
    likelihood: Likelihood,
    hypothesis: Hypothesis,
    rows: Array | None = None,
    most: Array | float = np.inf,
) -> NullFit:
    """Fit the samples numbered `rows`, by default each once, under the `hypothesis`.

    The statistic is what the hypothesis adds to the penalised deviance: the likelihood ratio, if
    both fits choose the same lags. Orders stay free in both, since a test that took a chosen
    integer order for known would reject too often. For a restriction alone, a statistic above
    the `most` that matters may be overstated.
    """
    samples, choice = likelihood.samples, likelihood.search.choice
    rows = np.arange(len(samples)) if rows is None else rows
    cases, best = likelihood.cases.take(rows), likelihood.best.for_cases(rows)
    # Cheap lags would mimic the relation under a false slope, so only rich samples keep them.
    # A true order needs them in any case, as a free one may have stood in for many small lags.
    is_rich = choice.rebates[best.model] > 0
    cases = cases._replace(may_be_rich=is_rich | (hypothesis.orders is not None))
    pilot, effort = likelihood.pilot[rows], PRECISE if likelihood.is_thorough else QUICK
    if hypothesis.restriction is not None:
        cases = cases.restricted(samples, hypothesis.restriction)
    if hypothesis.orders is not None:
        is_open = np.isnan(hypothesis.orders)
        cases = cases._replace(known=np.where(is_open, cases.known, hypothesis.orders))
    if hypothesis.is_on_coefficients:
        search = Search(samples, choice, cases, effort, best.criterion + most)
        found = search.from_wider(likelihood.fits.for_cases(rows)).best()
        return NullFit(search, found, _excess(found.criterion, best.criterion))

    models, d = _null_models(choice, hypothesis), best.points[:, : len(samples.system)]
    # Noise only lowers an order. Below the estimate, a root and an average would mimic memory.
    is_above: Array = np.any(cases.known > d, axis=-1)
    search = Search(samples, choice.with_models(models), cases, effort, may_mix=is_above)
    # The best model's counterpart starts from the best fit.
    counterpart = np.array([search.choice.models.index(model) for model in models])[best.model]
    nearby = search.starts(counterpart, 0, d)
    fits = search.from_scratch(pilot, nearby)
    paid = likelihood.search.penalties(likelihood.best)[rows]
    if hypothesis.lags is not None:
        found = fits.best()
        reference = best.criterion - paid + search.penalties(found)
        return NullFit(search, found, _excess(found.criterion, reference))

    # A null model may grow to the size of the counterpart at no cost.
    waived = np.minimum(search.penalties(fits), search.penalties(nearby)[fits.case])
    waived -= paid[fits.case]
    # But an order one too high and a moving average that undoes it fit any short sample.
    assert hypothesis.orders is not None
    is_high: Array = np.any(hypothesis.orders > pilot + FARTHEST_FROM_PILOT, axis=-1)
    is_averaged = np.array([bool(model.averaged) for model in search.choice.models])
    waived[is_high[fits.case] & is_averaged[fits.model]] = 0.0
    found = fits._replace(criterion=fits.criterion - np.maximum(waived, 0.0)).best()
    return NullFit(search, found, _excess(found.criterion, best.criterion))


def likelihood_for(likelihood: Likelihood, hypothesis: Hypothesis) -> Likelihood:
    """The version of the `likelihood` by which a `hypothesis` is tested."""
    return likelihood.lenient if hypothesis.is_on_coefficients else likelihood


def likelihood_ratios(
    likelihood: Likelihood,
    hypothesis: Hypothesis,
    rows: Array | None = None,
    most: Array | float = np.inf,
) -> Array:
    """The statistic of `fit_null`, with what it costs to limit a root under a null on orders.

    For coefficients under chosen lags it is lenient and `adjusted`. Either change alone leaves the
    test too large: the first where a lag can stand in for part of an order, and the second where a
    small lag is real.
    """
    tested = likelihood_for(likelihood, hypothesis)
    if tested is likelihood:
        search, best, statistic = fit_null(likelihood, hypothesis, rows, most)
        return statistic + limit_roots(likelihood, search, best)[1]
    return adjusted(tested, fit_null(tested, hypothesis, rows, most + _most_relief(tested)))


def adjusted(likelihood: Likelihood, null: NullFit) -> Array:
    """The statistic of a test, less what estimating the coefficients adds to it.

    That favours the low orders at which they are best determined. Cox and Reid's
    (1987) adjustment undoes that. It is not maximised here, so it may only lower the statistic.
    """
    free = log_information(likelihood.search, likelihood.best)[null.search.cases.rows]
    relief = np.fmax(free - log_information(null.search, null.best), 0.0)
    return np.maximum(null.statistic - np.minimum(relief, _most_relief(likelihood)), 0.0)


def _most_relief(likelihood: Likelihood) -> float:
    """A term that a burn-in wipes out at some integer order has no information there at all."""
    return float(len(likelihood.system.owner) * np.log(likelihood.samples.nobs))


def _null_models(choice: Choice, hypothesis: Hypothesis) -> list[LagModel]:
    """Each model's counterpart under a hypothesis on orders or lags, and then any alternatives.

    Where lags are chosen, an equation whose order is tested gets its own first lag, or else a
    moving average. A criterion drops such a term whenever another order can stand in for it, and
    the true order is then rejected. A short VAR has that lag already, so it gets the other.

    An order one lower needs one more lag, so the equation may also buy its next without the others.
    """
    if hypothesis.lags is not None:
        return [model.within(*hypothesis.lags) for model in choice.models]
    if len(choice.models) == 1:
        return list(choice.models)
    assert hypothesis.orders is not None
    tested = np.flatnonzero(np.isfinite(np.atleast_2d(hypothesis.orders)[0])).tolist()
    size = len(choice.orders.known)
    average = LagModel(size, averaged=tuple(tested))
    short = [model for model in choice.models if model.is_short_var]
    models = [
        model | average if model.is_short_var else model.with_first_lag(tested)
        for model in choice.models
    ]
    averaged = [model | average for model in choice.models if not model.entries]
    longer = [
        model | LagModel.own(size, (model.next_own_lag(tested[0]),), tested)
        for model in models
        if not (model.is_coupled or model.averaged)
    ]
    return models + short + averaged + longer


def _excess(null: Array, free: Array) -> Array:
    return np.where(np.isfinite(null) & np.isfinite(free), np.maximum(null - free, 0.0), np.nan)


def at_values(which: Array, values: Array, count: int) -> Hypothesis:
    """For each case, the hypothesis that the parameter `which`, of `count`, has its value."""
    return Hypothesis(Restriction(np.eye(count)[which, None], values[:, None]))


def at_orders(members: Array, values: Array, size: int) -> Hypothesis:
    """For each case, the hypothesis that the equations `members`, of `size`, have its value."""
    return Hypothesis(orders=np.where(np.isin(np.arange(size), members), values[:, None], np.nan))
